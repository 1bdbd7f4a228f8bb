//! Inputs on which protocol types were once wrong.

use serde::de::{DeserializeOwned, Deserializer};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::{ErrorKind, Map, Value, cbor};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::protocol_routes::{Held, PassedOn, held, object};
use crate::support::{decode, hex};
use crate::{CDE, LEGACY, LENIENT, erased};

#[cbor_struct]
#[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
struct Claims {
    #[cbor(key = 1)]
    issuer: Option<String>,
    #[cbor(key = 4)]
    expires: Option<u64>,
}

#[cbor_struct(tag = 7, array)]
#[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
struct Sealed {
    a: u8,
}

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
pub struct Pay {
    #[cbor(key = 1)]
    pub from: u8,
    #[cbor(key = 0)]
    pub to: u8,
}

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Named {
    a: u8,
    b: u8,
}

held!(Claims Sealed);

fn by_serde_untagged<T: DeserializeOwned>(input: &str) -> Result<T, serde_cbor_core::Error> {
    let visitor = serde_untagged::UntaggedEnumVisitor::new().map(|map| map.deserialize());
    (&mut serde_cbor_core::Deserializer::with_options(hex(input), CDE)).deserialize_any(visitor)
}

#[test]
fn a_token_keeps_its_expiry_behind_a_wrapper() {
    let claims = |issuer: Option<&str>, expires| Claims { issuer: issuer.map(Into::into), expires };
    assert_eq!(erased(CDE, "a2 01 626d65 04 05"), Ok(claims(Some("me"), Some(5))));
    assert_eq!(erased(CDE, "a1 67 65787069726573 05"), Ok(claims(None, None)));
    assert_eq!(erased(CDE, "c7 81 01"), Ok(Sealed { a: 1 }));
    assert!(erased::<Sealed>(CDE, "81 01").is_err());
    for is_buffered in [false, true] {
        assert_eq!(Claims::read(hex("a1 04 05"), is_buffered), Ok(claims(None, Some(5))));
    }
    assert_eq!(Claims::read(hex("a1 67 65787069726573 05"), true), Ok(claims(None, None)));
    assert!(Sealed::read(hex("81 01"), true).is_err());
    assert_eq!(by_serde_untagged::<Claims>("a1 04 05").unwrap(), claims(None, Some(5)));
}

#[test]
fn keys_are_not_taken_as_positions() {
    let (input, pay) = ("a2 00 02 01 01", Pay { from: 1, to: 2 });
    assert!(decode::<serde_value::Value>(CDE, input).deserialize_into::<Pay>().is_err());
    assert!(by_serde_untagged::<Pay>(input).ok().is_none_or(|read| read == pay));
}

#[test]
fn erased_serde_does_not_change_what_is_written() {
    let value = (Pay { from: 1, to: 2 }, Sealed { a: 1 });
    for options in [CDE, CDE.human_readable(true)] {
        let written = options.to_vec(&value as &dyn erased_serde::Serialize);
        assert_eq!(written.unwrap(), hex("82 a2 0002 0101 c7 81 01"));
    }
}

#[test]
fn serde_ignored_is_told_of_the_unknown_entries_alone() {
    #[cbor_enum(field = 0)]
    #[derive(Deserialize)]
    enum Kind {
        #[cbor(key = 0)]
        Unit,
        #[cbor(key = 1)]
        Item(#[expect(dead_code)] Claims),
    }
    for input in ["a2 0000 0900", "a3 0001 0405 0900"] {
        let mut ignored = Vec::new();
        let mut decoder = serde_cbor_core::Deserializer::with_options(hex(input), CDE);
        let _: Kind =
            serde_ignored::deserialize(&mut decoder, |path| ignored.push(path.to_string()))
                .unwrap();
        assert!(matches!(&ignored[..], [path] if path.ends_with('9')), "{ignored:?}");
    }
}

#[test]
fn a_visitor_can_pass_its_array_or_its_map_on() {
    #[cbor_struct(array)]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Pair {
        a: u8,
        b: u8,
    }
    assert_eq!(decode::<PassedOn<Pair>>(CDE, "82 01 02").0, Pair { a: 1, b: 2 });
    assert_eq!(decode::<PassedOn<Pay>>(CDE, "a2 0002 0101").0, Pay { from: 1, to: 2 });
    assert!(CDE.from_slice::<PassedOn<Pair>>(hex("83 01 02 03")).is_err());
}

