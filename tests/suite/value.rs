use std::hash::{BuildHasher, RandomState};

use half::f16;
use serde::Deserialize;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::map::Entry;
use serde_cbor_core::{
    Integer, Map, Simple, Tag, Value, cbor, from_slice, from_value, to_value, to_vec,
};

use crate::support::model::items;
use crate::support::{Random, decode, hex};
use crate::{CDE, GENERAL, pairs, travels, unwritable, writes, writes_bytes};

fn tag(number: u64, content: Value) -> Value {
    Value::Tag(number, Box::new(content))
}

#[test]
fn every_item_is_kept_byte_for_byte() {
    pairs(cbor!([Simple::UNDEFINED, Simple::new(99)]), "82 f7 f863");
    pairs(tag(1000, cbor!(5)), "d9 03e8 05");
    pairs(Value::from(-13835058055282163713i128), "3b c000000000000000");
    let mut random = Random(4);
    for item in items(4, 2000) {
        let cde = item.cde();
        let value: Value = from_slice(&cde).unwrap();
        writes_bytes(CDE, &value, &cde);
        assert_eq!(to_value(&item).unwrap(), value);
        assert_eq!(GENERAL.from_slice::<Value>(&item.sloppy(&mut random)).unwrap(), value);
    }
}

#[test]
fn values_are_equal_ordered_and_hashed_as_their_encodings() {
    let mut values: Vec<(Value, Vec<u8>)> =
        items(5, 700).map(|item| (to_value(&item).unwrap(), item.cde())).collect();
    let by_hand = [
        (tag(2, Value::Bytes(vec![0, 7])), "07"),
        (tag(3, Value::Bytes(vec![])), "20"),
        (tag(2, Value::Bytes(hex("00 010000000000000000").into())), "c249010000000000000000"),
        (Value::from(1u128 << 64), "c249010000000000000000"),
        (Value::Simple(Simple::new(21).unwrap()), "f5"),
        (Value::Simple(Simple::new(22).unwrap()), "f6"),
        (Value::Float(f64::from_bits(0x7ff8 << 48)), "f97e00"),
        (Value::from(7), "07"),
    ];
    for (value, expected) in by_hand {
        writes(CDE, &value, expected);
        values.push((value, hex(expected).into()));
    }
    let hasher = RandomState::new();
    let hashes: Vec<u64> = values.iter().map(|(value, _)| hasher.hash_one(value)).collect();
    for ((a, a_bytes), a_hash) in values.iter().zip(&hashes) {
        for ((b, b_bytes), b_hash) in values.iter().zip(&hashes) {
            assert_eq!(a.cmp(b), a_bytes.cmp(b_bytes), "{a} and {b}");
            assert_eq!((a == b, a_hash == b_hash), (a_bytes == b_bytes, a_bytes == b_bytes));
        }
    }
}

#[test]
fn an_invalid_value_is_an_error_on_encoding() {
    let invalid = [
        tag(0, cbor!(1)),
        tag(0, tag(0, cbor!("a"))),
        tag(1, cbor!("a")),
        tag(1, cbor!(u128::MAX)),
        tag(2, cbor!("a")),
        tag(3, cbor!([])),
    ];
    for value in invalid {
        assert_eq!(unwritable(CDE, &value), InvalidTagContent, "{value}");
        assert_eq!(CDE.encoded_len(&value).unwrap_err().kind(), InvalidTagContent);
    }
    let nested = |depth| (0..depth).fold(Value::Null, |inner, _| tag(6, inner));
    writes(CDE, &nested(256), &format!("{}f6", "c6".repeat(256)));
    assert_eq!(unwritable(CDE, &nested(257)), DepthLimit);
}

#[test]
fn a_map_is_edited_and_stays_in_order() {
    let mut map = Map::from_iter([("b", 1), ("aa", 2), ("b", 3)]);
    assert_eq!(map.insert(-1, ()), None);
    assert_eq!(map.insert(500, "x"), None);
    assert_eq!(map.insert(500u64, "y"), Some(cbor!("x")));
    *map.entry("a").or_insert(0) = cbor!(4);
    map.entry("a").and_modify(|value| *value = cbor!([value]));
    *map.get_mut("aa").unwrap() = cbor!(true);
    assert!(matches!(map.entry(u128::MAX), Entry::Vacant(_)));
    writes(CDE, &map, "a5 1901f4 6179 20 f6 6161 8104 6162 03 626161 f5");

    assert_eq!((map.remove("b"), map.remove("b")), (Some(cbor!(3)), None));
    map.retain(|key, _| key.as_str().is_none());
    map.extend([(u128::MAX, 1), (0, 2)]);
    assert_eq!(
        map.keys().map(Value::to_string).collect::<Vec<_>>(),
        ["0", "500", "-1", &u128::MAX.to_string()]
    );
    assert_eq!(
        (&map[u128::MAX], &map[&cbor!(-1)], map.contains_key(1)),
        (&cbor!(1), &Value::Null, false)
    );
    assert_eq!(map.into_iter().next_back(), Some((cbor!(u128::MAX), cbor!(1))));
}

