//! Integers as text. Conversion to and from decimal is quadratic, so its size is limited.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::str::FromStr;

use super::Integer;
use super::natural::Natural;
use crate::error::{Error, ErrorKind, Remedy, Result};

/// Beyond this many bytes an integer prints in hex.
pub const MOST_DECIMAL_BYTES: usize = 4096;
/// Beyond this many digits decimal text is refused. It covers all that is printed in decimal.
const MOST_DECIMAL_DIGITS: usize = 10_000;
/// As many digits as fit a limb.
const CHUNK_DIGITS: usize = 19;

/// In decimal; beyond 4,096 bytes in hex, with `0x`.
impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(int) = self.int() {
            return int.fmt(f);
        }
        let mut text = String::new();
        if self.with_digits(<[u8]>::len) > MOST_DECIMAL_BYTES {
            text.push_str("0x");
            self.magnitude().iter().try_for_each(|byte| write!(text, "{byte:02x}"))?;
        } else {
            let (mut size, mut chunks) = (self.size(), Vec::new());
            while !size.is_zero() {
                chunks.push(size.div_rem(10u64.pow(CHUNK_DIGITS as u32)));
            }
            for chunk in chunks.iter().rev() {
                let width = if text.is_empty() { 0 } else { CHUNK_DIGITS };
                write!(text, "{chunk:0width$}")?;
            }
        }
        f.pad_integral(!self.is_negative(), "", &text)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads an optional sign, then up to 10,000 decimal digits, or any number of digits after `0x`,
/// `0o` or `0b`, where `_` may stand between them.
impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let size = match unsigned.split_at_checked(2) {
            Some(("0x", digits)) => from_bits(digits, 4),
            Some(("0o", digits)) => from_bits(digits, 3),
            Some(("0b", digits)) => from_bits(digits, 1),
            _ => from_decimal(unsigned)?,
        };
        let size =
            size.ok_or_else(|| Error::new(ErrorKind::Syntax, "expected the digits of an integer"))?;
        Ok(Self::from_size(text.starts_with('-'), size))
    }
}

fn from_decimal(digits: &str) -> Result<Option<Natural>> {
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Ok(None);
    }
    let digits = digits.trim_start_matches('0').as_bytes();
    if digits.len() > MOST_DECIMAL_DIGITS {
        return Err(Error::new(
            ErrorKind::SizeLimit,
            "a decimal number has more than 10,000 digits",
        )
        .remedy(Remedy::IntegerInHex));
    }
    let mut size = Natural::default();
    for chunk in digits.chunks(CHUNK_DIGITS) {
        let value = chunk.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
        size.mul_add(10u64.pow(chunk.len() as u32), value);
    }
    Ok(Some(size))
}

/// Reads digits of `width` bits each.
fn from_bits(digits: &str, width: u32) -> Option<Natural> {
    if digits.is_empty() || digits.starts_with('_') || digits.ends_with('_') {
        return None;
    }
    let (mut bytes, mut pending, mut count) = (Vec::new(), 0, 0);
    for digit in digits.chars().rev().filter(|&digit| digit != '_') {
        pending |= digit.to_digit(1 << width)? << count;
        count += width;
        if count >= 8 {
            bytes.push(pending as u8);
            (pending, count) = (pending >> 8, count - 8);
        }
    }
    bytes.push(pending as u8);
    bytes.reverse();
    Some(Natural::from_be_bytes(&bytes))
}
