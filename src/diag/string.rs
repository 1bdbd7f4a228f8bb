//! Parses the quoted strings of diagnostic notation: text, hex and base64.

use alloc::string::String;
use alloc::vec::Vec;

use super::scanner::{Place, Scanner};
use super::unsupported::in_digits_or_expected;
use crate::error::Result;
use crate::value::Value;

impl Scanner<'_> {
    /// Text or a byte string, without its indicator.
    pub fn string(&mut self) -> Result<Value> {
        if self.take("\"") {
            self.quoted('"').map(Value::Text)
        } else if self.take("'") {
            self.quoted('\'').map(|text| Value::Bytes(text.into_bytes()))
        } else if self.take("h'") {
            self.hex().map(Value::Bytes)
        } else if self.take("b64'") {
            self.base64().map(Value::Bytes)
        } else {
            Err(self.expected("a string"))
        }
    }

    /// The rest of `h'…'`.
    pub fn hex(&mut self) -> Result<Vec<u8>> {
        let (bytes, spare_bits, _) = self.packed(Place::InHex, 4, |c| c.to_digit(16))?;
        if spare_bits != 0 {
            return Err(in_digits_or_expected(self, "a second hex digit"));
        }
        if self.take("'") {
            Ok(bytes)
        } else {
            Err(in_digits_or_expected(self, "a hex digit or `'`"))
        }
    }

    /// The rest of `b64'…'`, in either alphabet.
    fn base64(&mut self) -> Result<Vec<u8>> {
        let (bytes, spare_bits, spare) = self.packed(Place::InBase64, 6, |c| match c {
            'A'..='Z' => Some(u32::from(c) - u32::from('A')),
            'a'..='z' => Some(u32::from(c) - u32::from('a') + 26),
            '0'..='9' => Some(u32::from(c) - u32::from('0') + 52),
            '+' | '-' => Some(62),
            '/' | '_' => Some(63),
            _ => None,
        })?;
        if spare_bits == 6 || spare != 0 {
            return Err(in_digits_or_expected(self, "another base64 digit to complete a byte"));
        }
        for _ in 0..spare_bits / 2 {
            self.take("=");
            self.skip_comments(Place::InBase64)?;
        }
        if self.take("'") {
            Ok(bytes)
        } else {
            Err(in_digits_or_expected(self, "a base64 digit or `'`"))
        }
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
            Some('u') if self.take("{") => self.scalar_value()?,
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

    /// The rest of `\u{…}`.
    fn scalar_value(&mut self) -> Result<char> {
        let start = self.rest;
        let digits = self.take_while(|c| c.is_ascii_hexdigit());
        let scalar = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        let scalar = scalar.ok_or_else(|| {
            self.syntax(start, "expected a Unicode scalar value, 0 to d7ff or e000 to 10ffff")
        })?;
        if self.take("}") { Ok(scalar) } else { Err(self.expected("a hex digit or `}`")) }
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
