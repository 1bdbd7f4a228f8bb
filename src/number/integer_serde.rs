//! `Integer` through serde.

use core::fmt;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use super::Integer;
use crate::bridge;
use crate::bridge::marked;

impl Integer {
    /// The form for a format that describes itself: a plain integer where serde has one.
    pub(crate) fn serialize_plainly<S: Serializer>(
        &self,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        match self.int().map(|int| (int.to(), int.to())) {
            Some((Some(value), _)) => serializer.serialize_u64(value),
            Some((_, Some(value))) => serializer.serialize_i64(value),
            _ if bridge::is_text::<S::Error>(serializer.is_human_readable()) => {
                serializer.collect_str(self)
            }
            _ => self.serialize_as_bignum(serializer),
        }
    }

    fn serialize_as_bignum<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.with_digits(|digits| marked::serialize_bignum(serializer, self.is_negative(), digits))
    }
}

/// In a text format, a number if it fits 64 bits, and a string otherwise.
impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if bridge::is_ours::<S::Error>() || serializer.is_human_readable() {
            self.serialize_plainly(serializer)
        } else {
            self.serialize_as_bignum(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if bridge::is_text::<D::Error>(deserializer.is_human_readable()) {
            deserializer.deserialize_any(IntegerVisitor)
        } else {
            bridge::ask(deserializer, bridge::INTEGER, IntegerVisitor)
        }
    }
}

struct IntegerVisitor;

impl<'de> Visitor<'de> for IntegerVisitor {
    type Value = Integer;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer")
    }

    marked::visit_integers!(Integer::from);

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Integer, E> {
        if bridge::is_ours::<E>() {
            return Err(E::invalid_type(de::Unexpected::Str(text), &self));
        }
        text.parse().map_err(E::custom)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Integer, D::Error> {
        marked::read_inside(deserializer, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Integer, A::Error> {
        marked::read_bignum(seq, &self, Integer::from_digits)
    }
}
