//! Streams that pass 4 GiB, where a 32-bit `usize` ends. Most of each is long byte strings, which
//! are neither copied nor looked at.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read, Write};
use std::sync::LazyLock;

use serde::de::IgnoredAny;
use serde::{Serialize, Serializer};
use serde_bytes::Bytes;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::stream::{Framer, Reader};
use serde_cbor_core::{Embedded, Error, Options, Tag, encoded_len, to_writer};

use crate::CDE;
use crate::support::hex;
use crate::support::model::Entries;

const BOUNDARY: u64 = 1 << 32;
const BLOCK: usize = 1 << 26;
const BLOCKS: usize = (BOUNDARY / BLOCK as u64) as usize;

static ZEROS: LazyLock<Vec<u8>> = LazyLock::new(|| vec![0; BLOCK]);

/// An array of byte strings whose encoding has this length, which is near the boundary.
struct Filler(u64);

impl Serialize for Filler {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // The array's head has two bytes, and each string's five.
        let last = (self.0 + BLOCK as u64 - BOUNDARY - 2) as usize;
        let sizes = (0..BLOCKS).map(|index| if index + 1 < BLOCKS { BLOCK } else { last });
        serializer.collect_seq(sizes.map(|size| Bytes::new(&ZEROS[..size - 5])))
    }
}

/// Counts what is written, and keeps it from the position `from` on.
struct Tail {
    from: u64,
    count: u64,
    bytes: Vec<u8>,
}

impl Write for Tail {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let skipped = self.from.saturating_sub(self.count).min(bytes.len() as u64);
        self.bytes.extend_from_slice(&bytes[skipped as usize..]);
        self.count += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Checks `value` with the boundary before each of its bytes in turn, and after the last.
#[track_caller]
fn straddles(options: Options, value: impl Serialize, expected: &str) {
    for before in 0..=hex(expected).len() as u64 {
        let mut tail = Tail { from: BOUNDARY - before, count: 0, bytes: Vec::new() };
        options.to_writer(&mut tail, &(Filler(BOUNDARY - before - 1), &value)).unwrap();
        assert_eq!(hex::encode(tail.bytes), hex::encode(hex(expected)), "{before} bytes before");
    }
}

#[test]
fn a_length_that_is_filled_in_later_is_right_across_the_boundary() {
    straddles(CDE, Embedded((1, "abc")), "46 82 01 63616263");
    straddles(CDE, format_args!("{}", std::hint::black_box(1234)), "64 31323334");
    straddles(CDE, Embedded([0; 24]), &format!("581a 9818 {}", "00".repeat(24)));
}

#[test]
fn keys_are_sorted_across_the_boundary() {
    let keys = |keys: [i16; 3]| Entries(keys.map(|key| (key, ())).into());
    straddles(CDE, keys([-1, 500, 24]), "a3 1818 f6 1901f4 f6 20 f6");
    straddles(Options::LENGTH_FIRST, keys([500, -1, 24]), "a3 20 f6 1818 f6 1901f4 f6");
    straddles(CDE, Tag::<1, _>(500), "c1 1901f4");
}

#[test]
fn a_path_names_keys_from_both_sides_of_the_boundary() {
    for before in 1..16 {
        let inner = BTreeMap::from([("in", Tag::<0, _>(0))]);
        let value = BTreeMap::from([("on", (Filler(BOUNDARY - before), inner))]);
        assert_eq!(to_writer(io::sink(), &value).unwrap_err().path(), Some("on[1].in"));
    }
}

#[test]
fn a_length_is_exact_or_an_error() {
    let length = |before| encoded_len(&(Filler(BOUNDARY - before), Embedded(1), Embedded(2)));
    assert_eq!(length(7).unwrap() as u64, BOUNDARY - 2);
    for before in 1..=5 {
        let expected = usize::try_from(BOUNDARY - before + 5).map_err(|_| SizeLimit);
        assert_eq!(length(before).map_err(|error| error.kind()), expected);
    }
}

/// One byte string that fills a block.
static ITEM: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut item = vec![0; BLOCK];
    item[..5].copy_from_slice(hex("5a 03fffffb"));
    item
});

/// `ITEM` again and again up to the boundary, by the number of bytes that are left.
struct Blocks(u64);

impl BufRead for Blocks {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let taken = ((BOUNDARY - self.0) % BLOCK as u64) as usize;
        Ok(if self.0 == 0 { &[] } else { &ITEM[taken..] })
    }

    fn consume(&mut self, length: usize) {
        self.0 -= length as u64;
    }
}

impl Read for Blocks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

fn saturated(position: u64) -> usize {
    position.try_into().unwrap_or(usize::MAX)
}

#[track_caller]
fn is_at(error: Error, kind: serde_cbor_core::ErrorKind, position: u64) {
    assert_eq!((error.kind(), error.offset()), (kind, Some(saturated(position))));
    assert!(error.to_string().contains(&format!("(byte {position}")), "{error}");
}

#[test]
fn a_reader_knows_where_to_cut_a_log_beyond_the_boundary() {
    let mut reader = Reader::new(Blocks(BOUNDARY).chain(hex("01 81 1802 1901")));
    for count in 1..=BLOCKS as u64 {
        reader.read::<IgnoredAny>().unwrap().unwrap();
        assert_eq!(reader.position(), count * BLOCK as u64);
    }
    assert_eq!(reader.read().unwrap(), Some(1));
    is_at(reader.read::<[u8; 1]>().unwrap_err(), NonShortestHead, BOUNDARY + 2);
    is_at(reader.read::<u16>().unwrap_err(), UnexpectedEnd, BOUNDARY + 6);
    assert_eq!((reader.position(), reader.offset()), (BOUNDARY + 4, saturated(BOUNDARY + 4)));
}

#[test]
fn a_framer_places_its_errors_beyond_the_boundary() {
    for (rest, kind, offset) in [("82 00 ff", Malformed, 2), ("5b 0000010000000000", SizeLimit, 0)]
    {
        let mut framer = Framer::new();
        (0..BLOCKS).for_each(|_| assert_eq!(framer.feed(&ITEM).unwrap(), Some(BLOCK)));
        is_at(framer.feed(hex(rest)).unwrap_err(), kind, BOUNDARY + offset);
        assert_eq!((framer.position(), framer.offset()), (BOUNDARY, saturated(BOUNDARY)));
    }
}

#[test]
fn an_item_that_no_slice_could_hold_is_refused() {
    let mut framer = Framer::with_options(CDE.max_item_size(usize::MAX));
    let expected = if usize::BITS == 32 { Err(SizeLimit) } else { Ok(None) };
    assert_eq!(framer.feed(hex("5b 0000000100000001 00")).map_err(|error| error.kind()), expected);
}

#[test]
fn a_length_is_not_cut_to_32_bits() {
    for bytes in ["5b 0000000100000001 00", "9b 0000000100000001 00", "bb 0000000100000001 00 00"] {
        for options in [CDE, Options::LEGACY] {
            let errors = [
                options.validate(hex(bytes)).unwrap_err(),
                options.canonicalize(hex(bytes)).unwrap_err(),
                options.from_slice::<IgnoredAny>(hex(bytes)).unwrap_err(),
                options.from_slice::<serde_cbor_core::Value>(hex(bytes)).unwrap_err(),
            ];
            assert_eq!(errors.map(|error| error.kind()), [UnexpectedEnd; 4], "{bytes}");
        }
    }
}
