//! A large byte string, taken out of the copy that it lay in.
//!
//! An embedded item in chunks is copied to be read, and the copy lives until that is done. With
//! many such items in one another, each copy gives up the string that is most of it, so the next
//! level frees what it is made from. Any other string is at most half of its copy.

use alloc::boxed::Box;

use crate::error::{Error, ErrorKind, Result};
use crate::wire::rules::head::{BREAK, BYTES};

/// What stands in the string's place: no chunks, which no fast path takes.
const EMPTY: [u8; 2] = [BYTES | 31, BREAK];

pub struct DetachedString {
    /// Of the break in `EMPTY`.
    address: usize,
    content: Box<[u8]>,
}

impl DetachedString {
    /// The items with an empty string between `before` and `after`, where a string with `content` was.
    pub fn between(before: &[u8], content: Box<[u8]>, after: &[u8]) -> (Box<[u8]>, Self) {
        let items = [before, &EMPTY, after].concat().into_boxed_slice();
        let address = items[before.len() + 1..].as_ptr().addr();
        (items, Self { address, content })
    }

    /// The content, if `chunks` are those of the empty string.
    pub fn content_at(&self, chunks: &[u8]) -> Option<&[u8]> {
        (chunks.as_ptr().addr() == self.address).then_some(&self.content)
    }

    fn is_in(&self, item: &[u8]) -> bool {
        self.address.wrapping_sub(item.as_ptr().addr()) < item.len()
    }

    /// Frees the content if it is in `item`, which will only be skipped from now on.
    pub fn free_in(&mut self, item: &[u8]) {
        if self.is_in(item) {
            self.content = Box::default();
        }
    }

    /// Checks that `item` has all of its bytes, to be compared or kept.
    pub fn check_outside(&self, item: &[u8]) -> Result<()> {
        if !self.is_in(item) {
            return Ok(());
        }
        let message =
            "a large key, RawValue or Received lies in too many embedded items that are in chunks";
        Err(Error::new(ErrorKind::SizeLimit, message))
    }
}
