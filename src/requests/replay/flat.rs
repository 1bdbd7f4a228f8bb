//! The elements or the entries on a [tape](super::tape), and a flattened field's share of those entries.

use core::cell::Cell;
use core::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::tape::{Item, Token};
use crate::requests::{Label, NOT_TEXT};

/// Which entries a flattened field is shown.
#[derive(Clone, Copy)]
enum Share {
    /// Those that no other field has claimed.
    Unclaimed,
    /// Those with these names, which it takes from the fields after it.
    Named(&'static [&'static str]),
}

/// What is left of an array or a map.
pub struct Children<'t, 'de, E> {
    next: Item<'t, 'de>,
    left: usize,
    /// Whether a key that is not text is kept from the visitor, which would take it for a position.
    is_by_name: bool,
    /// The bit of the flattened field that reads them.
    share: Option<(u64, Share)>,
    error: PhantomData<E>,
}

impl<'t, 'de, E: de::Error> Children<'t, 'de, E> {
    pub(super) fn of(container: Item<'t, 'de>, left: usize, is_by_name: bool) -> Self {
        Self { next: container.inside(), left, is_by_name, share: None, error: PhantomData }
    }

    /// Checks that all `length` of them have been read.
    pub(super) fn end(&self, length: usize) -> Result<(), E> {
        if self.left == 0 { Ok(()) } else { Err(E::invalid_length(length, &"fewer elements")) }
    }

    fn take(&mut self) -> Item<'t, 'de> {
        let item = self.next;
        self.next = item.next();
        item
    }

    /// Goes to the next key that the visitor is to see.
    fn has_key(&mut self) -> bool {
        let Some((field, share)) = self.share else {
            return self.left.checked_sub(1).map(|left| self.left = left).is_some();
        };
        for (key, claimed_by, taken_by) in entries(self.next).filter(|entry| entry.2.get() == 0) {
            let is_shown = match share {
                Share::Unclaimed => claimed_by.get() == 0 || claimed_by.get() & field != 0,
                Share::Named(names) => {
                    names.iter().any(|name| key.string() == Some(name.as_bytes()))
                }
            };
            if is_shown {
                taken_by.set(if let Share::Named(_) = share { field } else { 0 });
                self.next = key;
                return true;
            }
        }
        false
    }
}

/// The keys of a shared map from `entry` on, each with who has claimed it and who has taken it.
pub fn entries<'t, 'de>(
    mut entry: Item<'t, 'de>,
) -> impl Iterator<Item = (Item<'t, 'de>, &'t Cell<u64>, &'t Cell<u64>)> {
    core::iter::from_fn(move || {
        let Token::Entry { claimed_by, taken_by } = entry.tokens.first()? else { return None };
        let key = entry.next();
        entry = key.next().next();
        Some((key, claimed_by, taken_by))
    })
}

impl<'de, E: de::Error> SeqAccess<'de> for Children<'_, 'de, E> {
    type Error = E;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, E> {
        if self.has_key() { seed.deserialize(self.take().played()).map(Some) } else { Ok(None) }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de, E: de::Error> MapAccess<'de> for Children<'_, 'de, E> {
    type Error = E;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, E> {
        if !self.has_key() {
            return Ok(None);
        }
        let (mut key, not_text) = (self.take(), [Token::Text(NOT_TEXT)]);
        if self.is_by_name && !matches!(key.label(), Some(Label::Text(_))) {
            key.tokens = &not_text;
        }
        seed.deserialize(key.played()).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, E> {
        seed.deserialize(self.take().played())
    }

    fn size_hint(&self) -> Option<usize> {
        self.share.is_none().then_some(self.left)
    }
}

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
        let share = Some((self.field, share));
        Children { next: self.first, left: 0, is_by_name: false, share, error: PhantomData }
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
        let is_variant =
            |key: Item<'_, '_>| variants.iter().any(|name| key.string() == Some(name.as_bytes()));
        if !entries(self.first).any(|(key, _, taken_by)| taken_by.get() == 0 && is_variant(key)) {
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
