//! Shows an item of serde's buffer again after it has been visited, since the buffer cannot look
//! ahead. That needs no heap, and keeps what is borrowed.

pub mod flat;
pub mod play;
pub mod tape;

use core::fmt;

use serde::de::value::{
    BorrowedBytesDeserializer, BorrowedStrDeserializer, MapAccessDeserializer,
    SeqAccessDeserializer,
};
use serde::de::{
    self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Unexpected,
    Visitor,
};

/// Whether `D` is one of the deserializers here, which stand in for serde's buffer.
#[inline]
pub fn is_replay<D>() -> bool {
    core::any::type_name::<D>().starts_with(concat!(module_path!(), "::"))
}

/// Who gets an item of serde's buffer after it has been visited.
pub trait Listener<'de>: Sized {
    type Value;

    /// `mark` is the item, if that is a `char`.
    fn item<D: Deserializer<'de>>(
        self,
        mark: Option<char>,
        item: D,
    ) -> Result<Self::Value, D::Error>;

    fn newtype<D: Deserializer<'de>>(self, inside: D) -> Result<Self::Value, D::Error> {
        self.item(None, ReplayedItem(Visited::Newtype, inside))
    }

    fn seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
        self.item(None, ReplayedItem(Visited::Other, SeqAccessDeserializer::new(seq)))
    }
}

/// Visits an item, and hands it to a listener as a deserializer.
pub struct Replay<L>(pub L);

impl<'de, L: Listener<'de>> DeserializeSeed<'de> for Replay<L> {
    type Value = L::Value;

    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<L::Value, D::Error> {
        item.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($value:ident: $type:ty) $mark:expr, $item:expr;)*) => {$(
        fn $method<E: de::Error>(self, $value: $type) -> Result<L::Value, E> {
            self.0.item($mark, ReplayedItem(Visited::Other, $item))
        }
    )*};
}

impl<'de, L: Listener<'de>> Visitor<'de> for Replay<L> {
    type Value = L::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any CBOR item")
    }

    scalars! {
        visit_bool(v: bool) None, v.into_deserializer();
        visit_u64(v: u64) None, v.into_deserializer();
        visit_i64(v: i64) None, v.into_deserializer();
        visit_f64(v: f64) None, v.into_deserializer();
        visit_char(v: char) Some(v), v.into_deserializer();
        visit_str(v: &str) None, v.into_deserializer();
        visit_borrowed_str(v: &'de str) None, BorrowedStrDeserializer::new(v);
        visit_bytes(v: &[u8]) None, v.into_deserializer();
        visit_borrowed_bytes(v: &'de [u8]) None, BorrowedBytesDeserializer::new(v);
    }

    fn visit_unit<E: de::Error>(self) -> Result<L::Value, E> {
        self.0.item(None, ReplayedItem(Visited::Null, ().into_deserializer()))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<L::Value, D::Error> {
        self.0.newtype(inside)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<L::Value, A::Error> {
        self.0.seq(seq)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<L::Value, A::Error> {
        self.0.item(None, ReplayedItem(Visited::Map, MapAccessDeserializer::new(map)))
    }
}

/// One of serde's value deserializers, made to answer as its buffer does.
pub struct ReplayedItem<D>(pub Visited, pub D);

/// How the item was visited, as far as the buffer treats that specially.
pub enum Visited {
    Null,
    Map,
    /// The deserializer has what is inside the newtype.
    Newtype,
    Other,
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for ReplayedItem<D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        match self.0 {
            Visited::Newtype => self.deserialize_newtype_struct("", visitor),
            _ => self.1.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        if matches!(self.0, Visited::Null) {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        let form = if matches!(self.0, Visited::Newtype) { Visited::Other } else { self.0 };
        visitor.visit_newtype_struct(Self(form, self.1))
    }

    /// The visitor of an array struct would take a map too.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        match self.0 {
            Visited::Map => Err(de::Error::invalid_type(Unexpected::Map, &visitor)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.1.deserialize_enum(name, variants, visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct tuple tuple_struct map struct identifier ignored_any
    }
}
