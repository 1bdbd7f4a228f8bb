//! Reads a struct with or without its tag.
//!
//! Our deserializer can look ahead. serde's buffer cannot, so there the item is visited, and what
//! turns out not to be a tag is played back to the struct.

use core::fmt;
use core::marker::PhantomData;

use serde::de::value::{
    BorrowedBytesDeserializer, BorrowedStrDeserializer, MapAccessDeserializer,
    SeqAccessDeserializer,
};
use serde::de::{
    self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor,
};

use super::{DeserializeFields, Untagged};
use crate::marker;
use crate::types::marked;
use crate::types::tag::Tagged;

pub(super) fn read<'de, T: DeserializeFields<'de>, D: Deserializer<'de>>(
    deserializer: D,
    number: u64,
    seed: Untagged<PhantomData<T>>,
) -> Result<T, D::Error> {
    Optional { number, seed }.deserialize(deserializer)
}

struct Optional<T> {
    number: u64,
    seed: Untagged<PhantomData<T>>,
}

impl<'de, T: DeserializeFields<'de>> Optional<T> {
    fn content<A: SeqAccess<'de>>(
        self,
        mark: char,
        number: u64,
        mut seq: A,
    ) -> Result<T, A::Error> {
        if mark == marker::SKIPPABLE_MARK && number != self.number {
            return marked::next(&mut seq, self);
        }
        Tagged { numbers: &[self.number], seed: self.seed }
            .content(mark, number, seq)
            .map(|tag| tag.content)
    }
}

impl<'de, T: DeserializeFields<'de>> DeserializeSeed<'de> for Optional<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        marker::ask(deserializer, marker::OPTIONAL_TAG, self)
    }
}

impl<'de, T: DeserializeFields<'de>> Visitor<'de> for Optional<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tag {} or its content", self.number)
    }

    fn visit_some<D: Deserializer<'de>>(self, untagged: D) -> Result<T, D::Error> {
        self.seed.deserialize(untagged)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut tag: A) -> Result<T, A::Error> {
        let (mark, number) = marked::read_head(&mut tag, &self)?;
        self.content(mark, number, tag)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, buffer: D) -> Result<T, D::Error> {
        buffer.deserialize_any(Replay(self))
    }
}

/// Who gets an item that has been visited.
trait Listener<'de>: Sized {
    type Value;

    fn item<D: Deserializer<'de>>(self, item: D) -> Result<Self::Value, D::Error>;

    fn seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
        self.item(Replayed(SeqAccessDeserializer::new(seq)))
    }

    fn mark(self, _: char) {}
}

impl<'de, T: DeserializeFields<'de>> Listener<'de> for Optional<T> {
    type Value = T;

    fn item<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        self.seed.deserialize(item)
    }

    /// Tries the sequence as the struct's content, until its first element turns out to be a mark.
    fn seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
        let mut watched = Watched { seq, is_started: false, mark: None };
        let result =
            Untagged(PhantomData).deserialize(Replayed(SeqAccessDeserializer::new(&mut watched)));
        if !watched.is_started && matches!(watched.next_element::<de::IgnoredAny>(), Ok(Some(_))) {
            return result.and(Err(de::Error::invalid_type(de::Unexpected::Seq, &self)));
        }
        let Some(mark) = watched.mark else { return result };
        let number = marked::next(&mut watched.seq, PhantomData)?;
        self.content(mark, number, watched.seq)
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
        if core::mem::replace(&mut self.is_started, true) {
            return self.seq.next_element_seed(seed);
        }
        self.seq.next_element_seed(Replay(First { seed, mark: &mut self.mark }))
    }
}

struct First<'m, S> {
    seed: S,
    mark: &'m mut Option<char>,
}

impl<'de, S: DeserializeSeed<'de>> Listener<'de> for First<'_, S> {
    type Value = S::Value;

    fn item<D: Deserializer<'de>>(self, item: D) -> Result<S::Value, D::Error> {
        self.seed.deserialize(item)
    }

    fn mark(self, mark: char) {
        *self.mark = Some(mark);
    }
}

/// Visits an item, and hands it to a listener as a deserializer.
struct Replay<L>(L);

impl<'de, L: Listener<'de>> DeserializeSeed<'de> for Replay<L> {
    type Value = L::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<L::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! replay {
    ($($method:ident($type:ty) $wrap:expr,)*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<L::Value, E> {
            self.0.item(Replayed($wrap(value)))
        }
    )*};
}

impl<'de, L: Listener<'de>> Visitor<'de> for Replay<L> {
    type Value = L::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any CBOR item")
    }

    replay! {
        visit_bool(bool) IntoDeserializer::into_deserializer,
        visit_u64(u64) IntoDeserializer::into_deserializer,
        visit_i64(i64) IntoDeserializer::into_deserializer,
        visit_f64(f64) IntoDeserializer::into_deserializer,
        visit_str(&str) IntoDeserializer::into_deserializer,
        visit_bytes(&[u8]) IntoDeserializer::into_deserializer,
        visit_borrowed_str(&'de str) BorrowedStrDeserializer::new,
        visit_borrowed_bytes(&'de [u8]) BorrowedBytesDeserializer::new,
    }

    fn visit_char<E: de::Error>(self, mark: char) -> Result<L::Value, E> {
        self.0.mark(mark);
        Err(E::invalid_type(de::Unexpected::Char(mark), &"data"))
    }

    fn visit_unit<E: de::Error>(self) -> Result<L::Value, E> {
        self.0.item(Replayed(().into_deserializer()))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<L::Value, D::Error> {
        self.0.item(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<L::Value, A::Error> {
        self.0.seq(seq)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<L::Value, A::Error> {
        self.0.item(Replayed(MapAccessDeserializer::new(map)))
    }
}

/// One of serde's value deserializers, with the options and newtypes that those lack.
struct Replayed<D>(D);

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Replayed<D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        if typeid::of::<D>() == typeid::of::<de::value::UnitDeserializer<D::Error>>() {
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
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_enum(name, variants, visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
