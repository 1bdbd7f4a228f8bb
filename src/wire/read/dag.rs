//! Reading what only DAG-CBOR and DRISL have: links, floats of one width, and keys of one type.

use super::cursor::{Cursor, Nesting};
use super::token::{Piece, Token};
use crate::error::{ErrorKind, Result};
use crate::wire::rules::head::{BYTES, DOUBLE, Head, TAG, read_shortest, read_string};
use crate::wire::rules::{dag, float, preset};

impl<'a> Cursor<'a> {
    /// Checks that the next item may be a map's key.
    #[inline]
    pub fn check_key_type(&mut self) -> Result<()> {
        match self.rest.first() {
            Some(&initial) if self.options.is_dag() => {
                dag::check_key(initial).map_err(|error| self.fail_here(error))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn wide_float(&mut self, head: Head, start: &[u8]) -> Result<Token<'a>> {
        let bits = float::value(head);
        preset::check_float(&self.options, bits)?;
        if head.initial != DOUBLE {
            if !self.options.reads_long_numbers() {
                let remedy = preset::relaxed(&self.options, ErrorKind::Disallowed);
                return Err(dag::excluded("DAG-CBOR's floats must have eight bytes").remedy(remedy));
            }
            self.note_deviation(start);
        }
        Ok(Token::Float(bits))
    }

    /// Checks that the tag just read is a link, and leaves its content to be read.
    pub(super) fn check_link(&mut self, number: u64) -> Result<()> {
        dag::check_tag(number)?;
        let content = self.rest;
        let head = self.head()?;
        if head.major() != BYTES {
            return Err(dag::not_bytes());
        }
        let bytes = self.string(head)?;
        self.rest = content;
        dag::check_cid(&self.options, dag::cid_in(&bytes)?)
    }

    /// Under DAG-CBOR, takes the next item if it is a link, and gives its CID.
    #[inline]
    pub fn link(&mut self) -> Result<Option<Piece<'a, [u8]>>> {
        let start = self.rest;
        if let Some((dag::LINK, content)) = read_shortest(TAG, start)
            && let Some(([0, cid @ ..], rest)) = read_string(BYTES, content)
            && self.depth() > 0
            && dag::check_cid(&self.options, cid).is_ok()
        {
            self.rest = rest;
            return Ok(Some(Piece::Borrowed(cid)));
        }
        self.unusual_link(start)
    }

    #[cold]
    fn unusual_link(&mut self, start: &'a [u8]) -> Result<Option<Piece<'a, [u8]>>> {
        if let Token::Tag(_) = self.token()?
            && let Token::Bytes(content) = self.nested(1, start, Self::token)?
        {
            return Ok(Some(match content {
                Piece::Borrowed(content) => Piece::Borrowed(&content[1..]),
                #[cfg(feature = "alloc")]
                Piece::Owned(content) => Piece::Owned(content[1..].into()),
            }));
        }
        self.rest = start;
        Ok(None)
    }
}
