//! Reads an item whose tag, if any, is told first. The reader then takes the tag's content or the
//! whole item.
//!
//! Our deserializer can look ahead. serde's buffer cannot, so there the item is visited and played
//! back. Other formats are the caller's to handle.

use core::fmt;

#[cfg(feature = "dag-cbor")]
use serde::de::IntoDeserializer;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, SeqAccess, Unexpected, Visitor};

use super::peek::{AfterPeek, Peeked, peek};
use super::tagged::Tagged;
use crate::requests::replay::{Listener, Replay, ReplayedItem, Visited};
use crate::requests::{Ahead, marked};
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
        peek(item, self)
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

    fn item<D: Deserializer<'de>>(self, _: Option<char>, item: D) -> Result<R::Value, D::Error> {
        self.0.whole(Ahead::UNKNOWN, item)
    }

    fn newtype<D: Deserializer<'de>>(self, inside: D) -> Result<R::Value, D::Error> {
        inside.deserialize_any(InNewtype(self))
    }

    fn seq<A: SeqAccess<'de>>(self, seq: A) -> Result<R::Value, A::Error> {
        let mut watched = Watched { seq, is_started: false, mark: None };
        let array = ReplayedItem(Visited::Other, SeqAccessDeserializer::new(&mut watched));
        let result = Self(self.0).item(None, array);
        if !watched.is_started && matches!(watched.next_element::<IgnoredAny>(), Ok(Some(_))) {
            return result.and(Err(de::Error::invalid_type(Unexpected::Seq, &"another type")));
        }
        let Some(mark) = watched.mark else { return result };
        let marked = marked::Opened::after(mark, watched.seq)?;
        match marked.tag() {
            Some(number) if self.0.opens(number) => marked.content(Content(self.0, number)),
            tag => {
                let item = ReplayedItem(Visited::Newtype, SeqAccessDeserializer::new(marked));
                self.0.whole(Ahead { tag, ..Ahead::UNKNOWN }, item)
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
        let ahead = Ahead { tag: Some(crate::wire::rules::dag::LINK), ..Ahead::UNKNOWN };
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

    fn item<D: Deserializer<'de>>(self, mark: Option<char>, item: D) -> Result<S::Value, D::Error> {
        let Some(mark) = mark else { return self.0.deserialize(item) };
        *self.1 = Some(mark);
        Err(de::Error::invalid_type(Unexpected::Char(mark), &"data"))
    }
}
