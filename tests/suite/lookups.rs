//! Looking inside a `RawValue`.

use serde_cbor_core::RawValue;

use crate::GENERAL;
use crate::corpora::each_row;
use crate::received::kept::agrees;
use crate::support::model::items;
use crate::support::{Random, hex};

fn raw(text: &str) -> RawValue<'static> {
    RawValue::new(hex(text)).unwrap()
}

#[test]
fn a_key_is_found_whatever_its_encoding() {
    let map = |key: &str| raw(&format!("a3 f6 00 {key} f5 f7 00"));
    for key in ["626162", "78026162", "7f 6161 60 780162 ff"] {
        assert_eq!(map(key).get("ab"), Some(raw("f5")), "{key}");
        assert_eq!(map(key).get(String::from("ab")), Some(raw("f5")));
        assert_eq!(["", "a", "abc"].map(|other| map(key).get(other)), [None; 3]);
    }
    let padded = format!("c2 54 {}05", "00".repeat(19));
    for key in ["05", "1b0000000000000005", "c24105", "d802 5f 4100 40 4105 ff", &padded] {
        assert_eq!(map(key).get(5), Some(raw("f5")), "{key}");
        assert_eq!([0, -5, -6].map(|other| map(key).get(other)), [None; 3]);
    }
    assert_eq!(map("c340").get(-1), Some(raw("f5")));
    assert_eq!(map(&format!("c2 50 {}", "ff".repeat(16))).get(u128::MAX), Some(raw("f5")));
    assert_eq!(map(&format!("c2 51 01{}", "00".repeat(16))).get(0), None);
}

#[test]
fn a_key_of_another_type_is_not_found() {
    // {h'61': 0, 1.0: 0, 6(1): 0, 6("a"): 0}
    let map = raw("a4 4161 00 f93c00 00 c601 00 c66161 00");
    assert_eq!((map.get("a"), map.get(1)), (None, None));
}

#[test]
fn an_integer_is_a_position_in_an_array() {
    for array in [raw("83 01 9f02ff 03"), raw("9f 01 9f02ff 03 ff")] {
        let found = [-1, 0, 1, 2, 3, 4].map(|position| array.get(position));
        assert_eq!(
            found,
            [None, Some(raw("01")), Some(raw("9f02ff")), Some(raw("03")), None, None]
        );
        assert_eq!(
            (array.get(u64::MAX), array.get(1u128 << 64), array.get("0")),
            (None, None, None)
        );
    }
}

#[test]
fn only_its_own_kind_of_item_answers_each_call() {
    let answers = |text| {
        let item = raw(text);
        [item.elements().is_some(), item.entries().is_some(), item.as_tag().is_some()]
    };
    assert_eq!(answers("9fff"), [true, false, false]);
    assert_eq!(answers("a0"), [false, true, false]);
    assert_eq!(answers("c6 80"), [false, false, true]);
    for scalar in ["00", "4180", "7fff", "c2 49 010000000000000000", "f6"] {
        assert_eq!((answers(scalar), raw(scalar).get(0)), ([false; 3], None));
    }
}

#[test]
fn looking_inside_random_items_agrees_with_value() {
    let random = &mut Random(23);
    for item in items(23, 500) {
        let value = GENERAL.from_slice(&item.cde()).unwrap();
        for input in [item.cde(), item.sloppy(random)] {
            agrees(GENERAL, RawValue::new(&input).unwrap(), &value);
        }
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn looking_inside_every_valid_row_agrees_with_value() {
    each_row(|row| {
        let options = GENERAL.max_depth(600);
        if row.verdict.ends_with("cde") {
            let item = options.from_slice(row.bytes).unwrap();
            agrees(options, item, &options.from_slice(row.bytes).unwrap());
        }
    });
}
