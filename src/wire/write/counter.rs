//! The output that counts bytes and keeps none.

use super::output::Output;
use super::reorder::Reorder;
use super::stream::Stream;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::wire::rules::head::{BREAK, Window};

#[derive(Default)]
pub struct Counter {
    count: usize,
    watching: bool,
    watched: Option<u8>,
}

impl Counter {
    /// The count, unless it has stopped at the most that a `usize` holds.
    pub fn total(&self) -> Result<usize> {
        if self.count == usize::MAX {
            let message = "the encoding is too long for a usize to count";
            return Err(Error::new(ErrorKind::SizeLimit, message).remedy(Remedy::UseWriter));
        }
        Ok(self.count)
    }
}

impl Output for Counter {
    fn position(&self) -> usize {
        self.count
    }

    #[inline]
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()> {
        let mut window = [0; 9];
        self.count = self.count.saturating_add(fill(&mut window));
        if self.watching {
            (self.watching, self.watched) = (false, Some(window[0]));
        }
        Ok(())
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.count = self.count.saturating_add(bytes.len());
        if self.watching {
            (self.watching, self.watched) = (false, bytes.first().copied());
        }
        Ok(())
    }

    fn set_head(&mut self, _: usize, head: &[u8]) -> Result<()> {
        self.put(&head[1..])
    }
}

impl Stream for Counter {}

impl Reorder for Counter {
    fn watch(&mut self) {
        self.watching = true;
    }

    /// A watch inside the watched item leaves nothing, and only an invalid item has one.
    fn initial_byte(&mut self, _: usize) -> u8 {
        self.watched.take().unwrap_or(BREAK)
    }
}
