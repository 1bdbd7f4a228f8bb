//! Parses the structure of diagnostic notation: containers, tags and sequences. What becomes of
//! each item is left to an implementation of [`Parsed`].

use alloc::string::String;
use alloc::vec::Vec;

use super::indicator::Indicator;
use super::scanner::{Grammar, Scanner};
use super::{extension, unsupported};
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::Options;
use crate::types::Simple;
use crate::value::Value;
use crate::wire::rules::float::QUIET_NAN;
use crate::wire::rules::{integer, preset};

/// What the parser makes of an item. The parser gives each error its line and its column.
pub trait Parsed: Sized {
    /// If so, an indicator that is ambiguous or has no meaning in its place is an error.
    const OBEYS_INDICATORS: bool;
    /// The remedy for text that goes on after one item.
    const SEVERAL_ITEMS: Remedy;

    /// The entries of a map that has not ended yet.
    type Entries: Default;

    /// An item that is spelled in one piece, or the byte string of a `<<…>>`.
    fn literal(value: Value, indicator: Option<Indicator>) -> Result<Self>;
    fn array(items: Vec<Self>, indicator: Option<Indicator>) -> Result<Self>;
    /// Adds an entry. `false` refuses its key as repeated.
    fn insert(entries: &mut Self::Entries, key: Self, value: Self) -> bool;
    fn map(entries: Self::Entries, indicator: Option<Indicator>) -> Result<Self>;
    fn tag(number: u64, indicator: Option<Indicator>, content: Self) -> Result<Self>;
    /// A string of indefinite length. Its chunks are all text, or all byte strings.
    fn chunks(is_text: bool, chunks: Vec<Self>) -> Result<Self>;
    /// Appends the item to the content of a `<<…>>`.
    fn embed(self, options: Options, bytes: &mut Vec<u8>) -> Result<()>;
}

/// Reads text that is right in CBOR::Core's grammar by that grammar, and any other by the draft's.
pub fn core_first<T>(text: &str, read: impl Fn(Grammar) -> Result<T>) -> Result<T> {
    // Without `/*`, the draft's grammar gives the same for all that CBOR::Core's accepts.
    let by_core = text.contains("/*").then(|| read(Grammar::Core).ok()).flatten();
    by_core.map_or_else(|| read(Grammar::Draft), Ok)
}

pub fn one<T: Parsed>(text: &str, grammar: Grammar, options: Options) -> Result<T> {
    let mut parser = Parser { text: Scanner::new(text, grammar), options };
    let item = parser.item()?;
    let mut end = parser.text.clone();
    // An item that was copied out of a list brings its comma along.
    let is_separated = parser.separator()?;
    if parser.text.rest.is_empty() {
        return Ok(item);
    }
    end.skip_blanks()?;
    Err(unsupported::at(&end).unwrap_or_else(|| {
        let error = end.expected("the end of the text");
        if is_separated && parser.may_be_at_item() { error.remedy(T::SEVERAL_ITEMS) } else { error }
    }))
}

pub fn many<T: Parsed>(text: &str, grammar: Grammar, options: Options) -> Result<Vec<T>> {
    let mut parser = Parser { text: Scanner::new(text, grammar), options };
    let mut items = Vec::new();
    parser.text.skip_blanks()?;
    while !parser.text.rest.is_empty() {
        items.push(parser.item()?);
        let end = parser.text.rest;
        let is_separated = parser.separator()? || parser.text.since(end).contains(['\r', '\n']);
        if !is_separated && !parser.text.rest.is_empty() {
            return Err(unsupported::or_expected(&parser.text, "`,` or white space"));
        }
    }
    Ok(items)
}

struct Parser<'a> {
    text: Scanner<'a>,
    /// With the depth that is left.
    options: Options,
}

