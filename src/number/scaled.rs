//! What decimal fractions and bigfloats share: `[exponent, mantissa]` (RFC 8949 3.4.4).

use serde::de::{Deserialize, DeserializeSeed, Deserializer};
use serde::ser::{Serialize, Serializer};

use super::natural::Natural;
use super::{Integer, MOST_DECIMAL_BYTES};
use crate::error::{Error, ErrorKind, Fault, Remedy, Result};
use crate::types::peek::{AfterPeek, Peeked, peek};
use crate::wire::rules::integer::is_bignum_tag;

/// `mantissa * base^exponent`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scaled {
    pub mantissa: Integer,
    pub exponent: i128,
}

impl Scaled {
    /// The one form of a number: `strip` divides the mantissa by the base as often as it can, and
    /// says how often that was.
    pub fn normalized(
        mantissa: &Integer,
        exponent: i128,
        strip: impl FnOnce(&mut Natural) -> u64,
    ) -> Result<Self> {
        let mut size = mantissa.size();
        if size.is_zero() {
            return Ok(Self::default());
        }
        let exponent = check_exponent(exponent.saturating_add(strip(&mut size).into()))?;
        Ok(Self { mantissa: Integer::from_size(mantissa.is_negative(), size), exponent })
    }
}

/// An exponent is an integer without a tag.
fn check_exponent(exponent: i128) -> Result<i128> {
    if (-1 << 64..1 << 64).contains(&exponent) {
        return Ok(exponent);
    }
    Err(Error::new(ErrorKind::OutOfRange, "the exponent is outside -2^64 to 2^64-1"))
}

/// Refuses a number that would take too long to normalize.
pub fn check_size(number: &Integer) -> Result<()> {
    if number.with_digits(<[u8]>::len) <= MOST_DECIMAL_BYTES {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::SizeLimit,
        "a number of more than 4,096 bytes is too large to normalize",
    )
    .remedy(Remedy::ValueCarriesNumber))
}

impl Serialize for Scaled {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Integer::from(self.exponent), &self.mantissa).serialize(serializer)
    }
}

/// As it is on the wire, not normalized.
impl<'de> Deserialize<'de> for Scaled {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Exponent(exponent), mantissa) = Deserialize::deserialize(deserializer)?;
        Ok(Self { mantissa, exponent })
    }
}

/// Reads the array without a tag, and makes a number of its mantissa and exponent.
pub struct Untagged<T>(pub fn(Integer, i128) -> Result<T>);

impl<'de, T> DeserializeSeed<'de> for Untagged<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        let number = Scaled::deserialize(deserializer)?;
        self.0(number.mantissa, number.exponent).map_err(Error::into_de)
    }
}

struct Exponent(i128);

impl<'de> Deserialize<'de> for Exponent {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        peek(deserializer, ReadExponent)
    }
}

struct ReadExponent;

impl<'de> AfterPeek<'de> for ReadExponent {
    type Value = Exponent;

    fn read<D: Deserializer<'de>>(self, ahead: Peeked, item: D) -> Result<Exponent, D::Error> {
        let exponent = Integer::deserialize(item)?.try_into().unwrap_or(i128::MAX);
        let exponent = check_exponent(exponent).map_err(Error::into_de)?;
        if ahead.and_then(|ahead| ahead.tag).is_some_and(is_bignum_tag) {
            let message = "an exponent must be a plain integer, not a bignum";
            return Err(Fault::de(ErrorKind::TypeMismatch, message));
        }
        Ok(Exponent(exponent))
    }
}
