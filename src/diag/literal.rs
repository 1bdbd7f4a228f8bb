//! Parses the literals of diagnostic notation: numbers, strings and encoding indicators.

use alloc::string::String;
use alloc::vec::Vec;

use super::scanner::{Place, Scanner};
use crate::error::{Error, ErrorKind, Result};
use crate::value::Value;
use crate::wire::rules::float::{self, BINARY16, BINARY32};

impl Scanner<'_> {
    /// Drops `_0` to `_3` and `_i`, and a lone `_` where a length `may_be_indefinite`.
    pub fn indicator(&mut self, may_be_indefinite: bool) -> Result<()> {
        let start = self.rest;
        if !start.starts_with('_') {
            return Ok(());
        }
        match self.take_while(|c| c.is_ascii_alphanumeric() || c == '_') {
            "_0" | "_1" | "_2" | "_3" | "_i" => Ok(()),
            "_" if may_be_indefinite => Ok(()),
            _ => Err(self.syntax(start, "expected an encoding indicator, _0 to _3 (`_` groups digits only after 0b, 0o or 0x)")),
        }
    }

    fn digits(&mut self) -> Result<()> {
        if self.take_while(|c| c.is_ascii_digit()).is_empty() {
            Err(self.expected("a digit"))
        } else {
            Ok(())
        }
    }

    /// An integer or a float, without its indicator.
    pub fn number(&mut self) -> Result<Value> {
        let start = self.rest;
        if self.take("-") && self.take("Infinity") {
            return Ok(Value::Float(f64::NEG_INFINITY));
        }
        let mut is_float = false;
        if self.take("0b") || self.take("0o") || self.take("0x") {
            self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        } else {
            self.digits()?;
            if self.take(".") {
                is_float = true;
                self.digits()?;
            }
            if self.take("e") || self.take("E") {
                is_float = true;
                let _ = self.take("+") || self.take("-");
                self.digits()?;
            }
        }
        let text = self.since(start);
        let number = if is_float {
            let finite = text.parse().ok().filter(|value: &f64| value.is_finite());
            finite.map(Value::Float).ok_or_else(|| {
                Error::new(ErrorKind::OutOfRange, "the number is too large for a float")
            })
        } else {
            text.parse::<i64>().map(Value::from).or_else(|_| text.parse().map(Value::Integer))
        };
        number.map_err(|error| self.locate(start, error))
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

    /// The rest of `h'…'`.
    pub fn hex(&mut self) -> Result<Vec<u8>> {
        let (bytes, spare_bits, _) = self.packed(Place::InHex, 4, |c| c.to_digit(16))?;
        if spare_bits != 0 {
            return Err(self.expected("a second hex digit"));
        }
        if self.take("'") { Ok(bytes) } else { Err(self.expected("a hex digit or `'`")) }
    }

    /// The rest of `b64'…'`, in either alphabet.
    pub fn base64(&mut self) -> Result<Vec<u8>> {
        let (bytes, spare_bits, spare) = self.packed(Place::InBase64, 6, |c| match c {
            'A'..='Z' => Some(u32::from(c) - u32::from('A')),
            'a'..='z' => Some(u32::from(c) - u32::from('a') + 26),
            '0'..='9' => Some(u32::from(c) - u32::from('0') + 52),
            '+' | '-' => Some(62),
            '/' | '_' => Some(63),
            _ => None,
        })?;
        if spare_bits == 6 || spare != 0 {
            return Err(self.expected("another base64 digit to complete a byte"));
        }
        for _ in 0..spare_bits / 2 {
            self.take("=");
            self.skip_comments(Place::InBase64)?;
        }
        if self.take("'") { Ok(bytes) } else { Err(self.expected("a base64 digit or `'`")) }
    }

    /// Packs digits of `width` bits into bytes. Also gives the number and value of the bits left over.
    fn packed(
        &mut self,
        place: Place,
        width: u32,
        digit: fn(char) -> Option<u32>,
    ) -> Result<(Vec<u8>, u32, u32)> {
        let (mut bytes, mut count, mut pending) = (Vec::new(), 0, 0);
        let next = |text: &Self| text.rest.chars().next().and_then(digit);
        self.skip_comments(place)?;
        while let Some(value) = next(self) {
            (count, pending) = (count + width, pending << width | value);
            if count >= 8 {
                count -= 8;
                bytes.push((pending >> count) as u8);
                pending &= (1 << count) - 1;
            }
            self.take_char();
            if next(self).is_none() {
                self.skip_comments(place)?;
            }
        }
        Ok((bytes, count, pending))
    }

    /// The rest of a string that `quote` ends.
    pub fn quoted(&mut self, quote: char) -> Result<String> {
        let (start, mut text) = (self.rest, String::new());
        loop {
            text.push_str(self.take_while(|c| c != quote && c != '\\' && c != '\r'));
            match self.take_char() {
                Some('\\') => text.extend(self.escape()?),
                Some('\r') => {
                    self.take("\n");
                    text.push('\n');
                }
                Some(_) => return Ok(text),
                None => {
                    return Err(self.syntax(
                        start,
                        format_args!("expected a `{quote}` to end the string that starts"),
                    ));
                }
            }
        }
    }

    /// What follows a backslash. A line break gives nothing.
    fn escape(&mut self) -> Result<Option<char>> {
        let start = self.rest;
        if self.take("\r\n") || self.take("\r") || self.take("\n") {
            return Ok(None);
        }
        Ok(Some(match self.take_char() {
            Some(c @ ('\'' | '"' | '\\' | '/')) => c,
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => {
                let first = self.code_unit()?;
                let second = if (0xd800..0xdc00).contains(&first) && self.take("\\u") {
                    self.code_unit()?
                } else {
                    0
                };
                let decoded = char::decode_utf16([first, second]).next().and_then(Result::ok);
                decoded
                    .ok_or_else(|| self.syntax(start, "expected both halves of a surrogate pair"))?
            }
            _ => {
                return Err(self.syntax(
                    start,
                    "expected one of ' \" \\ / b f n r t u, or a line break, after the backslash",
                ));
            }
        }))
    }

    fn code_unit(&mut self) -> Result<u16> {
        let digits = self
            .rest
            .get(..4)
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let unit = unit.ok_or_else(|| self.expected("four hex digits"))?;
        self.rest = &self.rest[4..];
        Ok(unit)
    }
}

/// The value of a word such as `true`.
pub fn keyword(word: &str) -> Option<Value> {
    Some(match word {
        "false" => Value::Bool(false),
        "true" => Value::Bool(true),
        "null" => Value::Null,
        "undefined" => Value::Simple(crate::types::Simple::UNDEFINED),
        "NaN" => Value::Float(f64::from_bits(float::QUIET_NAN)),
        "Infinity" => Value::Float(f64::INFINITY),
        _ => return None,
    })
}
