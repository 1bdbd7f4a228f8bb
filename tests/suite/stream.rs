use std::cell::RefCell;
use std::collections::VecDeque;
use std::error::Error as _;
use std::io::{self, BufReader, Read, Write};

use serde::Serialize;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::stream::{Framer, Reader};
use serde_cbor_core::{Value, sequence, take_from_reader, to_vec, to_writer};

use crate::support::model::items;
use crate::support::{Random, hex, place};
use crate::{CDE, GENERAL};

/// Gives these results, one for each read, and then the end.
struct Script(VecDeque<io::Result<Vec<u8>>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let piece = self.0.pop_front().unwrap_or(Ok(vec![]))?;
        buffer[..piece.len()].copy_from_slice(&piece);
        Ok(piece.len())
    }
}

fn pieces(mut bytes: &[u8], random: &mut Random) -> Vec<Vec<u8>> {
    let most = random.pick(&[1, 3, 12, 500]);
    std::iter::from_fn(|| {
        bytes
            .split_off(..bytes.len().min(1 + random.below(most)))
            .filter(|piece| !piece.is_empty())
            .map(Vec::from)
    })
    .collect()
}

#[test]
fn a_sequence_ends_between_items_and_fails_inside_one() {
    assert_eq!(sequence::<u16>(hex("01 02")).collect::<Result<Vec<_>, _>>().unwrap(), [1, 2]);
    assert_eq!(sequence::<u16>(&[]).count(), 0);
    let mut cut = sequence::<u16>(hex("01 19 03"));
    assert_eq!(cut.next().unwrap().unwrap(), 1);
    assert_eq!(place(&cut.next().unwrap().unwrap_err()), (UnexpectedEnd, 3));
    assert!(cut.next().is_none());

    let mut prefixed = sequence::<&str>(hex("6161 ff fc"));
    assert_eq!(prefixed.next().unwrap().unwrap(), "a");
    assert_eq!((prefixed.offset(), prefixed.rest()), (2, hex("ff fc")));
}

#[test]
fn random_pieces_give_what_the_whole_slice_does() {
    let mut random = Random(8);
    let mut failures = 0;
    for seed in 0..400 {
        let mut bytes: Vec<u8> = items(seed, 4).flat_map(|item| item.sloppy(&mut random)).collect();
        let index = random.below(bytes.len());
        match seed % 3 {
            0 => bytes[index] = random.bits() as u8,
            1 => bytes.truncate(index),
            _ => {}
        }
        let expected: Vec<_> = GENERAL.sequence::<Value>(&bytes).map(Result::ok).collect();
        failures += usize::from(expected.last() == Some(&None));
        let pieces = pieces(&bytes, &mut random);
        let mut reader = Reader::with_options(
            BufReader::new(Script(pieces.iter().cloned().map(Ok).collect())),
            GENERAL,
        );
        assert_eq!(reader.items::<Value>().map(Result::ok).collect::<Vec<_>>(), expected);
        #[cfg(feature = "tokio")]
        assert_eq!(through_the_codec(&pieces), expected);
    }
    assert!((100..300).contains(&failures));
}

#[cfg(feature = "tokio")]
fn through_the_codec(pieces: &[Vec<u8>]) -> Vec<Option<Value>> {
    use tokio_util::codec::Decoder;
    let (mut codec, mut buffer) =
        (serde_cbor_core::stream::Codec::with_options(GENERAL), tokio_util::bytes::BytesMut::new());
    let mut items = Vec::new();
    for piece in pieces.iter().map(Some).chain([None]) {
        buffer.extend_from_slice(piece.map_or(&[], |piece| piece));
        while let Some(item) =
            if piece.is_some() { codec.decode(&mut buffer) } else { codec.decode_eof(&mut buffer) }
                .transpose()
        {
            items.push(item.ok());
            if items.last() == Some(&None) {
                return items;
            }
        }
    }
    items
}

