//! Writing an enum's deciding entry into the struct or the map that a newtype variant holds.

use serde::ser::{Serialize, SerializeMap, SerializeStruct, Serializer};

use super::labels::refuse_repeated;
use super::way::Way;
use crate::error::{ErrorKind, Fault};
use crate::foreign::serde_json;
use crate::requests::capture::refuse;
use crate::requests::{self, Label};

/// Wraps the content, its serializer, and then the open map.
pub struct WithDecidingEntry<I> {
    pub inner: I,
    pub entry: (Label<'static>, Label<'static>),
    pub way: Way,
}

impl<V: Serialize + ?Sized> Serialize for WithDecidingEntry<&V> {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, inner: S) -> Result<S::Ok, S::Error> {
        self.inner.serialize(WithDecidingEntry { inner, entry: self.entry, way: self.way })
    }
}

impl<S: Serializer> WithDecidingEntry<S> {
    #[cold]
    fn refuse(self) -> S::Error {
        let message = "the deciding field needs a struct or a map to go in, with no tag: give the variant named fields";
        Fault::ser(ErrorKind::TypeMismatch, message)
    }
}

impl<S: Serializer> Serializer for WithDecidingEntry<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeMap = WithDecidingEntry<S::SerializeMap>;
    type SerializeStruct = Names<S>;

    refuse!(atoms arrays compounds scalars);
    refuse!(@fn Ok: serialize_i128(i128) serialize_u128(u128) serialize_some<T>(&T));

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_map(self, length: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
        let mut map = self.inner.serialize_map(length.map(|length| length.saturating_add(1)))?;
        map.serialize_entry(&self.entry.0, &self.entry.1)?;
        Ok(WithDecidingEntry { inner: map, entry: self.entry, way: self.way })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_struct(
        self,
        name: &'static str,
        length: usize,
    ) -> Result<Self::SerializeStruct, S::Error> {
        match (name, self.entry.0) {
            (serde_json::NUMBER | serde_json::RAW_VALUE, _) => Err(self.refuse()),
            (_, Label::Text(field)) if self.way == Way::Ours => {
                let mut fields = self.inner.serialize_struct(name, length.saturating_add(1))?;
                fields.serialize_field(field, &self.entry.1)?;
                Ok(Names::Struct(fields))
            }
            _ => Ok(Names::Map(self.serialize_map(Some(length))?)),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        if name.starts_with(requests::PRIVATE) { Err(self.refuse()) } else { value.serialize(self) }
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
        self.inner.is_human_readable()
    }
}

impl<M: SerializeMap> SerializeMap for WithDecidingEntry<M> {
    type Ok = M::Ok;
    type Error = M::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), M::Error> {
        refuse_repeated(self.way, key, &[self.entry.0])?;
        self.inner.serialize_key(key)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), M::Error> {
        self.inner.serialize_value(value)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<(), M::Error> {
        refuse_repeated(self.way, key, &[self.entry.0])?;
        self.inner.serialize_entry(key, value)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<M::Ok, M::Error> {
        self.inner.end()
    }
}

/// A struct's fields. Beside an integer key they are the entries of a map.
pub enum Names<S: Serializer> {
    Map(WithDecidingEntry<S::SerializeMap>),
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
