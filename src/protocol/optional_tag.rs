//! Reads a struct with or without its tag.

use core::marker::PhantomData;

use serde::de::{DeserializeSeed, Deserializer, Error as _, Visitor};

use super::{DeserializeFields, Shape, Untagged};
use crate::bridge::replay::TagReader;
use crate::bridge::{self, Ahead};
use crate::error::{Error, ErrorKind};
use crate::types::tag::Tagged;

/// The number of the struct's tag.
pub struct Optional<T>(pub u64, pub PhantomData<T>);

impl<T> Copy for Optional<T> {}

impl<T> Clone for Optional<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'de, T: DeserializeFields<'de>> TagReader<'de> for Optional<T> {
    type Value = T;

    fn opens(self, number: u64) -> bool {
        number == self.0
    }

    #[inline]
    fn content<D: Deserializer<'de>>(self, _: u64, item: D) -> Result<T, D::Error> {
        Untagged(self.1).deserialize(item)
    }

    #[inline]
    fn whole<D: Deserializer<'de>>(self, ahead: Ahead, item: D) -> Result<T, D::Error> {
        let seed = Untagged(self.1);
        if ahead.tag.is_none() || ahead.coerces || may_take_tag::<T>() {
            return seed.deserialize(item);
        }
        // It fails, naming the tag that would do.
        Tagged { numbers: &[self.0], seed }.deserialize(item).map(|tag| tag.content)
    }
}

#[cold]
fn may_take_tag<'de, T: DeserializeFields<'de>>() -> bool {
    let mut answer = false;
    if matches!(T::SHAPE, Shape::Plain) {
        let _ = T::named(FirstRequest { may_take_tag: &mut answer, wrappers: 0 });
    }
    answer
}

/// Has no item, and notes whether a type asks for one in a way that a tag could answer.
struct FirstRequest<'a> {
    may_take_tag: &'a mut bool,
    wrappers: u8,
}

impl FirstRequest<'_> {
    fn answer<T>(self, may_take_tag: bool) -> Result<T, Error> {
        *self.may_take_tag = may_take_tag;
        Err(Error::new(ErrorKind::UnexpectedEnd, "there is no item"))
    }

    /// Goes inside an option or a newtype. A type may be made of nothing else, so they are counted.
    fn inside(self) -> Result<Self, Error> {
        let wrappers = self.wrappers.checked_add(1).ok_or_else(|| Error::custom("no content"))?;
        Ok(Self { wrappers, ..self })
    }
}

macro_rules! answer {
    ($answer:literal: $($method:ident($($type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* _: V) -> Result<V::Value, Error> {
            self.answer($answer)
        }
    )*};
}

impl<'de> Deserializer<'de> for FirstRequest<'_> {
    type Error = Error;

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self.inside()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == bridge::DIRECT {
            return self.answer(true);
        }
        visitor.visit_newtype_struct(self.inside()?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Error> {
        self.answer(name == bridge::CIBORIUM_ENUM)
    }

    answer!(true: deserialize_any() deserialize_ignored_any());
    answer! { false:
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_unit() deserialize_unit_struct(&'static str) deserialize_identifier()
        deserialize_seq() deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize)
        deserialize_map() deserialize_struct(&'static str, &'static [&'static str])
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
