use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::{self, *};
use serde_cbor_core::{
    Embedded, Integer, NonFinite, Options, RawValue, Tag, Value, canonicalize, cbor,
};

use crate::support::model::{Entries, items};
use crate::support::{Random, decode, fault, hex, refusal};
use crate::{CDE, GENERAL, LENIENT, presets, unwritable, writes};

const DETERMINISTIC: Options = Options::DETERMINISTIC;
const ORDINARY: Options = Options::ORDINARY;
const LENGTH_FIRST: Options = Options::LENGTH_FIRST;

/// What `options` say of an item, which must be the same wherever it stands.
#[track_caller]
fn verdict(options: Options, item: &str) -> Option<ErrorKind> {
    #[derive(Deserialize)]
    struct Empty {}
    let kind = |result: serde_cbor_core::Result<()>| result.err().map(|error| error.kind());
    let expected = kind(options.validate(hex(item)));
    let embedded = serde_cbor_core::to_vec(serde_bytes::Bytes::new(hex(item))).unwrap();
    let in_map =
        if crate::is_dag(options) { format!("a1 60 {item}") } else { format!("a1 {item} 00") };
    let elsewhere = [
        options.from_slice::<Value>(hex(item)).map(drop),
        options.from_slice::<RawValue>(hex(item)).map(drop),
        options.from_slice::<Value>(hex(&in_map)).map(drop),
        options.from_slice::<Empty>(hex(&format!("a1 6161 81 {item}"))).map(drop),
        options.from_slice::<Embedded<IgnoredAny>>(&embedded).map(drop),
    ];
    assert_eq!(elsewhere.map(kind), [expected; 5], "{item}");
    expected
}

#[test]
fn each_switch_allows_only_its_own_deviation() {
    let switches = [
        CDE.allow_long_numbers(true),
        CDE.allow_unsorted_maps(true),
        CDE.allow_indefinite_lengths(true),
    ];
    let deviations = [
        ("1805", NonShortestHead, 0),
        ("d80600", NonShortestHead, 0),
        ("fa3fc00000", NonShortestFloat, 0),
        ("c240", NonShortestBignum, 0),
        ("a2 0200 0100", UnsortedKeys, 1),
        ("9fff", IndefiniteLength, 2),
        ("7f6161ff", IndefiniteLength, 2),
    ];
    for (item, kind, switch) in deviations {
        assert_eq!((verdict(CDE, item), verdict(GENERAL, item)), (Some(kind), None));
        assert!(refusal::<Value>(CDE, item).to_string().contains("Options::GENERAL"));
        for (index, options) in switches.into_iter().enumerate() {
            assert_eq!(verdict(options, item), (index != switch).then_some(kind));
        }
    }
}

#[test]
fn key_order_is_judged_on_the_shortest_forms() {
    let options = CDE.allow_long_numbers(true);
    assert_eq!(verdict(options, "a2 1801 00 02 00"), None);
    assert_eq!(verdict(options, "a2 02 00 1801 00"), Some(UnsortedKeys));
    assert_eq!(verdict(options, "a2 01 00 1801 00"), Some(DuplicateKey));
}

#[test]
fn no_preset_reads_an_invalid_item() {
    let invalid = [
        ("a2 6000 6000", DuplicateKey),
        ("61ff", InvalidUtf8),
        ("c1f6", InvalidTagContent),
        ("c260", InvalidTagContent),
        ("1c", Malformed),
        ("81ff", Malformed),
    ];
    for (options, (item, kind)) in
        presets().into_iter().flat_map(|options| invalid.map(|case| (options, case)))
    {
        let is_excluded = crate::is_dag(options) && kind == InvalidTagContent;
        assert_eq!(verdict(options, item), Some(if is_excluded { Disallowed } else { kind }));
        assert_eq!(options.canonicalize(hex(item)).unwrap_err().kind(), kind);
    }
    assert_eq!(verdict(GENERAL, "7f 61c3 61a9 ff"), Some(InvalidUtf8));
    assert_eq!(verdict(GENERAL, "7f 4161 ff"), Some(Malformed));
}

