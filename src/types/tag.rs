//! Tagged items.

use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer};
use serde::ser::{Serialize, Serializer};

use crate::error::{ErrorKind, Fault};
use crate::foreign::Format;
use crate::types::tagged::{self, Tagged};
use crate::wire::rules::integer::is_bignum_tag;

/// `T` inside tag `N`, and no other tag. In a text format such as JSON it is just `T`.
///
/// Tags 2 and 3 are an error in both directions: those are integers.
///
/// ```
/// use serde_cbor_core::{Tag, from_slice, to_vec};
///
/// type Uri<'a> = Tag<32, &'a str>;
///
/// let bytes = to_vec(&Tag::<32, _>("a:b"))?;
/// assert_eq!(bytes, b"\xd8\x20\x63a:b");
/// assert_eq!(from_slice::<Uri>(&bytes)?.0, "a:b");
/// assert!(from_slice::<Uri>(b"\x63a:b").is_err());
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag<const N: u64, T>(pub T);

/// `T` inside a tag of any number but 2 and 3.
///
/// In a text format such as JSON it is written as just `T`, and cannot be read back.
///
/// ```
/// use serde_cbor_core::{AnyTag, from_slice};
///
/// assert_eq!(from_slice::<AnyTag<u8>>(&[0xc6, 0x05])?, AnyTag { number: 6, content: 5 });
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyTag<T> {
    /// The tag's number.
    pub number: u64,
    /// The item inside the tag.
    pub content: T,
}

const BIGNUM_TAGS: &str = "tags 2 and 3 are integers: use Integer";

impl<const N: u64, T: Serialize> Serialize for Tag<N, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        AnyTag { number: N, content: &self.0 }.serialize(serializer)
    }
}

impl<T: Serialize> Serialize for AnyTag<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_bignum_tag(self.number) {
            Err(Fault::ser(ErrorKind::TypeMismatch, BIGNUM_TAGS))
        } else {
            tagged::serialize(serializer, self.number, &self.content)
        }
    }
}

impl<'de, const N: u64, T: Deserialize<'de>> Deserialize<'de> for Tag<N, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_bignum_tag(N) {
            Err(Fault::de(ErrorKind::TypeMismatch, BIGNUM_TAGS))
        } else if Format::of_deserializer(&deserializer)? == Format::Text {
            T::deserialize(deserializer).map(Self)
        } else {
            Tagged { numbers: &[N], seed: PhantomData }
                .deserialize(deserializer)
                .map(|tag| Self(tag.1))
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for AnyTag<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return Err(Fault::de(
                ErrorKind::TypeMismatch,
                "a text format has no tag number to give AnyTag",
            ));
        }
        let (number, content) =
            Tagged { numbers: &[], seed: PhantomData }.deserialize(deserializer)?;
        Ok(Self { number, content })
    }
}
