//! Every form of protocol type, with and without `portable`, on every route.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_cbor_core::{Value, diag};

use crate::protocol_routes::{self, Held, Outcome};
use crate::support::hex;
use crate::{CDE, GENERAL};

macro_rules! forms {
    ($module:ident $($portable:ident)?) => {
        mod $module {
            use std::collections::BTreeMap;

            use serde::{Deserialize, Serialize};
            use serde_cbor_core_derive::{cbor_enum, cbor_struct};

            #[cbor_struct($($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub struct Keyed {
                #[cbor(key = 1)]
                pub a: Option<u8>,
                #[cbor(key = 0)]
                pub b: Option<u8>,
            }

            #[cbor_struct($($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub struct Text {
                pub b: Option<u8>,
                pub a: Option<u8>,
            }

            #[cbor_struct(array, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub struct Array {
                pub b: u8,
                pub a: Option<u8>,
            }

            #[cbor_struct(tag = 7, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub struct Tagged {
                pub a: Option<u8>,
            }

            #[cbor_struct(optional_tag = 7, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub struct Optional {
                pub a: Option<u8>,
            }

            #[cbor_struct($($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub struct Flat {
                #[cbor(key = 0)]
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub a: Option<u8>,
                #[serde(flatten)]
                pub rest: BTreeMap<String, u8>,
            }

            #[cbor_enum($($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum Key {
                #[cbor(key = 1)]
                A,
                #[cbor(key = 0)]
                B,
                #[cbor(key = 3)]
                C(u8),
                D(u8),
            }

            #[cbor_enum(array, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum First {
                #[cbor(key = 1)]
                A,
                #[cbor(key = 0)]
                B(u8, u8),
            }

            #[cbor_enum(field = 1, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum Field {
                #[cbor(key = 1)]
                A,
                #[cbor(key = 0)]
                B {
                    #[cbor(key = 0)]
                    a: Option<u8>,
                },
            }

            #[cbor_enum(field = "t", $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum Name {
                #[cbor(key = 1)]
                A(crate::protocol_table::Plain),
                #[cbor(other)]
                B(BTreeMap<String, u8>),
            }

            #[cbor_enum(tags, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum Tags {
                #[cbor(tag = 7)]
                A(u8),
                B(u8),
            }

            #[cbor_enum(types, $($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum Types {
                #[cbor(type = "null")]
                A,
                #[cbor(type = "bytes")]
                B(serde_bytes::ByteBuf),
                #[cbor(type = "text")]
                C(String),
                #[cbor(type = "array")]
                D(u8, u8),
                #[cbor(type = "integer")]
                E(i8),
                #[cbor(type = "map")]
                F(BTreeMap<String, u8>),
            }

            #[cbor_enum($($portable)?)]
            #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
            pub enum Other {
                #[cbor(key = -7)]
                A,
                #[cbor(other)]
                B(i64),
            }

            crate::protocol_routes::held!(
                Keyed Text Array Tagged Optional Flat Key First Field Name Tags Types Other
            );
        }
    };
}

forms!(ordinary);
forms!(portable portable);

#[derive(Serialize, serde::Deserialize, Clone, PartialEq, Debug)]
pub struct Plain {
    a: Option<u8>,
}

/// One letter for each route: `+` for the right value or item, `e` for an error, `n` for the named form, and
/// `!` for anything else. What is read comes before the space, and what is written after it. Reading gives
/// `n` where the item is also the named form of another value.
fn cells<T>(value: T, item: &str, named: &str) -> String
where
    T: Serialize + DeserializeOwned + Held + PartialEq + Debug,
{
    let read = protocol_routes::read::<T>(CDE, hex(item)).map(|read| match read {
        Ok(read) if read == value => '+',
        Ok(read) if named_form(&read) == CDE.from_slice::<Value>(hex(item)).ok() => 'n',
        Ok(_) => '!',
        Err(_) => 'e',
    });
    let written = written_cells(protocol_routes::write(CDE, &value), item, named);
    format!("{} {written}", String::from_iter(read))
}

fn named_form<T: Serialize>(value: &T) -> Option<Value> {
    serde_json::from_str(&serde_json::to_string(value).ok()?).ok()
}

fn written_cells(written: [Outcome<Vec<u8>>; 8], item: &str, named: &str) -> String {
    // ciborium keeps the order of the declaration.
    let tree = |bytes: &[u8]| GENERAL.from_slice::<Value>(bytes).unwrap();
    let cell = |(route, written): (usize, &Outcome<Vec<u8>>)| match written {
        Ok(bytes) if bytes == hex(item) || route == 5 && tree(bytes) == tree(hex(item)) => '+',
        Ok(bytes) if route >= 4 && tree(bytes) == diag::parse(named).unwrap() => 'n',
        Ok(_) => '!',
        Err(_) => 'e',
    };
    written.iter().enumerate().map(cell).collect()
}

