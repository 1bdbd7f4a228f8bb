//! A `rust_decimal::Decimal` as tag 4, in the one form that [`Decimal`] has. Needs the feature
//! `rust_decimal`.
//!
//! Trailing zeros are dropped, so 1.50 comes back as 1.5. A number that does not fit 96 bits with
//! at most 28 decimal places is `OutOfRange`, never rounded.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{Error, ErrorKind, Fault};
use crate::foreign::Format;
use crate::number::Decimal;

adapter!();

impl Write<ThisAdapter> for rust_decimal::Decimal {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Text {
            return Serialize::serialize(self, serializer);
        }
        Decimal::new(self.mantissa(), -i64::from(self.scale()))
            .map_err(Error::into_ser)?
            .serialize(serializer)
    }
}

impl<'de> Read<'de, ThisAdapter> for rust_decimal::Decimal {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return Deserialize::deserialize(deserializer);
        }
        let number = Decimal::deserialize(deserializer)?;
        let scale = (-number.exponent()).max(0);
        let exact = number.to_fixed_point(scale).zip(u32::try_from(scale).ok());
        exact
            .and_then(|(mantissa, scale)| Self::try_from_i128_with_scale(mantissa, scale).ok())
            .ok_or_else(|| {
                Fault::de(
                    ErrorKind::OutOfRange,
                    "the number does not fit rust_decimal's Decimal exactly",
                )
            })
    }
}
