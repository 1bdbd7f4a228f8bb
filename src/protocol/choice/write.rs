//! Writing a variant's key or tag with its content.

use serde::ser::{Impossible, Serialize, SerializeMap, SerializeStruct, Serializer};

use super::Label;
use crate::__protocol::SerializeFields;
use crate::__protocol::array::AfterKey;
use crate::error::{ErrorKind, Fault};
use crate::foreign::serde_json;
use crate::requests::capture::refuse;
use crate::requests::{self};
use crate::types::AnyTag;

/// Writes a variant's item, in the newtype that names it in an error's path.
#[cfg_attr(for_speed, inline(always))]
pub fn variant<S: Serializer, T: Serialize>(
    serializer: S,
    table: &'static str,
    item: T,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(table, &item)
}

/// `{5: content}`.
pub struct Entry<'a, T>(pub Label, pub &'a T);

impl<T: Serialize> Serialize for Entry<'_, T> {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(requests::ENTRY, &AsMap(self.0, self.1))
    }
}

struct AsMap<'a, T>(Label, &'a T);

impl<T: Serialize> Serialize for AsMap<'_, T> {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(&self.0, self.1)?;
        map.end()
    }
}

/// `[5, a, b]`.
pub struct Spread<'a, T>(pub Label, pub &'a T);

impl<T: SerializeFields> Serialize for Spread<'_, T> {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.1.keyed(AfterKey(serializer, self.0))
    }
}

/// `N(content)`.
#[inline]
pub fn tagged<T>(number: u64, content: &T) -> AnyTag<&T> {
    AnyTag { number, content }
}

/// A deciding entry. As a type it stays a constant in serde's code, which is not inlined.
pub trait Decision: Copy {
    /// The deciding key.
    const FIELD: Label;
    /// The variant's key.
    const VARIANT: Label;
}

/// `{1: 5, …}`: the deciding entry and the content. It then wraps a serializer.
pub struct WithDecidingEntry<D, T>(pub D, pub T);

impl<D: Decision, T: Serialize + ?Sized> Serialize for WithDecidingEntry<D, &T> {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.1.serialize(WithDecidingEntry(self.0, serializer))
    }
}

impl<D, S: Serializer> WithDecidingEntry<D, S> {
    #[cold]
    fn refuse(self) -> S::Error {
        let message = "the deciding field needs a struct or a map to go in, with no tag: give the variant named fields";
        Fault::ser(ErrorKind::TypeMismatch, message)
    }
}

impl<D: Decision, S: Serializer> Serializer for WithDecidingEntry<D, S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeMap = S::SerializeMap;
    type SerializeStruct = Names<S>;
    type SerializeTupleStruct = Impossible<S::Ok, S::Error>;
    type SerializeTupleVariant = Impossible<S::Ok, S::Error>;
    type SerializeStructVariant = Impossible<S::Ok, S::Error>;

    refuse!(atoms arrays);
    refuse!(@fn Ok:
        serialize_bool(bool) serialize_i8(i8) serialize_i16(i16) serialize_i32(i32)
        serialize_i64(i64) serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
        serialize_i128(i128) serialize_u128(u128) serialize_f32(f32) serialize_f64(f64)
        serialize_none() serialize_some<T>(&T) serialize_unit_variant(&'static str, u32, &'static str)
        serialize_newtype_variant<T>(&'static str, u32, &'static str, &T));
    refuse!(@fn SerializeTupleStruct: serialize_tuple_struct(&'static str, usize));
    refuse!(@fn SerializeTupleVariant: serialize_tuple_variant(&'static str, u32, &'static str, usize));
    refuse!(@fn SerializeStructVariant: serialize_struct_variant(&'static str, u32, &'static str, usize));

    fn collect_str<T: core::fmt::Display + ?Sized>(self, _: &T) -> Result<S::Ok, S::Error> {
        Err(self.refuse())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_map(self, length: Option<usize>) -> Result<S::SerializeMap, S::Error> {
        let mut map = self.1.serialize_map(length.map(|length| length.saturating_add(1)))?;
        map.serialize_entry(&D::FIELD, &D::VARIANT)?;
        Ok(map)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_struct(
        self,
        name: &'static str,
        length: usize,
    ) -> Result<Self::SerializeStruct, S::Error> {
        match (name, D::FIELD) {
            (serde_json::NUMBER | serde_json::RAW_VALUE, _) => Err(self.refuse()),
            (_, Label::Integer(_)) => Ok(Names::Map(self.serialize_map(Some(length))?)),
            (_, Label::Text(field)) => {
                let mut fields = self.1.serialize_struct(name, length.saturating_add(1))?;
                fields.serialize_field(field, &D::VARIANT)?;
                Ok(Names::Struct(fields))
            }
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        match name {
            _ if name.starts_with(requests::FIELDS) => {
                self.1.serialize_newtype_struct(name, &WithDecidingEntry(self.0, value))
            }
            _ if name.starts_with(requests::PRIVATE) && name != requests::ENTRY => {
                Err(self.refuse())
            }
            _ => value.serialize(self),
        }
    }

    #[inline]
    fn serialize_unit(self) -> Result<S::Ok, S::Error> {
        self.serialize_map(Some(0))?.end()
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Result<S::Ok, S::Error> {
        self.serialize_unit()
    }

    fn is_human_readable(&self) -> bool {
        self.1.is_human_readable()
    }
}

/// A struct's fields. Beside an integer key they are the entries of a map.
pub enum Names<S: Serializer> {
    Map(S::SerializeMap),
    Struct(S::SerializeStruct),
}

impl<S: Serializer> SerializeStruct for Names<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<V: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &V,
    ) -> Result<(), S::Error> {
        match self {
            Self::Map(map) => map.serialize_entry(&Label::Text(name), value),
            Self::Struct(fields) => fields.serialize_field(name, value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_field(&mut self, name: &'static str) -> Result<(), S::Error> {
        match self {
            Self::Map(_) => Ok(()),
            Self::Struct(fields) => fields.skip_field(name),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<S::Ok, S::Error> {
        match self {
            Self::Map(map) => map.end(),
            Self::Struct(fields) => fields.end(),
        }
    }
}