impl<'a> Parser<'a> {
    fn item<T: Parsed>(&mut self) -> Result<T> {
        self.text.skip_blanks()?;
        match self.text.rest.as_bytes().first() {
            Some(b'[') => self.array(),
            Some(b'{') => self.map(),
            Some(b'(') => self.chunks(),
            Some(b'-' | b'0'..=b'9') => self.number_or_tag(),
            _ if is_string(self.text.rest) => self.string(false),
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

    /// Places an error of [`Parsed`] at the item that begins at `start`.
    fn placed<T>(&self, start: &str, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.text.locate(start, error))
    }

    /// Takes an opening bracket and its indicator.
    fn open(&mut self, opening: &str) -> Result<Option<Indicator>> {
        self.enter(self.text.rest)?;
        self.text.take(opening);
        let indicator = self.text.indicator(true)?;
        self.text.skip_blanks().map(|()| indicator)
    }

    /// Takes blanks with at most one comma among them, and says whether that separates items.
    fn separator(&mut self) -> Result<bool> {
        let start = self.text.rest;
        self.text.skip_blanks()?;
        let has_comma = self.text.take(",");
        self.text.skip_blanks()?;
        Ok(has_comma || self.text.grammar == Grammar::Draft && !self.text.since(start).is_empty())
    }

    fn may_be_at_item(&self) -> bool {
        self.text.rest.starts_with(|c| !matches!(c, ']' | '}' | ')' | '>' | ':'))
    }

    /// Takes a separator, the closing bracket or both, and says whether an entry follows.
    fn has_more(&mut self, closing: &str) -> Result<bool> {
        let is_separated = self.separator()?;
        if self.text.take(closing) {
            return Ok(false);
        }
        if is_separated && self.may_be_at_item() {
            return Ok(true);
        }
        Err(unsupported::or_expected(&self.text, format_args!("`,` or `{closing}`")))
    }

    fn array<T: Parsed>(&mut self) -> Result<T> {
        let (start, mut items) = (self.text.rest, Vec::new());
        let indicator = self.open("[")?;
        let mut has_more = !self.text.take("]");
        while has_more {
            items.push(self.item()?);
            has_more = self.has_more("]")?;
        }
        self.leave();
        self.placed(start, T::array(items, indicator))
    }

    fn map<T: Parsed>(&mut self) -> Result<T> {
        let (start, mut entries) = (self.text.rest, T::Entries::default());
        let indicator = self.open("{")?;
        let mut has_more = !self.text.take("}");
        while has_more {
            let entry = self.text.rest;
            let key = self.item()?;
            let spelling = self.text.since(entry);
            self.expect(":")?;
            if !T::insert(&mut entries, key, self.item()?) {
                return Err(self.repeated(entry, spelling));
            }
            has_more = self.has_more("}")?;
        }
        self.leave();
        self.placed(start, T::map(entries, indicator))
    }

    #[cold]
    fn repeated(&self, start: &str, key: &str) -> Error {
        let key: String = key.chars().take(60).collect();
        self.text.locate(
            start,
            Error::detailed(ErrorKind::DuplicateKey, format_args!("map key {key} is repeated")),
        )
    }

    /// Takes `token`, after any blanks.
    fn expect(&mut self, token: &str) -> Result<()> {
        self.text.skip_blanks()?;
        if self.text.take(token) {
            return Ok(());
        }
        Err(unsupported::or_expected(&self.text, format_args!("`{token}`")))
    }

    fn number_or_tag<T: Parsed>(&mut self) -> Result<T> {
        let start = self.text.rest;
        let number = self.text.number(T::OBEYS_INDICATORS)?;
        let indicator = self.text.indicator(false)?;
        let after_spaces = self.text.rest.trim_start_matches([' ', '\t']);
        // `(_` starts the next item, a string in chunks.
        if !after_spaces.starts_with('(') || after_spaces.starts_with("(_") {
            return self.placed(start, T::literal(number, indicator));
        }
        self.text.rest = &after_spaces[1..];
        match number.as_u64().filter(|_| !start.starts_with('-')) {
            Some(number) => self.tag(number, indicator, start),
            None => Err(self.text.syntax(start, "expected a tag number from 0 to 2^64-1")),
        }
    }

    fn tag<T: Parsed>(
        &mut self,
        number: u64,
        indicator: Option<Indicator>,
        start: &str,
    ) -> Result<T> {
        // A bignum is no level of nesting.
        let content = if integer::is_bignum_tag(number) && self.is_at_byte_string()? {
            self.item()?
        } else {
            self.enter(start)?;
            self.item().inspect(|_| self.leave())?
        };
        let tag = self.placed(start, T::tag(number, indicator, content))?;
        self.expect(")").map(|()| tag)
    }

    fn is_at_byte_string(&self) -> Result<bool> {
        let mut ahead = self.text.clone();
        ahead.skip_blanks()?;
        ahead.take("(_");
        ahead.skip_blanks()?;
        Ok(is_string(ahead.rest) && !ahead.rest.starts_with('"'))
    }

    fn string<T: Parsed>(&mut self, is_chunk: bool) -> Result<T> {
        let start = self.text.rest;
        let string =
            if start.starts_with("<<") { self.embedded::<T>()? } else { self.text.string()? };
        let indicator = self.text.indicator(!(is_chunk && T::OBEYS_INDICATORS))?;
        self.placed(start, T::literal(string, indicator))
    }

    fn embedded<T: Parsed>(&mut self) -> Result<Value> {
        let (start, mut bytes) = (self.text.rest, Vec::new());
        if self.open("<<")?.is_some() && T::OBEYS_INDICATORS {
            return Err(self
                .text
                .syntax(start, "expected the indicator after `>>`, not after `<<`"));
        }
        let mut has_more = !self.text.take(">>");
        while has_more {
            let start = self.text.rest;
            let embedded = self.item::<T>()?.embed(self.options, &mut bytes);
            self.placed(start, embedded)?;
            has_more = self.has_more(">>")?;
        }
        self.leave();
        Ok(Value::Bytes(bytes))
    }

    /// `(_ "a", "b")`
    fn chunks<T: Parsed>(&mut self) -> Result<T> {
        let start = self.text.rest;
        if !self.text.take("(_") {
            return Err(self.text.expected("an item"));
        }
        self.text.skip_blanks()?;
        let (is_text, mut chunks) = (self.text.rest.starts_with('"'), Vec::new());
        loop {
            self.check_chunk(is_text)?;
            chunks.push(self.string(true)?);
            if !self.has_more(")")? {
                return self.placed(start, T::chunks(is_text, chunks));
            }
        }
    }

    fn check_chunk(&self, is_text: bool) -> Result<()> {
        let start = self.text.rest;
        if start.starts_with("ip'") {
            Err(unsupported::error(&self.text, start, "`ip'…'` as a chunk", "write it as `h'…'`"))
        } else if !is_string(start) {
            Err(unsupported::or_expected(&self.text, "a string"))
        } else if start.starts_with('"') != is_text {
            Err(self.text.syntax(start, "expected a chunk of the same type as the first"))
        } else {
            Ok(())
        }
    }

    /// An item that starts with a letter, and is no plain string.
    fn word<T: Parsed>(&mut self) -> Result<T> {
        let start = self.text.rest;
        let word = self.text.take_while(|c| c.is_ascii_alphanumeric());
        let value = match word {
            "false" => Value::Bool(false),
            "true" => Value::Bool(true),
            "null" => Value::Null,
            "undefined" => Value::Simple(Simple::UNDEFINED),
            "simple" => self.simple(T::OBEYS_INDICATORS)?,
            "NaN" => Value::Float(f64::from_bits(QUIET_NAN)),
            "Infinity" => Value::Float(f64::INFINITY),
            "float" if self.text.take("'") => self.text.float_bits()?,
            "dt" | "DT" | "ip" | "IP" if self.text.take("'") => self.extension(word, start)?,
            _ => {
                self.text.rest = start;
                return Err(unsupported::or_expected(&self.text, "an item"));
            }
        };
        let indicator = match value {
            Value::Bool(_) | Value::Null | Value::Simple(_) => None,
            _ => self.text.indicator(false)?,
        };
        self.placed(start, T::literal(value, indicator))
    }

    /// The rest of `dt'…'`, `ip'…'` or their tagged forms.
    fn extension(&mut self, prefix: &str, start: &str) -> Result<Value> {
        let content = self.text.quoted('\'')?;
        let parsed = if prefix.eq_ignore_ascii_case("dt") {
            extension::date_time(&content)
        } else {
            extension::ip_address(&content)
        };
        let (number, value) = self.placed(start, parsed)?;
        let is_tagged = prefix.starts_with(char::is_uppercase);
        let levels = usize::from(is_tagged) + usize::from(matches!(value, Value::Array(_)));
        if levels > self.options.max_depth {
            return Err(self.text.locate(start, preset::too_deep()));
        }
        Ok(if is_tagged { Value::Tag(number, value.into()) } else { value })
    }

    fn simple(&mut self, obeys_indicators: bool) -> Result<Value> {
        self.expect("(")?;
        self.text.skip_blanks()?;
        let start = self.text.rest;
        let simple = self.text.number(obeys_indicators)?.as_u8().and_then(Simple::new);
        let simple = simple.ok_or_else(|| {
            self.text.syntax(start, "expected a simple value's number, 0 to 23 or 32 to 255")
        })?;
        self.expect(")").map(|()| simple.into())
    }
}

fn is_string(text: &str) -> bool {
    ["\"", "'", "h'", "b64'", "<<"].iter().any(|opening| text.starts_with(opening))
}
