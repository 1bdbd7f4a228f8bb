//! Writing a struct or a variant that has flattened fields.
//!
//! serde's own `flatten` turns such a field into entries. The macros put each into a struct that has only
//! that field and derives `Serialize`, since this crate may have no heap where serde has one.

use core::fmt::Display;

use serde::ser::{Error as _, Impossible, Serialize, SerializeMap, Serializer};

use super::labels::refuse_repeated;
use super::way::{NamedValue, Way};
use crate::error::{ErrorKind, Fault, Quoted};
use crate::requests::capture::{capture, forward, refuse};
use crate::requests::replay::tape::Manner;
use crate::requests::{Atom, Label};

/// An open map.
pub struct FlatWriter<M> {
    map: M,
    way: Way,
    reserved: &'static [&'static str],
    /// A bit for each of those names: whether its field is written, and whether an entry spells it.
    written: u64,
    spelled: u64,
    /// The keys that the type writes itself.
    own: &'static [Label<'static>],
}

impl<M: SerializeMap> FlatWriter<M> {
    pub(super) fn new(
        map: M,
        way: Way,
        reserved: &'static [&'static str],
        own: &'static [Label<'static>],
    ) -> Self {
        Self { map, way, reserved, own, written: 0, spelled: 0 }
    }

    fn bit(&self, is_it: impl Fn(&str) -> bool) -> u64 {
        self.reserved.iter().position(|name| is_it(name)).map_or(0, |index| 1 << index.min(63))
    }

    /// Writes a field that is not flattened.
    #[inline]
    pub fn field<V: Serialize + ?Sized>(
        &mut self,
        key: Option<i64>,
        name: &'static str,
        _: &'static str,
        value: &V,
    ) -> Result<(), M::Error> {
        let key = key.filter(|_| !self.way.is_named()).map_or(Label::Name(name), Label::Integer);
        self.written |= self.bit(|name| Label::in_error_name(name) == key);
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
        key.filter(|_| !self.way.is_named())
            .map_or(Ok(()), |key| self.map.serialize_entry(&key, &label))
    }

    /// A flattened field, whose type is told the format that serde's `flatten` would hide.
    pub fn told<'a, V: ?Sized>(&self, value: &'a V) -> Told<&'a V> {
        let (is_ours, is_human_readable) = (self.way == Way::Ours, self.way != Way::Portable);
        Told(value, Manner { is_ours, is_human_readable, takes_positions: false })
    }

    /// Adds the entries of `map`.
    pub fn flatten<V: Serialize>(&mut self, map: &V) -> Result<(), M::Error> {
        map.serialize(Entries(self))
    }

    /// Closes it.
    pub fn end(self) -> Result<M::Ok, M::Error> {
        let Some(name) =
            self.reserved.get(self.spelled.trailing_zeros() as usize).filter(|_| self.spelled != 0)
        else {
            return self.map.end();
        };
        let kind = if self.written & self.spelled == 0 {
            ErrorKind::Disallowed
        } else {
            ErrorKind::DuplicateKey
        };
        let name = Quoted(name);
        Err(Fault::ser(
            kind,
            format_args!(
                "the flattened key {name} is the reserved name of a keyed field; remove that entry"
            ),
        ))
    }
}

/// Takes a map, whose entries go into the open one.
struct Entries<'w, M>(&'w mut FlatWriter<M>);

impl<M: SerializeMap> Entries<'_, M> {
    fn refuse(self) -> M::Error {
        M::Error::custom("can only flatten structs and maps")
    }

    fn check<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), M::Error> {
        let writer = &mut *self.0;
        if !writer.way.is_named() {
            let bit = capture(key, |atom| match atom {
                Atom::Text(text) if text.starts_with('\0') => Some(writer.bit(|name| name == text)),
                _ => None,
            });
            writer.spelled |= bit.unwrap_or(0);
        }
        refuse_repeated(writer.way, key, writer.own)
    }
}

impl<M: SerializeMap> Serializer for Entries<'_, M> {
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

impl<M: SerializeMap> SerializeMap for Entries<'_, M> {
    type Ok = ();
    type Error = M::Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), M::Error> {
        self.check(key)?;
        self.0.map.serialize_key(key)
    }

    fn serialize_value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), M::Error> {
        self.0.map.serialize_value(&NamedValue(value, self.0.way))
    }

    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<(), M::Error> {
        self.check(key)?;
        self.0.map.serialize_entry(key, &NamedValue(value, self.0.way))
    }

    fn end(self) -> Result<(), M::Error> {
        Ok(())
    }
}

/// Wraps a flattened field, and then its serializer.
pub struct Told<I>(I, Manner);

impl<V: Serialize + ?Sized> Serialize for Told<&V> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Told(to, self.1))
    }
}

impl<S: Serializer> Serializer for Told<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    forward!(types: SerializeSeq SerializeTuple SerializeTupleStruct SerializeTupleVariant SerializeMap SerializeStruct SerializeStructVariant);

    forward! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_f32(f32)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_f64(f64)
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_unit_struct(&'static str)
    }

    forward! {
        serialize_none() -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> Ok;
        serialize_newtype_variant<T: Serialize>(name: &'static str, index: u32, variant: &'static str, value: &T) -> Ok;
        serialize_seq(length: Option<usize>) -> SerializeSeq;
        serialize_tuple(length: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, length: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeTupleVariant;
        serialize_map(length: Option<usize>) -> SerializeMap;
        serialize_struct(name: &'static str, length: usize) -> SerializeStruct;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeStructVariant;
        collect_str<T: Display>(value: &T) -> Ok;
    }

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
