use serde::Serialize;
use serde_cbor_core_derive::cbor_enum;

#[cbor_enum(types)]
#[derive(Serialize)]
enum RepeatedType {
    #[cbor(type = "text")]
    A(String),
    #[cbor(type = "text")]
    B(char),
}

#[cbor_enum(types)]
#[derive(Serialize)]
enum TwoRests {
    A(u8),
    B(bool),
}

#[cbor_enum(types)]
#[derive(Serialize)]
enum UnknownType {
    #[cbor(type = "string")]
    A(String),
}

#[cbor_enum(types)]
#[derive(Serialize)]
enum KeyAmongTypes {
    #[cbor(key = 1)]
    A(u8),
}

#[cbor_enum(types)]
#[derive(Serialize)]
enum TypeAndTag {
    #[cbor(type = "integer", tag = 1)]
    A(u8),
}

#[cbor_enum(tags)]
#[derive(Serialize)]
enum TypeAmongTags {
    #[cbor(type = "integer")]
    A(u8),
}

#[cbor_enum(types)]
#[derive(Serialize)]
enum UnitAsText {
    #[cbor(type = "text")]
    A,
}

#[cbor_enum(types)]
#[derive(Serialize)]
enum RestIsClaimed {
    #[cbor(type = "array")]
    A(Vec<u8>),
    B(u8, u8),
}

#[cbor_enum]
#[derive(Serialize)]
enum OtherWithoutField {
    #[cbor(other)]
    A,
}

#[cbor_enum]
#[derive(Serialize)]
enum OtherWithKey {
    #[cbor(other, key = 1)]
    A(u8),
}

#[cbor_enum(array)]
#[derive(Serialize)]
enum BothOthers {
    #[cbor(other)]
    A(u8),
    #[serde(other)]
    B,
}

fn main() {}
