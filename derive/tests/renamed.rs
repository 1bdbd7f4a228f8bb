//! With `crate`, the output names neither crate: here both names stand for another.

extern crate core as serde_cbor_core;
extern crate core as serde_cbor_core_derive;
extern crate serde_cbor_core as cbor;
extern crate serde_cbor_core_derive as macros;

use serde::{Deserialize, Serialize};

mod facade {
    pub(crate) use {cbor as library, macros::cbor_struct};
}

#[macros::cbor_struct(tag = 61, crate = "cbor")]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Claims<'a, T> {
    #[cbor(key = 1)]
    #[serde(skip_serializing_if = "str::is_empty")]
    issuer: &'a str,
    #[cfg(any())]
    #[cbor(key = 1)]
    absent: u8,
    #[serde(flatten)]
    common: T,
    #[serde(flatten)]
    others: cbor::Map,
}

#[test]
fn an_enum_finds_the_renamed_crates() {
    #[macros::cbor_enum(field = 1, tag = 61, crate = "cbor")]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Shape {
        #[cbor(key = 5)]
        Circle {
            #[cbor(key = -1)]
            radius: u8,
        },
    }

    let bytes = b"\xd8\x3d\xa2\x01\x05\x20\x09";
    assert_eq!(cbor::to_vec(&Shape::Circle { radius: 9 }).unwrap(), bytes);
    assert_eq!(cbor::from_slice::<Shape>(bytes).unwrap(), Shape::Circle { radius: 9 });
}

#[test]
fn a_struct_finds_the_renamed_crates() {
    #[facade::cbor_struct(crate = "crate::facade::library")]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Common {
        #[cbor(key = 4)]
        expires: u8,
    }

    let claims = Claims { issuer: "a", common: Common { expires: 9 }, others: cbor::Map::new() };
    let bytes = b"\xd8\x3d\xa2\x01\x61a\x04\x09";
    assert_eq!(cbor::to_vec(&claims).unwrap(), bytes);
    assert_eq!(cbor::from_slice::<Claims<'_, Common>>(bytes).unwrap(), claims);
}
