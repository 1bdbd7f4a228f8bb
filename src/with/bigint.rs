//! A `num_bigint::BigInt` or `BigUint` as an integer, or beyond 64 bits as tag 2 or 3. Needs the
//! feature `num-bigint`.

use num_bigint::{BigInt, BigUint, Sign};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};
use crate::foreign::Format;
use crate::number::Integer;

adapter!();

impl Write<ThisAdapter> for BigInt {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Text {
            return self.serialize(serializer);
        }
        let (sign, magnitude) = self.to_bytes_be();
        Integer::from_sign_and_magnitude(sign == Sign::Minus, &magnitude).serialize(serializer)
    }
}

impl Write<ThisAdapter> for BigUint {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Text {
            return self.serialize(serializer);
        }
        Integer::from_digits(false, &self.to_bytes_be()).serialize(serializer)
    }
}

impl<'de> Read<'de, ThisAdapter> for BigInt {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return Self::deserialize(deserializer);
        }
        let integer = Integer::deserialize(deserializer)?;
        Ok(Self::from_bytes_be(
            if integer.is_negative() { Sign::Minus } else { Sign::Plus },
            &integer.magnitude(),
        ))
    }
}

impl<'de> Read<'de, ThisAdapter> for BigUint {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return Self::deserialize(deserializer);
        }
        let integer: BigInt = deserialize(deserializer)?;
        integer.try_into().map_err(|_| {
            Fault::de(ErrorKind::OutOfRange, "a negative integer does not fit BigUint")
        })
    }
}
