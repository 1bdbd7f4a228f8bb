//! Decimal fractions: tag 4.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;
use core::num::IntErrorKind;
use core::str::FromStr;

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use super::Integer;
use super::natural::Natural;
use super::scaled::{self, Scaled, Untagged};
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::Format;
use crate::types::Tag;

/// `mantissa * 10^exponent`, as tag 4. In a text format such as JSON it is a string.
///
/// Needs the feature `alloc`.
///
/// Equal numbers give equal bytes: the mantissa has no trailing zero digit, and zero is `[0, 0]`.
/// So 1.50 and 1.5 are one value. Every valid form is read, up to a mantissa of 4,096 bytes.
///
/// ```
/// use serde_cbor_core::{Decimal, to_vec};
///
/// let price: Decimal = "273.150".parse()?;
/// assert_eq!(to_vec(&price)?, [0xc4, 0x82, 0x21, 0x19, 0x6a, 0xb3]);
/// assert_eq!(price, Decimal::new(27315, -2)?);
/// assert_eq!(price.to_string(), "273.15");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// An exponent from -2^64 to 2^64-1 is carried as it is, and never expanded. An exponent that is
/// written as a bignum is an error (RFC 8949 3.4.4), except inside serde's buffer or inside a tag
/// that `LENIENT` skips, where only its value can be seen.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Decimal(Scaled);

impl Decimal {
    /// Reads the content of tag 4, as a time's key 4 holds it.
    pub(crate) const UNTAGGED: Untagged<Self> = Untagged(Self::new);

    /// The number `mantissa * 10^exponent`.
    ///
    /// # Errors
    ///
    /// Fails with [`SizeLimit`](crate::ErrorKind::SizeLimit) if the mantissa has more than 4,096
    /// bytes. Fails with [`OutOfRange`](crate::ErrorKind::OutOfRange) if the exponent is outside
    /// -2^64 to 2^64-1 once the mantissa's trailing zeros are added to it.
    pub fn new(mantissa: impl Into<Integer>, exponent: impl Into<i128>) -> Result<Self> {
        let mantissa: Integer = mantissa.into();
        scaled::check_size(&mantissa)?;
        Scaled::normalized(&mantissa, exponent.into(), strip_zeros).map(Self)
    }

    /// The mantissa, which is no multiple of ten unless it is zero.
    pub fn mantissa(&self) -> &Integer {
        &self.0.mantissa
    }

    /// The exponent.
    pub fn exponent(&self) -> i128 {
        self.0.exponent
    }

    /// The nearest float, which is infinite or zero for a number beyond its range.
    pub fn to_f64(&self) -> f64 {
        format!("{}e{}", self.mantissa(), self.exponent()).parse().unwrap_or(f64::NAN)
    }

    /// The number times `10^scale`, if that is whole and fits.
    pub(crate) fn to_fixed_point(&self, scale: i128) -> Option<i128> {
        let factor = 10i128.checked_pow(u32::try_from(self.exponent() + scale).ok()?)?;
        i128::try_from(self.mantissa()).ok()?.checked_mul(factor)
    }
}

fn strip_zeros(size: &mut Natural) -> u64 {
    let mut count = 0;
    for digits in [19, 1] {
        let mut quotient = size.clone();
        while quotient.div_rem(10u64.pow(digits)) == 0 {
            size.clone_from(&quotient);
            count += u64::from(digits);
        }
    }
    count
}

/// With a point where that takes at most 20 zeros, and with an exponent otherwise.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_ZEROS: i128 = 20;
        let signed = self.mantissa().to_string();
        let digits = signed.trim_start_matches('-');
        let (exponent, point) = (self.exponent(), digits.len() as i128 + self.exponent());
        let text = if exponent > MOST_ZEROS || point < -MOST_ZEROS {
            format!("{digits}e{exponent}")
        } else if exponent >= 0 {
            format!("{digits}{}", "0".repeat(exponent as usize))
        } else if point > 0 {
            format!("{}.{}", &digits[..point as usize], &digits[point as usize..])
        } else {
            format!("0.{}{digits}", "0".repeat(-point as usize))
        };
        f.pad_integral(!self.mantissa().is_negative(), "", &text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decimal({self})")
    }
}

/// Reads digits with an optional sign, point and exponent, such as `-1.5e3`.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let syntax =
            || Error::new(ErrorKind::Syntax, "expected a decimal number, such as -1.5 or 15e-1");
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (number, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits: String = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(syntax());
        }
        let exponent: i128 =
            exponent.parse().or_else(|error: core::num::ParseIntError| match error.kind() {
                IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => Ok(i128::MAX),
                _ => Err(syntax()),
            })?;
        let significant = digits.trim_end_matches('0');
        let shift = (digits.len() - significant.len()) as i128 - fraction.len() as i128;
        let sign = if text.starts_with('-') { "-" } else { "" };
        Self::new(
            format!("{sign}0{significant}").parse::<Integer>()?,
            exponent.saturating_add(shift),
        )
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Text {
            return serializer.collect_str(self);
        }
        Tag::<4, _>(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return String::deserialize(deserializer)?.parse().map_err(Error::into_de);
        }
        let Tag::<4, Scaled>(number) = Tag::deserialize(deserializer)?;
        Self::new(number.mantissa, number.exponent).map_err(Error::into_de)
    }
}
