//! A scalar of the private protocol: taken from a `Serialize` impl, or shown to a `Deserialize` impl.

use serde::de::Visitor;

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub enum Atom<'a> {
    Char(char),
    Unsigned(u64),
    Text(&'a str),
    Bytes(&'a [u8]),
    Unit,
    Wide(u128),
}

impl<'de> serde::Deserializer<'de> for Atom<'_> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Char(value) => visitor.visit_char(value),
            Self::Unsigned(value) => visitor.visit_u64(value),
            Self::Text(value) => visitor.visit_str(value),
            Self::Bytes(value) => visitor.visit_bytes(value),
            Self::Unit => visitor.visit_unit(),
            Self::Wide(value) => visitor.visit_u128(value),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
