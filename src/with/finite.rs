//! An `f32` or an `f64` that is neither infinite nor NaN. Those are `Disallowed` in both
//! directions, in every format.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};

adapter!();

const NOT_FINITE: &str = "the float must be finite";

macro_rules! floats {
    ($($type:ty)*) => {$(
        impl Write<ThisAdapter> for $type {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if self.is_finite() { self.serialize(serializer) } else { Err(Fault::ser(ErrorKind::Disallowed, NOT_FINITE)) }
            }
        }

        impl<'de> Read<'de, ThisAdapter> for $type {
            fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let value = Self::deserialize(deserializer)?;
                if value.is_finite() { Ok(value) } else { Err(Fault::de(ErrorKind::Disallowed, NOT_FINITE)) }
            }
        }
    )*};
}

floats!(f32 f64);
