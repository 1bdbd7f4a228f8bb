//! Where encoded bytes go: the trait that lets one encoder fill a vector, a slice or a writer, or
//! only count.

use core::ops::Range;

use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::KeyOrder;
use crate::wire::rules::head::{self, BREAK, Head, Window};
use crate::wire::rules::keyed::Keyed;

/// Written bytes that stand in their final order. No others can be [read](Output::read).
#[derive(Clone, Copy, Default)]
pub struct Settled {
    start: usize,
    length: usize,
}

impl Settled {
    /// Carries out the moves that are pending from `start` on.
    #[inline]
    pub fn since(out: &mut impl Output, start: usize) -> Self {
        out.apply_moves(start);
        Self::written(out, start)
    }

    /// Writes a head, which goes out in one piece.
    #[cfg_attr(for_speed, inline(always))]
    pub fn head(out: &mut impl Output, major: u8, argument: u64) -> Result<Self> {
        let start = out.position();
        out.put_head(
            #[cfg_attr(for_speed, inline(always))]
            move |window| head::write(window, major, argument),
        )?;
        Ok(Self::written(out, start))
    }

    /// Writes text, which goes out in one piece.
    #[cfg_attr(for_speed, inline(always))]
    pub fn text(out: &mut impl Output, text: &str) -> Result<Self> {
        let start = out.position();
        out.put_name(text)?;
        Ok(Self::written(out, start))
    }

    #[inline]
    fn written(out: &impl Output, start: usize) -> Self {
        Self { start, length: out.position().wrapping_sub(start) }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.start.wrapping_add(self.length)
    }
}

/// An entry of a map that is being written.
#[derive(Clone, Copy)]
pub struct Entry {
    pub key: Settled,
    /// A number that orders keys, except that it may tie. Keys of equal rank go in bytewise order.
    pub rank: u64,
}

impl Entry {
    /// It sorts before any other.
    pub const NONE: Self = Self::ending(0);

    /// What marks the end of the last entry.
    #[inline]
    pub const fn ending(start: usize) -> Self {
        Self { key: Settled { start, length: 0 }, rank: 0 }
    }

    /// The entry at `start` whose key is text. Its rank begins with its head.
    #[inline]
    pub fn of_name(start: usize, rank: u64) -> Self {
        let head = Head::parse(&rank.to_be_bytes()).map(|(head, _)| head);
        let length = head.map_or(0, |head| 1 + u64::from(head.argument_length()) + head.argument);
        Self { key: Settled { start, length: length as usize }, rank }
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.key.start
    }
}

/// The entries at the end of the output, which are not known to be in order.
#[derive(Clone, Copy)]
pub struct Unsorted {
    /// Where the first starts.
    pub start: usize,
    pub count: usize,
    /// A hash of the keys: a hint at which earlier map had the same ones.
    pub shape: u64,
    pub keyed: Keyed,
    pub order: KeyOrder,
    /// Whether they are to be put in order, or only searched for a repeated key.
    pub moves: bool,
}

/// A repeated key: the error, and which entry has it.
pub struct Repeat {
    pub error: Error,
    pub index: usize,
}

pub trait Output {
    /// Whether bytes leave as soon as nothing holds them back.
    const STREAMS: bool = false;
    /// Whether bytes are only counted.
    const COUNTS: bool = false;
    /// Whether a window's bytes after the head must stay as they are.
    const IS_EXACT: bool = false;

    /// How many bytes have been written and not sent. If `STREAMS`, a position is good only during
    /// a [`hold`](Self::hold).
    fn position(&self) -> usize;

    /// How many bytes have been sent.
    #[inline]
    fn sent(&self) -> u64 {
        0
    }

    /// Writes a head: `fill` puts it into the window, and returns its length.
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()>;

    fn put(&mut self, bytes: &[u8]) -> Result<()>;

    /// Writes a whole byte or text string.
    #[inline]
    fn put_string(&mut self, major: u8, content: &[u8]) -> Result<()> {
        self.put_head(|window| head::write(window, major, content.len() as u64))?;
        self.put(content)
    }

    /// As `put_string`, for a field's name, whose length is a constant once this is inlined.
    #[inline]
    fn put_name(&mut self, name: &str) -> Result<()> {
        self.put_string(head::TEXT, name.as_bytes())
    }

    /// Turns the one byte at `at` into a head, and moves what follows if that is longer.
    fn set_head(&mut self, at: usize, head: &[u8]) -> Result<()>;

    /// Puts what was written from `start` on in its final order.
    #[inline]
    fn apply_moves(&mut self, _start: usize) {}

    /// None if the output does not keep its bytes, or no longer has these.
    fn read(&self, bytes: Settled) -> Option<&[u8]>;

    /// Keeps enough of `key` to name it in an error, even if it is sent, until `forget_key`.
    /// Returns where it starts in the stream.
    #[inline]
    fn keep_key(&mut self, _key: Settled) -> u64 {
        0
    }

    #[inline]
    fn forget_key(&mut self) {}

    /// The first bytes of the key that was kept at `position`.
    #[inline]
    fn kept_key(&self, _position: u64) -> Option<&[u8]> {
        None
    }

    /// Notes the entry at `index` of the innermost open map.
    #[inline]
    fn push_entry(&mut self, _entry: Entry, _index: usize) {}

    /// Forgets the last `count` entries.
    #[inline]
    fn pop_entries(&mut self, _count: usize) {}

    /// Whether the last of `count` entries sorts after the others. Asked only if `STREAMS`.
    fn ends_with_greatest(&self, _count: usize) -> bool {
        false
    }

    fn sort(&mut self, entries: Unsorted) -> Result<(), Repeat>;

    /// Replaces what was written from `start` on by these pieces of it.
    fn arrange(&mut self, start: usize, pieces: &[Range<usize>]);

    /// Keeps what is written from now on within reach, until the matching `release`.
    #[inline]
    fn hold(&mut self) {}

    #[inline]
    fn release(&mut self) {}

    /// Called between the elements of an array: a chance to pass bytes on.
    #[inline]
    fn between_items(&mut self) -> Result<()> {
        Ok(())
    }

    /// Announces that `initial_byte` will be asked about the next item.
    #[inline]
    fn watch(&mut self) {}

    /// The first byte of the watched item, which starts at `start`. No move displaces it.
    fn initial_byte(&mut self, start: usize) -> u8 {
        self.read(Settled { start, length: 1 }).map_or(BREAK, |bytes| bytes[0])
    }
}

/// Counts bytes and keeps none.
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
    const COUNTS: bool = true;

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

    fn read(&self, _: Settled) -> Option<&[u8]> {
        None
    }

    fn sort(&mut self, _: Unsorted) -> Result<(), Repeat> {
        Ok(())
    }

    fn arrange(&mut self, _: usize, _: &[Range<usize>]) {}

    fn watch(&mut self) {
        self.watching = true;
    }

    /// A watch inside the watched item leaves nothing, and only an invalid item has one.
    fn initial_byte(&mut self, _: usize) -> u8 {
        self.watched.take().unwrap_or(BREAK)
    }
}
