use std::collections::{BTreeSet, HashSet};

use half::f16;
use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::Options;

use crate::support::{decode, fault};
use crate::{CDE, GENERAL, LENIENT, pairs, travels, unwritable, writes};

/// Defines newtypes whose one field has an adapter.
macro_rules! adapted {
    ($($name:ident($type:ty) $with:literal;)*) => {$(
        #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug, Clone)]
        struct $name(#[serde(with = $with)] $type);
    )*};
}
pub(crate) use adapted;

adapted! {
    Set(HashSet<u8>) "serde_cbor_core::with::sorted_set";
    Signed(Option<BTreeSet<i16>>) "serde_cbor_core::with::sorted_set";
    Half(f16) "serde_cbor_core::with::float16";
    Finite(Option<f32>) "serde_cbor_core::with::finite";
    Wide(i128) "serde_cbor_core::with::int128";
}

#[test]
fn a_set_is_sorted_bytewise_and_distinct() {
    pairs(Set([9, 4].into()), "82 04 09");
    pairs(Signed(None), "f6");
    // Without the adapter, a set keeps Rust's order.
    pairs(BTreeSet::from([-1, 5]), "82 20 05");
    for options in [CDE, Options::ORDINARY, Options::LENGTH_FIRST] {
        writes(options, &Signed(Some([-1, 500].into())), "82 1901f4 20");
        assert_eq!(decode::<Signed>(options, "82 1901f4 20"), Signed(Some([-1, 500].into())));
    }
    assert_eq!(fault::<Set>(CDE, "82 09 04"), (UnsortedKeys, 2));
    assert_eq!(fault::<Set>(CDE, "82 04 04"), (DuplicateKey, 2));
    assert_eq!(fault::<Set>(GENERAL, "83 09 04 1809"), (DuplicateKey, 3));
    assert_eq!(decode::<Set>(CDE.allow_unsorted_maps(true), "82 09 04"), Set([4, 9].into()));
    assert_eq!(decode::<Set>(LENIENT, "42 09 04"), Set([4, 9].into()));
    assert_eq!(serde_json::to_string(&Signed(Some([-1, 500].into()))).unwrap(), "[-1,500]");
    travels(Set((0..200).collect()));

    #[derive(Serialize)]
    struct Collides(#[serde(with = "serde_cbor_core::with::sorted_set")] BTreeSet<Option<()>>);
    assert_eq!(unwritable(CDE, &Collides([None, Some(())].into())), DuplicateKey);
}

#[test]
fn float16_is_a_float() {
    pairs(Half(f16::ONE), "f93c00");
    writes(CDE, &Half(f16::from_bits(0x7d01)), "f97d01");
    assert_eq!(decode::<Half>(CDE, "f97d01").0.to_bits(), 0x7d01);
    assert_eq!(fault::<Half>(CDE, "fa47c35000"), (OutOfRange, 0));
    assert_eq!(serde_json::to_string(&Half(f16::ONE)).unwrap(), "15360");
    travels(Half(f16::MIN_POSITIVE_SUBNORMAL));
}

#[test]
fn finite_refuses_the_rest() {
    pairs(Finite(Some(1.5)), "f93e00");
    for (value, bytes) in [(f32::NAN, "f97e00"), (f32::NEG_INFINITY, "f9fc00")] {
        assert_eq!(unwritable(CDE, &Finite(Some(value))), Disallowed);
        assert_eq!(fault::<Finite>(CDE, bytes), (Disallowed, 0));
    }
}

#[test]
fn int128_works_under_serdes_buffer() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum E {
        A {
            #[serde(with = "serde_cbor_core::with::int128")]
            n: u128,
        },
    }
    pairs(E::A { n: 5 }, "a2 616e 05 6174 6141");
    pairs(E::A { n: u128::MAX }, &format!("a2 616e c250{} 6174 6141", "ff".repeat(16)));
    assert_eq!(fault::<E>(CDE, "a2 616e 20 6174 6141").0, OutOfRange);
    pairs(Wide(-1 << 64), "3bffffffffffffffff");
    [0, -1, -1 << 64, i128::MIN, i128::MAX].into_iter().for_each(|value| travels(Wide(value)));
    assert_eq!(serde_json::to_string(&Wide(i128::MAX)).unwrap(), i128::MAX.to_string());
}

#[test]
fn typed_arrays_write_little_endian_and_read_both_orders() {
    macro_rules! check {
        ($($type:ty: $value:expr, $little:literal, $big:literal;)*) => {$({
            adapted!(Array(Vec<$type>) "serde_cbor_core::with::typed_array";);
            let array = Array(vec![$value]);
            pairs(array.clone(), $little);
            assert_eq!(decode::<Array>(CDE, $big), array);
            assert_eq!(serde_json::from_str::<Array>(&serde_json::to_string(&array).unwrap()).unwrap(), array);
            travels(array);
        })*};
    }
    check! {
        u8: 1, "d840 41 01", "d840 41 01";
        u16: 1, "d845 42 0100", "d841 42 0001";
        u32: 1, "d846 44 01000000", "d842 44 00000001";
        u64: 1, "d847 48 0100000000000000", "d843 48 0000000000000001";
        i8: -2, "d848 41 fe", "d848 41 fe";
        i16: -2, "d84d 42 feff", "d849 42 fffe";
        i32: -2, "d84e 44 feffffff", "d84a 44 fffffffe";
        i64: -2, "d84f 48 feffffffffffffff", "d84b 48 fffffffffffffffe";
        f16: f16::ONE, "d854 42 003c", "d850 42 3c00";
        f32: 1.0, "d855 44 0000803f", "d851 44 3f800000";
        f64: 1.0, "d856 48 000000000000f03f", "d852 48 3ff0000000000000";
    }
}

#[test]
fn typed_arrays_refuse_another_element_type_and_a_broken_length() {
    adapted!(Words(Vec<u16>) "serde_cbor_core::with::typed_array";);
    // RFC 8746, Figure 1.
    let (_, words) = decode::<serde_cbor_core::Tag<40, ([u8; 2], Words)>>(
        CDE,
        "d828 82 820203 d841 4c 000200040008000400100100",
    )
    .0;
    assert_eq!(words.0, [2, 4, 8, 4, 16, 256]);
    assert_eq!(
        crate::support::refusal::<Words>(CDE, "d84d 42 0100").to_string(),
        "expected tag 69 or 65, found tag 77 (byte 0)"
    );
    assert_eq!(fault::<Words>(CDE, "d845 43 010000"), (LengthMismatch, 0));
    assert_eq!(fault::<Words>(CDE, "81 01"), (TypeMismatch, 0));
}

#[cfg(feature = "uuid")]
#[test]
fn a_uuid_is_tag_37() {
    adapted!(Id(uuid::Uuid) "serde_cbor_core::with::uuid";);
    let text = "8b0d1a20-dcc5-11d9-bda9-0002a5d5c51b";
    let id = Id(text.parse().unwrap());
    pairs(id.clone(), "d825 50 8b0d1a20dcc511d9bda90002a5d5c51b");
    assert_eq!(fault::<Id>(CDE, "d825 41 00"), (LengthMismatch, 0));
    assert_eq!(serde_json::to_value(&id).unwrap(), text);
    travels(id);
}
