//! ciborium passes a tag through serde as an enum of private names. Our encoder and decoder take that
//! enum from ciborium's tag types, and our types give it to ciborium's encoder.
//!
//! The enum's names are how ciborium's versions talk to each other. The rest depends on the crate's
//! name, and on what the visitor of its `Value` says:
//!
//! - If `Value` is not recognized, it is an unknown visitor: a tag is an error, and `LENIENT` skips it.
//! - If the encoder is not recognized, as behind erased-serde, it is an unknown binary format. A tag
//!   is then the array `["T", number, content]`, which postcard needs too, and which is read back.

use core::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, Expected, SeqAccess, VariantAccess, Visitor,
};
use serde::ser::{Serialize, SerializeTupleVariant, Serializer};

use super::words::says;
use crate::error::{ErrorKind, Fault};
use crate::requests::capture::capture;
use crate::requests::{Atom, TAG_MARK, marked};
use crate::wire::rules::head::{Head, TAG};
use crate::wire::rules::integer::is_bignum_tag;

pub const ENUM: &str = "@@TAG@@";
/// A tuple variant of the number and the content.
pub const TAGGED: &str = "@@TAGGED@@";
/// A newtype variant around an item that has no tag.
pub const UNTAGGED: &str = "@@UNTAGGED@@";
pub const VARIANTS: &[&str] = &[UNTAGGED, TAGGED];

/// Whether the type called `name` is ciborium's.
#[inline]
pub fn owns(name: &str) -> bool {
    name.starts_with("ciborium::")
}

/// Whether `visitor` says what that of `ciborium::Value` does.
pub fn talks_like_value(visitor: &dyn Expected) -> bool {
    says(visitor, "a valid CBOR item")
}

/// Whether the item is a bignum that ciborium keeps as a tag: one in chunks, or of more than 16 bytes.
pub fn is_long_bignum(item: &[u8]) -> bool {
    let Ok((tag, content)) = Head::parse(item) else { return false };
    tag.major() == TAG
        && is_bignum_tag(tag.argument)
        && Head::parse(content)
            .is_ok_and(|(head, _)| head.length().is_none_or(|length| length > 16))
}

/// Writes the enum's variant for a tag.
pub fn serialize_tag<S: Serializer, T: Serialize + ?Sized>(
    serializer: S,
    number: u64,
    content: &T,
) -> Result<S::Ok, S::Error> {
    // serde's adapters claim that. They would write the private names as data.
    if serializer.is_human_readable() {
        return Err(unwritable("a tag that is flattened, or is an internally tagged variant"));
    }
    let mut tag = serializer.serialize_tuple_variant(ENUM, 1, TAGGED, 2)?;
    tag.serialize_field(&number)?;
    tag.serialize_field(content)?;
    tag.end()
}

/// Whether `key` is what serde's `flatten` makes of that variant.
pub fn is_tags_name<K: Serialize + ?Sized>(key: &K) -> bool {
    capture(key, |atom| matches!(atom, Atom::Text(TAGGED)).then_some(())).is_some()
}

#[cold]
pub fn unwritable<E: serde::ser::Error>(item: &str) -> E {
    let message = format_args!("ciborium cannot write {item}: use this crate's encoder");
    Fault::ser(ErrorKind::TypeMismatch, message)
}

/// Gives the tag in the enum to a visitor of [marked items](marked).
pub fn visit_tag<'de, A: EnumAccess<'de>, V: Visitor<'de>>(
    item: A,
    visitor: V,
) -> Result<V::Value, A::Error> {
    match item.variant_seed(IsTagged)? {
        (true, tag) => tag.tuple_variant(2, AsMarked(visitor)),
        (false, _) => Err(de::Error::invalid_type(de::Unexpected::Enum, &visitor)),
    }
}

struct AsMarked<V>(V);

impl<'de, V: Visitor<'de>> Visitor<'de> for AsMarked<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, tag: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(marked::Opened::after(TAG_MARK, tag)?)
    }
}

/// Reads one of [`VARIANTS`], by its index or its name.
pub struct IsTagged;

impl<'de> DeserializeSeed<'de> for IsTagged {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, variant: D) -> Result<bool, D::Error> {
        variant.deserialize_identifier(self)
    }
}

impl Visitor<'_> for IsTagged {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("whether there is a tag")
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<bool, E> {
        match index {
            0 | 1 => Ok(index == 1),
            _ => Err(E::invalid_value(de::Unexpected::Unsigned(index), &self)),
        }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<bool, E> {
        match name {
            UNTAGGED | TAGGED => Ok(name == TAGGED),
            _ => Err(E::unknown_variant(name, VARIANTS)),
        }
    }
}
