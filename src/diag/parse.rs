//! Parses the structure of diagnostic notation: containers, tags and sequences.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::string::String;
use alloc::vec::Vec;

use super::literal::keyword;
use super::scanner::Scanner;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::number::Integer;
use crate::options::Options;
use crate::types::Simple;
use crate::value::Value;
use crate::wire::rules::head::NULL;
use crate::wire::rules::{integer, preset};

pub fn one(text: &str, options: Options) -> Result<Value> {
    let mut parser = Parser { text: Scanner::new(text), options };
    let value = parser.item()?;
    parser.text.skip_blanks()?;
    if parser.text.rest.is_empty() {
        return Ok(value);
    }
    Err(parser.text.expected("the end of the text").remedy(Remedy::ParseSequence))
}

pub fn many(text: &str, options: Options) -> Result<Vec<Value>> {
    let mut parser = Parser { text: Scanner::new(text), options };
    let mut values = Vec::new();
    parser.text.skip_blanks()?;
    let mut has_more = !parser.text.rest.is_empty();
    while has_more {
        values.push(parser.item()?);
        let end = parser.text.rest;
        parser.text.skip_blanks()?;
        has_more = !parser.text.rest.is_empty();
        if has_more && !parser.text.take(",") && !parser.text.since(end).contains(['\r', '\n']) {
            return Err(parser.text.expected("`,` or a line break"));
        }
    }
    Ok(values)
}

struct Parser<'a> {
    text: Scanner<'a>,
    /// With the depth that is left.
    options: Options,
}

impl<'a> Parser<'a> {
    fn item(&mut self) -> Result<Value> {
        self.text.skip_blanks()?;
        let start = self.text.rest;
        match start.as_bytes().first() {
            Some(b'[') => self.array(),
            Some(b'{') => self.map(),
            Some(b'(') => self.chunks(),
            Some(b'-' | b'0'..=b'9') => self.number_or_tag(),
            _ if is_string(start) => self.string(),
            _ => self.word(),
        }
    }

    fn enter(&mut self, start: &str) -> Result<()> {
        let depth = self.options.max_depth.checked_sub(1);
        self.options.max_depth =
            depth.ok_or_else(|| self.text.locate(start, preset::too_deep()))?;
        Ok(())
    }

    fn leave(&mut self) {
        self.options.max_depth += 1;
    }

    /// Takes an opening bracket, and says whether an entry follows.
    fn open(&mut self, opening: &str, closing: &str) -> Result<bool> {
        self.enter(self.text.rest)?;
        self.text.take(opening);
        self.text.indicator(true)?;
        self.text.skip_blanks()?;
        Ok(!self.text.take(closing))
    }

    /// Takes a comma, the closing bracket or both, and says whether an entry follows.
    fn has_more(&mut self, closing: &str) -> Result<bool> {
        self.text.skip_blanks()?;
        let has_comma = self.text.take(",");
        self.text.skip_blanks()?;
        match self.text.take(closing) {
            true => Ok(false),
            false if has_comma => Ok(true),
            false => Err(self.text.expected(format_args!("`,` or `{closing}`"))),
        }
    }

    fn array(&mut self) -> Result<Value> {
        let mut items = Vec::new();
        let mut has_more = self.open("[", "]")?;
        while has_more {
            items.push(self.item()?);
            has_more = self.has_more("]")?;
        }
        self.leave();
        items.shrink_to_fit();
        Ok(Value::Array(items))
    }

    fn map(&mut self) -> Result<Value> {
        let mut entries: BTreeMap<Value, Value> = BTreeMap::new();
        let mut has_more = self.open("{", "}")?;
        while has_more {
            let start = self.text.rest;
            let Entry::Vacant(entry) = entries.entry(self.item()?) else {
                return Err(self.repeated(start));
            };
            self.text.expect(":")?;
            entry.insert(self.item()?);
            has_more = self.has_more("}")?;
        }
        self.leave();
        Ok(Value::from_iter(entries))
    }

    #[cold]
    fn repeated(&self, start: &'a str) -> Error {
        let key: String = self.text.since(start).chars().take(60).collect();
        self.text.locate(
            start,
            Error::detailed(ErrorKind::DuplicateKey, format_args!("map key {key} is repeated")),
        )
    }

