//! `Reader::enter_array` and `enter_map`.

use std::io::{self, BufReader, Read};

use serde_cbor_core::ErrorKind::{self, *};
use serde_cbor_core::stream::Reader;
use serde_cbor_core::{Error, Options, Value};

use crate::corpora::each_row;
use crate::support::model::items;
use crate::support::{Random, hex, place};
use crate::{CDE, GENERAL, LENIENT, presets};

#[path = "../support/stepwise.rs"]
mod stepwise;

fn reader(options: Options, text: &str) -> Reader<&'static [u8]> {
    Reader::with_options(hex(text), options)
}

/// The first error in the array or map that `text` is.
fn first_error(options: Options, text: &str) -> Error {
    let mut reader = reader(options, text);
    let entered = if hex(text)[0] < 0xa0 { reader.enter_array() } else { reader.enter_map() };
    entered.err().or_else(|| reader.items::<Value>().find_map(Result::err)).expect(text)
}

#[test]
fn after_its_end_the_reader_is_on_the_outer_level() {
    // {"a": [_ 1, []], "b": 2}, 3
    let mut reader = reader(GENERAL, "a2 6161 9f 01 80 ff 6162 02 03");
    assert_eq!((reader.enter_map().unwrap(), reader.read().unwrap()), (Some(2), Some('a')));
    assert_eq!((reader.enter_array().unwrap(), reader.read().unwrap()), (None, Some(1)));
    assert_eq!((reader.enter_array().unwrap(), reader.position()), (Some(0), 6));
    assert_eq!([(); 2].map(|()| reader.read::<u8>().unwrap()), [None, None]);
    assert_eq!((reader.position(), reader.read().unwrap()), (7, Some('b')));
    assert_eq!([(); 4].map(|()| reader.read::<u8>().unwrap()), [Some(2), None, Some(3), None]);
}

