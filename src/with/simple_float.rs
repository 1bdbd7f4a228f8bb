//! An `f32` or an `f64` that is finite, infinite, or the NaN that encodes as `f97e00`. A NaN with a
//! sign or a payload is `Disallowed` in both directions, in every format.
//!
//! It is [`NonFinite::Simple`](crate::NonFinite::Simple) for one field.
//!
//! ```
//! use serde_cbor_core::{to_vec, with};
//!
//! #[derive(serde::Serialize)]
//! struct Level(#[serde(with = "with::simple_float")] f64);
//!
//! assert_eq!(to_vec(&Level(f64::INFINITY))?, [0xf9, 0x7c, 0x00]);
//! assert!(to_vec(&Level(f64::from_bits(0x7ff8_0000_0000_0001))).is_err());
//! # Ok::<(), serde_cbor_core::Error>(())
//! ```

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};
use crate::wire::rules::float::{self, BINARY32};

adapter!();

const NOT_SIMPLE: &str = "the float must not be a NaN with a sign or a payload";

fn is_simple_single(value: f32) -> bool {
    float::is_simple(BINARY32.widen(value.to_bits().into()))
}

fn is_simple_double(value: f64) -> bool {
    float::is_simple(value.to_bits())
}

macro_rules! floats {
    ($($type:ty: $is_simple:ident)*) => {$(
        impl Write<ThisAdapter> for $type {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if $is_simple(*self) { self.serialize(serializer) } else { Err(Fault::ser(ErrorKind::Disallowed, NOT_SIMPLE)) }
            }
        }

        impl<'de> Read<'de, ThisAdapter> for $type {
            fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let value = Self::deserialize(deserializer)?;
                if $is_simple(value) { Ok(value) } else { Err(Fault::de(ErrorKind::Disallowed, NOT_SIMPLE)) }
            }
        }
    )*};
}

floats!(f32: is_simple_single f64: is_simple_double);