#[test]
fn deterministic_and_ordinary_have_one_nan() {
    for options in [DETERMINISTIC, ORDINARY] {
        writes(
            options,
            &(f64::from_bits(0xfff8 << 48), f32::from_bits(0x7f80_0001)),
            "82 f97e00 f97e00",
        );
        assert_eq!(
            ["f97e00", "f9fe00", "fb7ff8000000000001"].map(|item| verdict(options, item)),
            [None, Some(Disallowed), Some(Disallowed)]
        );
        assert_eq!(
            options.canonicalize(hex("a2 f97e01 00 f97e02 00")).unwrap_err().kind(),
            DuplicateKey
        );
    }
}

#[test]
fn ordinary_keeps_the_order_given() {
    #[derive(Serialize)]
    struct S {
        zz: u8,
        y: u8,
    }
    writes(
        ORDINARY,
        &[S { zz: 1, y: 2 }, S { zz: 3, y: 4 }],
        "82 a2 627a7a 01 6179 02 a2 627a7a 03 6179 04",
    );
    assert_eq!(ORDINARY.canonicalize(hex("bf 1802 00 01 00 ff")).unwrap(), hex("a2 0200 0100"));
    let keys = [Entries(vec![(1, 0), (2, 0)]), Entries(vec![(2, 0), (1, 0)])];
    assert_eq!(
        unwritable(ORDINARY, &Entries(keys.iter().map(|key| (key, 0)).collect())),
        DuplicateKey
    );
}

#[test]
fn length_first_puts_shorter_keys_first() {
    // The keys of RFC 8949 4.2.3.
    let keys = cbor!({10: 0, 100: 0, -1: 0, "z": 0, "aa": 0, [100]: 0, [-1]: 0, false: 0});
    let expected = "a8 0a00 2000 f400 186400 617a00 812000 62616100 81186400";
    writes(LENGTH_FIRST, &keys, expected);
    writes(CDE, &keys, "a8 0a00 186400 2000 617a00 62616100 81186400 812000 f400");
    writes(LENGTH_FIRST, &BTreeMap::from([(-1, 0), (500, 0)]), "a2 20 00 1901f4 00");
    assert_eq!(
        (verdict(LENGTH_FIRST, expected), verdict(CDE, expected)),
        (None, Some(UnsortedKeys))
    );
    assert_eq!(verdict(LENGTH_FIRST, "a2 1901f4 00 20 00"), Some(UnsortedKeys));
}

#[test]
fn non_finite_refuses_in_both_directions() {
    let floats = [("f93c00", 0), ("f9fc00", 1), ("f97e00", 1), ("f9fe00", 2), ("fa7f800001", 2)];
    for (level, rule) in
        [NonFinite::Reject, NonFinite::Simple, NonFinite::Any].into_iter().enumerate()
    {
        for (item, needed) in floats {
            let (options, expected) =
                (CDE.non_finite(rule), (needed > level).then_some(Disallowed));
            assert_eq!(verdict(options, item), expected);
            assert_eq!(
                options.from_slice::<f32>(hex(item)).err().map(|error| error.kind()),
                expected
            );
            assert_eq!(
                options.to_vec(&decode::<f64>(CDE, item)).err().map(|error| error.kind()),
                expected
            );
            assert_eq!(options.canonicalize(hex(item)).err().map(|error| error.kind()), expected);
        }
    }
    writes(DETERMINISTIC.non_finite(NonFinite::Simple), &f64::from_bits(u64::MAX), "f97e00");
}

#[test]
fn lenient_coerces_numbers_when_exact() {
    assert_eq!(
        decode::<(f64, f32, u8, i64)>(LENIENT, "84 04 20 f94400 f9c400"),
        (4.0, -1.0, 4, -4)
    );
    assert_eq!(decode::<f64>(LENIENT, &format!("c354{}", "ff".repeat(20))), -(2f64.powi(160)));
    assert_eq!(decode::<f32>(LENIENT, "fb3fd3333333333333"), 0.3);
    assert_eq!(decode::<Integer>(LENIENT, "fa5f800000"), Integer::from(1u128 << 64));
    assert_eq!(fault::<f64>(LENIENT, "1b0020000000000001"), (OutOfRange, 0));
    assert_eq!(fault::<f32>(LENIENT, "1a01000001"), (OutOfRange, 0));
    assert_eq!(fault::<f32>(LENIENT, "fb7e37e43c8800759c"), (OutOfRange, 0));
    for float in ["f93e00", "f97e00", "f97c00", "f95c00"] {
        assert_eq!(fault::<u8>(LENIENT, float), (OutOfRange, 0));
    }
    assert_eq!(fault::<f64>(GENERAL, "04"), (TypeMismatch, 0));
}