#[test]
fn entering_gives_the_verdict_and_the_value_of_reading_whole() {
    let random = &mut Random(11);
    let mut all = vec![CDE.allow_long_numbers(true), GENERAL.max_depth(2)];
    all.extend(
        presets().into_iter().filter(|&preset| preset != LENIENT && preset != Options::LEGACY),
    );
    for item in items(11, 300) {
        let mut damaged = item.unsorted();
        let index = random.below(damaged.len());
        damaged[index] = random.bits() as u8;
        for input in [item.cde(), item.length_first(), item.sloppy(random), damaged] {
            for &options in &all {
                stepwise::agrees(options, &input, random.pick(&[1, 7, 8192]));
            }
        }
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn entering_every_row_gives_the_verdict_of_reading_it_whole() {
    each_row(|row| {
        stepwise::agrees(CDE.max_depth(600), row.bytes, 3);
        stepwise::agrees(GENERAL.max_depth(600), row.bytes, 3);
    });
}

#[test]
fn a_fault_inside_has_its_kind_its_offset_and_its_path() {
    let cases: &[(Options, &str, ErrorKind, usize, Option<&str>)] = &[
        (CDE, "9801 00", NonShortestHead, 0, None),
        (CDE, "bfff", IndefiniteLength, 0, None),
        (CDE, "9c", Malformed, 0, None),
        (CDE, "82 00 81 1800", NonShortestHead, 3, Some("[1][0]")),
        (CDE, "a2 01 00 00 00", UnsortedKeys, 3, None),
        (CDE, "a2 01 00 01 00", DuplicateKey, 3, None),
        (CDE, "a1 6161 1800", NonShortestHead, 3, Some("a")),
        (Options::LENGTH_FIRST, "a2 1818 00 20 00", UnsortedKeys, 4, None),
        (GENERAL, "a3 01 00 00 00 1801 00", DuplicateKey, 5, None),
        (CDE.max_depth(0), "80", DepthLimit, 0, None),
        (CDE.max_depth(1), "81 80", DepthLimit, 1, Some("[0]")),
        (CDE, "99 01", UnexpectedEnd, 2, None),
        (CDE, "82 00", UnexpectedEnd, 2, Some("[1]")),
        (CDE, "82 00 19 01", UnexpectedEnd, 4, Some("[1]")),
        (CDE, "a1 07", UnexpectedEnd, 2, Some("[7]")),
        (GENERAL, "9f 00", UnexpectedEnd, 2, Some("[1]")),
        (GENERAL, "bf 07 ff", Malformed, 2, Some("[7]")),
        (GENERAL, "81 ff", Malformed, 1, Some("[0]")),
        (CDE.max_item_size(2), "83 6161 6161 626162", SizeLimit, 5, Some("[2]")),
    ];
    for &(options, input, kind, offset, path) in cases {
        let error = first_error(options, input);
        assert_eq!((place(&error), error.path()), ((kind, offset), path), "{input}");
    }
}

#[test]
fn a_path_leads_through_every_entered_level() {
    let mut reader = reader(CDE, "a1 6161 82 00 82 60 01");
    assert_eq!((reader.enter_map().unwrap(), reader.read().unwrap()), (Some(1), Some('a')));
    assert_eq!((reader.enter_array().unwrap(), reader.read().unwrap()), (Some(2), Some(0)));
    reader.enter_array().unwrap();
    let error = reader.read::<u8>().unwrap_err();
    assert_eq!((place(&error), error.path()), ((TypeMismatch, 6), Some("a[1][0]")));
    assert_eq!(reader.read().unwrap(), Some(1));
}

#[test]
fn a_key_that_fails_is_still_compared_with_the_next() {
    let mut reader = reader(CDE, "a3 02 f4 01 f5 02 f4");
    reader.enter_map().unwrap();
    for (kind, value) in [(TypeMismatch, false), (UnsortedKeys, true), (DuplicateKey, false)] {
        assert_eq!(reader.read::<String>().unwrap_err().kind(), kind);
        assert_eq!(reader.read().unwrap(), Some(value));
    }
}

#[test]
fn an_item_that_cannot_be_entered_is_still_the_next() {
    let mut reader = reader(CDE, "1903e8 9800 a1 80 00 07");
    assert_eq!(place(&reader.enter_array().unwrap_err()), (TypeMismatch, 0));
    assert_eq!(reader.read().unwrap(), Some(1000));
    assert_eq!(place(&reader.enter_array().unwrap_err()), (NonShortestHead, 3));
    assert_eq!(place(&reader.read::<Value>().unwrap_err()), (NonShortestHead, 3));
    assert_eq!(place(&reader.enter_array().unwrap_err()), (TypeMismatch, 5));
    assert_eq!(reader.enter_map().unwrap(), Some(1));
    // A key.
    assert_eq!(place(&reader.enter_array().unwrap_err()), (TypeMismatch, 6));
    assert_eq!((reader.read().unwrap(), reader.read().unwrap()), (Some([0u8; 0]), Some(0)));
    assert_eq!(place(&reader.enter_map().unwrap_err()), (LengthMismatch, 8));
    assert_eq!([(); 2].map(|()| reader.read::<u8>().unwrap()), [None, Some(7)]);
    assert_eq!(place(&reader.enter_map().unwrap_err()), (UnexpectedEnd, 9));
}

#[test]
fn only_options_that_skip_tags_enter_through_them() {
    const INPUT: &str = "d9d9f7 c6 81 01 02";
    assert_eq!(place(&reader(GENERAL, INPUT).enter_array().unwrap_err()), (TypeMismatch, 0));
    assert_eq!(place(&first_error_of_array(LENIENT.max_depth(2), INPUT)), (DepthLimit, 4));
    assert_eq!(place(&first_error_of_array(LENIENT, "d81d 80")), (TypeMismatch, 0));

    let mut lenient = reader(LENIENT, INPUT);
    assert_eq!(place(&lenient.enter_map().unwrap_err()), (TypeMismatch, 4));
    assert_eq!((lenient.enter_array().unwrap(), lenient.position()), (Some(1), 5));
    assert_eq!([(); 3].map(|()| lenient.read::<u8>().unwrap()), [Some(1), None, Some(2)]);

    let mut lenient = reader(LENIENT, INPUT);
    assert!(lenient.enter_map().is_err());
    assert_eq!(lenient.read::<Value>().unwrap().unwrap().as_tag().unwrap().0, 55799);

    fn first_error_of_array(options: Options, text: &str) -> Error {
        reader(options, text).enter_array().unwrap_err()
    }
}

/// Would block before each byte, and for ever after the last.
struct Halting(&'static [u8], bool);

impl Read for Halting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 || self.0.is_empty() {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn nothing_is_lost_when_the_input_would_block() {
    fn retried<T>(mut call: impl FnMut() -> Result<T, Error>) -> T {
        let is_blocked =
            |result: &Result<T, Error>| result.as_ref().is_err_and(|error| error.kind() == Io);
        (0..20).map(|_| call()).find(|result| !is_blocked(result)).unwrap().unwrap()
    }
    let input = Halting(hex("9a00000002 bf 6161 1903e8 ff 990001 05"), false);
    let mut reader = Reader::with_options(BufReader::new(input), GENERAL);
    assert_eq!(retried(|| reader.enter_array()), Some(2));
    assert_eq!(retried(|| reader.enter_map()), None);
    assert_eq!(retried(|| reader.read()), Some('a'));
    assert_eq!([(); 2].map(|()| retried(|| reader.read::<u16>())), [Some(1000), None]);

    // A part of the head has arrived, and then a part of the item.
    assert_eq!([(); 2].map(|()| reader.enter_array().unwrap_err().kind()), [Io; 2]);
    assert_eq!(reader.read::<[u8; 1]>().unwrap_err().kind(), Io);
    assert_eq!(place(&reader.enter_array().unwrap_err()), (Custom, 12));
    assert_eq!(retried(|| reader.read()), Some([5u8]));
    assert_eq!(reader.read::<u8>().unwrap(), None);
}

#[test]
fn a_reader_can_still_be_shared_and_sent() {
    fn is_shared<T: Send + Sync + Unpin + std::panic::UnwindSafe>(value: T) -> T {
        value
    }
    let mut reader = is_shared(reader(CDE, "81 01"));
    reader.enter_array().unwrap();
    assert_eq!(std::thread::spawn(move || reader.read().unwrap()).join().unwrap(), Some(1));
}
