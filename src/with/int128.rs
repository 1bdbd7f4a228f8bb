//! An `i128` or a `u128` that also works under serde's buffer (`flatten`, untagged and internally
//! tagged enums), which has no 128-bit integers. The bytes are the same as without it.
//!
//! serde_with's `DefaultOnError`, `VecSkipError` and similar adapters also use that buffer, and
//! would hide the error. Use `Integer` with those, because only `LEGACY` gives them a bare `u128`
//! or `i128`.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
//! #[serde(tag = "t")]
//! enum Event {
//!     Paid {
//!         #[serde(with = "serde_cbor_core::with::int128")]
//!         amount: u128,
//!     },
//! }
//!
//! let event = Event::Paid { amount: u128::MAX };
//! assert_eq!(serde_cbor_core::from_slice::<Event>(&serde_cbor_core::to_vec(&event)?)?, event);
//! # Ok::<(), serde_cbor_core::Error>(())
//! ```

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{Error, ErrorKind};
use crate::foreign::Format;
use crate::requests;
use crate::types::integer::{self, FromInteger, Integers};
use crate::wire::rules::integer::Int;

adapter!();

macro_rules! integers {
    ($($type:ident)*) => {$(
        impl Write<ThisAdapter> for $type {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if Format::of_serializer(&serializer)? != Format::Ours {
                    return self.serialize(serializer);
                }
                integer::serialize_int(serializer, Int::from(*self))
            }
        }

        impl<'de> Read<'de, ThisAdapter> for $type {
            fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if Format::of_deserializer(&deserializer)? != Format::Ours {
                    return Self::deserialize(deserializer);
                }
                requests::ask(deserializer, requests::INTEGER, Integers::IN_CBOR)
            }
        }

        impl FromInteger for $type {
            fn from_digits(negative: bool, digits: &[u8]) -> Result<Self, Error> {
                let message = concat!("the integer does not fit ", stringify!($type));
                let value = Int::from_digits(negative, digits).and_then(Int::to);
                value.ok_or_else(|| Error::new(ErrorKind::OutOfRange, message))
            }
        }
    )*};
}

integers!(i128 u128);
