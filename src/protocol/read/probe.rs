//! Finds out what a type would read, by running its `Deserialize` impl on no item.

use core::cell::Cell;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use crate::foreign::{ciborium, serde_buffer};
use crate::requests::replay::tape::{Item, entries};
use crate::requests::{self, Label};

/// The name under which a protocol struct with `flatten` gives its own keys. It is then given a sequence
/// of probes, for its flattened fields.
pub const NESTED: &str = "$cbor::Nested";

/// What a type has asked for.
#[derive(Clone, Copy, Default)]
pub struct Wants {
    /// It would take any entry of a map.
    pub any_entry: bool,
    /// It is an untagged or internally tagged enum, which may decide by any entry.
    pub every_entry: bool,
    /// It might take a tag.
    pub tag: bool,
}

pub struct Probe<'t, 'de, E> {
    /// The entries of a shared map, and the bit with which the type claims those that it names.
    first: Item<'t, 'de>,
    field: u64,
    wants: &'t Cell<Wants>,
    /// Whether an option further in would get to give up its claims. If not, it makes none.
    opens_options: bool,
    error: PhantomData<E>,
}

/// Whether `D` is a probe.
#[inline(always)]
pub fn is_probe<'de, D: Deserializer<'de>>() -> bool {
    typeid::of::<D>() == typeid::of::<Probe<'_, '_, D::Error>>()
}

impl<'de, E: de::Error> Probe<'_, 'de, E> {
    /// What a type asks for when `read` gives it a probe.
    pub fn run(first: Item<'_, 'de>, field: u64, read: impl FnOnce(Probe<'_, 'de, E>)) -> Wants {
        let wants = &Cell::default();
        read(Probe { first, field, wants, opens_options: true, error: PhantomData });
        wants.get()
    }

    fn end<T>(&self, any_entry: bool, tag: bool) -> Result<T, E> {
        self.wants.update(|old| Wants {
            any_entry: old.any_entry | any_entry,
            tag: old.tag | tag,
            ..old
        });
        Err(E::custom(""))
    }

    fn claim(&self, names: &[&str]) {
        for (key, claimed_by, _) in entries(self.first) {
            if names.iter().any(|name| key.label() == Some(Label::in_error_name(name))) {
                claimed_by.set(claimed_by.get() | self.field);
            }
        }
    }

    /// A type may be made of nothing but options and newtypes.
    fn inside(&self) -> Result<Self, E> {
        let looks = self.first.looks.checked_add(1).ok_or_else(|| E::custom(""))?;
        Ok(Self { first: Item { looks, ..self.first }, ..*self })
    }
}

macro_rules! closed {
    ($($method:ident($($type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* _: V) -> Result<V::Value, E> {
            self.end(false, false)
        }
    )*};
}

impl<'de, E: de::Error> Deserializer<'de> for Probe<'_, 'de, E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
        let every_entry = serde_buffer::holds_buffer::<V::Value>();
        self.wants.update(|old| Wants { every_entry: every_entry && self.opens_options, ..old });
        self.end(!every_entry, true)
    }

    fn deserialize_map<V: Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
        self.end(true, false)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
        self.end(false, true)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        if self.opens_options { visitor.visit_some(self.inside()?) } else { self.end(true, false) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value, E> {
        // `Value` starts with a request too.
        if name == requests::DIRECT {
            self.end(true, true)
        } else {
            visitor.visit_newtype_struct(self.inside()?)
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &[&str],
        _: V,
    ) -> Result<V::Value, E> {
        self.claim(names);
        self.end(false, false)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &str,
        names: &[&str],
        visitor: V,
    ) -> Result<V::Value, E> {
        if name == NESTED {
            self.claim(names);
            let _ = visitor.visit_seq(Self { opens_options: false, ..self.inside()? });
        }
        self.end(false, name == ciborium::ENUM)
    }

    closed! {
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64() deserialize_unit()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_seq()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_tuple(usize)
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_unit_struct(&str) deserialize_identifier() deserialize_tuple_struct(&str, usize)
    }

    fn is_human_readable(&self) -> bool {
        self.first.manner.says_human_readable()
    }
}

impl<'de, E: de::Error> SeqAccess<'de> for Probe<'_, 'de, E> {
    type Error = E;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, E> {
        seed.deserialize(Self { ..*self }).map(Some)
    }
}