#[test]
fn indexing_works_as_in_serde_json() {
    let mut value = cbor!({"list": [1, {2: "two"}], -3: null});
    assert_eq!(value["list"][1][2], cbor!("two"));
    assert_eq!(
        [&value["none"]["deeper"], &value["list"][9], &value["list"][-1]],
        [&Value::Null; 3]
    );
    value[-3]["made"] = cbor!(1);
    value["list"][0] = cbor!(false);
    assert_eq!(value.to_string(), r#"{-3: {"made": 1}, "list": [false, {2: "two"}]}"#);
}

#[test]
fn the_macro_takes_any_key_and_any_expression() {
    let (name, list) = ("n", vec![1, 2]);
    let value = cbor!({name: list, -1: -2, [null, -1]: {}, {1: 2}: [], 1 + 1: [1 + 1, null, [], -1,], Simple::new(99): Tag::<6, _>(1),});
    assert_eq!(
        value.to_string(),
        r#"{2: [2, null, [], -1], -1: -2, "n": [1, 2], [null, -1]: {}, {1: 2}: [], simple(99): 6(1)}"#
    );
    assert_eq!(Value::from_iter([1, 2]), Value::from(&list[..]));
    assert_eq!(Value::from_iter([("a", None::<u8>)]), cbor!({"a": null}));
}

#[test]
fn primitives_are_range_checked() {
    let value = |text| decode::<Value>(CDE, text);
    assert_eq!(
        (value("18ff").as_u8(), value("190100").as_u8(), value("20").as_u8()),
        (Some(255), None, None)
    );
    assert_eq!((value("387f").as_i8(), value("3880").as_i8()), (Some(-128), None));
    assert_eq!(value("3bffffffffffffffff").as_i128(), Some(-1 << 64));
    assert_eq!(tag(2, Value::Bytes(vec![7])).as_u8(), Some(7));
    assert_eq!((value("f93c00").as_f16(), value("fa47c35000").as_f16()), (Some(f16::ONE), None));
    assert_eq!(
        (value("fa47c35000").as_f32(), value("fb3ff199999999999a").as_f32()),
        (Some(1e5), None)
    );
    assert_eq!((value("01").as_f64(), value("f97c00").as_finite_f64()), (None, None));
    assert_eq!(value("fa7f800001").as_float_bits(), Some(0x7ff0_0000_2000_0000));
    assert_eq!(value("fa7f800001").as_f32().map(f32::to_bits), Some(0x7f80_0001));
    assert_eq!((value("f5").as_simple(), value("f90014").as_simple()), (Simple::new(21), None));
    assert_eq!(
        (value("f6").is_null(), value("f7").is_null(), value("f4").as_bool()),
        (true, false, Some(false))
    );

    assert_eq!(u16::try_from(&value("190100")).unwrap(), 256);
    assert_eq!(<&str>::try_from(&value("6161")).unwrap(), "a");
    assert_eq!(<&[u8]>::try_from(&value("4161")).unwrap(), b"a");
    assert_eq!(u8::try_from(&value("190100")).unwrap_err().kind(), OutOfRange);
    assert_eq!(f32::try_from(&value("fb3ff199999999999a")).unwrap_err().kind(), OutOfRange);
    assert_eq!(
        u8::try_from(&value("f93c00")).unwrap_err().to_string(),
        "expected u8, found a float"
    );
    assert_eq!(Integer::try_from(&value("6161")).unwrap_err().kind(), TypeMismatch);
}

#[test]
fn from_value_takes_the_shapes_that_from_slice_does() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct P {
        x: f32,
    }
    assert_eq!(from_value::<P>(cbor!({"x": 1.5, 7: 0})).unwrap(), P { x: 1.5 });
    for (value, kind) in [
        (cbor!([1.5]), TypeMismatch),
        (cbor!({"x": 1}), TypeMismatch),
        (cbor!({"x": 0.1}), OutOfRange),
    ] {
        assert_eq!(from_value::<P>(value).unwrap_err().kind(), kind);
    }
}