#[test]
fn lenient_skips_tags_that_were_not_asked_for() {
    #[derive(Deserialize, PartialEq, Debug)]
    enum E {
        A { x: Vec<String> },
    }
    assert_eq!(decode::<u8>(LENIENT, "d9 03e8 05"), 5);
    assert_eq!(
        decode::<E>(LENIENT, "d9d9f7 a1 c66141 c6 a1 c66178 c6 81 c6 c6 6161"),
        E::A { x: vec!["a".into()] }
    );
    assert_eq!(decode::<Tag<32, u8>>(LENIENT, "d9d9f7 d820 c6 05"), Tag(5));
    assert_eq!(fault::<Tag<32, u8>>(LENIENT, "c6 05").0, TypeMismatch);
    assert_eq!(decode::<Value>(LENIENT, "d9d9f7 05"), cbor!(Tag::<55799, _>(5)));
    assert_eq!(decode::<RawValue>(LENIENT, "d9d9f7 05").as_bytes(), hex("d9d9f7 05"));
    assert_eq!(decode::<serde_json::Value>(LENIENT, "d9d9f7 81 05"), serde_json::json!([5]));
    assert_eq!(decode::<serde_json::Value>(LENIENT, "81 d9d9f7 05"), serde_json::json!([5]));
    assert_eq!(fault::<u8>(LENIENT, &format!("{}00", "c6".repeat(257))), (DepthLimit, 256));
    assert_eq!(decode::<Vec<u8>>(LENIENT.max_depth(2), "83 c601 c602 c603"), [1, 2, 3]);
}

#[test]
fn lenient_lets_bytes_arrays_and_undefined_stand_in() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Byte(u8);
    assert_eq!(decode::<[Option<u8>; 2]>(LENIENT, "82 f7 d9d9f7f6"), [None, None]);
    assert_eq!(fault::<Option<u8>>(GENERAL, "f7"), (TypeMismatch, 0));
    assert_eq!(
        decode::<(Vec<u8>, [Byte; 1], u8)>(LENIENT, "83 42c801 5f4107ff 09"),
        (vec![200, 1], [Byte(7)], 9)
    );
    assert_eq!(
        decode::<[ByteBuf; 2]>(LENIENT, "82 82 18c8 01 6161"),
        [ByteBuf::from([200, 1]), ByteBuf::from(*b"a")]
    );
    assert_eq!(fault::<([u8; 1],)>(LENIENT, "81 42 0102"), (LengthMismatch, 1));
    assert_eq!(fault::<(Vec<i8>,)>(LENIENT, "81 42 01ff"), (OutOfRange, 1));
    assert_eq!(fault::<ByteBuf>(LENIENT, "81 190100"), (OutOfRange, 1));
    assert_eq!(fault::<String>(LENIENT, "4161"), (TypeMismatch, 0));
}

#[cfg(feature = "dcbor")]
#[test]
fn dcbor_reduces_numbers_and_narrows_the_model() {
    let dcbor = Options::DCBOR;
    writes(
        dcbor,
        &(42.0, -0.0f32, 2345678.0f32, 1.5, 4294967297.0),
        "85 182a 00 1a0023cace f93e00 1b0000000100000001",
    );
    writes(dcbor, &(-(2f64.powi(63)), 2f64.powi(64)), "82 3b7fffffffffffffff fa5f800000");
    writes(dcbor, &(-(1i128 << 64) - 1), "c349010000000000000000");
    assert_eq!(decode::<(f64, f32)>(dcbor, "82 182a 20"), (42.0, -1.0));
    assert_eq!(fault::<f64>(dcbor, "1b0020000000000001"), (OutOfRange, 0));
    for item in
        ["f94a00", "fb41f0000000100000", "f97e01", "f7", "f863", "3b8000000000000000", "6365cc81"]
    {
        assert_eq!((verdict(dcbor, item), verdict(CDE, item)), (Some(Disallowed), None));
    }
    assert_eq!(fault::<f64>(dcbor, "fb41f0000000100000").0, Disallowed);
    assert_eq!(fault::<String>(dcbor, "6365cc81").0, Disallowed);
    assert_eq!(unwritable(dcbor, &(i64::MIN as i128 - 1)), Disallowed);
    assert_eq!(unwritable(dcbor, &serde_cbor_core::Simple::UNDEFINED), Disallowed);
    assert_eq!(unwritable(dcbor, &cbor!({10: 0, 10.0: 0})), DuplicateKey);
}

