//! The slow paths of typed reading: unusual forms, `LENIENT`'s coercions, and type errors.
//! Nothing here is generic over a visitor, so it is compiled once.

use core::fmt::{self, Display};

use serde::de::{Expected, Visitor};

use super::Deserializer;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::visitor::Target;
use crate::wire::read::cursor::Nesting;
use crate::wire::read::linked::may_coerce;
use crate::wire::read::token::{Piece, Token};
use crate::wire::rules::float::{self, BINARY16, BINARY32};
use crate::wire::rules::integer::Int;
use crate::wire::rules::typed_array::Element;
use crate::wire::rules::{IS_SMALLEST_BUILD, dag, preset};

/// What a type asked for: in an error's words, and by the name that tells which remedy will work.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    #[cfg(feature = "alloc")]
    words: &'a dyn Expected,
    #[cfg(not(feature = "alloc"))]
    words: core::marker::PhantomData<&'a ()>,
    /// Called only for an error, since it reads a type's name.
    target: fn() -> Target,
}

impl<'a> Wanted<'a> {
    /// Without a heap there is nowhere to put the words, and their code is left out.
    #[inline]
    pub fn by(_visitor: &'a dyn Expected) -> Self {
        #[cfg(feature = "alloc")]
        let words = _visitor;
        #[cfg(not(feature = "alloc"))]
        let words = core::marker::PhantomData;
        Self { words, target: || Target::Unknown }
    }

    /// The same for a visitor of a sequence or of bytes.
    #[inline]
    pub fn elements<'de, V: Visitor<'de>>(visitor: &'a V) -> Self {
        Self { target: Target::of::<V::Value>, ..Self::by(visitor) }
    }

    #[inline]
    pub fn target(&self) -> Target {
        (self.target)()
    }
}

impl Display for Wanted<'_> {
    fn fmt(&self, _f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "alloc")]
        self.words.fmt(_f)?;
        Ok(())
    }
}

/// A token, and the tags that were passed over in front of it.
pub struct Found<'a> {
    pub token: Token<'a>,
    /// The input from its first byte on.
    pub start: &'a [u8],
    /// Each takes a level from what is inside the token.
    pub tags: usize,
    /// What the innermost tag makes of a byte string.
    pub element: Element,
}

impl<'a> Found<'a> {
    pub fn bare(token: Token<'a>, start: &'a [u8]) -> Self {
        Self { token, start, tags: 0, element: Element::BYTE }
    }
}

/// The float that a type holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Half,
    Single,
    Double,
}

/// Turns a token into a `T`, by the coercions too if it is told so. None is the wrong type.
type Convert<'c, 'a, T> = &'c dyn Fn(&Token<'a>, bool) -> Option<Result<T>>;

