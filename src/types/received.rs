//! A decoded value, together with the bytes that it came from.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Deref;

use serde::de::{Deserialize, DeserializeOwned, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::ser::{Serialize, Serializer};
use serde_bytes::{ByteBuf, Bytes};

use crate::de::lend::Transient;
use crate::error::{Error, ErrorKind, Fault, Remedy};
use crate::foreign::{Format, ciborium, may_be_our_buffer};
use crate::options::Options;
use crate::requests;

/// A decoded `T` with the exact bytes that it came from: to check a signature or a hash over what was
/// sent, and to send the same bytes on.
///
/// Needs the feature `alloc`.
///
/// It is written as those bytes, under any options that would read them. So [`Options::GENERAL`]
/// writes whatever was received, and [`to_vec_cde`](crate::to_vec_cde) still gives CDE or an error.
/// As a map's key or a set's member it must be in its deterministic form.
///
/// ```
/// use serde_cbor_core::{Options, Received, to_vec_cde};
///
/// // [_ 1, 2]
/// let sent = [0x9f, 0x01, 0x02, 0xff];
/// let list: Received<Vec<u8>> = Options::GENERAL.from_slice(&sent)?;
/// assert_eq!((list.len(), list.as_bytes()), (2, &sent[..]));
///
/// assert_eq!(Options::GENERAL.to_vec(&list)?, sent);
/// assert!(to_vec_cde(&list).is_err());
/// assert_eq!(to_vec_cde(&*list)?, [0x82, 0x01, 0x02]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// It is compared, ordered and hashed by its bytes. The value cannot be changed in place: take it
/// with [`into_inner`](Self::into_inner), and make a new one with [`from_value`](Self::from_value).
///
/// Under serde's buffer (`flatten`, untagged and internally tagged enums) the input's bytes are gone,
/// and reading one is an error. So is reading or writing one through ciborium. In any other format it
/// is its bytes, from which the value is decoded again under [`Options::GENERAL`].
///
/// A `Received` cannot be the whole content of a variant of `cbor_enum(field = …)`, because that
/// content shares its map with the deciding field. Put it around the enum.
///
/// Writing checks the bytes as [`Options::validate`] does, so it neither looks inside a byte string
/// nor asks what `T` is. If the value needed one of `LENIENT`'s conversions, or holds an embedded
/// item that is not deterministic, read the output with the options that read the original. Only
/// the outermost `Received` is checked, at most twice. The keys of a map that lies wholly inside a
/// `Received` stay as they came.
#[derive(Clone, Debug)]
pub struct Received<T> {
    value: T,
    bytes: Box<[u8]>,
}

impl<T> Received<T> {
    /// Encodes `value` with `options`, and keeps both.
    ///
    /// ```
    /// use serde_cbor_core::{Options, Received};
    ///
    /// let payload = Received::from_value((1, "a"), Options::CDE)?;
    /// assert_eq!(payload.as_bytes(), b"\x82\x01\x61a");
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if [`Options::to_vec`] does.
    pub fn from_value(value: T, options: Options) -> Result<Self, Error>
    where
        T: Serialize,
    {
        Ok(Self { bytes: options.to_vec(&value)?.into(), value })
    }

    /// Decodes `bytes`, which must be one item, with `options`, and keeps both. For a `T` that
    /// borrows, use [`Options::from_slice`].
    ///
    /// ```
    /// use serde_cbor_core::{Options, Received};
    ///
    /// assert_eq!(*Received::<u8>::from_bytes([0x18, 0x05], Options::GENERAL)?, 5);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if [`Options::from_slice`] does.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, options: Options) -> Result<Self, Error>
    where
        T: DeserializeOwned,
    {
        let bytes: Vec<u8> = bytes.into();
        let value = crate::de::Deserializer::with_options(&bytes, options).only_item()?;
        Ok(Self { value, bytes: bytes.into() })
    }

    /// The encoding that the value came from.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The value, without the bytes.
    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> Deref for Received<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> PartialEq for Received<T> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl<T> Eq for Received<T> {}

impl<T> PartialOrd for Received<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Received<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bytes.cmp(&other.bytes)
    }
}

impl<T> Hash for Received<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes.hash(state);
    }
}

impl<T> Serialize for Received<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer).ok() == Some(Format::Ciborium) {
            return Err(ciborium::unwritable("a Received"));
        }
        serializer.serialize_newtype_struct(requests::RECEIVED, Bytes::new(&self.bytes))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Received<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        requests::ask(deserializer, requests::RECEIVED, ReceivedVisitor(PhantomData))
    }
}

struct ReceivedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ReceivedVisitor<T> {
    type Value = Received<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an item and its encoding")
    }

    /// Our decoder's answer.
    fn visit_map<A: MapAccess<'de>>(self, mut answer: A) -> Result<Received<T>, A::Error> {
        answer.next_key::<IgnoredAny>()?;
        let value = answer.next_value()?;
        answer.next_key::<IgnoredAny>()?;
        Ok(Received { value, bytes: answer.next_value::<ByteBuf>()?.into_vec().into() })
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<Received<T>, D::Error> {
        if may_be_our_buffer(&other) {
            let message = "a Received cannot be read under flatten or in an untagged or internally tagged enum: put it around the whole struct or enum";
            return Err(Fault::de(ErrorKind::TypeMismatch, message));
        }
        // A byte string there is an item of its own, and not the encoding of another.
        if Format::of_deserializer(&other).ok() == Some(Format::Ciborium) {
            let message = "ciborium cannot read a Received: use this crate's decoder";
            return Err(Fault::de(ErrorKind::TypeMismatch, message));
        }
        let bytes = ByteBuf::deserialize(other)?.into_vec();
        let value = crate::de::Deserializer::<Transient>::over(&bytes, Options::GENERAL)
            .only_item()
            .map_err(|error| error.with_fixed_options(Remedy::ReceivedHasFixedOptions).into_de())?;
        Ok(Received { value, bytes: bytes.into() })
    }
}
