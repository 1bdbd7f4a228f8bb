//! Reads an item whose tag, if any, is told first. The reader then takes the tag's content or the
//! whole item.
//!
//! Our deserializer can look ahead. serde's buffer cannot, so there the item is visited and played
//! back, which needs no heap and keeps what is borrowed. Other formats are the caller's to handle.

#[cfg(feature = "alloc")]
pub mod copy;

use core::fmt;

use serde::de::value::{
    BorrowedBytesDeserializer, BorrowedStrDeserializer, MapAccessDeserializer,
    SeqAccessDeserializer,
};
use serde::de::{
    self, DeserializeSeed, Deserializer, IgnoredAny, IntoDeserializer, MapAccess, SeqAccess,
    Unexpected, Visitor,
};

use crate::requests::marked;
use crate::requests::{AfterPeek, Ahead, Peeked};
use crate::types::tagged::Tagged;
use crate::wire::rules::{integer, preset};

/// A way of reading that depends on an item's tag. A bignum counts as an item with no tag.
///
/// Under serde's buffer a tag looks like an array until its first element is read. So a copy of the
/// reader may first be given the item as untagged; it gets no element, and its result is dropped.
pub trait TagReader<'de>: Copy {
    type Value;

    /// Whether it takes the content of this tag, and not the whole item.
    fn opens(self, number: u64) -> bool;
    fn content<D: Deserializer<'de>>(self, number: u64, item: D) -> Result<Self::Value, D::Error>;
    fn whole<D: Deserializer<'de>>(self, ahead: Ahead, item: D) -> Result<Self::Value, D::Error>;
}

/// Lets `reader` read the next item. `LENIENT` passes over a self-described tag that it leaves shut.
#[inline]
pub fn read<'de, D: Deserializer<'de>, R: TagReader<'de>>(
    deserializer: D,
    reader: R,
) -> Result<R::Value, D::Error> {
    Look(reader).deserialize(deserializer)
}

struct Look<R>(R);

impl<'de, R: TagReader<'de>> DeserializeSeed<'de> for Look<R> {
    type Value = R::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<R::Value, D::Error> {
        crate::requests::peek(item, self)
    }
}

impl<'de, R: TagReader<'de>> AfterPeek<'de> for Look<R> {
    type Value = R::Value;

    #[inline]
    fn read<D: Deserializer<'de>>(self, ahead: Peeked, item: D) -> Result<R::Value, D::Error> {
        let Some(ahead) = ahead else { return item.deserialize_any(Replay(self)) };
        match ahead.tag.filter(|&number| !integer::is_bignum_tag(number)) {
            Some(number) if self.0.opens(number) => {
                let seed = Content(self.0, number);
                Tagged { numbers: &[number], seed }.deserialize(item).map(|tag| tag.1)
            }
            Some(preset::SELF_DESCRIBED) if ahead.coerces => {
                Tagged { numbers: &[], seed: self }.deserialize(item).map(|tag| tag.1)
            }
            tag => self.0.whole(Ahead { tag, ..ahead }, item),
        }
    }
}

struct Content<R>(R, u64);

impl<'de, R: TagReader<'de>> DeserializeSeed<'de> for Content<R> {
    type Value = R::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<R::Value, D::Error> {
        self.0.content(self.1, item)
    }
}

impl<'de, R: TagReader<'de>> Listener<'de> for Look<R> {
    type Value = R::Value;

    fn item<D: Deserializer<'de>>(self, _: Seen<'_>, item: D) -> Result<R::Value, D::Error> {
        self.0.whole(Ahead { tag: None, coerces: false }, item)
    }

    fn newtype<D: Deserializer<'de>>(self, inside: D) -> Result<R::Value, D::Error> {
        inside.deserialize_any(InNewtype(self))
    }

    fn seq<A: SeqAccess<'de>>(self, seq: A) -> Result<R::Value, A::Error> {
        let mut watched = Watched { seq, is_started: false, mark: None };
        let array = ReplayedItem(Visited::Other, SeqAccessDeserializer::new(&mut watched));
        let result = Self(self.0).item(Seen::Other, array);
        if !watched.is_started && matches!(watched.next_element::<IgnoredAny>(), Ok(Some(_))) {
            return result.and(Err(de::Error::invalid_type(Unexpected::Seq, &"another type")));
        }
        let Some(mark) = watched.mark else { return result };
        let marked = marked::Opened::after(mark, watched.seq)?;
        match marked.tag() {
            Some(number) if self.0.opens(number) => marked.content(Content(self.0, number)),
            tag => {
                let item = ReplayedItem(Visited::Newtype, SeqAccessDeserializer::new(marked));
                self.0.whole(Ahead { tag, coerces: false }, item)
            }
        }
    }
}

