//! Parses the numbers of diagnostic notation.

use alloc::format;
use alloc::string::String;

use super::indicator::Indicator;
use super::scanner::Scanner;
use super::unsupported;
use crate::error::{Error, ErrorKind, Result};
use crate::number::Integer;
use crate::value::Value;
use crate::wire::rules::float::{self, BINARY16, BINARY32};

impl<'a> Scanner<'a> {
    /// An integer or a float, without its indicator.
    pub fn number(&mut self, obeys_indicators: bool) -> Result<Value> {
        let start = self.rest;
        let is_negative = self.take("-");
        if is_negative && self.take("Infinity") {
            return Ok(Value::Float(f64::NEG_INFINITY));
        }
        match self.rest.as_bytes() {
            [b'0', b'x' | b'X', digits @ ..] if is_hex_float(digits) => {
                let size = self.hex_float()?.ok_or_else(|| self.locate(start, too_large()))?;
                Ok(Value::Float(f64::from_bits(size | (u64::from(is_negative) * float::SIGN))))
            }
            [b'0', b'b' | b'o' | b'x', ..] => self.prefixed_integer(start, obeys_indicators),
            [b'0', b'B' | b'O' | b'X', ..] => Err(unsupported::error(
                self,
                start,
                "a capital in an integer's prefix",
                "write 0b, 0o or 0x",
            )),
            _ => self.decimal(start),
        }
    }

    fn digits(&mut self) -> Result<&'a str> {
        match self.take_while(|c| c.is_ascii_digit()) {
            "" => Err(unsupported::or_expected(self, "a digit")),
            digits => Ok(digits),
        }
    }

    /// The sign and the digits of an exponent, as a number that saturates.
    fn exponent(&mut self) -> Result<i64> {
        let is_negative = !self.take("+") && self.take("-");
        let size = self.digits()?.parse().unwrap_or(i64::MAX);
        Ok(if is_negative { -size } else { size })
    }

    fn decimal(&mut self, start: &'a str) -> Result<Value> {
        self.digits()?;
        let has_point = self.take(".");
        if has_point && self.take_while(|c| c.is_ascii_digit()).is_empty() {
            let what = "a number with no digit after its point";
            return Err(unsupported::error(self, start, what, "write `1.0` for `1.`"));
        }
        let has_exponent = self.take("e") || self.take("E");
        if has_exponent {
            self.exponent()?;
        }
        let text = self.since(start);
        let number = if has_point || has_exponent {
            text.parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(Value::Float)
                .ok_or_else(too_large)
        } else {
            integer(text)
        };
        number.map_err(|error| self.locate(start, error))
    }

    /// In CBOR::Core `_` groups the digits of such an integer. In the working group's draft it
    /// starts an indicator.
    fn prefixed_integer(&mut self, start: &'a str, obeys_indicators: bool) -> Result<Value> {
        self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        let text = self.since(start);
        let grouped = integer(text);
        if let Some((digits, ending)) = text.rfind('_').map(|index| text.split_at(index))
            && matches!(
                Indicator::from_text(ending),
                Some(Indicator::Width(_) | Indicator::Immediate)
            )
            && (obeys_indicators || grouped.is_err())
            && let Ok(number) = digits.parse()
        {
            return Err(self.syntax(start, spellings(digits, &number, ending, grouped.is_ok())));
        }
        grouped.map_err(|error| self.locate(start, error))
    }

    /// The bits of the nearest binary64, unless the number is too large for one.
    fn hex_float(&mut self) -> Result<Option<u64>> {
        let _ = self.take("0x") || self.take("0X");
        let whole = self.take_while(|c| c.is_ascii_hexdigit());
        self.take(".");
        let fraction = self.take_while(|c| c.is_ascii_hexdigit());
        if whole.is_empty() && fraction.is_empty() {
            return Err(self.expected("a hex digit"));
        }
        if !self.take("p") && !self.take("P") {
            return Err(self.expected("`p` and the exponent of a hex float"));
        }
        let (mut mantissa, mut exponent) = (0, i128::from(self.exponent()?));
        exponent -= 4 * fraction.len() as i128;
        for digit in whole.chars().chain(fraction.chars()).filter_map(|c| c.to_digit(16)) {
            if mantissa >> 60 == 0 {
                mantissa = mantissa << 4 | u64::from(digit);
            } else {
                // Far below the bits that are kept, a digit can only break a tie.
                mantissa |= u64::from(digit != 0);
                exponent += 4;
            }
        }
        Ok(nearest(mantissa, exponent))
    }

    /// The rest of `float'…'`.
    pub fn float_bits(&mut self) -> Result<Value> {
        let start = self.rest;
        let bytes = self.hex()?;
        let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        Ok(Value::Float(f64::from_bits(match bytes.len() {
            2 => BINARY16.widen(bits),
            4 => BINARY32.widen(bits),
            8 => bits,
            _ => return Err(self.syntax(start, "expected 4, 8 or 16 hex digits")),
        })))
    }
}

fn integer(text: &str) -> Result<Value> {
    text.parse::<i64>().map(Value::from).or_else(|_| text.parse().map(Value::Integer))
}

fn is_hex_float(digits: &[u8]) -> bool {
    matches!(digits.iter().find(|digit| !digit.is_ascii_hexdigit()), Some(b'.' | b'p' | b'P'))
}

/// The bits of the binary64 nearest to `mantissa * 2^exponent`, with ties to even.
fn nearest(mantissa: u64, exponent: i128) -> Option<u64> {
    let length = i128::from(u64::BITS - mantissa.leading_zeros());
    let last_place = (exponent + length - 53).max(-1074);
    let dropped = (last_place - exponent).clamp(0, 65) as u32;
    let (kept, unit) = (u128::from(mantissa) >> dropped, 1 << dropped);
    let twice_the_rest = 2 * (u128::from(mantissa) % unit);
    let rounds_up = twice_the_rest + (kept & 1) > unit;
    float::compose(kept + u128::from(rounds_up), exponent + i128::from(dropped))
}

#[cold]
fn too_large() -> Error {
    Error::new(ErrorKind::OutOfRange, "the number is too large for a float")
}

/// What to write instead of a prefixed integer's `digits` and an `ending` like an indicator.
#[cold]
fn spellings(digits: &str, number: &Integer, ending: &str, is_also_one_number: bool) -> String {
    let joined = &ending[1..];
    if number.with_digits(<[u8]>::len) > 8 {
        "an integer beyond 64 bits ends like an indicator, which it cannot have (leave out the last `_`, or the indicator)".into()
    } else if is_also_one_number {
        format!(
            "`{digits}{ending}` is ambiguous (write `{digits}{joined}` for one number, or `{number}{ending}` for a number with an indicator)"
        )
    } else {
        format!("an indicator after a prefixed integer is not supported (write `{number}{ending}`)")
    }
}
