//! Writing a struct or a variant that has flattened fields.
//!
//! serde's own `flatten` turns such a field into entries. The macros put each into a struct that has only
//! that field and derives `Serialize`, since this crate may have no heap where serde has one.

use serde::ser::{Error as _, Impossible, Serialize, SerializeMap, Serializer};

use super::labels::refuse_repeated;
use super::way::{NamedValue, Way};
use crate::error::{ErrorKind, Fault, Quoted};
use crate::foreign::ciborium;
use crate::requests::capture::{capture, refuse};
use crate::requests::forward::forward;
use crate::requests::replay::tape::Manner;
use crate::requests::{Atom, Label};

/// An open map. A reference to it is a serializer that takes a map, whose entries go into this one.
pub struct FlatWriter<'k, M> {
    pub(super) map: M,
    pub(super) way: Way,
    /// The name that errors give to each keyed field, and whether that field is written.
    pub(super) reserved: &'k [(&'static str, bool)],
    /// The keys of all that is not flattened.
    pub(super) own: &'k [Label<'static>],
}

impl<M: SerializeMap> FlatWriter<'_, M> {
    /// Writes a field that is not flattened.
    #[inline]
    pub fn field<V: Serialize + ?Sized>(
        &mut self,
        key: Option<i64>,
        name: &'static str,
        _: &'static str,
        value: &V,
    ) -> Result<(), M::Error> {
        let key = key.filter(|_| !self.way.is_named::<M::Error>());
        let key = key.map_or(Label::Name(name), Label::Integer);
        self.map.serialize_entry(&key, &NamedValue(value, self.way))
    }

    /// Leaves one out.
    #[inline]
    pub fn skip(&mut self, _: &'static str) -> Result<(), M::Error> {
        Ok(())
    }

    /// In CBOR, writes a variant's `label` under the deciding `key`.
    pub fn label(
        &mut self,
        key: Option<Label<'static>>,
        label: Label<'static>,
    ) -> Result<(), M::Error> {
        key.filter(|_| !self.way.is_named::<M::Error>())
            .map_or(Ok(()), |key| self.map.serialize_entry(&key, &label))
    }

    /// A flattened field, whose type is told the format that serde's `flatten` would hide.
    pub fn in_format<'a, V: ?Sized>(&self, value: &'a V) -> InFormat<&'a V> {
        let (is_ours, is_human_readable) = (self.way == Way::Ours, self.way != Way::Portable);
        InFormat(value, Manner { is_ours, is_human_readable, takes_positions: false })
    }

    /// Adds the entries of `map`.
    pub fn flatten<V: Serialize>(&mut self, map: &V) -> Result<(), M::Error> {
        map.serialize(self)
    }

    /// Closes it.
    pub fn end(self) -> Result<M::Ok, M::Error> {
        self.map.end()
    }

    fn refuse(&self) -> M::Error {
        M::Error::custom("can only flatten structs and maps")
    }

    fn check<K: Serialize + ?Sized>(&self, key: &K) -> Result<(), M::Error> {
        if self.way.is_named::<M::Error>() {
            return Ok(());
        }
        if self.way == Way::Portable && ciborium::is_tags_name(key) {
            return Err(ciborium::unwritable("a tag that is flattened"));
        }
        let Some(&(name, is_written)) = capture(key, |atom| match atom {
            Atom::Text(text) => self.reserved.iter().find(|(name, _)| *name == text),
            _ => None,
        }) else {
            return refuse_repeated(self.way, key, self.own);
        };
        let name = Quoted(name);
        Err(Fault::ser(
            if is_written { ErrorKind::DuplicateKey } else { ErrorKind::Disallowed },
            format_args!(
                "the flattened key {name} is the reserved name of a keyed field; remove that entry"
            ),
        ))
    }
}

impl<M: SerializeMap> Serializer for &mut FlatWriter<'_, M> {
    type Ok = ();
    type Error = M::Error;
    type SerializeMap = Self;
    type SerializeStruct = Impossible<(), M::Error>;

    refuse!(atoms arrays newtypes others);
    refuse!(@fn SerializeStruct: serialize_struct(&'static str, usize));

    fn serialize_map(self, _: Option<usize>) -> Result<Self, M::Error> {
        Ok(self)
    }
}

impl<M: SerializeMap> SerializeMap for &mut FlatWriter<'_, M> {
    type Ok = ();
    type Error = M::Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), M::Error> {
        self.check(key)?;
        self.map.serialize_key(key)
    }

    fn serialize_value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), M::Error> {
        self.map.serialize_value(&NamedValue(value, self.way))
    }

    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<(), M::Error> {
        self.check(key)?;
        self.map.serialize_entry(key, &NamedValue(value, self.way))
    }

    fn end(self) -> Result<(), M::Error> {
        Ok(())
    }
}

/// Wraps a flattened field, and then its serializer.
pub struct InFormat<I>(I, Manner);

impl<V: Serialize + ?Sized> Serialize for InFormat<&V> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(InFormat(to, self.1))
    }
}

impl<S: Serializer> Serializer for InFormat<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    forward!(labels others => 0: S);

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        value.serialize(self)
    }

    fn is_human_readable(&self) -> bool {
        self.1.says_human_readable()
    }
}
