//! The careful reader: one scalar, or the head of one container, checked against every rule.
//! The fast paths accept only the commonest forms, and leave everything else to this.

use core::fmt::{self, Display};
use core::ops::Deref;

use super::cursor::{Cursor, STAND_IN};
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::wire::rules::head::{
    ARRAY, BYTES, Flaw, Head, MAP, NEGATIVE, TAG, TEXT, UNSIGNED, split,
};
use crate::wire::rules::integer::{self, Int};
use crate::wire::rules::preset::Number;
use crate::wire::rules::{float, preset, utf8};

/// Part of the input, or a copy where the input does not have it in one piece.
pub enum Piece<'a, T: ?Sized> {
    Borrowed(&'a T),
    #[cfg(feature = "alloc")]
    Owned(alloc::boxed::Box<T>),
}

impl<T: ?Sized> Deref for Piece<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Borrowed(piece) => piece,
            #[cfg(feature = "alloc")]
            Self::Owned(piece) => piece,
        }
    }
}

impl<'a> Piece<'a, str> {
    pub fn into_bytes(self) -> Piece<'a, [u8]> {
        match self {
            Self::Borrowed(text) => Piece::Borrowed(text.as_bytes()),
            #[cfg(feature = "alloc")]
            Self::Owned(text) => Piece::Owned(text.into_boxed_bytes()),
        }
    }
}

pub enum Token<'a> {
    Integer {
        negative: bool,
        argument: u64,
    },
    /// An integer that fits no head. Its digits may have leading zeros.
    Bignum {
        negative: bool,
        digits: Piece<'a, [u8]>,
    },
    Bytes(Piece<'a, [u8]>),
    Text(Piece<'a, str>),
    /// With its length, unless that is indefinite.
    Array(Option<u64>),
    Map(Option<u64>),
    /// Any tag but a bignum's.
    Tag(u64),
    Simple(u8),
    Float(u64),
}

impl Token<'_> {
    /// The value of an integer of up to 128 bits.
    pub fn int(&self) -> Option<Int> {
        match *self {
            Self::Integer { negative, argument } => {
                Some(Int { negative, argument: argument.into() })
            }
            Self::Bignum { negative, ref digits } => Int::from_digits(negative, digits),
            _ => None,
        }
    }
}

impl Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer { .. } | Self::Bignum { .. } => match self.int() {
                Some(int) => write!(f, "the integer {int}"),
                None => f.write_str("an integer of more than 128 bits"),
            },
            Self::Bytes(_) => f.write_str("a byte string"),
            Self::Text(text) => write!(f, "text {}", Quoted(text)),
            Self::Array(_) => f.write_str("an array"),
            Self::Map(_) => f.write_str("a map"),
            Self::Tag(number) => write!(f, "tag {number}"),
            Self::Simple(number @ 20..=23) => {
                f.write_str(["false", "true", "null", "undefined"][usize::from(number - 20)])
            }
            Self::Simple(number) => write!(f, "simple({number})"),
            Self::Float(bits) => {
                write!(f, "the float {}", ryu::Buffer::new().format(f64::from_bits(*bits)))
            }
        }
    }
}

