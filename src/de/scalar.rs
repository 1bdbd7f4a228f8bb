//! The slow paths of typed reading: unusual forms, `LENIENT`'s coercions, and type errors.
//! Nothing here is generic over a visitor, so it is compiled once.

use core::fmt::{self, Display};

use serde::de::Expected;

use super::Deserializer;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::float::{self, BINARY32};
use crate::wire::integer::Int;
use crate::wire::token::{Piece, Token};

/// What a type asked for, in an error's words.
#[derive(Clone, Copy)]
pub struct Wanted<'a>(
    #[cfg(feature = "alloc")] &'a dyn Expected,
    #[cfg(not(feature = "alloc"))] core::marker::PhantomData<&'a ()>,
);

impl<'a> Wanted<'a> {
    /// Without a heap there is nowhere to put the words, and their code is left out.
    #[inline]
    pub fn by(_visitor: &'a dyn Expected) -> Self {
        #[cfg(feature = "alloc")]
        return Self(_visitor);
        #[cfg(not(feature = "alloc"))]
        Self(core::marker::PhantomData)
    }
}

impl Display for Wanted<'_> {
    fn fmt(&self, _f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "alloc")]
        self.0.fmt(_f)?;
        Ok(())
    }
}

/// A token, and the input from its first byte on.
pub type Found<'a> = (Token<'a>, &'a [u8]);

