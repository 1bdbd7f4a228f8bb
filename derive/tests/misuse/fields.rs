use serde_cbor_core_derive::cbor_struct;

#[cbor_struct]
#[derive(serde::Serialize)]
struct RepeatedKey {
    #[cbor(key = 1)]
    first: u8,
    #[cbor(key = 0x01)]
    second: u8,
}

#[cbor_struct(array)]
#[derive(serde::Serialize)]
struct KeyInArray {
    #[cbor(key = 1)]
    first: u8,
}

#[cbor_struct]
#[derive(serde::Serialize)]
struct UnknownOption {
    #[cbor(label = 1)]
    first: u8,
}

#[cbor_struct]
#[derive(serde::Serialize)]
struct TextKey {
    #[cbor(key = "one")]
    first: u8,
}

#[cbor_struct]
#[derive(serde::Serialize)]
struct LargeKey {
    #[cbor(key = 9223372036854775808)]
    first: u8,
}

#[cbor_struct(array)]
#[derive(serde::Serialize)]
struct Shifts {
    #[serde(skip_serializing)]
    first: u8,
    second: u8,
}

#[cbor_struct(array)]
#[derive(serde::Serialize)]
struct FlattenedArray {
    #[serde(flatten)]
    first: (),
}

#[cbor_struct]
#[derive(serde::Serialize)]
struct ReservedName {
    #[cbor(key = 1)]
    first: u8,
    #[serde(rename = "\0first (key 1)")]
    second: u8,
}

fn main() {}