#[test]
fn a_flattened_map_has_the_entries_of_an_absent_option() {
    #[cbor_struct]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Outer {
        #[serde(flatten)]
        named: Option<Named>,
        #[serde(flatten)]
        rest: Map,
    }
    let Outer { named, rest } = decode(CDE, "a1 6161 05");
    assert_eq!((named, rest.into()), (None, cbor!({"a": 5})));
    let Outer { named, rest } = decode(CDE, "a3 6161 05 6162 06 6163 07");
    assert_eq!((named, rest.into()), (Some(Named { a: 5, b: 6 }), cbor!({"c": 7})));
}

#[test]
fn a_flattened_field_keeps_its_variants_in_ron() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Choice {
        Unit,
        Fields { a: u8 },
    }
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Outer {
        #[serde(flatten)]
        inner: crate::Field<Option<Choice>>,
    }
    for (a, text) in [(Choice::Unit, "Unit"), (Choice::Fields { a: 1 }, "Fields(a: 1)")] {
        let read = ron::from_str(&format!(r#"{{"a": Some({text})}}"#));
        assert_eq!(read, Ok(Outer { inner: crate::Field { a: Some(a) } }));
    }
}

#[test]
fn serdes_other_is_written_only_among_names() {
    #[cbor_enum]
    #[derive(Serialize, Deserialize)]
    enum Algorithm {
        #[cbor(key = -7)]
        Es256,
        #[serde(other)]
        Unknown,
    }
    #[cbor_enum]
    #[derive(Serialize, Deserialize)]
    enum Word {
        Yes,
        #[serde(other)]
        No,
    }
    let error = CDE.to_vec(&decode::<Algorithm>(CDE, "39 0100")).unwrap_err();
    assert!(error.to_string().contains("#[cbor(other)]"), "{error}");
    assert_eq!(CDE.to_vec(&decode::<Word>(CDE, "61 78")).unwrap(), hex("62 4e6f"));
}

#[test]
fn an_adjacently_tagged_wide_integer_round_trips_beside_a_deciding_field() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        A(u128),
    }
    #[cbor_enum(field = 1)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Outer {
        #[cbor(key = 0)]
        Only(Adjacent),
    }
    for (number, item) in [(5, "05"), (1 << 64, "c2 49 010000000000000000")] {
        let (value, input) =
            (Outer::Only(Adjacent::A(number)), format!("a3 0100 6163 {item} 6174 6141"));
        assert_eq!(CDE.to_vec(&value).unwrap(), hex(&input));
        assert_eq!(decode::<Outer>(CDE, &input), value);
    }
}

#[test]
fn names_as_bytes_are_read_where_a_plain_type_reads_them() {
    #[cbor_struct]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Mixed {
        a: Option<u8>,
        #[cbor(key = 1)]
        b: Option<u8>,
    }
    macro_rules! choice {
        ($name:ident $($form:tt)*) => {
            #[cbor_enum($($form)*)]
            #[derive(Deserialize, PartialEq, Debug)]
            enum $name {
                A,
                B { a: u8 },
                #[cbor(key = 1)]
                C,
            }
        };
    }
    choice!(Key);
    choice!(First array);
    choice!(Field field = "t");
    for options in [LEGACY, LENIENT] {
        assert_eq!(decode::<Mixed>(options, "a1 4161 01"), Mixed { a: Some(1), b: None });
        assert_eq!(decode::<Named>(options, "a2 4161 01 4162 02"), Named { a: 1, b: 2 });
        assert_eq!(decode::<Key>(options, "4141"), Key::A);
        assert_eq!(decode::<Key>(options, "a1 4142 a1 4161 01"), Key::B { a: 1 });
        assert_eq!(decode::<First>(options, "82 4142 01"), First::B { a: 1 });
        assert_eq!(decode::<Field>(options, "a2 4161 01 4174 4142"), Field::B { a: 1 });
    }
    assert_eq!(CDE.from_slice::<Key>(hex("4141")).unwrap_err().kind(), ErrorKind::TypeMismatch);
}

