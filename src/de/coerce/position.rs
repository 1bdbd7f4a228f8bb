//! A field's key where the input has none at that place.

use serde::de::{DeserializeSeed, Visitor};

use super::packed::small_integer;
use crate::de::Deserializer;
use crate::de::entries::Fields;
use crate::de::erased_key::ErasedKey;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::serde_visitors;

pub struct Position {
    index: Option<u64>,
    /// The name at that index, which is the field's unless aliases are among the names.
    name: &'static str,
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

/// Whether a struct has a field at a position. Aliases are among its names, so those do not tell.
pub type HasField = Option<fn(usize) -> bool>;

impl<L> Deserializer<'_, L> {
    /// The field for the element at `index` of an array that stands in for a struct, and the key
    /// that stands for it in an error's path.
    #[inline(never)]
    pub(in crate::de) fn position(
        &mut self,
        index: usize,
        fields: Fields,
        has_field: HasField,
    ) -> Result<(Position, &'static [u8])> {
        let name = fields.names.get(index).copied();
        let name = name.filter(|_| has_field.is_none_or(|has| has(index)));
        let name = name.ok_or_else(too_many_elements)?;
        if has_field.is_none() && index > 0 {
            self.coercions.doubtful_element = self.cursor.rest.as_ptr().addr();
        }
        Ok((
            Position { index: Some(index as u64), name },
            u8::try_from(index).map_or(&[], small_integer),
        ))
    }

    /// Refuses to skip an element that may be one too many for its struct. Behind a wrapper, that
    /// cannot be told from a field of the type `IgnoredAny`.
    #[cold]
    pub(in crate::de) fn check_ignored_element(&mut self) -> Result<()> {
        let is_doubtful = self.coercions.doubtful_element == self.cursor.rest.as_ptr().addr();
        if is_doubtful { Err(too_many_elements()) } else { Ok(()) }
    }
}

#[cold]
fn too_many_elements() -> Error {
    Error::new(ErrorKind::LengthMismatch, "the array has more elements than the struct has fields")
}

impl<'de> serde::Deserializer<'de> for Position {
    type Error = Error;

    /// Only a derived struct has aliases, and it knows its fields by index.
    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_erased = typeid::of::<V>() == typeid::of::<ErasedKey<'_, '_>>();
        match self.index {
            Some(index) if is_erased || serde_visitors::is_derived(&visitor) => {
                visitor.visit_u64(index)
            }
            _ => visitor.visit_borrowed_str(self.name),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
