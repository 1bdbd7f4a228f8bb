//! How scalars are spelled and containers laid out, for values and for bytes alike.

use alloc::string::String;
use core::fmt::{self, Display, Write};

use crate::error::write_escaped;
use crate::value::Value;
use crate::wire::rules::float::{self, QUIET_NAN};
use crate::wire::rules::head::{HALF, Head};
use crate::wire::rules::integer::is_bignum_tag;

/// Writes to a string, which cannot fail.
pub struct Layout<'a> {
    out: &'a mut String,
    is_indented: bool,
    level: usize,
}

impl<'a> Layout<'a> {
    pub fn new(out: &'a mut String, is_indented: bool) -> Self {
        Self { out, is_indented, level: 0 }
    }

    pub fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    pub fn show(&mut self, value: impl Display) {
        let _ = write!(self.out, "{value}");
    }

    pub fn open(&mut self, bracket: &str) {
        self.put(bracket);
        self.level += 1;
    }

    /// Goes to where entry number `index` starts. `is_marked` says that the bracket has an indicator.
    pub fn entry(&mut self, index: usize, is_marked: bool) {
        if index > 0 {
            self.put(",");
        }
        if self.is_indented {
            self.new_line();
        } else if index > 0 || is_marked {
            self.put(" ");
        }
    }

    pub fn close(&mut self, bracket: &str, count: usize, is_marked: bool) {
        self.level -= 1;
        if count > 0 && self.is_indented {
            self.new_line();
        } else if count == 0 && is_marked {
            self.put(" ");
        }
        self.put(bracket);
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out.extend(core::iter::repeat_n(' ', 2 * self.level));
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Null => self.put("null"),
            Value::Bool(value) => self.show(value),
            Value::Integer(integer) => self.show(integer),
            Value::Float(value) => self.show(Float(float::shortest(value.to_bits()))),
            Value::Bytes(bytes) => self.show(format_args!("h'{}'", Hex(bytes))),
            Value::Text(text) => self.show(Text(text.as_bytes())),
            Value::Simple(simple) => self.show(Simple(simple.number().into())),
            Value::Array(items) => {
                self.open("[");
                for (index, item) in items.iter().enumerate() {
                    self.entry(index, false);
                    self.value(item);
                }
                self.close("]", items.len(), false);
            }
            Value::Map(map) => {
                self.open("{");
                for (index, (key, value)) in map.iter().enumerate() {
                    self.entry(index, false);
                    self.value(key);
                    self.put(": ");
                    self.value(value);
                }
                self.close("}", map.len(), false);
            }
            Value::Tag(number, content) => {
                match value.as_integer().filter(|_| is_bignum_tag(*number)) {
                    Some(integer) => self.show(integer),
                    None => {
                        self.show(format_args!("{number}("));
                        self.value(content);
                        self.put(")");
                    }
                }
            }
        }
    }
}

/// Diagnostic notation, on one line or, with `{:#}`, indented.
impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        Layout::new(&mut text, f.alternate()).value(self);
        f.write_str(&text)
    }
}

pub struct Hex<'a>(pub &'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// A byte that is not UTF-8 is shown as `\xNN`, which does not parse, since the item is invalid.
pub struct Text<'a>(pub &'a [u8]);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            write_escaped(f, chunk.valid())?;
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        f.write_char('"')
    }
}

pub struct Simple(pub u64);

impl Display for Simple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::wire::read::token::Token::Simple(self.0 as u8).fmt(f)
    }
}

/// As ECMAScript spells a number, but always with a point; an unusual NaN by its bits.
pub struct Float(pub Head);

impl Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = float::value(self.0);
        if bits == QUIET_NAN {
            return f.write_str("NaN");
        }
        if float::is_nan(bits) {
            let width = 4 << (self.0.initial - HALF);
            return write!(f, "float'{:0width$x}'", self.0.argument);
        }
        if bits & float::SIGN != 0 {
            f.write_char('-')?;
        }
        match bits & !float::SIGN {
            0 => f.write_str("0.0"),
            float::INFINITY => f.write_str("Infinity"),
            size => write_positive(f, ryu::Buffer::new().format_finite(f64::from_bits(size))),
        }
    }
}

/// Lays out the shortest digits, which `ryu` has found.
fn write_positive(f: &mut fmt::Formatter<'_>, shortest: &str) -> fmt::Result {
    let (number, exponent) = shortest.split_once('e').unwrap_or((shortest, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let all: String = [whole, fraction].concat();
    let significant = all.trim_start_matches('0');
    let digits = significant.trim_end_matches('0');
    // The value is 0.digits times ten to this.
    let point =
        significant.len() as isize - fraction.len() as isize + exponent.parse().unwrap_or(0);
    let size = point.unsigned_abs();
    match point {
        1..=21 if size >= digits.len() => write!(f, "{digits:0<size$}.0"),
        1..=21 => write!(f, "{}.{}", &digits[..size], &digits[size..]),
        -5..=0 => write!(f, "0.{:0<size$}{digits}", ""),
        _ => write!(f, "{}.{:0<1}e{:+}", &digits[..1], &digits[1..], point - 1),
    }
}
