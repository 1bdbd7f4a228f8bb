//! How a type puts a request to our decoder.

use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::DIRECT;
use crate::wire::rules::head::BREAK;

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
    /// Its first byte, or `BREAK` if that is not known. This and the rest are only for protocol types.
    pub initial: u8,
    /// Whether the options pass over its tag, for a type that wants another.
    pub is_skippable: bool,
    /// Which of its entries has the label that was asked for, if one has.
    pub position: Option<usize>,
}

impl Ahead {
    pub const UNKNOWN: Self =
        Self { tag: None, coerces: false, initial: BREAK, is_skippable: false, position: None };

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn to_bits(self) -> u128 {
        let flags = u64::from(self.tag.is_some())
            | u64::from(self.coerces) << 1
            | u64::from(self.is_skippable) << 2
            | u64::from(self.initial) << 3
            | self.position.map_or(0, |position| position as u64 + 1) << 11;
        u128::from(flags) << 64 | u128::from(self.tag.unwrap_or(0))
    }

    /// Reads it as the next element of an answer.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn read<'de, A: SeqAccess<'de>>(answer: &mut A) -> Result<Self, A::Error> {
        match answer.next_element_seed(Self::UNKNOWN)? {
            Some(ahead) => Ok(ahead),
            None => Ok(Self::UNKNOWN),
        }
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn from_bits(bits: u128) -> Self {
        let flags = (bits >> 64) as u64;
        Self {
            tag: (flags & 1 != 0).then_some(bits as u64),
            coerces: flags & 2 != 0,
            is_skippable: flags & 4 != 0,
            initial: (flags >> 3) as u8,
            position: ((flags >> 11) as usize).checked_sub(1),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Ahead {
    type Value = Self;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, bits: D) -> Result<Self, D::Error> {
        bits.deserialize_u128(self)
    }
}

impl Visitor<'_> for Ahead {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("what lies ahead")
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_u128<E>(self, bits: u128) -> Result<Self, E> {
        Ok(Self::from_bits(bits))
    }
}
