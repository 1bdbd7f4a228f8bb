//! Where passing over a tag could give a wrong value.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Tag, Value, cbor};

use crate::support::{decode, fault, refusal};
use crate::{CDE, GENERAL, LENIENT, Maybe};

#[test]
fn a_typed_array_gives_its_elements() {
    assert_eq!(decode::<Vec<f32>>(LENIENT, "d855 44 0000803f"), [1.0]);
    assert_eq!(decode::<[f64; 2]>(LENIENT, "d9d9f7 d850 44 3c00 c100"), [1.0, -2.5]);
    assert_eq!(decode::<Vec<f64>>(LENIENT, "d852 48 3ff199999999999a"), [1.1]);
    assert_eq!(decode::<Vec<f64>>(LENIENT, &format!("d853 50 bfff8{}", "0".repeat(27))), [-1.5]);
    // RFC 8746, figure 1.
    assert_eq!(
        decode::<Vec<u16>>(LENIENT, "d841 4c 000200040008000400100100"),
        [2, 4, 8, 4, 16, 256]
    );
    assert_eq!(decode::<Vec<i64>>(LENIENT, "d848 42 ff7f"), [-1, 127]);
    assert_eq!(
        decode::<(Vec<Option<i32>>, u8)>(LENIENT, "82 d84d 42 feff 07"),
        (vec![Some(-2)], 7)
    );
    assert_eq!(decode::<Vec<u64>>(LENIENT, "d847 48 ffffffffffffffff"), [u64::MAX]);
    assert_eq!(decode::<Vec<u8>>(LENIENT, "d844 42 01ff"), [1, 255]);
    assert_eq!(decode::<Vec<Value>>(LENIENT, "d845 42 0001"), [cbor!(256)]);

    assert_eq!(fault::<Vec<u8>>(LENIENT, "d845 42 0001"), (OutOfRange, 0));
    assert_eq!(fault::<Vec<f32>>(LENIENT, "d855 43 000080").0, LengthMismatch);
    assert_eq!(
        fault::<Vec<f64>>(LENIENT, &format!("d853 50 3fff{}1", "0".repeat(27))).0,
        OutOfRange
    );
    assert!(
        refusal::<Vec<f32>>(GENERAL, "d855 44 0000803f").to_string().contains("with::typed_array")
    );
}

#[test]
fn a_reference_is_never_passed_over() {
    #[derive(Deserialize, Debug)]
    struct R {
        #[allow(dead_code)]
        name: Option<String>,
    }
    let input = "d90100 82 a1 646e616d65 6178 a1 d81900 6179";
    assert_eq!(fault::<Vec<R>>(LENIENT, input), (Disallowed, 13));
    assert_eq!(fault::<Tag<256, Vec<R>>>(GENERAL, input), (Disallowed, 13));
    assert_eq!(fault::<Vec<u8>>(LENIENT, "82 d81c07 d81d00"), (Disallowed, 4));
    assert_eq!(fault::<Option<u8>>(LENIENT, "d81d f6"), (Disallowed, 0));
    assert_eq!(fault::<Tag<6, u8>>(LENIENT, "d81d c600"), (TypeMismatch, 0));
    assert_eq!(
        decode::<(Value, Tag<29, u8>)>(LENIENT, "82 d81900 d81d01").0,
        cbor!(Tag::<25, _>(0))
    );
}

#[test]
fn a_tagged_null_is_none_unless_the_type_asks_for_the_tag() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Point {
        x: u8,
    }
    #[derive(Deserialize, PartialEq, Debug)]
    struct Marker(Tag<6, ()>);
    assert_eq!(decode::<(Option<u8>, u8)>(LENIENT, "82 c6f6 01"), (None, 1));
    assert_eq!(decode::<Option<Point>>(LENIENT, "c6 c7 f7"), None);
    assert_eq!(decode::<Option<Marker>>(LENIENT, "c6 f6"), Some(Marker(Tag(()))));
    assert_eq!(decode::<Option<Value>>(LENIENT, "c6 f6"), Some(cbor!(Tag::<6, _>(()))));
    assert_eq!(fault::<Option<u8>>(LENIENT, "c1 f6"), (InvalidTagContent, 0));
    assert_eq!(decode::<[(); 2]>(LENIENT, "82 f7 c6f7"), [(), ()]);
    assert_eq!(fault::<()>(CDE, "f7"), (TypeMismatch, 0));
}

#[test]
fn a_swallowed_error_hides_no_repeated_key() {
    #[derive(Deserialize, Debug)]
    enum E {
        A,
    }
    assert_eq!(fault::<BTreeMap<u8, Maybe<E>>>(LENIENT, "a2 01 c600 01 6141"), (DuplicateKey, 4));
    let many = format!("990190 {}", "c600".repeat(400));
    assert_eq!(decode::<Vec<Maybe<E>>>(LENIENT, &many).len(), 400);
}

#[test]
fn a_typed_array_inside_a_tag_type_gives_its_elements() {
    use serde_cbor_core::MaybeTag;

    assert_eq!(decode::<MaybeTag<Vec<f32>>>(LENIENT, "d855 44 0000803f").content, [1.0]);
    assert_eq!(decode::<Tag<69, Vec<u16>>>(LENIENT, "d845 44 01000200").0, [1, 2]);
    assert_eq!(decode::<Tag<65, [u16; 2]>>(LENIENT, "d841 44 00010002").0, [1, 2]);
    assert_eq!(decode::<Tag<69, Vec<u8>>>(LENIENT, "d845 44 01000200").0, [1, 0, 2, 0]);
    assert_eq!(decode::<Tag<69, [u8; 2]>>(LENIENT, "d845 42 0100").0, [1, 0]);
    let (_, plain): (Tag<69, Vec<u16>>, Vec<u16>) = decode(LENIENT, "82 d845 420100 420100");
    assert_eq!(plain, [1, 0]);
}
