//! The private protocol by which this crate's types pass tags, big integers, simple values and
//! raw bytes through serde's data model. `docs/architecture.md` describes it.

pub(crate) mod askers;
pub(crate) mod capture;
pub(crate) mod json;
pub(crate) mod marked;
pub(crate) mod replay;

use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error as _, SeqAccess, Visitor};

use crate::error::Error;

/// A newtype around `(mark, number, content)`.
pub const MARKED: &str = "$cbor::Marked";
/// A newtype around the bytes of one encoded item.
pub const RAW: &str = "$cbor::Raw";
/// A newtype around a tuple or a sequence of the items in a byte string.
pub const EMBEDDED: &str = "$cbor::Embedded";
/// A newtype around a sequence that is sorted like the keys of a map.
pub const SET: &str = "$cbor::Set";
/// A newtype around the form that a type has in other binary formats, which we must not write.
pub const FOREIGN: &str = "$cbor::Foreign";
/// Starts the name of a newtype around a protocol struct. The rest names its fields, for paths.
pub const FIELDS: &str = crate::__cbor_fields!("");

#[doc(hidden)]
#[macro_export]
macro_rules! __cbor_fields {
    ($table:literal) => {
        concat!("$cbor::Fields\n", $table)
    };
}

/// The newtype by which a type finds out whether it has our deserializer itself.
pub const DIRECT: &str = "$cbor::Direct";
/// What a type may then ask for, besides `RAW`, `EMBEDDED` and `SET`.
pub const ANY: &str = "$cbor::Any";
pub const TAG: &str = "$cbor::Tag";
pub const OPTIONAL_TAG: &str = "$cbor::OptionalTag";
pub const PEEK: &str = "$cbor::Peek";
pub const INTEGER: &str = "$cbor::Integer";
pub const SIMPLE: &str = "$cbor::Simple";

/// Marks a tag; with the number 2 or 3, an integer.
pub const TAG_MARK: char = 'T';
/// Marks a tag that the options let a type pass over if it wants another.
pub const SKIPPABLE_MARK: char = 't';
/// Marks a simple value. The content is a unit.
pub const SIMPLE_MARK: char = 'S';

// The enum that ciborium's tag types pose as.
pub const CIBORIUM_ENUM: &str = "@@TAG@@";
pub const CIBORIUM_TAGGED: &str = "@@TAGGED@@";
pub const CIBORIUM_UNTAGGED: &str = "@@UNTAGGED@@";

/// Whether `E` is our error, as it also is under serde's buffer.
#[inline]
pub fn is_ours<E>() -> bool {
    typeid::of::<E>() == typeid::of::<Error>()
}

/// Whether the format is one like JSON, in which a wrapper takes its plain form. serde's buffer
/// claims to be human-readable whatever it stands in for.
#[inline]
pub fn is_text<E>(is_human_readable: bool) -> bool {
    is_human_readable && !is_ours::<E>()
}

/// Asks our deserializer for `request`. Any other, and serde's buffer, gets to the visitor's
/// `visit_newtype_struct`.
#[inline]
pub fn ask<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    request: &'static str,
    visitor: V,
) -> Result<V::Value, D::Error> {
    deserializer.deserialize_newtype_struct(DIRECT, Ask { request, visitor })
}

/// Two steps, because the answers would otherwise be compiled for every user's newtype.
struct Ask<V> {
    request: &'static str,
    visitor: V,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Ask<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.expecting(f)
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, ours: D) -> Result<V::Value, D::Error> {
        ours.deserialize_tuple_struct(self.request, 0, self.visitor)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<V::Value, D::Error> {
        self.visitor.visit_newtype_struct(other)
    }
}

/// What our decoder tells of an item before it is read.
#[derive(Clone, Copy)]
pub struct Ahead {
    /// The number of the tag that it starts with, a bignum's too.
    pub tag: Option<u64>,
    /// Whether the options read other forms of a type, as `LENIENT` does.
    pub coerces: bool,
}

impl Ahead {
    pub fn to_bits(self) -> u128 {
        u128::from(self.coerces) << 65 | self.tag.map_or(0, |number| 1 << 64 | u128::from(number))
    }

    fn from_bits(bits: u128) -> Self {
        Self { tag: (bits >> 64 & 1 == 1).then_some(bits as u64), coerces: bits >> 65 & 1 == 1 }
    }
}

/// A way of reading an item that depends on what [`peek`] finds.
pub trait AfterPeek<'de> {
    type Value;

    /// `ahead` is none under serde's buffer, which has then taken the newtype off a marked item.
    fn read<D: Deserializer<'de>>(
        self,
        ahead: Option<Ahead>,
        item: D,
    ) -> Result<Self::Value, D::Error>;
}

/// Looks at the next item, and then lets `then` read it.
#[inline]
pub fn peek<'de, D: Deserializer<'de>, P: AfterPeek<'de>>(
    deserializer: D,
    then: P,
) -> Result<P::Value, D::Error> {
    ask(deserializer, PEEK, Peek(None, then))
}

struct Peek<P>(Option<Ahead>, P);

impl<'de, P: AfterPeek<'de>> DeserializeSeed<'de> for Peek<P> {
    type Value = P::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<P::Value, D::Error> {
        self.1.read(self.0, item)
    }
}

impl<'de, P: AfterPeek<'de>> Visitor<'de> for Peek<P> {
    type Value = P::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an item")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut answer: A) -> Result<P::Value, A::Error> {
        let ahead = answer.next_element()?.map(Ahead::from_bits);
        let value = answer.next_element_seed(Peek(ahead, self.1))?;
        value.ok_or_else(|| A::Error::invalid_length(1, &"an item"))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<P::Value, D::Error> {
        self.deserialize(other)
    }
}
