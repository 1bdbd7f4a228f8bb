//! Reads heads as they are, asking only that the item is well-formed. The printer and the
//! annotator show the rest, where the decoder would refuse it.

use super::embedded::{self, Expansion};
use crate::error::Result;
use crate::options::Options;
use crate::wire::read::cursor::Cursor;
use crate::wire::rules::head::has_more;
use crate::wire::rules::head::{self, BYTES, Flaw, Head};

pub struct Walker<'a>(pub Cursor<'a>);

impl<'a> Walker<'a> {
    pub fn new(bytes: &'a [u8], options: Options) -> Self {
        Self(Cursor::new(bytes, options))
    }

    /// The head of the next item.
    pub fn head(&mut self) -> Result<Head> {
        let start = self.0.rest;
        let (head, rest) = Head::parse_item(start).map_err(|flaw| self.0.flawed(flaw, start))?;
        self.0.rest = rest;
        Ok(head)
    }

    /// The head of the next chunk of a string, or none after its break.
    pub fn chunk(&mut self, major: u8) -> Result<Option<Head>> {
        let start = self.0.rest;
        if self.0.take(head::BREAK) {
            return Ok(None);
        }
        let head = self.head()?;
        if head.is_chunk_of(major) {
            Ok(Some(head))
        } else {
            Err(self.0.flawed(Flaw::BAD_CHUNK, start))
        }
    }

    /// The content of a definite-length string.
    pub fn content(&mut self, head: Head) -> Result<&'a [u8]> {
        self.0.content(head.argument)
    }

    /// Whether to show the string whose `head` has just been read as the item that it holds.
    pub fn holds_item(&self, head: Head, expansion: Expansion) -> bool {
        let content = head::split(self.0.rest, head.argument).map(|(content, _)| content);
        head.major() == BYTES
            && content
                .is_some_and(|content| embedded::holds_item(content, expansion, self.0.depth()))
    }

    /// Whether the string whose chunks come next has just one. Only that can hold a whole item.
    pub fn has_one_chunk(&self) -> bool {
        let first =
            Head::parse(self.0.rest).ok().and_then(|(head, rest)| head::split(rest, head.argument));
        first.is_some_and(|(_, rest)| rest.first() == Some(&head::BREAK))
    }

    /// Whether the container with this head has more than `count` entries.
    pub fn has_more(&mut self, head: Head, count: usize) -> bool {
        has_more(&mut self.0.rest, head.length(), count)
    }

    /// Whether `head`, which has just been read, starts a bignum.
    pub fn is_bignum(&self, head: Head) -> bool {
        embedded::is_bignum(head, self.0.rest)
    }
}
