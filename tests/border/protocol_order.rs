//! The order of a protocol type's keys, under each rule and in each output.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_cbor_core::Options;
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::support::hex;

/// `entries` are in the order of the declaration, and the others index them.
#[track_caller]
fn check<T: Serialize>(value: T, entries: &[&str], bytewise: &[usize], length_first: &[usize]) {
    let declared: Vec<usize> = (0..entries.len()).collect();
    for (options, order) in [
        (Options::CDE, bytewise),
        (Options::ORDINARY, &declared),
        (Options::LENGTH_FIRST, length_first),
    ] {
        let sorted: String = order.iter().map(|&index| entries[index]).collect();
        let expected = hex(&format!("a{} {sorted}", entries.len()));
        assert_eq!(options.to_vec(&value).unwrap(), expected);
        assert_eq!(options.to_slice(&value, &mut vec![0; expected.len()]).unwrap(), expected);
        assert_eq!(options.encoded_len(&value).unwrap(), expected.len());
        let mut written = Vec::new();
        options.to_writer(&mut written, &value).unwrap();
        assert_eq!(written, expected);
    }
}

#[test]
fn a_structs_keys_are_in_the_order_that_the_options_ask_for() {
    #[cbor_struct]
    #[derive(Serialize)]
    struct Keyed {
        aa: u8,
        #[cbor(key = 500)]
        wide: u8,
        b: u8,
        #[cbor(key = -1)]
        #[serde(skip_serializing_if = "Option::is_none")]
        minus: Option<u8>,
        #[cbor(key = 24)]
        plus: u8,
    }
    let keyed = |minus| Keyed { aa: 0, wide: 1, b: 2, minus, plus: 4 };
    let entries = ["626161 00", "1901f4 01", "6162 02", "20 03", "1818 04"];
    check(keyed(Some(3)), &entries, &[4, 1, 3, 2, 0], &[3, 4, 2, 1, 0]);
    let entries = ["626161 00", "1901f4 01", "6162 02", "1818 04"];
    check(keyed(None), &entries, &[3, 1, 2, 0], &[3, 2, 1, 0]);
}

#[test]
fn flattened_and_deciding_entries_are_sorted_in() {
    #[cbor_enum(field = 24)]
    #[derive(Serialize)]
    enum Choice {
        #[cbor(key = 0)]
        Fields {
            #[cbor(key = -1)]
            minus: u8,
            #[cbor(key = 1)]
            plus: u8,
        },
        #[cbor(key = 1)]
        Map(BTreeMap<i8, u8>),
        #[cbor(key = 2)]
        Flat {
            #[cbor(key = -1)]
            minus: u8,
            #[serde(flatten)]
            rest: BTreeMap<i8, u8>,
        },
    }
    let (bytewise, length_first) = (&[2, 0, 1], &[2, 1, 0]);
    let fields = Choice::Fields { minus: 5, plus: 6 };
    check(fields, &["1818 00", "20 05", "01 06"], bytewise, length_first);
    let map = Choice::Map([(-1, 5), (1, 6)].into());
    check(map, &["1818 01", "20 05", "01 06"], bytewise, length_first);
    let flat = Choice::Flat { minus: 5, rest: [(1, 6)].into() };
    check(flat, &["1818 02", "20 05", "01 06"], bytewise, length_first);
}