impl<'a, L> Deserializer<'a, L> {
    /// The next token, whatever it is.
    pub(super) fn found(&mut self) -> Result<Found<'a>> {
        let start = self.cursor.rest;
        Ok(Found::bare(self.cursor.token()?, start))
    }

    /// The next token, after the tags that the options pass over.
    pub(super) fn untagged(&mut self) -> Result<Found<'a>> {
        let mut found = self.found()?;
        while let Token::Tag(number) = found.token
            && self.cursor.options.coerces()
        {
            if found.tags >= self.cursor.depth() {
                return Err(self.cursor.too_deep(found.start));
            }
            if preset::is_reference(number) {
                return Err(self.refuse(&found, preset::unexpanded(number)));
            }
            let element = Element::of_tag(number).unwrap_or(Element::BYTE);
            found = Found { tags: found.tags + 1, element, ..self.found()? };
        }
        Ok(found)
    }

    /// Reads a scalar. An error has the `remedy` if the coercions would have read it.
    #[inline]
    fn scalar<T>(
        &mut self,
        wanted: Wanted<'_>,
        convert: Convert<'_, 'a, T>,
        remedy: fn(&Token<'_>) -> &'static str,
    ) -> Result<T> {
        let found = self.untagged()?;
        let error = match convert(&found.token, self.cursor.options.coerces()) {
            Some(Ok(value)) => return Ok(value),
            Some(Err(error)) => self.place(error, found.start),
            None => self.mismatch(&found, wanted),
        };
        let is_helped = !IS_SMALLEST_BUILD
            && !self.cursor.options.is_dag()
            && matches!(convert(&found.token, true), Some(Ok(_)));
        Err(if is_helped { error.remedy(remedy(&found.token)) } else { error })
    }

    /// Places an error at an item and moves past that, so that a visitor which falls back to a
    /// default can go on.
    #[cold]
    pub(super) fn refuse(&mut self, found: &Found<'a>, error: Error) -> Error {
        if matches!(found.token, Token::Array(_) | Token::Map(_) | Token::Tag(_)) {
            let _ = self.cursor.nested(found.tags, found.start, |cursor| {
                cursor.abandon(found.start);
                Ok(())
            });
        }
        self.place(error, found.start)
    }

    /// The error for an item of the wrong type.
    #[cold]
    pub(super) fn mismatch(&mut self, found: &Found<'a>, wanted: Wanted<'_>) -> Error {
        let message = format_args!("expected {wanted}, found {}", found.token);
        let error = self.refuse(found, Error::detailed(ErrorKind::TypeMismatch, message));
        match found.token {
            _ if self.cursor.options.coerces() => error,
            Token::Tag(_) if self.cursor.options.is_dag() => {
                error.remedy("Cid, Tag and Value read a link")
            }
            Token::Tag(number) if preset::is_reference(number) => {
                error.remedy(preset::KEEP_REFERENCE)
            }
            Token::Tag(number)
                if cfg!(feature = "alloc")
                    && Element::of_tag(number).is_some()
                    && wanted.target().typed_array(number) =>
            {
                error.remedy("with::typed_array reads a typed array, and so does Options::LENIENT")
            }
            Token::Tag(_) => {
                error.remedy("Tag and AnyTag read a tag, and Options::LENIENT skips it")
            }
            Token::Simple(23) if self.wrappers.optional == found.start.as_ptr().addr() => {
                error.remedy("Options::LENIENT reads undefined as None")
            }
            _ => error,
        }
    }

    /// Under `LEGACY`, the scalar at `start` once more, if `error` is that its type is wrong.
    pub(super) fn legacy_scalar(&mut self, error: &Error, start: &'a [u8]) -> Option<Token<'a>> {
        if !self.cursor.options.is_legacy() || error.kind() != ErrorKind::TypeMismatch {
            return None;
        }
        let after = core::mem::replace(&mut self.cursor.rest, start);
        let token = self.untagged().ok().map(|found| found.token);
        self.cursor.rest = after;
        token.map(|token| if let Token::Simple(23) = token { Token::Simple(22) } else { token })
    }

    #[inline(never)]
    pub(super) fn simple(
        &mut self,
        wanted: Wanted<'_>,
        accepts: fn(u8, bool) -> bool,
    ) -> Result<u8> {
        let convert = |token: &Token<'_>, coerces| match *token {
            Token::Simple(number) if accepts(number, coerces) => Some(Ok(number)),
            _ => None,
        };
        self.scalar(wanted, &convert, |_| "Options::LENIENT reads undefined as null")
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
        let convert = |token: &Token<'_>, coerces| {
            let int = match *token {
                Token::Integer { .. } | Token::Bignum { .. } => token.int(),
                Token::Float(bits) if coerces && may_coerce() => float::to_whole(bits),
                _ => return None,
            };
            Some(int.filter(|&int| fits(int)).ok_or_else(|| inexact(token, wanted)))
        };
        self.scalar(wanted, &convert, |_| "Options::LENIENT reads a whole float as an integer")
    }

    /// A float that `width` holds: as the bits of a binary32 for that, or else of a binary64.
    #[inline(never)]
    pub(super) fn float(&mut self, wanted: Wanted<'_>, width: Width) -> Result<u64> {
        let narrow = |bits: u64| match width {
            Width::Half => BINARY16.narrow(bits).map(|_| bits),
            Width::Single => BINARY32.narrow(bits),
            Width::Double => Some(bits),
        };
        let is_dcbor = self.cursor.options.is_dcbor();
        if self.cursor.options.narrows_floats()
            && let Some((bits, rest)) = float::read_finite(self.cursor.rest)
            && let Some(bits) = narrow(bits)
        {
            self.cursor.rest = rest;
            return Ok(bits);
        }
        let convert = |token: &Token<'_>, coerces| {
            let bits = match *token {
                Token::Float(bits) if coerces && may_coerce() && width == Width::Single => {
                    narrow(bits).or_else(|| round_to_single(bits))
                }
                Token::Float(bits) => narrow(bits),
                Token::Integer { .. } | Token::Bignum { .. }
                    if coerces && may_coerce() || is_dcbor =>
                {
                    exact_float(token).and_then(narrow)
                }
                _ => return None,
            };
            Some(bits.ok_or_else(|| inexact(token, wanted)))
        };
        self.scalar(wanted, &convert, |token| match token {
            Token::Float(_) => "Options::LENIENT rounds it",
            _ => "Options::LENIENT reads an integer as a float",
        })
    }

    #[inline(never)]
    pub(super) fn text(&mut self, wanted: Wanted<'_>) -> Result<Piece<'a, str>> {
        match self.untagged()? {
            Found { token: Token::Text(text), .. } => Ok(text),
            found => Err(self.mismatch(&found, wanted)),
        }
    }

    #[inline(never)]
    pub(super) fn bytes(&mut self, wanted: Wanted<'_>) -> Result<Piece<'a, [u8]>> {
        let (outer, found, coerces) =
            (self.cursor.rest, self.untagged()?, self.cursor.options.coerces());
        match found.token {
            Token::Bytes(bytes) => Ok(bytes),
            Token::Text(text) if coerces => Ok(text.into_bytes()),
            Token::Array(length) if coerces => self
                .nested(found.tags + 1, found.start, |de| de.gather(length))
                .map_err(|error| self.abandon(self.place(error, found.start), outer)),
            ref token => {
                let error = self.mismatch(&found, wanted);
                Err(match (token, wanted.target()) {
                    _ if !cfg!(feature = "alloc") || self.cursor.options.is_dag() => error,
                    // Skipping the tag would turn an `Ipld`'s link into bytes.
                    (Token::Tag(dag::LINK), Target::Link) if !coerces => {
                        error.remedy("Options::DAG_CBOR, of the feature dag-cbor, reads a link")
                    }
                    (Token::Text(_) | Token::Array(_), Target::Bytes)
                    | (Token::Text(Piece::Borrowed(_)), Target::BorrowedBytes) => error.remedy(
                        "Options::LENIENT reads text, or an array of small integers, as bytes",
                    ),
                    _ => error,
                })
            }
        }
    }

    /// Reads an array of small integers as a byte string.
    #[cfg(feature = "alloc")]
    fn gather(&mut self, length: Option<u64>) -> Result<Piece<'a, [u8]>> {
        let mut bytes = alloc::vec::Vec::new();
        while crate::wire::rules::head::has_more(&mut self.cursor.rest, length, bytes.len()) {
            bytes.push(
                self.integer(Wanted::by(&"u8")).map_err(|error| error.in_index(bytes.len()))?,
            );
        }
        Ok(Piece::Owned(bytes.into_boxed_slice()))
    }

    #[cfg(not(feature = "alloc"))]
    fn gather(&mut self, _: Option<u64>) -> Result<Piece<'a, [u8]>> {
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
