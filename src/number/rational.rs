//! Fractions: tag 30.

use core::fmt;

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use super::Integer;
use super::natural::Natural;
use super::scaled;
use crate::error::{Error, ErrorKind, Fault, Result};
use crate::types::Tag;

/// A fraction, as tag 30. In a text format such as JSON it is `[numerator, denominator]`.
///
/// Needs the feature `alloc`.
///
/// Equal numbers give equal bytes: it is in lowest terms, with a positive denominator. Every valid
/// form is read, up to 4,096 bytes for each of the two numbers.
///
/// ```
/// use serde_cbor_core::{Rational, to_vec};
///
/// let third = Rational::new(2, -6)?;
/// assert_eq!(third.to_string(), "-1/3");
/// assert_eq!(to_vec(&third)?, [0xd8, 30, 0x82, 0x20, 0x03]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    /// The fraction in its lowest terms. Reducing it takes time that is quadratic in its size.
    ///
    /// # Errors
    ///
    /// Fails with [`OutOfRange`](crate::ErrorKind::OutOfRange) if the denominator is zero, and with
    /// [`SizeLimit`](crate::ErrorKind::SizeLimit) if either number has more than 4,096 bytes.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Result<Self> {
        let (numerator, denominator): (Integer, Integer) = (numerator.into(), denominator.into());
        scaled::check_size(&numerator)?;
        scaled::check_size(&denominator)?;
        let (mut above, mut below) = (numerator.size(), denominator.size());
        if below.is_zero() {
            return Err(Error::new(ErrorKind::OutOfRange, "the denominator is zero"));
        }
        if above.is_zero() {
            return Ok(Self::default());
        }
        Natural::reduce(&mut above, &mut below);
        let numerator =
            Integer::from_size(numerator.is_negative() != denominator.is_negative(), above);
        let denominator = Integer::from_size(false, below);
        // -2^32768 is within the limit, and its absolute value is not.
        scaled::check_size(&numerator).and(scaled::check_size(&denominator))?;
        Ok(Self { numerator, denominator })
    }

    /// The numerator, which has the sign.
    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    /// The denominator, which is positive.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self { numerator: 0.into(), denominator: 1.into() }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}

impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Tag::<30, _>((&self.numerator, &self.denominator)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Tag::<30, (Integer, Integer)>((numerator, denominator)) =
            Tag::deserialize(deserializer)?;
        if denominator.is_negative() {
            return Err(Fault::de(
                ErrorKind::OutOfRange,
                "the denominator in tag 30 must be positive",
            ));
        }
        Self::new(numerator, denominator).map_err(Error::into_de)
    }
}
