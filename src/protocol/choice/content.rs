//! The seeds for what follows a variant's key.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use crate::__protocol::{DeserializeFields, Shape, Untagged, array};
use crate::error::{ErrorKind, Fault};
use crate::requests;

/// A variant's fields as one item, and whether that comes from our decoder.
pub struct Fields<T>(pub bool, pub PhantomData<T>);

impl<'de, T: DeserializeFields<'de>> DeserializeSeed<'de> for Fields<T> {
    type Value = T;

    /// serde's buffer has no paths to name. It would also let a newtype turn a tag into an array,
    /// and take an integer key for a field's position.
    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        match T::SHAPE {
            Shape::Array if T::FIELDS.len() == requests::FIELDS.len() => {
                T::keyed(array::AsArray(item))
            }
            _ if self.0 => Untagged(self.1).deserialize(item),
            _ => Untagged(self.1).visit_newtype_struct(item),
        }
    }
}

/// A variant's fields as the rest of an array.
pub struct Spread<T>(pub PhantomData<T>);

impl<'de, T: DeserializeFields<'de>> DeserializeSeed<'de> for Spread<T> {
    type Value = T;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, rest: D) -> Result<T, D::Error> {
        T::keyed(rest)
    }
}

/// One item as the rest of an array.
pub struct Element<S>(pub S);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Element<S> {
    type Value = S::Value;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, rest: D) -> Result<S::Value, D::Error> {
        rest.deserialize_seq(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Element<S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(KEY_AND_CONTENT)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_seq<A: SeqAccess<'de>>(self, mut rest: A) -> Result<S::Value, A::Error> {
        rest.next_element_seed(self.0)?
            .ok_or_else(|| de::Error::invalid_length(1, &KEY_AND_CONTENT))
    }
}

const KEY_AND_CONTENT: &str = "a variant's key and its content";

/// The rest of a unit variant's array. Whoever opened that refuses more elements.
pub struct Nothing;

impl<'de> DeserializeSeed<'de> for Nothing {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, _: D) -> Result<(), D::Error> {
        Ok(())
    }
}

/// A value under a unit variant's key.
pub struct Unwanted;

impl<'de> DeserializeSeed<'de> for Unwanted {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, _: D) -> Result<(), D::Error> {
        let message = "this variant has no content: expected its key alone, found a map";
        Err(Fault::de(ErrorKind::TypeMismatch, message))
    }
}
