//! A flattened field's share of the entries on a [tape](super::tape).

use core::cell::Cell;
use core::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, Visitor};

use super::play::{Children, Share};
use super::tape::{Item, entries};

/// The deserializer of a flattened field, which answers as that of serde's `flatten` does.
pub struct Flat<'t, 'de, E> {
    pub first: Item<'t, 'de>,
    /// The field's bit.
    pub field: u64,
    /// Set if the field is an option, which is then read as `Some`. If it is set already, it is `None`.
    pub is_option: &'t Cell<bool>,
    pub error: PhantomData<E>,
}

impl<'t, 'de, E: de::Error> Flat<'t, 'de, E> {
    fn entries(&self, share: Share) -> Children<'t, 'de, E> {
        Children::shared(self.first, self.field, share)
    }
}

impl<'de, E: de::Error> Deserializer<'de> for Flat<'_, 'de, E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_map(&mut self.entries(Share::Unclaimed))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_map(&mut self.entries(Share::Named(names)))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, E> {
        let has_variant = entries(self.first).any(|(key, claimed_by, taken_by)| {
            taken_by.get() == 0 && key.is_named_by(variants, claimed_by.get() & self.field != 0)
        });
        if !has_variant {
            return Err(E::custom(format_args!(
                "no variant of enum {name} found in flattened data"
            )));
        }
        visitor.visit_enum(MapAccessDeserializer::new(&mut self.entries(Share::Named(variants))))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        if self.is_option.replace(true) {
            return visitor.visit_none();
        }
        visitor.visit_some(Flat { is_option: &Cell::new(false), ..self })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        seq tuple tuple_struct map identifier
    }

    fn is_human_readable(&self) -> bool {
        self.first.manner.says_human_readable()
    }
}
