//! Writes a struct as a map in which the private names of keyed fields are integers.

use core::marker::PhantomData;

use serde::ser::{Error as _, Serialize, SerializeMap, SerializeStruct, Serializer};

use super::Layout;
use crate::ser::partial::{Atom, capture, refuse};

/// Wraps a serializer, and then its map.
pub struct WithKeys<T, S>(S, PhantomData<T>);

impl<T, S: Serializer> WithKeys<T, S> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(serializer: S) -> Self {
        Self(serializer, PhantomData)
    }

    fn refuse(self) -> S::Error {
        S::Error::custom("cbor(key) needs a struct with named fields")
    }
}

impl<T: Layout, S: Serializer> Serializer for WithKeys<T, S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeMap = WithKeys<T, S::SerializeMap>;
    type SerializeStruct = WithKeys<T, S::SerializeMap>;

    refuse!(atoms arrays others);

    /// What serde's derive calls for a struct with `flatten`.
    #[cfg_attr(for_speed, inline(always))]
    fn serialize_map(self, length: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
        Ok(WithKeys(self.0.serialize_map(length)?, PhantomData))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_struct(
        self,
        _: &'static str,
        length: usize,
    ) -> Result<Self::SerializeStruct, S::Error> {
        self.serialize_map(Some(length))
    }
}

impl<T: Layout, M: SerializeMap> SerializeStruct for WithKeys<T, M> {
    type Ok = M::Ok;
    type Error = M::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<V: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &V,
    ) -> Result<(), M::Error> {
        match T::key_of(name) {
            Some(key) => self.0.serialize_entry(&Constant(key), value),
            None => self.0.serialize_entry(name, value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<M::Ok, M::Error> {
        self.0.end()
    }
}

impl<T: Layout, M: SerializeMap> SerializeMap for WithKeys<T, M> {
    type Ok = M::Ok;
    type Error = M::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), M::Error> {
        match capture(key, |atom| if let Atom::Text(name) = atom { T::key_of(name) } else { None })
        {
            Some(key) => self.0.serialize_key(&key),
            None => self.0.serialize_key(key),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), M::Error> {
        self.0.serialize_value(value)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<M::Ok, M::Error> {
        self.0.end()
    }
}

/// An integer key whose serializing is inlined, so that its head and its rank are constants.
struct Constant(i64);

impl Serialize for Constant {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_i64(self.0)
    }
}
