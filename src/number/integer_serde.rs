//! `Integer` through serde.

use serde::de::{Deserialize, Deserializer, Unexpected};
use serde::ser::{Serialize, Serializer};

use super::Integer;
use super::integer::Repr;
use crate::error::Result;
use crate::foreign::Format;
use crate::requests;
use crate::types::integer::{self, FromInteger, Integers};
use crate::wire::rules::integer::Int;

impl Integer {
    /// The form for a format that describes itself: a plain integer where serde has one.
    #[inline]
    pub(crate) fn serialize_plainly<S: Serializer>(
        &self,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        match self.0 {
            Repr::Small { negative: false, argument } => serializer.serialize_u64(argument),
            _ => self.serialize_unusual(serializer),
        }
    }

    #[inline(never)]
    fn serialize_unusual<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Repr::Small { negative: true, argument } if argument >> 63 == 0 => {
                serializer.serialize_i64(!argument as i64)
            }
            _ if Format::of_serializer(&serializer)? == Format::Text => {
                serializer.collect_str(self)
            }
            _ => self.serialize_as_bignum(serializer),
        }
    }

    fn serialize_as_bignum<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.with_digits(|digits| integer::serialize(serializer, self.is_negative(), digits))
    }
}

/// In a text format, a number if it fits 64 bits, and a string otherwise.
impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? != Format::Binary {
            self.serialize_plainly(serializer)
        } else {
            self.serialize_as_bignum(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            deserializer.deserialize_any(Integers::IN_TEXT)
        } else {
            requests::ask(deserializer, requests::INTEGER, Integers::IN_CBOR)
        }
    }
}

impl FromInteger for Integer {
    fn from_digits(negative: bool, digits: &[u8]) -> Result<Self> {
        Ok(Self::from_digits(negative, digits))
    }

    #[inline]
    fn from_int(int: Int) -> Result<Self> {
        Ok(Self::from_int(int))
    }

    fn from_other(found: Unexpected<'_>) -> Option<Result<Self>> {
        if let Unexpected::Str(text) = found { Some(text.parse()) } else { None }
    }
}
