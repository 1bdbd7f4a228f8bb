use serde::Serialize;
use serde_cbor_core_derive::cbor_enum;

#[cbor_enum]
#[derive(Serialize)]
struct NotAnEnum {}

#[cbor_enum(flat)]
#[derive(Serialize)]
enum UnknownOption {}

#[cbor_enum(array, tags)]
#[derive(Serialize)]
enum TwoForms {}

#[cbor_enum(field = kind)]
#[derive(Serialize)]
enum Unquoted {}

#[cbor_enum]
#[derive(Serialize)]
#[cbor(array)]
enum Misplaced {}

#[cbor_enum]
#[derive(Serialize)]
#[serde(tag = "type")]
enum Internal {}

#[cbor_enum]
#[derive(Serialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {}

#[cbor_enum(tags)]
#[derive(Serialize)]
#[serde(untagged)]
enum Untagged {}

#[cbor_enum]
#[derive(Serialize)]
enum UntaggedVariant {
    #[serde(untagged)]
    A(u8),
}

#[cbor_enum]
#[derive(Serialize)]
#[serde(into = "u8")]
enum Converted {}

fn main() {}
