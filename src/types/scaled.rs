//! What decimal fractions and bigfloats share: `[exponent, mantissa]` (RFC 8949 3.4.4).

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use crate::error::{Error, ErrorKind, Result};
use crate::value::natural::Natural;
use crate::value::{Integer, MOST_DECIMAL_BYTES};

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
    .remedy("Value or Tag carries it as it is"))
}

impl Serialize for Scaled {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Integer::from(self.exponent), &self.mantissa).serialize(serializer)
    }
}

/// As it is on the wire, not normalized.
impl<'de> Deserialize<'de> for Scaled {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (exponent, mantissa) = <(Integer, Integer)>::deserialize(deserializer)?;
        let exponent =
            check_exponent(exponent.try_into().unwrap_or(i128::MAX)).map_err(Error::into_de)?;
        Ok(Self { mantissa, exponent })
    }
}
