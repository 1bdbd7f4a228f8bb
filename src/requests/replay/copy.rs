//! A copy of a map in serde's buffer, which can be searched before it is read. It borrows what the
//! buffer does.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{
    self, Deserialize, Deserializer, Expected, IntoDeserializer, MapAccess, SeqAccess, Unexpected,
    Visitor,
};

use crate::requests::NOT_TEXT;
use crate::requests::replay::Seen;

#[derive(Clone)]
pub enum Item<'de> {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
    Char(char),
    Text(Cow<'de, str>),
    Bytes(Cow<'de, [u8]>),
    Some(Box<Self>),
    Newtype(Box<Self>),
    Array(Vec<Self>),
    Map(Entries<'de>),
}

type Entries<'de> = Vec<(Item<'de>, Item<'de>)>;

/// Copies the entries of `map`.
pub fn entries<'de, D: Deserializer<'de>>(
    map: D,
    expected: &dyn Expected,
) -> Result<Entries<'de>, D::Error> {
    map.deserialize_map(MapOnly(expected))
}

struct MapOnly<'e>(&'e dyn Expected);

impl<'de> Visitor<'de> for MapOnly<'_> {
    type Value = Entries<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        core::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

impl<'de> Item<'de> {
    pub fn seen(&self) -> Seen<'_> {
        match *self {
            Self::Unsigned(value) => Seen::Integer(value.into()),
            Self::Signed(value) => Seen::Integer(value.into()),
            Self::Text(ref text) => Seen::Text(text),
            _ => Seen::Other,
        }
    }

    pub fn held<E>(self) -> Held<'de, E> {
        Held(self, PhantomData)
    }
}

impl<'de> Deserialize<'de> for Item<'de> {
    fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
        item.deserialize_any(Copier)
    }
}

struct Copier;

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) $item:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<Item<'de>, E> {
            Ok($item)
        }
    )*};
}

impl<'de> Visitor<'de> for Copier {
    type Value = Item<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an item that serde's buffer can hold")
    }

    scalars! {
        visit_unit() Item::Null;
        visit_none() Item::Null;
        visit_bool(v: bool) Item::Bool(v);
        visit_u64(v: u64) Item::Unsigned(v);
        visit_i64(v: i64) Item::Signed(v);
        visit_f64(v: f64) Item::Float(v);
        visit_char(v: char) Item::Char(v);
        visit_str(v: &str) Item::Text(Cow::Owned(v.into()));
        visit_string(v: alloc::string::String) Item::Text(Cow::Owned(v));
        visit_borrowed_str(v: &'de str) Item::Text(Cow::Borrowed(v));
        visit_bytes(v: &[u8]) Item::Bytes(Cow::Owned(v.into()));
        visit_byte_buf(v: Vec<u8>) Item::Bytes(Cow::Owned(v));
        visit_borrowed_bytes(v: &'de [u8]) Item::Bytes(Cow::Borrowed(v));
    }

    fn visit_some<D: Deserializer<'de>>(self, inside: D) -> Result<Item<'de>, D::Error> {
        Box::deserialize(inside).map(Item::Some)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<Item<'de>, D::Error> {
        Box::deserialize(inside).map(Item::Newtype)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Item<'de>, A::Error> {
        let elements = core::iter::from_fn(|| array.next_element().transpose());
        elements.collect::<Result<_, _>>().map(Item::Array)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Item<'de>, A::Error> {
        MapOnly(&self).visit_map(map).map(Item::Map)
    }
}

/// An item as a deserializer, which answers as serde's buffer does, but takes no field by position.
pub struct Held<'de, E>(Item<'de>, PhantomData<E>);

impl<'de, E: de::Error> IntoDeserializer<'de, E> for Item<'de> {
    type Deserializer = Held<'de, E>;

    fn into_deserializer(self) -> Held<'de, E> {
        self.held()
    }
}

impl<'de, E: de::Error> Deserializer<'de> for Held<'de, E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0 {
            Item::Null => visitor.visit_unit(),
            Item::Bool(value) => visitor.visit_bool(value),
            Item::Unsigned(value) => visitor.visit_u64(value),
            Item::Signed(value) => visitor.visit_i64(value),
            Item::Float(value) => visitor.visit_f64(value),
            Item::Char(value) => visitor.visit_char(value),
            Item::Text(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Item::Text(Cow::Owned(text)) => visitor.visit_string(text),
            Item::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Item::Bytes(Cow::Owned(bytes)) => visitor.visit_byte_buf(bytes),
            Item::Some(inside) => visitor.visit_some(inside.held()),
            Item::Newtype(inside) => visitor.visit_newtype_struct(inside.held()),
            Item::Array(elements) => {
                SeqDeserializer::new(elements.into_iter()).deserialize_any(visitor)
            }
            Item::Map(entries) => {
                MapDeserializer::new(entries.into_iter()).deserialize_any(visitor)
            }
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0 {
            Item::Null => visitor.visit_none(),
            Item::Some(inside) => visitor.visit_some(inside.held()),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.0 {
            Item::Newtype(inside) => visitor.visit_newtype_struct(inside.held()),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    /// The visitor of an array struct would take a map too.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0 {
            Item::Map(_) => Err(E::invalid_type(Unexpected::Map, &visitor)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, E> {
        match &mut self.0 {
            Item::Array(_) => return Err(E::invalid_type(Unexpected::Seq, &visitor)),
            Item::Map(entries) => {
                let others = entries.iter_mut().filter(|(key, _)| !matches!(key, Item::Text(_)));
                others.for_each(|(key, _)| *key = Item::Text(NOT_TEXT.into()));
            }
            _ => {}
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.0 {
            Item::Text(name) => visitor.visit_enum(name.into_deserializer()),
            Item::Map(entries) if matches!(&*entries, [(Item::Text(_), _)]) => visitor
                .visit_enum(MapAccessDeserializer::new(MapDeserializer::new(entries.into_iter()))),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct tuple tuple_struct map identifier
    }
}