    fn number_or_tag(&mut self) -> Result<Value> {
        let start = self.text.rest;
        let number = self.text.number()?;
        self.text.indicator(false)?;
        let after_number = self.text.rest;
        self.text.take_while(|c| c == ' ' || c == '\t');
        if !self.text.take("(") {
            self.text.rest = after_number;
            return Ok(number);
        }
        let number = number.as_u64().filter(|_| !start.starts_with('-'));
        let number = number
            .ok_or_else(|| self.text.syntax(start, "expected a tag number from 0 to 2^64-1"))?;
        let tag = if integer::is_bignum_tag(number) {
            self.bignum(number, start)?
        } else {
            self.tag(number, start)?
        };
        self.text.expect(")").map(|()| tag)
    }

    fn tag(&mut self, number: u64, start: &str) -> Result<Value> {
        self.enter(start)?;
        let content = self.item()?;
        self.leave();
        preset::check_tag_content(number, content.initial_byte())
            .map_err(|error| self.text.locate(start, error))?;
        Ok(Value::Tag(number, Box::new(content)))
    }

    /// A bignum is no level of nesting, so only a string is parsed inside it.
    fn bignum(&mut self, number: u64, start: &str) -> Result<Value> {
        self.text.skip_blanks()?;
        let content = if is_string(self.text.rest) || self.text.rest.starts_with('(') {
            Some(self.item()?)
        } else {
            None
        };
        let initial = content.as_ref().map_or(NULL, Value::initial_byte);
        preset::check_tag_content(number, initial)
            .map_err(|error| self.text.locate(start, error))?;
        let digits = content.as_ref().and_then(Value::as_bytes).unwrap_or_default();
        Ok(Integer::from_digits(number == integer::NEGATIVE_BIGNUM, digits).into())
    }

    fn string(&mut self) -> Result<Value> {
        let string = if self.text.rest.starts_with("<<") {
            Value::Bytes(self.embedded()?)
        } else {
            self.quoted()?
        };
        self.text.indicator(true).map(|()| string)
    }

    fn quoted(&mut self) -> Result<Value> {
        if self.text.take("\"") {
            self.text.quoted('"').map(Value::Text)
        } else if self.text.take("'") {
            self.text.quoted('\'').map(|text| Value::Bytes(text.into_bytes()))
        } else if self.text.take("h'") {
            self.text.hex().map(Value::Bytes)
        } else if self.text.take("b64'") {
            self.text.base64().map(Value::Bytes)
        } else {
            Err(self.text.expected("a string"))
        }
    }

    fn embedded(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut has_more = self.open("<<", ">>")?;
        while has_more {
            let start = self.text.rest;
            let item = self.item()?;
            self.options
                .append_to_vec(&item, &mut bytes)
                .map_err(|error| self.text.locate(start, error))?;
            has_more = self.has_more(">>")?;
        }
        self.leave();
        Ok(bytes)
    }

    /// `(_ "a", "b")`, joined.
    fn chunks(&mut self) -> Result<Value> {
        if !self.text.take("(_") {
            return Err(self.text.expected("an item"));
        }
        self.text.skip_blanks()?;
        let mut joined = self.string()?;
        while self.has_more(")")? {
            let start = self.text.rest;
            match (&mut joined, self.string()?) {
                (Value::Text(text), Value::Text(chunk)) => text.push_str(&chunk),
                (Value::Bytes(bytes), Value::Bytes(chunk)) => bytes.extend(chunk),
                _ => {
                    return Err(self
                        .text
                        .syntax(start, "expected a chunk of the same type as the first"));
                }
            }
        }
        Ok(joined)
    }

    fn word(&mut self) -> Result<Value> {
        let start = self.text.rest;
        let value = match self.text.take_while(|c| c.is_ascii_alphanumeric()) {
            "float" if self.text.take("'") => self.text.float_bits()?,
            "simple" => return self.simple(),
            word => keyword(word).ok_or_else(|| {
                self.text.rest = start;
                self.text.expected("an item")
            })?,
        };
        if value.as_f64().is_some() {
            self.text.indicator(false)?;
        }
        Ok(value)
    }

    fn simple(&mut self) -> Result<Value> {
        self.text.expect("(")?;
        self.text.skip_blanks()?;
        let start = self.text.rest;
        let simple = self.text.number()?.as_u8().and_then(Simple::new);
        let simple = simple.ok_or_else(|| {
            self.text.syntax(start, "expected a simple value's number, 0 to 23 or 32 to 255")
        })?;
        self.text.expect(")").map(|()| simple.into())
    }
}

fn is_string(text: &str) -> bool {
    ["\"", "'", "h'", "b64'", "<<"].iter().any(|opening| text.starts_with(opening))
}
