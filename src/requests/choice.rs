//! What a protocol enum asks of our decoder, which has to show it an item more than once.
//!
//! The answer poses as a map, whose value is the item. Its key comes as often as it is asked for:
//!
//! | Read as | It |
//! |---|---|
//! | a struct | gives the item's entries, to any point, and goes back to the item's start; a text key that is no field's may come as a unit |
//! | a unit struct | takes the name as the table for the path of the error that follows |

use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, Visitor};

use super::{CHOICE, DIRECT};
use crate::error::Error;

/// Asks for that answer. serde's buffer gets to the visitor's `visit_newtype_struct`.
#[cfg_attr(for_speed, inline(always))]
pub fn ask<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    visitor: V,
) -> Result<V::Value, D::Error> {
    deserializer.deserialize_newtype_struct(DIRECT, Ask(visitor))
}

struct Ask<V>(V);

impl<'de, V: Visitor<'de>> Visitor<'de> for Ask<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_some<D: Deserializer<'de>>(self, ours: D) -> Result<V::Value, D::Error> {
        ours.deserialize_unit_struct(CHOICE, self.0)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(other)
    }
}

/// The key that tells the decoder a table.
pub struct Table(pub &'static str);

impl<'de> DeserializeSeed<'de> for Table {
    type Value = IgnoredAny;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<IgnoredAny, D::Error> {
        key.deserialize_unit_struct(self.0, IgnoredAny)
    }
}

/// Applies a table of `FIELDS`. If its first line is `.name`, that variant goes in front too.
#[cold]
pub fn named(error: Error, table: &str) -> Error {
    match table.strip_prefix('.').and_then(|table| table.split_once('\n')) {
        Some((variant, fields)) => error.named_by(fields).in_field(variant),
        None => error.named_by(table),
    }
}
