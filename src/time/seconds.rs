//! The content of tag 1, converted to and from counts of a smaller unit by integer arithmetic.

use serde::de::{Deserialize, Deserializer, Unexpected};
use serde::ser::{Serialize, Serializer};

use crate::error::{Error, ErrorKind, Result};
use crate::foreign::Format;
use crate::requests;
use crate::types::integer::{self, FromInteger, Integers};
use crate::wire::rules::float;
use crate::wire::rules::integer::Int;

/// A number of seconds, as the wire has it.
#[derive(Clone, Copy)]
pub enum Seconds {
    Whole(i128),
    /// The bits of a binary64.
    Float(u64),
}

#[cold]
pub fn out_of_range() -> Error {
    Error::new(ErrorKind::OutOfRange, "the time is out of the range of its type")
}

/// `value / 2^shift`, to the nearest and ties to even.
fn round(value: u128, shift: u32) -> u128 {
    match shift {
        0 => value,
        1..128 => {
            let (kept, dropped, half) =
                (value >> shift, value & ((1 << shift) - 1), 1 << (shift - 1));
            kept + u128::from(dropped > half || dropped == half && kept & 1 == 1)
        }
        _ => u128::from(shift == 128 && value > 1 << 127),
    }
}

/// `size * 2^exponent`, to the nearest integer, and negated if `minus`.
pub fn scale(minus: bool, size: u128, exponent: i128) -> Option<i128> {
    let shift = u32::try_from(exponent.unsigned_abs()).unwrap_or(u32::MAX);
    let size = match exponent {
        ..=0 => round(size, shift),
        _ => size.checked_mul(1u128.checked_shl(shift)?)?,
    };
    Int::from_sign_and_size(minus, size).to()
}

impl Seconds {
    /// `count / per_second`: an integer if it is whole, or else the nearest float, which may be whole.
    pub fn nearest(count: i128, per_second: u64) -> Self {
        let (size, per_second) = (count.unsigned_abs(), u128::from(per_second));
        if size % per_second == 0 {
            return Self::Whole(count / per_second as i128);
        }
        // The quotient has far more than 53 bits, so its last can stand for the remainder.
        let zeros = size.leading_zeros();
        let quotient =
            ((size << zeros) / per_second) | u128::from((size << zeros) % per_second != 0);
        let excess = quotient.ilog2() - 52;
        let bits = float::compose(round(quotient, excess), i128::from(excess) - i128::from(zeros));
        let bits = u64::from(count < 0) << 63 | bits.unwrap_or(float::QUIET_NAN);
        float::to_whole(bits).and_then(Int::to).map_or(Self::Float(bits), Self::Whole)
    }

    /// The nearest count of units, ties to even.
    pub fn count(self, per_second: u64) -> Result<i128> {
        let count = match self {
            Self::Whole(seconds) => seconds.checked_mul(per_second.into()),
            Self::Float(bits) if float::is_finite(bits) => {
                let (size, exponent) = float::decompose(bits);
                scale(
                    bits & float::SIGN != 0,
                    u128::from(size) * u128::from(per_second),
                    exponent.into(),
                )
            }
            Self::Float(_) => {
                return Err(Error::new(ErrorKind::OutOfRange, "a time must be finite"));
            }
        };
        count.ok_or_else(out_of_range)
    }
}

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Whole(seconds) => integer::serialize_int(serializer, seconds.into()),
            Self::Float(bits) => serializer.serialize_f64(f64::from_bits(bits)),
        }
    }
}

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Ours {
            requests::ask(deserializer, requests::ANY, Integers::IN_CBOR)
        } else {
            deserializer.deserialize_any(Integers::IN_CBOR)
        }
    }
}

impl FromInteger for Seconds {
    const EXPECTING: &str = "a number of seconds";

    fn from_digits(negative: bool, digits: &[u8]) -> Result<Self> {
        Int::from_digits(negative, digits)
            .and_then(Int::to)
            .map(Self::Whole)
            .ok_or_else(out_of_range)
    }

    fn from_other(found: Unexpected<'_>) -> Option<Result<Self>> {
        if let Unexpected::Float(value) = found {
            Some(Ok(Self::Float(value.to_bits())))
        } else {
            None
        }
    }
}