#[cfg(feature = "dcbor")]
#[test]
fn dcbor_sorts_keys_after_normalizing_them() {
    #[derive(Serialize)]
    struct S {
        abc: u8,
        #[serde(rename = "e\u{301}")]
        accent: u8,
    }
    assert_eq!(unwritable(Options::DCBOR, &S { abc: 1, accent: 2 }), Disallowed);
    writes(Options::DCBOR, &cbor!({"abc": 1, "e\u{301}": 2}), "a2 62c3a9 02 63616263 01");
    assert_eq!(unwritable(Options::DCBOR, &cbor!({"é": 1, "e\u{301}": 2})), DuplicateKey);
}

#[cfg(feature = "dcbor")]
#[test]
fn dcbor_refuses_a_name_or_a_char_that_it_could_not_read_back() {
    #[derive(Serialize)]
    enum E {
        #[serde(rename = "\u{958}")]
        Unit,
        #[serde(rename = "e\u{301}")]
        Newtype(u8),
    }
    for value in [E::Unit, E::Newtype(0)] {
        assert_eq!(unwritable(Options::DCBOR, &value), Disallowed);
    }
    for value in ['\u{958}', '\u{212b}'] {
        assert_eq!(unwritable(Options::DCBOR, &value), Disallowed);
    }
    writes(Options::DCBOR, &'é', "62c3a9");
    // The mark U+1ADE has a combining class since Unicode 18.
    writes(Options::DCBOR, "\u{1ade}\u{323}", "65 cca3 e1ab9e");
}

#[test]
fn every_preset_reads_what_it_writes_and_canonicalizes_once() {
    let mut random = Random(7);
    let mut checked = 0;
    for item in items(7, 1200) {
        let sloppy = item.sloppy(&mut random);
        assert!(canonicalize(&sloppy).unwrap() == item.cde());
        assert!(LENGTH_FIRST.canonicalize(&sloppy).unwrap() == item.length_first());
        for options in presets() {
            // Some presets exclude a value, or make two keys one.
            let Ok(written) = options.to_vec(&item) else {
                assert!(options != CDE && options.canonicalize(&sloppy).is_err());
                continue;
            };
            options.from_slice::<Value>(&written).unwrap();
            let canonical = options.canonicalize(&sloppy).unwrap();
            assert!(options.canonicalize(&canonical).unwrap() == canonical);
            assert!(options == ORDINARY || canonical == written);
            if ![GENERAL, LENIENT, Options::LEGACY].contains(&options) {
                for bytes in [&sloppy, &item.cde(), &canonical] {
                    assert_eq!(
                        options.validate(bytes).is_ok(),
                        &options.canonicalize(bytes).unwrap() == bytes
                    );
                }
            }
            checked += 1;
        }
    }
    assert!(checked > 6000);
}

#[test]
fn preferred_plus_has_a_checking_decoder_and_a_plain_one() {
    let checking = Options::PREFERRED_PLUS;
    let plain = checking.allow_long_numbers(true);
    writes(checking, &(255u128, 256u64, 0.0f64, -f64::NAN), "84 18ff 190100 f90000 f97e00");
    for (bignum, value) in [(&b"\xc2\x40"[..], 0), (b"\xc2\x42\x00\x07", 7)] {
        assert_eq!(plain.from_slice::<u8>(bignum).unwrap(), value);
        assert!(checking.validate(bignum).is_err());
    }
    checking.validate(b"\xa2\x02\x00\x01\x00").unwrap();
}
