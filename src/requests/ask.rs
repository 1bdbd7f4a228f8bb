//! How a type puts a request to our decoder.

use core::fmt;

use serde::de::{Deserializer, Visitor};

use super::DIRECT;

/// Asks our deserializer for `request`. Any other, and serde's buffer, gets to the visitor's
/// `visit_newtype_struct`.
#[cfg_attr(for_size, inline(always))]
#[cfg_attr(not(for_size), inline)]
pub fn ask<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    request: &'static str,
    visitor: V,
) -> Result<V::Value, D::Error> {
    deserializer.deserialize_newtype_struct(DIRECT, Ask { request, visitor })
}

/// Two steps, because the answers would otherwise be compiled for every user's newtype.
struct Ask<V> {
    request: &'static str,
    visitor: V,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Ask<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.expecting(f)
    }

    #[cfg_attr(for_size, inline(always))]
    #[cfg_attr(not(for_size), inline)]
    fn visit_some<D: Deserializer<'de>>(self, ours: D) -> Result<V::Value, D::Error> {
        ours.deserialize_tuple_struct(self.request, 0, self.visitor)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<V::Value, D::Error> {
        self.visitor.visit_newtype_struct(other)
    }
}

/// What our decoder tells of an item before it is read.
#[derive(Clone, Copy)]
pub struct Ahead {
    /// The number of the tag that it starts with, a bignum's too.
    pub tag: Option<u64>,
    /// Whether the options read other forms of a type, as `LENIENT` does.
    pub coerces: bool,
}

impl Ahead {
    pub fn to_bits(self) -> u128 {
        u128::from(self.coerces) << 65 | self.tag.map_or(0, |number| 1 << 64 | u128::from(number))
    }

    pub fn from_bits(bits: u128) -> Self {
        Self { tag: (bits >> 64 & 1 == 1).then_some(bits as u64), coerces: bits >> 65 & 1 == 1 }
    }
}