#[test]
fn a_log_cut_at_any_byte_yields_its_whole_records() {
    let records: Vec<Vec<u8>> = (0..4)
        .map(|index| to_vec(&(index * 1000, "x".repeat(index * 9), [1.5])).unwrap())
        .collect();
    let log = records.concat();
    for cut in 0..=log.len() {
        let whole = (0..=4).rfind(|&count| records[..count].concat().len() <= cut).unwrap();
        let end = records[..whole].concat().len();
        let mut reader = Reader::new(BufReader::with_capacity(7, &log[..cut]));
        let results: Vec<_> = reader
            .items::<Value>()
            .map(|item| item.map(drop).map_err(|error| place(&error)))
            .collect();
        let expected =
            (0..whole).map(|_| Ok(())).chain((end < cut).then_some(Err((UnexpectedEnd, cut))));
        assert_eq!((results, reader.offset()), (expected.collect(), end));
    }
}

#[test]
fn a_reader_goes_on_after_a_well_formed_item_and_takes_no_more() {
    let mut reader = Reader::new(hex("f5 1805 07 ffff"));
    assert_eq!(place(&reader.read::<u8>().unwrap_err()), (TypeMismatch, 0));
    assert_eq!(place(&reader.read::<u8>().unwrap_err()), (NonShortestHead, 1));
    assert_eq!((reader.read::<u8>().unwrap(), *reader.get_ref()), (Some(7), hex("ffff")));
    for _ in 0..2 {
        assert_eq!(place(&reader.read::<u8>().unwrap_err()), (Malformed, 4));
    }
}

#[test]
fn io_errors_lose_nothing() {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    let script = [
        Ok(vec![0x82, 0x19]),
        Err(Interrupted.into()),
        Ok(vec![1]),
        Err(WouldBlock.into()),
        Ok(vec![0xf4]),
        Err(TimedOut.into()),
        Ok(vec![]),
        Ok(vec![2]),
    ];
    let mut reader = Reader::new(BufReader::new(Script(script.into())));
    for kind in [WouldBlock, TimedOut] {
        let error = reader.read::<[u16; 2]>().unwrap_err();
        assert_eq!(
            (error.kind(), error.source().unwrap().downcast_ref::<io::Error>().unwrap().kind()),
            (Io, kind)
        );
        assert_eq!(io::Error::from(error).kind(), kind);
    }
    assert_eq!(reader.read::<[u16; 2]>().unwrap_err().kind(), UnexpectedEnd);
    assert_eq!(reader.read::<[u16; 2]>().unwrap(), Some([500, 2]));
}

#[test]
fn a_head_that_announces_too_much_is_refused_at_once() {
    let framer = || Framer::with_options(CDE.max_item_size(100));
    for head in
        ["5863", "9863", "b832", "9832 9832", "9f 9861", "5bffffffffffffffff", "bbffffffffffffffff"]
    {
        assert_eq!(place(&framer().feed(hex(head)).unwrap_err()), (SizeLimit, 0), "{head}");
    }
    assert_eq!(framer().feed(hex("5862")).unwrap(), None);
    assert_eq!(Framer::new().feed(&[0x9f; 300]).unwrap_err().kind(), DepthLimit);
    let mut endless = Reader::with_options(
        BufReader::new(hex("9f").chain(io::repeat(0))),
        CDE.max_item_size(1 << 16),
    );
    assert_eq!(endless.read::<Value>().unwrap_err().kind(), SizeLimit);
}

#[test]
fn the_framer_refuses_what_is_malformed() {
    for (input, offset) in [
        ("ff", 0),
        ("81ff", 1),
        ("bf00ff", 2),
        ("5f6161", 1),
        ("7f7f", 1),
        ("c6ff", 1),
        ("82 00 f818", 2),
        ("1f", 0),
    ] {
        let mut framer = Framer::new();
        let error = hex(input).chunks(1).find_map(|byte| framer.feed(byte).err());
        assert_eq!(place(&error.unwrap()), (Malformed, offset), "{input}");
    }
}

