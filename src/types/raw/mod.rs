//! One item, kept as its bytes.

mod key;
mod lookup;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::ser::{Serialize, Serializer};

pub use self::key::RawKey;
use crate::error::{Error, ErrorKind, Fault, Remedy};
use crate::foreign::{Format, ciborium, may_be_our_buffer};
use crate::options::Options;
use crate::requests;

/// The exact bytes of one item, borrowed from the input: to check a signature over what was
/// received, to [look inside it](Self::get), or to decode it later.
///
/// It is checked like any item when it is read. It is written as it is if it is already in the form
/// that the options write, and is an error otherwise. To write any form that the options read, use
/// `Received`. Under serde's buffer (`flatten`, untagged and internally tagged enums) the input's
/// bytes are gone, and reading one is an error.
///
/// ```
/// use serde_cbor_core::{RawValue, from_slice};
///
/// let (payload, _signature): (RawValue, u8) = from_slice(&[0x82, 0x81, 0x07, 0x00])?;
/// assert_eq!(payload.as_bytes(), [0x81, 0x07]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// In JSON, postcard and other formats it is its bytes. Writing one through ciborium is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RawValue<'a>(&'a [u8]);

impl<'a> RawValue<'a> {
    /// Checks that `bytes` are one valid item, deterministic or not.
    ///
    /// # Errors
    ///
    /// Fails if [`validate`](Options::validate) does under [`Options::GENERAL`]. Without `alloc`,
    /// that includes an unsorted map of more than 64 entries.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let fixed = |error: Error| error.with_fixed_options(Remedy::RawValueHasFixedLimit);
        Options::GENERAL.validate(bytes).map(|()| Self(bytes)).map_err(fixed)
    }

    /// The item's encoding.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0
    }

    /// A copy that borrows nothing.
    ///
    /// Needs the feature `alloc`.
    #[cfg(feature = "alloc")]
    pub fn into_owned(self) -> RawValueBuf {
        RawValueBuf(self.0.to_vec())
    }
}

/// A [`RawValue`] that owns its bytes, for readers and streams.
///
/// Needs the feature `alloc`.
#[cfg(feature = "alloc")]
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RawValueBuf(Vec<u8>);

#[cfg(feature = "alloc")]
impl RawValueBuf {
    /// Checks that `bytes` are one valid item, deterministic or not.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`RawValue::new`].
    pub fn new(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let bytes: Vec<u8> = bytes.into();
        RawValue::new(&bytes)?;
        Ok(Self(bytes))
    }

    /// The item's encoding.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The same item, borrowed.
    pub fn as_raw_value(&self) -> RawValue<'_> {
        RawValue(&self.0)
    }

    /// The item's encoding.
    pub fn into_vec(self) -> Vec<u8> {
        self.0
    }
}

#[cfg(feature = "alloc")]
impl From<RawValue<'_>> for RawValueBuf {
    fn from(raw: RawValue<'_>) -> Self {
        raw.into_owned()
    }
}

impl AsRef<[u8]> for RawValue<'_> {
    fn as_ref(&self) -> &[u8] {
        self.0
    }
}

#[cfg(feature = "alloc")]
impl AsRef<[u8]> for RawValueBuf {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// In other formats, the bytes. ciborium cannot take an encoded item, and gives an error.
impl Serialize for RawValue<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer).ok() == Some(Format::Ciborium) {
            return Err(ciborium::unwritable("a RawValue"));
        }
        serializer.serialize_newtype_struct(requests::RAW, serde_bytes::Bytes::new(self.0))
    }
}

#[cfg(feature = "alloc")]
impl Serialize for RawValueBuf {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_raw_value().serialize(serializer)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for RawValue<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        requests::ask(deserializer, requests::RAW, RawVisitor::<&[u8]>(PhantomData)).map(Self)
    }
}

#[cfg(feature = "alloc")]
impl<'de> Deserialize<'de> for RawValueBuf {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        requests::ask(deserializer, requests::RAW, RawVisitor::<Vec<u8>>(PhantomData)).map(Self)
    }
}

/// Reads an item's bytes into `B`.
struct RawVisitor<B>(PhantomData<B>);

impl<'de, B: serde_bytes::Deserialize<'de> + AsRef<[u8]>> Visitor<'de> for RawVisitor<B> {
    type Value = B;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an encoded item")
    }

    fn visit_borrowed_bytes<E: de::Error>(self, item: &'de [u8]) -> Result<B, E> {
        B::deserialize(de::value::BorrowedBytesDeserializer::new(item))
    }

    fn visit_bytes<E: de::Error>(self, item: &[u8]) -> Result<B, E> {
        B::deserialize(de::value::BytesDeserializer::new(item))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<B, D::Error> {
        if may_be_our_buffer(&deserializer) {
            let message = "a RawValue cannot be read under flatten or in an untagged or internally tagged enum: use Value";
            return Err(Fault::de(ErrorKind::TypeMismatch, message));
        }
        let bytes = B::deserialize(deserializer)?;
        RawValue::new(bytes.as_ref()).map_err(Error::into_de)?;
        Ok(bytes)
    }
}