#[test]
fn bytes_and_text_come_back_as_they_were() {
    #[cbor_enum(types)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Either {
        #[cbor(type = "bytes")]
        B(ByteBuf),
        #[cbor(type = "text")]
        T(String),
    }
    for (input, value) in [("61 61", Either::T("a".into())), ("41 61", Either::B(vec![97].into()))]
    {
        for options in [CDE, LENIENT, LEGACY] {
            assert_eq!(decode::<Either>(options, input), value);
        }
        assert_eq!(CDE.to_vec(&value).unwrap(), hex(input));
    }
}

#[test]
fn json_is_not_taken_for_what_typetag_has_buffered() {
    #[cbor_enum]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Algorithm {
        #[cbor(key = -7)]
        Es256,
        #[cbor(other)]
        Unknown(Value),
    }
    #[cbor_enum(types, optional_tag = 7)]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Label {
        #[cbor(type = "null")]
        Absent,
        #[cbor(type = "text")]
        Text(String),
    }
    #[cbor_enum(field = 1)]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Key {
        #[cbor(key = 4)]
        Symmetric(Claims),
        #[cbor(other)]
        Unknown(Value),
    }
    #[cbor_struct]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Outer {
        #[serde(flatten)]
        claims: Claims,
    }
    #[track_caller]
    fn check<T: DeserializeOwned + PartialEq + std::fmt::Debug>(json: &str, value: T) {
        let read = || -> Result<T, _> {
            let mut json = serde_json::Deserializer::from_str(json);
            erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut json))
        };
        // The buffer has only plain items, and then a tag.
        for (name, item) in [("Claims", "a1 04 05"), ("Sealed", "c7 81 01")] {
            let input = object(name, hex(item), true);
            let mut decoder = serde_cbor_core::Deserializer::from_slice(&input);
            Box::<dyn Object>::deserialize(&mut decoder).unwrap();
            let error = read().unwrap_err().to_string();
            assert!(error.contains("once the CBOR decoder is dropped"), "{error}");
        }
        assert_eq!(read().unwrap(), value);
    }
    let claims = || Claims { issuer: None, expires: Some(5) };
    check(r#"{"expires": 5}"#, claims());
    check(r#"{"expires": 5}"#, Outer { claims: claims() });
    check(r#""Es256""#, Algorithm::Es256);
    check(r#""Absent""#, Label::Absent);
    check(r#"{"Symmetric": {"expires": 5}}"#, Key::Symmetric(claims()));
}

#[test]
fn the_key_of_an_array_variant_counts_in_its_length() {
    #[cbor_enum(array)]
    #[derive(Deserialize, Debug)]
    #[expect(dead_code)]
    enum Order {
        #[cbor(key = 0)]
        Move(u8, u8),
    }
    let message = |input| CDE.from_slice::<Order>(hex(input)).unwrap_err().to_string();
    assert!(message("82 00 01").contains("with 3 elements, found a length of 2"));
    assert!(message("84 00 01 02 03").contains("expected a length of 3, found more"));
}

#[test]
fn an_optional_field_with_a_function_needs_a_default() {
    #[cbor_struct]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Header {
        #[cbor(key = 4)]
        #[serde(with = "serde_bytes")]
        id: Option<Vec<u8>>,
        #[cbor(key = 5)]
        #[serde(default, with = "serde_bytes")]
        nonce: Option<Vec<u8>>,
    }
    assert_eq!(decode::<Header>(CDE, "a1 04 4101"), Header { id: Some(vec![1]), nonce: None });
    assert!(
        CDE.from_slice::<Header>(hex("a1 05 4101")).unwrap_err().to_string().contains("missing")
    );
}