/// Notes the size of each write.
struct Sizes<'a>(&'a RefCell<Vec<usize>>);

impl Write for Sizes<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().push(bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_long_array_goes_out_in_few_bounded_writes() {
    #[derive(Serialize, Clone)]
    struct Record {
        message: &'static str,
        at: u32,
    }
    #[derive(Serialize)]
    enum File {
        Log { name: u8, id: u8, records: Vec<Record> },
    }
    let file = File::Log {
        name: 1,
        id: 2,
        records: vec![Record { message: "a line of the log", at: 7 }; 40_000],
    };
    let sizes = RefCell::new(Vec::new());
    to_writer(Sizes(&sizes), &file).unwrap();
    let sizes = sizes.into_inner();
    assert_eq!(sizes.iter().sum::<usize>(), to_vec(&file).unwrap().len());
    assert!(
        sizes.len() > 10
            && sizes[..sizes.len() - 1].iter().all(|size| (60_000..70_000).contains(size)),
        "{sizes:?}"
    );
    crate::writes_bytes(
        CDE,
        &file,
        &serde_cbor::to_vec(&serde_cbor::value::to_value(&file).unwrap()).unwrap(),
    );
}

#[test]
fn a_failing_writer_keeps_its_error() {
    let error = to_writer(&mut [0u8; 1][..], &500).unwrap_err();
    assert_eq!((error.kind(), error.io_error().unwrap().kind()), (Io, io::ErrorKind::WriteZero));
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn a_cancelled_read_loses_nothing() {
    use futures_util::{FutureExt, SinkExt, StreamExt};
    use serde_cbor_core::stream::Codec;
    use tokio::io::AsyncWriteExt;
    use tokio_util::codec::{FramedRead, FramedWrite};

    let (mut near, far) = tokio::io::duplex(64);
    let mut items = FramedRead::new(far, Codec::<Vec<u16>>::new());
    for byte in hex("82 1901f4 02") {
        assert!(items.next().now_or_never().is_none());
        near.write_all(&[*byte]).await.unwrap();
    }
    assert_eq!(items.next().await.unwrap().unwrap(), [500, 2]);

    let mut sink = FramedWrite::new(near, Codec::<()>::new());
    assert!(sink.send(serde_cbor_core::Tag::<0, _>(1)).await.is_err());
    sink.send([3]).await.unwrap();
    drop(sink);
    assert_eq!(items.next().await.unwrap().unwrap(), [3]);
    assert!(items.next().await.is_none());
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn framed_yields_one_none_after_an_error_and_goes_on() {
    use futures_util::StreamExt;
    use serde_cbor_core::stream::Codec;

    let malformed = Some(Err((Malformed, 1)));
    for (input, expected) in [
        ("01 f5 02", [Some(Ok(1)), Some(Err((TypeMismatch, 1))), None, Some(Ok(2)), None]),
        ("01 ff 02", [Some(Ok(1)), malformed, None, malformed, None]),
    ] {
        let mut items = tokio_util::codec::FramedRead::new(hex(input), Codec::<u8>::new());
        for item in expected {
            assert_eq!(items.next().await.map(|item| item.map_err(|error| place(&error))), item);
        }
    }
}

/// Gives at most `most` bytes at a time, is interrupted before each piece, and notes what is asked.
struct Drip<'a> {
    rest: &'a [u8],
    most: usize,
    is_interrupted: bool,
    asked: Vec<usize>,
}

impl<'a> Drip<'a> {
    fn new(rest: &'a [u8], most: usize) -> Self {
        Self { rest, most, is_interrupted: false, asked: Vec::new() }
    }
}

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.is_interrupted ^= true;
        if self.is_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.asked.push(buffer.len());
        let length = buffer.len().min(self.most);
        self.rest.read(&mut buffer[..length])
    }
}

