//! The private protocol by which this crate's types pass tags, big integers, simple values and
//! raw bytes through serde's data model. `docs/architecture.md` describes it.

use core::fmt;

use serde::de::{Deserializer, Visitor};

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
