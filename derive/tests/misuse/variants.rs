use serde::Serialize;
use serde_cbor_core_derive::cbor_enum;

#[cbor_enum]
#[derive(Serialize)]
enum RepeatedKey {
    #[cbor(key = 1)]
    A,
    #[cbor(key = 1)]
    B,
}

#[cbor_enum(array)]
#[derive(Serialize)]
enum RepeatedName {
    A,
    #[serde(alias = "A")]
    B,
}

#[cbor_enum(tags)]
#[derive(Serialize)]
enum RepeatedTag {
    #[cbor(tag = 6)]
    A,
    #[cbor(tag = 6)]
    B,
}

#[cbor_enum(tags)]
#[derive(Serialize)]
enum TwoWithoutTag {
    A(u8),
    B(String),
}

#[cbor_enum(tags)]
#[derive(Serialize)]
enum OtherAndWithoutTag {
    A(u8),
    #[cbor(tag = 6)]
    #[serde(other)]
    B,
}

#[cbor_enum(tags, optional_tag = 6)]
#[derive(Serialize)]
enum OptionalTag {
    #[cbor(tag = 6)]
    A,
}

#[cbor_enum(tags)]
#[derive(Serialize)]
enum Bignum {
    #[cbor(tag = 2)]
    A,
}

#[cbor_enum(tags)]
#[derive(Serialize)]
enum KeyAmongTags {
    #[cbor(key = 1)]
    A,
}

#[cbor_enum]
#[derive(Serialize)]
enum TagAmongKeys {
    #[cbor(tag = 6)]
    A,
}

#[cbor_enum]
#[derive(Serialize)]
enum TwoKeys {
    #[cbor(key = 1, key = 2)]
    A,
}

#[cbor_enum]
#[derive(Serialize)]
enum UnknownOption {
    #[cbor(index = 1)]
    A,
}

#[cbor_enum(field = 1)]
#[derive(Serialize)]
enum DecidingKey {
    A {
        #[cbor(key = 1)]
        kind: u8,
    },
}

#[cbor_enum(field = "kind")]
#[derive(Serialize)]
enum DecidingName {
    A { size: u8, kind: u8 },
}

#[cbor_enum(field = 1)]
#[derive(Serialize)]
enum TupleBesideField {
    A(u8, u8),
}

#[cbor_enum(field = 1)]
#[derive(Serialize)]
enum ArrayBesideField {
    #[cbor(array)]
    A { size: u8 },
}

#[cbor_enum]
#[derive(Serialize)]
enum RepeatedFieldKey {
    A {
        #[cbor(key = 1)]
        width: u8,
        #[cbor(key = 1)]
        height: u8,
    },
}

#[cbor_enum(array)]
#[derive(Serialize)]
enum KeyInArray {
    A {
        #[cbor(key = 1)]
        size: u8,
    },
}

#[cbor_enum]
#[derive(Serialize)]
enum KeyBesideWith {
    #[serde(serialize_with = "write")]
    A {
        #[cbor(key = 1)]
        size: u8,
    },
}

#[cbor_enum]
#[derive(Serialize)]
enum Discriminant {
    A = 5,
}

fn main() {}