/// Visits a marked item, or the CID of a link.
struct InNewtype<R>(Look<R>);

impl<'de, R: TagReader<'de>> Visitor<'de> for InNewtype<R> {
    type Value = R::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tag")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, marked: A) -> Result<R::Value, A::Error> {
        self.0.seq(marked)
    }

    #[cfg(feature = "dag-cbor")]
    fn visit_bytes<E: de::Error>(self, cid: &[u8]) -> Result<R::Value, E> {
        let ahead = Ahead { tag: Some(crate::wire::rules::dag::LINK), coerces: false };
        self.0.read(Some(ahead), ReplayedItem(Visited::Newtype, cid.into_deserializer()))
    }
}

/// A sequence that fails, and keeps the mark, if it starts with one.
struct Watched<A> {
    seq: A,
    is_started: bool,
    mark: Option<char>,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Watched<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        match core::mem::replace(&mut self.is_started, true) {
            false => self.seq.next_element_seed(Replay(First(seed, &mut self.mark))),
            true if self.mark.is_some() => Ok(None),
            true => self.seq.next_element_seed(seed),
        }
    }
}

struct First<'m, S>(S, &'m mut Option<char>);

impl<'de, S: DeserializeSeed<'de>> Listener<'de> for First<'_, S> {
    type Value = S::Value;

    fn item<D: Deserializer<'de>>(self, seen: Seen<'_>, item: D) -> Result<S::Value, D::Error> {
        let Seen::Char(mark) = seen else { return self.0.deserialize(item) };
        *self.1 = Some(mark);
        Err(de::Error::invalid_type(Unexpected::Char(mark), &"data"))
    }
}

/// What an item in serde's buffer has turned out to be.
#[derive(Clone, Copy)]
pub enum Seen<'a> {
    Integer(i128),
    Text(&'a str),
    Char(char),
    Other,
}

/// Who gets an item of serde's buffer after it has been visited.
pub trait Listener<'de>: Sized {
    type Value;

    fn item<D: Deserializer<'de>>(self, seen: Seen<'_>, item: D) -> Result<Self::Value, D::Error>;

    fn newtype<D: Deserializer<'de>>(self, inside: D) -> Result<Self::Value, D::Error> {
        self.item(Seen::Other, ReplayedItem(Visited::Newtype, inside))
    }

    fn seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
        self.item(Seen::Other, ReplayedItem(Visited::Other, SeqAccessDeserializer::new(seq)))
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
    ($($method:ident($value:ident: $type:ty) $seen:expr, $item:expr;)*) => {$(
        fn $method<E: de::Error>(self, $value: $type) -> Result<L::Value, E> {
            self.0.item($seen, ReplayedItem(Visited::Other, $item))
        }
    )*};
}

impl<'de, L: Listener<'de>> Visitor<'de> for Replay<L> {
    type Value = L::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any CBOR item")
    }

    scalars! {
        visit_bool(v: bool) Seen::Other, v.into_deserializer();
        visit_u64(v: u64) Seen::Integer(v.into()), v.into_deserializer();
        visit_i64(v: i64) Seen::Integer(v.into()), v.into_deserializer();
        visit_f64(v: f64) Seen::Other, v.into_deserializer();
        visit_char(v: char) Seen::Char(v), v.into_deserializer();
        visit_str(v: &str) Seen::Text(v), v.into_deserializer();
        visit_borrowed_str(v: &'de str) Seen::Text(v), BorrowedStrDeserializer::new(v);
        visit_bytes(v: &[u8]) Seen::Other, v.into_deserializer();
        visit_borrowed_bytes(v: &'de [u8]) Seen::Other, BorrowedBytesDeserializer::new(v);
    }

    fn visit_unit<E: de::Error>(self) -> Result<L::Value, E> {
        self.0.item(Seen::Other, ReplayedItem(Visited::Null, ().into_deserializer()))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<L::Value, D::Error> {
        self.0.newtype(inside)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<L::Value, A::Error> {
        self.0.seq(seq)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<L::Value, A::Error> {
        self.0.item(Seen::Other, ReplayedItem(Visited::Map, MapAccessDeserializer::new(map)))
    }
}

/// One of serde's value deserializers, made to answer as its buffer does.
struct ReplayedItem<D>(Visited, D);

enum Visited {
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
