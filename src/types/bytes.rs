//! Reading a byte string through a function.

use core::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use crate::foreign::Format;

/// Reads a byte string, without copying it, through a function.
pub struct WithBytes<F>(pub F);

impl<'de, T, F: FnOnce(&[u8]) -> T> DeserializeSeed<'de> for WithBytes<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        match Format::of_deserializer(&deserializer)? {
            // It lends no more than 4 KiB.
            Format::Ciborium => deserializer.deserialize_byte_buf(self),
            _ => deserializer.deserialize_bytes(self),
        }
    }
}

impl<T, F: FnOnce(&[u8]) -> T> Visitor<'_> for WithBytes<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a byte string")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        Ok(self.0(bytes))
    }
}
