//! The slow paths of typed reading: unusual forms, and type errors.
//! Nothing here is generic over a visitor, so it is compiled once.

use super::Deserializer;
use super::coerce::numbers;
use super::found::{Found, Target, Wanted, Width, inexact};
use crate::error::{Remedy, Result};
use crate::wire::read::linked::may_coerce;
use crate::wire::read::token::{Piece, Token};
use crate::wire::rules::integer::Int;
use crate::wire::rules::{IS_SMALLEST_BUILD, float};

/// Turns a token into a `T`. None is the wrong type.
type Convert<'c, 'a, T> = &'c dyn Fn(&Token<'a>) -> Option<Result<T>>;

impl<'a, L> Deserializer<'a, L> {
    /// The next token, whatever it is.
    pub(super) fn found(&mut self) -> Result<Found<'a>> {
        let start = self.cursor.rest;
        Ok(Found::bare(self.cursor.token()?, start))
    }

    /// The next token, after the tags that the options pass over.
    pub(super) fn untagged(&mut self) -> Result<Found<'a>> {
        let found = self.found()?;
        if self.cursor.options.coerces() { self.skip_tags(found) } else { Ok(found) }
    }

    /// Reads a scalar. What only `coerce` reads is an error with the `remedy`, or else is coerced.
    #[inline]
    fn scalar<T>(
        &mut self,
        wanted: Wanted<'_>,
        convert: Convert<'_, 'a, T>,
        coerce: Convert<'_, 'a, T>,
        remedy: fn(&Token<'_>) -> Remedy,
    ) -> Result<T> {
        let found = self.untagged()?;
        let mut result = convert(&found.token);
        if self.cursor.options.coerces() && !matches!(result, Some(Ok(_))) {
            result = coerce(&found.token).or(result);
        }
        let error = match result {
            Some(Ok(value)) => return Ok(value),
            Some(Err(error)) => self.place(error, found.start),
            None => self.mismatch(&found, wanted),
        };
        let is_helped = !IS_SMALLEST_BUILD
            && self.cursor.options.has_lenient_form()
            && matches!(coerce(&found.token), Some(Ok(_)));
        Err(if is_helped { error.remedy(remedy(&found.token)) } else { error })
    }

    /// Reads a simple value whose number `accepts` takes.
    #[inline(never)]
    pub(super) fn simple(&mut self, wanted: Wanted<'_>, accepts: fn(u8) -> bool) -> Result<u8> {
        let convert = |token: &Token<'_>| match *token {
            Token::Simple(number) if accepts(number) => Some(Ok(number)),
            _ => None,
        };
        let coerce = |token: &Token<'_>| convert(&numbers::undefined_as_null(token)?);
        self.scalar(wanted, &convert, &coerce, |_| Remedy::LenientReadsNull)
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
        let fitted = |int: Option<Int>, token: &Token<'_>| {
            int.filter(|&int| fits(int)).ok_or_else(|| inexact(token, wanted))
        };
        let convert = |token: &Token<'_>| {
            let is_integer = matches!(token, Token::Integer { .. } | Token::Bignum { .. });
            is_integer.then(|| fitted(token.int(), token))
        };
        let coerce = |token: &Token<'_>| match *token {
            Token::Float(bits) if may_coerce() => Some(fitted(float::to_whole(bits), token)),
            _ => None,
        };
        self.scalar(wanted, &convert, &coerce, |_| Remedy::LenientReadsFloat)
    }

    /// A float that `width` holds, as [`Width::narrow`] gives it.
    #[inline(never)]
    pub(super) fn float(&mut self, wanted: Wanted<'_>, width: Width) -> Result<u64> {
        if self.cursor.options.narrows_floats()
            && let Some((bits, rest)) = float::read_finite(self.cursor.rest)
            && let Some(bits) = width.narrow(bits)
        {
            self.cursor.rest = rest;
            return Ok(bits);
        }
        let coerce = |token: &Token<'_>| {
            let bits = if may_coerce() { numbers::as_float(token, width)? } else { return None };
            Some(bits.ok_or_else(|| inexact(token, wanted)))
        };
        // dCBOR writes a whole float as an integer.
        let reads_integers = self.cursor.options.is_dcbor();
        let convert = |token: &Token<'_>| match *token {
            Token::Float(bits) => Some(width.narrow(bits).ok_or_else(|| inexact(token, wanted))),
            _ if reads_integers => coerce(token),
            _ => None,
        };
        self.scalar(wanted, &convert, &coerce, |token| match token {
            Token::Float(_) => Remedy::LenientRounds,
            _ => Remedy::LenientReadsInteger,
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
        let (outer, found) = (self.cursor.rest, self.untagged()?);
        if let Token::Bytes(bytes) = found.token {
            return Ok(bytes);
        }
        if self.cursor.options.coerces() {
            return self.coerce_to_bytes(found, outer, wanted);
        }
        let error = self.mismatch(&found, wanted);
        Err(match (&found.token, wanted.target()) {
            _ if !cfg!(feature = "alloc") || !self.cursor.options.has_lenient_form() => error,
            (Token::Text(_) | Token::Array(_), Target::Bytes)
            | (Token::Text(Piece::Borrowed(_)), Target::BorrowedBytes) => {
                error.remedy(Remedy::LenientReadsBytes)
            }
            _ => error,
        })
    }
}
