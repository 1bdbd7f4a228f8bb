//! Bigfloats: tag 5.

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use super::Integer;
use super::scaled::{Scaled, Untagged};
use crate::error::{Error, ErrorKind, Result};
use crate::types::Tag;
use crate::wire::rules::float;
use crate::wire::rules::integer::Int;

/// `mantissa * 2^exponent`, as tag 5. In a text format such as JSON it is `[exponent, mantissa]`.
///
/// Needs the feature `alloc`.
///
/// Equal numbers give equal bytes: the mantissa is odd, and zero is `[0, 0]`. Every valid form is read.
///
/// ```
/// use serde_cbor_core::{BigFloat, to_vec};
///
/// let number = BigFloat::try_from(1.5)?;
/// assert_eq!(to_vec(&number)?, [0xc5, 0x82, 0x20, 0x03]);
/// assert_eq!(f64::try_from(&number)?, 1.5);
/// assert!(f64::try_from(&BigFloat::new(1, 5000)?).is_err());
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// The exponent follows the same rules as that of a [`Decimal`](crate::Decimal).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BigFloat(Scaled);

impl BigFloat {
    /// Reads the content of tag 5, as a time's key 5 holds it.
    pub(crate) const UNTAGGED: Untagged<Self> = Untagged(Self::new);

    /// The number `mantissa * 2^exponent`.
    ///
    /// # Errors
    ///
    /// Fails with [`OutOfRange`](crate::ErrorKind::OutOfRange) if the exponent is outside -2^64 to
    /// 2^64-1 once the mantissa's trailing zero bits are added to it.
    pub fn new(mantissa: impl Into<Integer>, exponent: impl Into<i128>) -> Result<Self> {
        let number = Scaled::normalized(&mantissa.into(), exponent.into(), |size| {
            let zeros = size.trailing_zeros().unwrap_or(0);
            size.shift_right(zeros);
            zeros
        });
        number.map(Self)
    }

    /// The mantissa, which is odd unless it is zero.
    pub fn mantissa(&self) -> &Integer {
        &self.0.mantissa
    }

    /// The exponent.
    pub fn exponent(&self) -> i128 {
        self.0.exponent
    }
}

/// Fails for the infinities and NaN. Both zeros become the one zero.
impl TryFrom<f64> for BigFloat {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        if !value.is_finite() {
            return Err(Error::new(ErrorKind::OutOfRange, "a bigfloat cannot be infinite or NaN"));
        }
        let (size, exponent) = float::decompose(value.to_bits());
        Self::new(Integer::from_int(Int::from_sign_and_size(value < 0.0, size.into())), exponent)
    }
}

/// Fails unless the float is exact.
impl TryFrom<&BigFloat> for f64 {
    type Error = Error;

    fn try_from(number: &BigFloat) -> Result<Self> {
        let bits = i64::try_from(number.mantissa()).ok().and_then(|mantissa| {
            Some(
                u64::from(mantissa < 0) << 63
                    | float::compose(mantissa.unsigned_abs().into(), number.exponent())?,
            )
        });
        bits.map(Self::from_bits).ok_or_else(|| {
            Error::new(ErrorKind::OutOfRange, "the bigfloat does not fit f64 exactly")
        })
    }
}

/// Fails unless the float is exact.
impl TryFrom<BigFloat> for f64 {
    type Error = Error;

    fn try_from(number: BigFloat) -> Result<Self> {
        Self::try_from(&number)
    }
}

impl Serialize for BigFloat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Tag::<5, _>(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for BigFloat {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Tag::<5, Scaled>(number) = Tag::deserialize(deserializer)?;
        Self::new(number.mantissa, number.exponent).map_err(Error::into_de)
    }
}
