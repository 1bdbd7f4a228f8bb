//! Writes a struct as a map in which the private names of keyed fields are integers.

use serde::ser::{Error as _, Serialize, SerializeMap, SerializeStruct, Serializer};

use super::SerializeFields;
use super::label::Label;
use crate::error::{ErrorKind, Fault, Quoted};
use crate::requests::Atom;
use crate::requests::capture::{capture, refuse};

/// The struct, with a serializer and then its map.
pub struct WithKeys<'a, T, S>(pub &'a T, pub S);

impl<T, S: Serializer> WithKeys<'_, T, S> {
    fn refuse(self) -> S::Error {
        S::Error::custom("cbor(key) needs a struct with named fields")
    }
}

impl<'a, T: SerializeFields, S: Serializer> Serializer for WithKeys<'a, T, S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeMap = WithKeys<'a, T, S::SerializeMap>;
    type SerializeStruct = WithKeys<'a, T, S::SerializeMap>;

    refuse!(atoms arrays newtypes others);

    /// What serde's derive calls for a struct with `flatten`.
    #[cfg_attr(for_speed, inline(always))]
    fn serialize_map(self, length: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
        Ok(WithKeys(self.0, self.1.serialize_map(length)?))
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

impl<T: SerializeFields, M: SerializeMap> SerializeStruct for WithKeys<'_, T, M> {
    type Ok = M::Ok;
    type Error = M::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<V: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &V,
    ) -> Result<(), M::Error> {
        match T::key_of(name) {
            Some(key) => self.1.serialize_entry(&Label::Integer(key), value),
            None => self.1.serialize_entry(&Label::Text(name), value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<M::Ok, M::Error> {
        self.1.end()
    }
}

impl<T: SerializeFields, M: SerializeMap> SerializeMap for WithKeys<'_, T, M> {
    type Ok = M::Ok;
    type Error = M::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), M::Error> {
        // Flattened text comes this way too. If the field is written as well, the key is repeated.
        let number = capture(key, |atom| {
            let Atom::Text(name) = atom else { return None };
            T::key_of(name)
                .map(|key| if self.0.leaves_out(key) { Err(forged(name)) } else { Ok(key) })
        });
        match number {
            Some(key) => self.1.serialize_key(&key?),
            None => self.1.serialize_key(key),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), M::Error> {
        self.1.serialize_value(value)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<M::Ok, M::Error> {
        self.1.end()
    }
}

#[cold]
fn forged<E: serde::ser::Error>(name: &str) -> E {
    let name = Quoted(name);
    Fault::ser(
        ErrorKind::Disallowed,
        format_args!(
            "the flattened key {name} is the reserved name of a keyed field; remove that entry"
        ),
    )
}