#[test]
fn taking_an_item_reads_no_byte_beyond_it() {
    let mut random = Random(21);
    for item in items(21, 2000) {
        let bytes = [item.sloppy(&mut random), vec![0xff; 20]].concat();
        for most in [1, 2, 5, usize::MAX] {
            let mut reader = Drip::new(&bytes, most);
            let value: Value = GENERAL.take_from_reader(&mut reader).unwrap();
            assert_eq!((to_vec(&value).unwrap(), reader.rest), (item.cde(), &[0xff; 20][..]));
        }
    }
}

#[test]
fn taking_an_item_asks_for_all_that_is_due_and_no_more_than_is_backed() {
    let asked = |input: &[u8]| {
        let mut reader = Drip::new(input, usize::MAX);
        let _ = GENERAL.take_from_reader::<_, Value>(&mut reader);
        reader.asked
    };
    assert_eq!(asked(hex("1b 0100000000000000")), [1, 8]);
    assert_eq!(asked(hex("83 01 1901f4 63616263")), [1, 3, 2, 3]);
    assert_eq!(asked(hex("9f 1901f4 ff")), [1, 1, 3]);
    assert_eq!(asked(&[hex("99 03e8"), &[0; 1000]].concat()), [1, 2, 1000]);
    assert!(asked(&[hex("5a 00100000"), &vec![0; 1 << 20]].concat()).len() <= 10);
    // 240 MiB are announced, and one byte comes.
    assert_eq!(asked(hex("5a 0f000000 00")), [1, 4, 8192, 8192]);
}

#[test]
fn taking_an_item_fails_as_the_slice_does() {
    type Rows = Vec<(u8, String)>;
    for input in [
        "",
        "81",
        "81 82 01 6261",
        "81 82 01 1c",
        "81 82 01 ff",
        "81 82 1801 1c",
        "81 82 f5 60",
        "81 82 01 61ff",
        "9f ff",
        "82 82 01 60 82 1c 60",
    ] {
        let expected = CDE.from_slice::<Rows>(hex(input)).unwrap_err();
        for most in [1, usize::MAX] {
            let error = take_from_reader::<_, Rows>(Drip::new(hex(input), most)).unwrap_err();
            assert_eq!(format!("{error:?}"), format!("{expected:?}"));
        }
    }
    // Reading stops at the fault, before the inner array's bytes are all there.
    let error = take_from_reader::<_, Value>(hex("82 85 1c 00 00 00 00 00")).unwrap_err();
    assert_eq!(place(&error), (Malformed, 2));

    let mut reader = hex("81 f5 07");
    assert_eq!(place(&take_from_reader::<_, [u8; 1]>(&mut reader).unwrap_err()), (TypeMismatch, 1));
    assert_eq!(take_from_reader::<_, u8>(&mut reader).unwrap(), 7);

    let broken = Script([Ok(vec![0x81]), Err(io::ErrorKind::TimedOut.into())].into());
    let error = take_from_reader::<_, Value>(broken).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::TimedOut);
}

#[test]
fn taking_an_item_keeps_to_the_limits() {
    let mut reader = hex("63 616263");
    assert_eq!(CDE.max_item_size(4).take_from_reader::<_, String>(reader).unwrap(), "abc");
    let error = CDE.max_item_size(3).take_from_reader::<_, String>(&mut reader).unwrap_err();
    assert_eq!((place(&error), reader), ((SizeLimit, 0), &b"abc"[..]));
    let endless = |byte| GENERAL.max_item_size(999).take_from_reader::<_, Value>(io::repeat(byte));
    assert_eq!(endless(0x81).unwrap_err().kind(), SizeLimit);
    assert_eq!(place(&endless(0x9f).unwrap_err()), (DepthLimit, 256));
}

#[test]
fn an_item_may_have_256_mib_by_default() {
    // The five bytes of the head count.
    assert_eq!(Framer::new().feed(hex("5a 0ffffffb")).unwrap(), None);
    assert_eq!(place(&Framer::new().feed(hex("5a 0ffffffc")).unwrap_err()), (SizeLimit, 0));
}
