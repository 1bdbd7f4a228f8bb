use serde_cbor_core_derive::cbor_struct;

#[cbor_struct]
#[derive(serde::Serialize)]
enum NotAStruct {}

#[cbor_struct(packed)]
#[derive(serde::Serialize)]
struct UnknownOption {}

#[cbor_struct(tag = 18, optional_tag = 18)]
#[derive(serde::Serialize)]
struct TwoTags {}

#[cbor_struct(tag = 2)]
#[derive(serde::Serialize)]
struct Bignum {}

#[derive(Debug)]
#[cbor_struct]
struct NoDerive {}

#[cbor_struct(tag = 18)]
#[derive(serde::Serialize)]
#[serde(transparent)]
struct Transparent(u8);

#[cbor_struct(crate = serde_cbor_core)]
#[derive(serde::Serialize)]
struct Unquoted {}

#[cbor_struct]
#[serde_with::serde_as]
#[derive(serde::Serialize)]
struct AdaptedTooLate {}

fn main() {}
