//! Learns serde's private types from serde's own derive, whatever they are called.
//!
//! Each sample below is an enum that is read through the buffer. Its derived code is run until it
//! shows the type in question. An optimized build reduces each test to a constant.

use core::any::{TypeId, type_name};
use core::fmt;

use serde::Deserialize;
use serde::de::value::{SeqDeserializer, UnitDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};

use crate::foreign::serde_visitors::learning_error;

#[derive(Deserialize)]
#[serde(untagged)]
enum Untagged {
    Only(DeserializerId),
}

#[derive(Deserialize)]
#[serde(tag = "t")]
enum Internal {
    Only(DeserializerId),
}

#[derive(Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {}

#[derive(Deserialize)]
#[serde(tag = "t", content = "c", deny_unknown_fields)]
enum StrictAdjacent {}

/// Whether `T` is the buffer, or a key of an internally tagged enum, which may be buffered.
#[inline]
pub fn is_buffer<T>() -> bool {
    is::<T>(learn::<Untagged, false>()) || is::<T>(learn::<Internal, true>())
}

/// Whether `T` is the buffer, alone or after the variant of an internally tagged enum.
pub fn holds_buffer<T>() -> bool {
    let name = type_name::<T>();
    let last = name.strip_suffix(')').unwrap_or(name);
    learn::<Untagged, false>().is_some_and(|(_, buffer)| last.ends_with(buffer))
}

/// Whether `T` is a key of an adjacently tagged enum.
#[inline]
pub fn is_adjacent_key<T>() -> bool {
    is::<T>(learn::<Adjacent, true>()) || is::<T>(learn::<StrictAdjacent, true>())
}

/// Whether `D` reads from the buffer.
#[inline]
pub fn reads_buffer<'de, D: Deserializer<'de>>() -> bool {
    // Our decoder is a reference, and should not wait for the rest.
    !type_name::<D>().starts_with('&') && is_buffers_deserializer::<D::Error>(typeid::of::<D>())
}

fn is_buffers_deserializer<E: de::Error>(id: TypeId) -> bool {
    let by_reference = Untagged::deserialize(UnitDeserializer::<E>::new());
    let by_value = Internal::deserialize(SeqDeserializer::<_, E>::new(["Only"].into_iter()));
    matches!(by_reference, Ok(Untagged::Only(DeserializerId(buffer))) if buffer == id)
        || matches!(by_value, Ok(Internal::Only(DeserializerId(buffer))) if buffer == id)
}

/// The type of the deserializer that it is read from.
struct DeserializerId(TypeId);

impl<'de> Deserialize<'de> for DeserializerId {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Ok(Self(typeid::of::<D>()))
    }
}

type Type = Option<(TypeId, &'static str)>;

#[inline]
fn is<T>(learned: Type) -> bool {
    learned.is_some_and(|(id, _)| id == typeid::of::<T>())
}

/// The type that `Sample` reads its item into, or with `OF_KEY` the first key of that item.
#[inline]
fn learn<'de, Sample: Deserialize<'de>, const OF_KEY: bool>() -> Type {
    Sample::deserialize(Learner::<OF_KEY>).err().and_then(|learned| learned.0)
}

/// A deserializer that fails at once, with the type that it is asked for.
struct Learner<const OF_KEY: bool>;

struct Learned(Type);

learning_error!(Learned);

impl Learned {
    #[inline]
    fn of<T>() -> Self {
        Self(Some((typeid::of::<T>(), type_name::<T>())))
    }
}

impl<'de, const OF_KEY: bool> Deserializer<'de> for Learner<OF_KEY> {
    type Error = Learned;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Learned> {
        if OF_KEY { visitor.visit_map(self) } else { Err(Learned::of::<V::Value>()) }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de, const OF_KEY: bool> MapAccess<'de> for Learner<OF_KEY> {
    type Error = Learned;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        _: S,
    ) -> Result<Option<S::Value>, Learned> {
        Err(Learned::of::<S::Value>())
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Learned> {
        Err(Learned(None))
    }
}