#[test]
fn every_form_on_every_route_is_the_right_value_or_an_error() {
    let mut rows = Vec::new();
    macro_rules! table {
        ($($value:expr, $item:literal, $named:literal, $ordinary:literal, $portable:literal;)*) => {$(
            rows.push((
                stringify!($value),
                $item,
                [{ use ordinary::*; cells($value, $item, $named) }, { use portable::*; cells($value, $item, $named) }],
                [$ordinary, $portable],
            ));
        )*};
    }
    let one = |key: &str| [(key.into(), 2)].into();
    // The routes are in the order of `protocol_routes::read` and `protocol_routes::write`.
    table! {
        Keyed { a: Some(1), b: Some(2) }, "a2 0002 0101", r#"{"a": 1, "b": 2}"#,
            "++++++++eeee ++++nnnn", "++++++++++ee ++++n+ee";
        Text { b: Some(2), a: Some(1) }, "a2 616101 616202", r#"{"a": 1, "b": 2}"#,
            "++++++++++++ ++++++++", "++++++++++++ ++++++++";
        Array { b: 2, a: Some(1) }, "82 02 01", r#"{"a": 1, "b": 2}"#,
            "+++++++++eee ++++nnnn", "++++++++++++ ++++n+++";
        Tagged { a: Some(1) }, "c7 a1 616101", r#"{"a": 1}"#,
            "++e+++++e+ee ++++nnnn", "++e+++++e+ee ++++n+ee";
        Optional { a: Some(1) }, "c7 a1 616101", r#"{"a": 1}"#,
            "++e+++++e+ee ++++nnnn", "++e+++++e+ee ++++n+ee";
        Flat { a: Some(1), rest: one("b") }, "a2 0001 616202", r#"{"a": 1, "b": 2}"#,
            "+++++++++eee ++++nnnn", "++++++++++ee ++++n+ee";
        Flat { a: None, rest: one("b") }, "a1 616202", r#"{"b": 2}"#,
            "++++++++++++ ++++++++", "++++++++++++ ++++++++";
        Key::A, "01", r#""A""#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Key::C(2), "a1 03 02", r#"{"C": 2}"#,
            "++++++++eeee ++++nnnn", "++++++++++ee ++++n+ee";
        Key::D(2), "a1 6144 02", r#"{"D": 2}"#,
            "++++++++++++ ++++++++", "++++++++++++ ++++++++";
        First::A, "81 01", r#""A""#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        First::B(1, 2), "83 00 01 02", r#"{"B": [1, 2]}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Field::A, "a1 0101", r#""A""#,
            "++++++++eeee ++++nnnn", "++++++++++ee ++++n+ee";
        Field::B { a: Some(2) }, "a2 0002 0100", r#"{"B": {"a": 2}}"#,
            "++++++++eeee ++++nnnn", "++++++++++ee ++++n+ee";
        Name::A(Plain { a: Some(2) }), "a2 616102 617401", r#"{"A": {"a": 2}}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Name::B(one("t")), "a1 617402", r#"{"B": {"t": 2}}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Tags::A(1), "c7 01", r#"{"A": 1}"#,
            "++e+++++eeee ++++nnnn", "++e+++++e+ee ++++n+ee";
        Tags::B(0), "00", r#"{"B": 0}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Types::A, "f6", r#""A""#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Types::B(vec![b'A'].into()), "41 41", r#"{"B": h'41'}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Types::C("A".into()), "61 41", r#"{"C": "A"}"#,
            "++++++++nnnn ++++nnnn", "++++++++n+++ ++++n+++";
        Types::D(1, 2), "82 01 02", r#"{"D": [1, 2]}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Types::E(0), "00", r#"{"E": 0}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Types::F(one("E")), "a1 6145 02", r#"{"F": {"E": 2}}"#,
            "++++++++nnnn ++++nnnn", "++++++++n+++ ++++n+++";
        Other::A, "26", r#""A""#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
        Other::B(0), "00", r#"{"B": 0}"#,
            "++++++++eeee ++++nnnn", "++++++++++++ ++++n+++";
    }
    let mut differences = String::new();
    for (value, _, found, pinned) in &rows {
        if found != pinned {
            differences += &format!("{found:?} {value}\n");
        }
    }
    assert!(differences.is_empty(), "\n{differences}");
    for (value, item, [ordinary, portable], _) in rows {
        assert!(!ordinary.contains('!') && !portable.contains('!'), "{value}");
        assert!(!ordinary[..8].contains('n') && !portable[..8].contains('n'), "{value}");
        let is_dag = serde_ipld_dagcbor::from_slice::<ipld_core::ipld::Ipld>(hex(item)).is_ok();
        let others = if is_dag { "+++" } else { "+ee" };
        assert_eq!([&portable[9..12], &portable[18..]], [others; 2], "{value}");
    }
}
