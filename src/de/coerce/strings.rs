//! Other items read as byte strings, and scalars that a visitor did not ask for.

use serde::de::Visitor;

use super::numbers::undefined_as_null;
use crate::de::Deserializer;
use crate::de::found::{Found, Wanted};
use crate::de::lend::Lend;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::{Piece, Token};

impl<'a, L> Deserializer<'a, L> {
    /// Reads `found`, whose tags start at `outer`, as bytes.
    #[cold]
    pub(in crate::de) fn coerce_to_bytes(
        &mut self,
        found: Found<'a>,
        outer: &'a [u8],
        wanted: Wanted<'_>,
    ) -> Result<Piece<'a, [u8]>> {
        let found = self.bignum_as_bytes(found)?;
        match found.token {
            Token::Bytes(bytes) => Ok(bytes),
            Token::Text(text) => Ok(text.into_bytes()),
            Token::Array(length) => self
                .nested(found.tags + 1, found.start, |de| de.gather(length))
                .map_err(|error| self.abandon(self.place(error, found.start), outer)),
            _ => Err(self.mismatch(&found, wanted)),
        }
    }

    /// To the old crates a bignum's tag is one like any other, so `LEGACY` finds its byte string.
    pub(super) fn bignum_as_bytes(&mut self, found: Found<'a>) -> Result<Found<'a>> {
        match found.bignum_content().filter(|_| self.cursor.options.is_legacy()) {
            Some(content) => {
                self.cursor.rest = content;
                Ok(Found { token: self.cursor.token()?, ..found })
            }
            None => Ok(found),
        }
    }

    /// Under `LEGACY`, takes text where bytes are asked for, since a visitor may parse it.
    #[inline(never)]
    pub(in crate::de) fn text_for_bytes(&mut self) -> Result<Option<Piece<'a, str>>> {
        let start = self.cursor.rest;
        if let Token::Text(text) = self.untagged()?.token {
            return Ok(Some(text));
        }
        self.cursor.rest = start;
        Ok(None)
    }

    /// serde_cbor ignores what a visitor asks for. So under `LEGACY` one that has been refused the
    /// scalar at `start` for its type gets it as it is.
    #[cold]
    #[inline(never)]
    pub(in crate::de) fn visit_as_it_is<'de, V: Visitor<'de>>(
        &mut self,
        error: Error,
        start: &'a [u8],
        visitor: V,
    ) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let Some(token) = self.scalar_again(&error, start) else { return Err(error) };
        self.placed(start, L::scalar(token, visitor).unwrap_or(Err(error)))
    }

    fn scalar_again(&mut self, error: &Error, start: &'a [u8]) -> Option<Token<'a>> {
        if error.kind() != ErrorKind::TypeMismatch {
            return None;
        }
        let after = core::mem::replace(&mut self.cursor.rest, start);
        let token = self.untagged().ok().map(|found| found.token);
        self.cursor.rest = after;
        token.map(|token| undefined_as_null(&token).unwrap_or(token))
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
