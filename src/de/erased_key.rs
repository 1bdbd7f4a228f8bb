//! One seed for the keys of all derived structs, so that the code for unusual keys is compiled once.

use core::fmt;

use serde::de::value::{StrDeserializer, U64Deserializer};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Unexpected, Visitor};

use super::entries::Fields;
use crate::error::{Error, Result};
use crate::requests::NOT_TEXT;

/// How the input says which field is meant.
pub enum Identifier<'n> {
    Name(&'n str),
    Position(u64),
}

/// The place for a derived key, whatever its type.
pub trait Slot<'de> {
    /// Fills it with the key for that field.
    fn fill(&mut self, identifier: Identifier<'_>) -> Result<()>;
}

impl<'de, K: Deserialize<'de>> Slot<'de> for Option<K> {
    fn fill(&mut self, identifier: Identifier<'_>) -> Result<()> {
        *self = Some(match identifier {
            Identifier::Name(name) => K::deserialize(StrDeserializer::<Error>::new(name))?,
            Identifier::Position(index) => K::deserialize(U64Deserializer::<Error>::new(index))?,
        });
        Ok(())
    }
}

/// Reads an identifier, and fills `slot` with it.
pub struct ErasedKey<'s, 'de> {
    pub fields: Fields,
    pub slot: &'s mut dyn Slot<'de>,
}

impl<'de> DeserializeSeed<'de> for ErasedKey<'_, '_> {
    type Value = Result<()>;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Result<()>, D::Error> {
        key.deserialize_identifier(self)
    }
}

impl Visitor<'_> for ErasedKey<'_, '_> {
    type Value = Result<()>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("field identifier")
    }

    fn visit_u64<E>(self, index: u64) -> Result<Result<()>, E> {
        Ok(self.slot.fill(Identifier::Position(index)))
    }

    fn visit_str<E>(self, name: &str) -> Result<Result<()>, E> {
        Ok(self.slot.fill(Identifier::Name(name)))
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<Result<()>, E> {
        match str::from_utf8(name) {
            Ok(name) => self.visit_str(name),
            Err(_) if !self.fields.names.contains(&NOT_TEXT) => self.visit_str(NOT_TEXT),
            Err(_) => Err(E::invalid_value(Unexpected::Bytes(name), &self)),
        }
    }
}