impl<'a> Cursor<'a> {
    #[inline(never)]
    pub fn token(&mut self) -> Result<Token<'a>> {
        let start = self.rest;
        if let Some(number) =
            self.stand_in.filter(|_| self.options.coerces() && core::ptr::eq(start, &STAND_IN))
        {
            self.rest = &[];
            return Ok(match number {
                Number::Float(bits) => Token::Float(bits),
                Number::Integer(Int { negative, argument }) => {
                    Token::Integer { negative, argument: argument as u64 }
                }
            });
        }
        self.read_token().map_err(|error| self.fail(error, start))
    }

    fn read_token(&mut self) -> Result<Token<'a>> {
        let start = self.rest;
        let head = self.head()?;
        Ok(match head.major() {
            UNSIGNED => Token::Integer { negative: false, argument: head.argument },
            NEGATIVE => self.integer(true, head.argument)?,
            BYTES => Token::Bytes(self.string(head)?),
            TEXT => Token::Text(self.text(head)?),
            ARRAY => Token::Array(head.length()),
            MAP => Token::Map(head.length()),
            TAG => self.tag(head.argument, start)?,
            _ if head.is_float() && self.options.is_dag() => self.wide_float(head, start)?,
            _ if head.is_float() => {
                let bits = float::value(head);
                if float::shortest(bits) != head {
                    self.deviate(
                        self.options.reads_long_numbers() || self.options.reads_any_float_width(),
                        ErrorKind::NonShortestFloat,
                        start,
                    )?;
                }
                preset::check_float(&self.options, bits)?;
                Token::Float(bits)
            }
            _ => {
                preset::check_simple(&self.options, head.argument as u8)?;
                Token::Simple(head.argument as u8)
            }
        })
    }

    pub(super) fn head(&mut self) -> Result<Head> {
        let start = self.rest;
        let (head, rest) = Head::parse_item(start).map_err(|flaw| self.flawed(flaw, start))?;
        if head.is_indefinite() {
            self.deviate(
                self.options.reads_indefinite_lengths(),
                ErrorKind::IndefiniteLength,
                start,
            )?;
        } else if head.is_long() {
            self.deviate(self.options.reads_long_numbers(), ErrorKind::NonShortestHead, start)?;
        }
        self.rest = rest;
        Ok(head)
    }

    fn integer(&self, negative: bool, argument: u64) -> Result<Token<'a>> {
        if negative {
            preset::check_negative(&self.options, argument)?;
        }
        Ok(Token::Integer { negative, argument })
    }

    fn tag(&mut self, number: u64, start: &[u8]) -> Result<Token<'a>> {
        if self.options.is_dag() {
            self.check_link(number)?;
        }
        if number <= integer::NEGATIVE_BIGNUM {
            let content = self.rest;
            let (head, _) = Head::parse_item(content).map_err(|flaw| self.flawed(flaw, content))?;
            preset::check_tag_content(number, head.initial)?;
        }
        if !integer::is_bignum_tag(number) {
            return Ok(Token::Tag(number));
        }
        let negative = number == integer::NEGATIVE_BIGNUM;
        let head = self.head()?;
        let digits = self.string(head)?;
        if !integer::is_shortest(&digits) {
            self.deviate(self.options.reads_long_numbers(), ErrorKind::NonShortestBignum, start)?;
        }
        match integer::small(&digits) {
            Some(argument) => self.integer(negative, argument),
            None => Ok(Token::Bignum { negative, digits }),
        }
    }

    fn text(&mut self, head: Head) -> Result<Piece<'a, str>> {
        let text = match self.string(head)? {
            Piece::Borrowed(bytes) => Piece::Borrowed(utf8::check(bytes).ok_or_else(invalid_utf8)?),
            #[cfg(feature = "alloc")]
            Piece::Owned(bytes) => {
                let text = alloc::string::String::from_utf8(bytes.into_vec());
                Piece::Owned(text.map_err(|_| invalid_utf8())?.into_boxed_str())
            }
        };
        preset::check_text(&self.options, &text)?;
        Ok(text)
    }

    pub(super) fn string(&mut self, head: Head) -> Result<Piece<'a, [u8]>> {
        match head.length() {
            Some(length) => self.content(length).map(Piece::Borrowed),
            None => self.chunks(head.major()),
        }
    }

    /// Takes the content of a definite-length string.
    pub fn content(&mut self, length: u64) -> Result<&'a [u8]> {
        let start = self.rest;
        let (content, rest) =
            split(start, length).ok_or_else(|| self.flawed(Flaw::Truncated, start))?;
        self.rest = rest;
        Ok(content)
    }

    #[cfg(feature = "alloc")]
    fn chunks(&mut self, major: u8) -> Result<Piece<'a, [u8]>> {
        if let Some(content) =
            self.detached.as_ref().and_then(|detached| detached.content_at(self.rest))
        {
            self.rest = &self.rest[1..];
            return Ok(Piece::Owned(content.into()));
        }
        let mut joined = alloc::vec::Vec::new();
        while !self.take(crate::wire::rules::head::BREAK) {
            let start = self.rest;
            if Head::parse(start).is_ok_and(|(head, _)| !head.is_chunk_of(major)) {
                return Err(self.flawed(Flaw::BAD_CHUNK, start));
            }
            let head = self.head()?;
            let chunk = self.content(head.argument)?;
            // RFC 8949 3.2.3: no character may span two chunks.
            if major == TEXT && utf8::check(chunk).is_none() {
                return Err(self.fail(invalid_utf8(), start));
            }
            joined.extend_from_slice(chunk);
        }
        Ok(Piece::Owned(joined.into_boxed_slice()))
    }

    #[cfg(not(feature = "alloc"))]
    fn chunks(&mut self, _: u8) -> Result<Piece<'a, [u8]>> {
        Err(Error::needs_heap(ErrorKind::IndefiniteLength, "a string's chunks must be joined"))
    }
}

#[cold]
fn invalid_utf8() -> Error {
    Error::new(ErrorKind::InvalidUtf8, "text is not valid UTF-8")
}