#[test]
fn integers_convert_to_and_from_text() {
    // From Python: 3**200, and 2**128 + 1 negated.
    let power = "265613988875874769338781322035779626829233452653394495974574961739092490901302182994384699044001";
    let integer: Integer = power.parse().unwrap();
    assert_eq!(
        hex::encode(integer.magnitude()),
        "1fd5863c3eb0469ec21a937a76f3432ffd73d97e447606b683ecf6f6e4a7ae225bfaff1eaaf8b0a1"
    );
    assert_eq!(integer.to_string(), power);
    for (text, expected) in [
        ("-340282366920938463463374607431768211457", "c35101"),
        ("-340282366920938463463374607431768211456", "c350ff"),
    ] {
        let integer: Integer = text.parse().unwrap();
        assert!(to_vec(&integer).unwrap().starts_with(hex(expected)));
        assert_eq!(integer.to_string(), text);
        assert_eq!(
            serde_json::from_value::<Integer>(serde_json::to_value(&integer).unwrap()).unwrap(),
            integer
        );
        travels(integer);
    }
    for text in ["", "-", "1_0", "0x", "0x_1", "0b2", "1.0", " 1"] {
        assert_eq!(text.parse::<Integer>().unwrap_err().kind(), Syntax, "{text}");
    }
    let mut random = Random(6);
    let mut number =
        || ((random.bits() as i128) << 64 | random.bits() as i128) >> random.below(128);
    for (a, b) in (0..3000).map(|_| (number(), number())) {
        assert_eq!(Integer::from(a).cmp(&b.into()), a.cmp(&b));
        assert_eq!(i128::try_from(a.to_string().parse::<Integer>().unwrap()).unwrap(), a);
        travels(Integer::from(a));
    }
}

#[test]
fn values_pass_through_json() {
    let value: Value = serde_json::from_str(r#"{"b": [1, -2, 2.5, null], "a": "x"}"#).unwrap();
    assert_eq!(value, cbor!({"a": "x", "b": [1, -2, 2.5, null]}));
    assert!(serde_json::from_str::<Value>(r#"{"a": 1, "a": 2}"#).is_err());
    let value = cbor!([Tag::<1, _>(5), Simple::UNDEFINED, u128::MAX]);
    assert_eq!(serde_json::to_string(&value).unwrap(), format!("[5,null,\"{}\"]", u128::MAX));
}

#[test]
fn kinds_and_contents_are_ciboriums() {
    macro_rules! compare {
        ($ours:ident $theirs:ident: $($is:ident $into:ident $($change:ident)? => $make:expr;)*) => {$(
            assert_eq!($ours.$is(), $theirs.$is(), "{:?}", $ours);
            $(assert_eq!($ours.clone().$change().is_some(), $theirs.$is());)?
            let taken = $ours.clone().$into().map($make);
            assert_eq!(taken, if $theirs.$is() { Ok($ours.clone()) } else { Err($ours.clone()) });
        )*};
    }
    for input in ["f6", "f4", "f5", "01", "20", "f93e00", "4101", "6161", "8101", "a10102", "c601"]
    {
        let ours: Value = decode(CDE, input);
        let theirs: ciborium::Value = ciborium::from_reader(hex(input)).unwrap();
        compare! { ours theirs:
            is_bool into_bool => Value::Bool;
            is_integer into_integer => Value::Integer;
            is_float into_float => Value::Float;
            is_bytes into_bytes as_bytes_mut => Value::Bytes;
            is_text into_text as_text_mut => Value::Text;
            is_array into_array as_array_mut => Value::Array;
            is_map into_map as_map_mut => Value::Map;
            is_tag into_tag as_tag_mut => |(number, content)| Value::Tag(number, content);
        }
        assert_eq!(ours.is_null(), theirs.is_null());
        assert_eq!((ours.as_text(), ours.as_float()), (theirs.as_text(), theirs.as_float()));
    }

    let mut value = cbor!([tag(6, cbor!("a")), Value::Bytes(vec![])]);
    let (number, content) = value[0].as_tag_mut().unwrap();
    *number = 7;
    content.as_text_mut().unwrap().push('b');
    value[1].as_bytes_mut().unwrap().push(1);
    writes(CDE, &value, "82 c7626162 4101");
}

#[test]
fn a_value_built_by_hand_has_the_kind_of_its_encoding() {
    for (number, digits, expected) in [(2, "0007", 7), (3, "010000000000000000", !(1i128 << 64))] {
        let mut bignum = tag(number, Value::Bytes(hex(digits).into()));
        assert!(bignum.is_integer() && !bignum.is_tag() && !bignum.is_bytes());
        assert!(bignum.as_tag_mut().is_none());
        assert_eq!(bignum.clone().into_tag(), Err(Value::from(expected)));
        assert_eq!(bignum.into_integer(), Ok(Integer::from(expected)));
    }
    let invalid = tag(2, cbor!("a"));
    assert!(invalid.is_tag() && !invalid.is_integer());

    let simple = |number| Value::Simple(Simple::new(number).unwrap());
    assert!(simple(20).is_bool() && simple(22).is_null() && !simple(23).is_bool());
    assert_eq!([20, 21, 23].map(|n| simple(n).into_bool()), [Ok(false), Ok(true), Err(simple(23))]);
}

#[test]
fn the_macro_takes_arrows_for_colons() {
    let one = 1;
    writes(CDE, &cbor!({ "a" => [null], 1 => { 2 => 3 }, }), "a2 01 a10203 6161 81f6");
    writes(
        CDE,
        &cbor!({ -1 => one + 1, u8::MAX => null, [one] => -2, one - 1: { {} => -1 } }),
        "a4 00 a1a020 18ff f6 20 02 8101 21",
    );
}
