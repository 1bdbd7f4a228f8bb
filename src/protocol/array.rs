//! A struct's fields by position.

use serde::de::{Deserializer, Visitor};
use serde::ser::{Error as _, Impossible, Serialize, SerializeStruct, SerializeTuple, Serializer};

use super::label::Label;
use crate::error::{ErrorKind, Fault};
use crate::requests::capture::refuse;

pub struct AsArray<T>(pub T);

/// An array that has a variant's key in front of the fields.
pub struct AfterKey<S>(pub S, pub Label);

macro_rules! serializers {
    ($($name:ident |$this:ident, $length:ident| $open:block)*) => {$(
        impl<S: Serializer> $name<S> {
            fn refuse(self) -> S::Error {
                S::Error::custom("an array needs fields without flatten")
            }
        }

        impl<S: Serializer> Serializer for $name<S> {
            type Ok = S::Ok;
            type Error = S::Error;
            type SerializeMap = Impossible<S::Ok, S::Error>;
            type SerializeStruct = Positions<S::SerializeTuple>;

            refuse!(atoms arrays newtypes others);

            fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
                Err(self.refuse())
            }

            #[cfg_attr(for_speed, inline(always))]
            fn serialize_struct(self, _: &'static str, $length: usize) -> Result<Self::SerializeStruct, S::Error> {
                let $this = self;
                Ok(Positions { array: $open, skipped: None })
            }
        }
    )*};
}

serializers! {
    AsArray |this, length| { this.0.serialize_tuple(length)? }
    AfterKey |this, length| {
        let mut array = this.0.serialize_tuple(1 + length)?;
        array.serialize_element(&this.1)?;
        array
    }
}

pub struct Positions<A> {
    array: A,
    skipped: Option<&'static str>,
}

impl<A: SerializeTuple> SerializeStruct for Positions<A> {
    type Ok = A::Ok;
    type Error = A::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), A::Error> {
        match self.skipped {
            None => self.array.serialize_element(value),
            Some(skipped) => Err(Fault::ser(
                ErrorKind::LengthMismatch,
                format_args!(
                    "field `{skipped}` is skipped, and `{name}` would take its position; only trailing fields of an array may be left out"
                ),
            )),
        }
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Result<(), A::Error> {
        self.skipped.get_or_insert(name);
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<A::Ok, A::Error> {
        self.array.end()
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for AsArray<D> {
    type Error = D::Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_seq(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
