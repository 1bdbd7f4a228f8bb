//! A field's key where the input has none at that place.

use serde::de::{DeserializeSeed, Visitor};

use crate::error::{Error, Result};

pub struct Position {
    pub index: Option<usize>,
    /// The name at that index, which is the field's unless aliases are among the names.
    pub name: &'static str,
}

impl Position {
    pub fn named(name: &'static str) -> Self {
        Self { index: None, name }
    }

    #[inline]
    pub fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }
}

impl<'de> serde::Deserializer<'de> for Position {
    type Error = Error;

    /// Only a derived struct has aliases, and it knows its fields by index.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.index {
            Some(index) if crate::foreign::visitor::is_derived(&visitor) => {
                visitor.visit_u64(index as u64)
            }
            _ => visitor.visit_borrowed_str(self.name),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
