//! A `Vec` of `u8` to `u64`, `i8` to `i64`, `half::f16`, `f32` or `f64` as a typed array (RFC 8746):
//! a tag around the elements' bytes.
//!
//! Needs the feature `alloc`.
//!
//! It writes little-endian, and reads both byte orders. The elements are bytes to CBOR, so no
//! preset shortens a float or touches a NaN among them.
//!
//! A typed array of another element type is an error. `vec![1u16]` is written as `69(h'0100')`.

use alloc::vec::Vec;

use half::f16;
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use zerocopy::{Immutable, IntoBytes};

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};
use crate::foreign::Format;
use crate::types::AnyTag;
use crate::types::bytes::WithBytes;
use crate::types::tagged::Tagged;

adapter!();

mod element {
    use super::{DeserializeOwned, Immutable, IntoBytes, Serialize, Vec};

    pub trait Element: Copy + IntoBytes + Immutable {
        /// The little-endian tag, and then the big-endian one if there are two.
        const TAGS: &[u64];
        /// What a text format has for it.
        type Plain: Serialize + DeserializeOwned;

        fn to_plain(self) -> Self::Plain;
        fn from_plain(plain: Self::Plain) -> Self;
        fn swap_bytes(self) -> Self;
        /// None unless `bytes` are a whole number of elements.
        fn all_from_le_bytes(bytes: &[u8]) -> Option<Vec<Self>>;
    }
}
use element::Element;

macro_rules! elements {
    ($($type:ident $tags:expr, $plain:ty, $to:expr, $from:expr;)*) => {$(
        impl Element for $type {
            const TAGS: &[u64] = &$tags;
            type Plain = $plain;

            fn to_plain(self) -> $plain {
                $to(self)
            }

            fn from_plain(plain: $plain) -> Self {
                $from(plain)
            }

            #[inline]
            fn swap_bytes(self) -> Self {
                Self::from_be_bytes(self.to_le_bytes())
            }

            fn all_from_le_bytes(bytes: &[u8]) -> Option<Vec<Self>> {
                let (chunks, rest) = bytes.as_chunks();
                rest.is_empty().then(|| chunks.iter().map(|&chunk| Self::from_le_bytes(chunk)).collect())
            }
        }
    )*};
    ($($type:ident $tags:expr),*) => {
        elements!($($type $tags, $type, core::convert::identity, core::convert::identity;)*);
    };
}

elements!(u8 [64], u16 [69, 65], u32 [70, 66], u64 [71, 67], f32 [85, 81], f64 [86, 82]);
elements!(i8 [72], i16 [77, 73], i32 [78, 74], i64 [79, 75]);
elements!(f16 [84, 80], u16, f16::to_bits, f16::from_bits;);

impl<T: Element> Write<ThisAdapter> for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Text {
            return serializer.collect_seq(self.iter().map(|element| element.to_plain()));
        }
        let swapped: Self;
        let little_endian = if cfg!(target_endian = "little") {
            self
        } else {
            swapped = self.iter().map(|element| element.swap_bytes()).collect();
            &swapped
        };
        let content = serde_bytes::Bytes::new(little_endian.as_slice().as_bytes());
        AnyTag { number: T::TAGS[0], content }.serialize(serializer)
    }
}

impl<'de, T: Element> Read<'de, ThisAdapter> for Vec<T> {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return Ok(Vec::<T::Plain>::deserialize(deserializer)?
                .into_iter()
                .map(T::from_plain)
                .collect());
        }
        let tag = Tagged { numbers: T::TAGS, seed: WithBytes(T::all_from_le_bytes) }
            .deserialize(deserializer)?;
        let Some(mut elements) = tag.1 else {
            let message =
                format_args!("the typed array's length is no multiple of {} bytes", size_of::<T>());
            return Err(Fault::de(ErrorKind::LengthMismatch, message));
        };
        if tag.0 != T::TAGS[0] {
            elements.iter_mut().for_each(|element| *element = element.swap_bytes());
        }
        Ok(elements)
    }
}