impl<'a, L> Deserializer<'a, L> {
    /// The next token. Where the options pass over tags, it enters them: the caller restores the depth.
    pub(super) fn untagged(&mut self) -> Result<Found<'a>> {
        loop {
            let start = self.cursor.rest;
            match self.cursor.token()? {
                Token::Tag(_) if self.cursor.options.coerces => self.cursor.enter(start)?,
                token => return Ok((token, start)),
            }
        }
    }

    /// Reads a scalar through `convert`, which gives none for a token of the wrong type.
    #[inline]
    pub(super) fn scalar<T>(
        &mut self,
        wanted: Wanted<'_>,
        convert: impl FnOnce(&mut Self, &Token<'a>) -> Option<Result<T>>,
    ) -> Result<T> {
        let depth = self.cursor.depth;
        let found = self.untagged()?;
        let result = match convert(self, &found.0) {
            Some(result) => result.map_err(|error| self.place(error, found.1)),
            None => Err(self.mismatch(found, wanted)),
        };
        self.cursor.depth = depth;
        result
    }

    /// The error for an item of the wrong type. It moves past the item, so that a visitor which
    /// falls back to a default can go on.
    #[cold]
    pub(super) fn mismatch(&mut self, (token, start): Found<'a>, wanted: Wanted<'_>) -> Error {
        let message = format_args!("expected {wanted}, found {token}");
        let error = self.place(Error::detailed(ErrorKind::TypeMismatch, message), start);
        if matches!(token, Token::Array(_) | Token::Map(_) | Token::Tag(_)) {
            self.cursor.rest = start;
            self.cursor.failed |= self.cursor.skip().is_err();
        }
        match token {
            Token::Tag(_) => {
                error.remedy("Tag and AnyTag read a tag, and Options::LENIENT skips it")
            }
            Token::Simple(23) => error.remedy("Options::LENIENT reads undefined as None"),
            _ => error,
        }
    }

    /// Adds `remedy` to a type mismatch if the item at `start` is one that `applies` to.
    #[cold]
    pub(super) fn hint(
        &self,
        error: Error,
        start: &[u8],
        applies: fn(u8) -> bool,
        remedy: &'static str,
    ) -> Error {
        let is_helped = error.kind() == ErrorKind::TypeMismatch && !self.cursor.options.coerces;
        if is_helped && start.first().is_some_and(|&initial| applies(initial)) {
            error.remedy(remedy)
        } else {
            error
        }
    }

    #[inline(never)]
    pub(super) fn simple(&mut self, wanted: Wanted<'_>, accepts: fn(u8) -> bool) -> Result<u8> {
        self.scalar(wanted, |_, token| match *token {
            Token::Simple(number) if accepts(number) => Some(Ok(number)),
            _ => None,
        })
    }

    #[inline(never)]
    pub(super) fn integer<T: TryFrom<u128> + TryFrom<i128>>(
        &mut self,
        wanted: Wanted<'_>,
    ) -> Result<T> {
        let start = self.cursor.rest;
        self.int(wanted, |int| int.to::<T>().is_some())?
            .to()
            .ok_or_else(|| self.place(inexact("the integer", wanted), start))
    }

    #[inline(never)]
    fn int(&mut self, wanted: Wanted<'_>, fits: fn(Int) -> bool) -> Result<Int> {
        let start = self.cursor.rest;
        let result = self.scalar(wanted, |this, token| {
            let int = match *token {
                Token::Integer { .. } | Token::Bignum { .. } => token.int(),
                Token::Float(bits) if this.cursor.options.coerces => float::to_whole(bits),
                _ => return None,
            };
            Some(int.filter(|&int| fits(int)).ok_or_else(|| inexact(token, wanted)))
        });
        let remedy = "Options::LENIENT reads a whole float as an integer";
        result.map_err(|error| {
            self.hint(error, start, |initial| matches!(initial, 0xf9..=0xfb), remedy)
        })
    }

    /// A float as the bits of a binary32 if `is_single`, or else of a binary64.
    #[inline(never)]
    pub(super) fn float(&mut self, wanted: Wanted<'_>, is_single: bool) -> Result<u64> {
        let start = self.cursor.rest;
        let narrow = |bits: u64| if is_single { BINARY32.narrow(bits) } else { Some(bits) };
        if !self.cursor.options.is_dcbor()
            && let Some((bits, rest)) = float::read_finite(start)
            && let Some(bits) = narrow(bits)
        {
            self.cursor.rest = rest;
            return Ok(bits);
        }
        let result = self.scalar(wanted, |this, token| {
            let options = &this.cursor.options;
            let bits = match *token {
                Token::Float(bits) if options.coerces => {
                    narrow(bits).or_else(|| round_to_single(bits))
                }
                Token::Float(bits) => narrow(bits),
                Token::Integer { .. } | Token::Bignum { .. }
                    if options.coerces || options.is_dcbor() =>
                {
                    exact_float(token).and_then(narrow)
                }
                _ => return None,
            };
            Some(bits.ok_or_else(|| match token {
                Token::Float(_) if !options.coerces => {
                    inexact(token, wanted).remedy("Options::LENIENT rounds it")
                }
                _ => inexact(token, wanted),
            }))
        });
        let remedy = "Options::LENIENT reads an integer as a float";
        result.map_err(|error| self.hint(error, start, |initial| initial < 0x40, remedy))
    }

    #[inline(never)]
    pub(super) fn text(&mut self, wanted: Wanted<'_>) -> Result<Piece<'a, str>> {
        let depth = self.cursor.depth;
        let result = match self.untagged()? {
            (Token::Text(text), _) => Ok(text),
            found => Err(self.mismatch(found, wanted)),
        };
        self.cursor.depth = depth;
        result
    }

    #[inline(never)]
    pub(super) fn bytes(&mut self, wanted: Wanted<'_>) -> Result<Piece<'a, [u8]>> {
        let (depth, coerces) = (self.cursor.depth, self.cursor.options.coerces);
        let result = match self.untagged()? {
            (Token::Bytes(bytes), _) => Ok(bytes),
            (Token::Text(text), _) if coerces => Ok(text.into_bytes()),
            (Token::Array(length), start) if coerces => {
                self.gather(start, length).map_err(|error| self.cursor.fail(error, start))
            }
            found @ (_, start) => {
                let error = self.mismatch(found, wanted);
                let remedy = "Options::LENIENT reads text, or an array of small integers, as bytes";
                Err(self.hint(error, start, |initial| matches!(initial, 0x60..0xa0), remedy))
            }
        };
        self.cursor.depth = depth;
        result
    }

    /// Reads an array of small integers as a byte string.
    #[cfg(feature = "alloc")]
    fn gather(&mut self, start: &[u8], length: Option<u64>) -> Result<Piece<'a, [u8]>> {
        self.cursor.enter(start)?;
        let mut bytes = alloc::vec::Vec::new();
        while crate::wire::scan::has_more(&mut self.cursor.rest, length, bytes.len()) {
            bytes.push(
                self.integer(Wanted::by(&"u8")).map_err(|error| error.in_index(bytes.len()))?,
            );
        }
        Ok(Piece::Owned(bytes.into_boxed_slice()))
    }

    #[cfg(not(feature = "alloc"))]
    fn gather(&mut self, _: &[u8], _: Option<u64>) -> Result<Piece<'a, [u8]>> {
        Err(Error::needs_heap(
            ErrorKind::TypeMismatch,
            "an array must be copied to be read as bytes",
        ))
    }
}

#[cold]
pub(super) fn inexact(found: impl Display, wanted: Wanted<'_>) -> Error {
    Error::detailed(ErrorKind::OutOfRange, format_args!("{found} does not fit {wanted} exactly"))
}

/// The float that equals an integer of any size, if there is one.
fn exact_float(token: &Token<'_>) -> Option<u64> {
    let Token::Bignum { negative, ref digits } = *token else {
        return float::from_whole(token.int()?);
    };
    // Low bytes that are zero in the integer's size only scale it.
    let zeros =
        digits.iter().rev().take_while(|&&digit| digit == if negative { 0xff } else { 0 }).count();
    let size = Int::from_digits(negative, &digits[..digits.len() - zeros])?
        .argument
        .checked_add(negative.into())?;
    Some(u64::from(negative) << 63 | float::compose(size, 8 * zeros as i128)?)
}

/// The nearest binary32, unless a finite value would become infinite.
fn round_to_single(bits: u64) -> Option<u64> {
    if float::is_nan(bits) {
        return BINARY32.narrow(bits >> 29 << 29 | float::QUIET_NAN);
    }
    let rounded = f64::from_bits(bits) as f32;
    rounded.is_finite().then(|| rounded.to_bits().into())
}
