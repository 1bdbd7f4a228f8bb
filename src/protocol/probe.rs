//! Finds out what a type would read, by running its `Deserialize` impl on no item.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserializer, Visitor};

use crate::foreign::ciborium;
use crate::requests::{self, replay::Seen};

/// Notes whether the type has a field for `key` or, without one, whether it could take a tag.
pub struct Probe<'a, E = Probed> {
    key: Option<Seen<'a>>,
    answer: &'a mut bool,
    /// A type may be made of nothing but options and newtypes.
    wrappers: u8,
    error: PhantomData<E>,
}

/// How a probe for a key ends. Its type tells a protocol struct that it is probed.
#[derive(Debug)]
pub struct Probed;

impl fmt::Display for Probed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("there is no item")
    }
}

impl de::StdError for Probed {}

impl de::Error for Probed {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

impl<E: de::Error> Probe<'_, E> {
    pub(super) fn ask<T>(key: Option<Seen<'_>>, read: impl FnOnce(Probe<'_, E>) -> T) -> bool {
        let mut answer = false;
        read(Probe { key, answer: &mut answer, wrappers: 0, error: PhantomData });
        answer
    }

    fn end<T>(self, takes_tag: bool) -> Result<T, E> {
        *self.answer |= takes_tag && self.key.is_none();
        Err(E::custom(Probed))
    }

    fn inside(self) -> Result<Self, E> {
        let wrappers = self.wrappers.checked_add(1).ok_or_else(|| E::custom(Probed))?;
        Ok(Self { wrappers, ..self })
    }
}

macro_rules! requests {
    ($($method:ident($($name:tt: $type:ty),*) $(=> $takes_tag:expr;)?)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* _: V) -> Result<V::Value, E> {
            self.end(false $(|| $takes_tag)?)
        }
    )*};
}

impl<'de, E: de::Error> Deserializer<'de> for Probe<'_, E> {
    type Error = E;

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        if self.key.is_some() { self.end(false) } else { visitor.visit_some(self.inside()?) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value, E> {
        *self.answer = match (name, self.key) {
            (requests::CLAIM, Some(Seen::Integer(key))) => visitor.visit_i128::<E>(key).is_ok(),
            (requests::CLAIM, Some(Seen::Text(key))) => visitor.visit_str::<E>(key).is_ok(),
            (requests::CLAIM, _) | (requests::DIRECT, None) => return self.end(true),
            _ => return visitor.visit_newtype_struct(self.inside()?),
        };
        self.end(false)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &[&str],
        _: V,
    ) -> Result<V::Value, E> {
        *self.answer = matches!(self.key, Some(Seen::Text(key)) if names.contains(&key));
        self.end(false)
    }

    requests! {
        deserialize_any() => true; deserialize_ignored_any() => true;
        deserialize_enum(name: &str, _: &[&str]) => name == ciborium::ENUM;
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64() deserialize_unit()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_seq()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_map()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_unit_struct(_: &str) deserialize_identifier() deserialize_tuple(_: usize)
        deserialize_tuple_struct(_: &str, _: usize)
    }

    /// As serde's buffer does, from which a flattened field is read.
    fn is_human_readable(&self) -> bool {
        self.key.is_some()
    }
}
