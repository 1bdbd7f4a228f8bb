//! serde_json's types. CI runs these again with `--features serde_json/arbitrary_precision`.

use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Serializer, Value, cbor};
use serde_json::json;

use crate::support::{decode, hex};
use crate::{CDE, unwritable, writes};

fn parse(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}

fn is_precise() -> bool {
    parse("1.50").to_string().len() == 4
}

#[test]
fn a_number_has_the_same_bytes_whatever_features_are_on() {
    writes(CDE, &json!(1), "01");
    // RFC 8949, Appendix A.
    for (text, expected) in [
        ("18446744073709551615", "1bffffffffffffffff"),
        ("-1000", "3903e7"),
        ("-0", "f98000"),
        ("1.0", "f93c00"),
        ("1.50", "f93e00"),
        ("1e5", "fa47c35000"),
        ("1.1", "fb3ff199999999999a"),
        ("1.1000000000000001", "fb3ff199999999999a"),
        ("5.960464477539063e-8", "f90001"),
        ("1.0e+300", "fb7e37e43c8800759c"),
        ("18446744073709551616", "fa5f800000"),
    ] {
        writes(CDE, &parse(text), expected);
        assert_eq!(serde_json::from_str::<Value>(text).unwrap(), decode(CDE, expected), "{text}");
    }
    writes(CDE, &json!({"bb": [1], "c": -1}), "a2 6163 20 626262 8101");
}

#[test]
fn a_precise_number_that_would_lose_digits_is_refused() {
    for text in ["18446744073709551617", "0.12345678901234567890123", "1e-400"] {
        if is_precise() {
            assert_eq!(unwritable(CDE, &parse(text)), OutOfRange);
            assert!(serde_json::from_str::<Value>(text).is_err());
        } else {
            assert!(CDE.to_vec(&parse(text)).unwrap().len() <= 9);
        }
    }
}

#[test]
fn transcoding_never_writes_the_private_map() {
    let mut serializer = Serializer::new();
    let result =
        serde_transcode::transcode(&mut serde_json::Deserializer::from_str("1.5"), &mut serializer);
    if is_precise() {
        assert!(result.unwrap_err().to_string().contains("parse the JSON into a Value first"));
    } else {
        assert_eq!(serializer.into_vec().unwrap(), hex("f93e00"));
    }
}

#[test]
fn text_that_spells_a_private_name_is_data() {
    let name = "$serde_json::private::Number";
    let value: Value = serde_json::from_str(&format!(r#"{{"{name}": "1"}}"#)).unwrap();
    assert_eq!(value, cbor!({name: "1"}));
    writes(CDE, &value, &format!("a1 781c{} 6131", hex::encode(name)));
}

#[test]
fn raw_json_must_be_parsed_first() {
    let raw = serde_json::value::RawValue::from_string("[1]".into()).unwrap();
    assert_eq!(unwritable(CDE, &raw), TypeMismatch);
    assert!(CDE.to_vec(&raw).unwrap_err().to_string().contains("parse it first"));
}
