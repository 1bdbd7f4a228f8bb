//! A scalar of the private protocol: taken from a `Serialize` impl, or shown to a `Deserialize` impl.

use core::marker::PhantomData;

use serde::de::{IntoDeserializer, Visitor};

#[derive(Clone, Copy)]
pub enum Atom<'a> {
    Char(char),
    Unsigned(u64),
    Text(&'a str),
    Bytes(&'a [u8]),
    Unit,
    Wide(u128),
    /// A number inside this many wrappers: a newtype, and in that an option.
    Guarded(u64, u8),
    /// An enum, which a buffer refuses in its own words.
    Enum,
}

impl<'a> Atom<'a> {
    #[inline]
    pub fn shown<E>(self) -> Shown<'a, E> {
        Shown(self, PhantomData)
    }
}

pub struct Shown<'a, E>(Atom<'a>, PhantomData<E>);

impl<'de, E: serde::de::Error> serde::Deserializer<'de> for Shown<'_, E> {
    type Error = E;

    #[cfg_attr(for_size, inline(always))]
    #[cfg_attr(not(for_size), inline)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0 {
            Atom::Char(value) => visitor.visit_char(value),
            Atom::Unsigned(value) => visitor.visit_u64(value),
            Atom::Text(value) => visitor.visit_str(value),
            Atom::Bytes(value) => visitor.visit_bytes(value),
            Atom::Unit => visitor.visit_unit(),
            Atom::Wide(value) => visitor.visit_u128(value),
            Atom::Guarded(value, 2) => {
                visitor.visit_newtype_struct(Atom::Guarded(value, 1).shown())
            }
            Atom::Guarded(value, _) => visitor.visit_some(Atom::Unsigned(value).shown()),
            Atom::Enum => visitor.visit_enum("".into_deserializer()),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.0 {
            Atom::Bytes(_) => visitor.visit_newtype_struct(self),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0 {
            Atom::Bytes(_) => visitor.visit_some(self),
            _ => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
