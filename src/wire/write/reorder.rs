//! An output's second job: reading back what was written, and putting a map's entries in order.

use core::ops::Range;

use crate::error::{Error, Result};
use crate::options::KeyOrder;
use crate::wire::rules::head::{BREAK, Head};
use crate::wire::rules::keyed::Keyed;

/// What an output does with the bytes that it has taken.
///
/// The encoder writes a map's entries as they come, and calls these methods in this order:
///
/// 1. [`push_entry`](Self::push_entry), after each key. Maps nest, so the entries form a stack.
/// 2. [`sort`](Self::sort), after the last value, unless the keys ascended.
/// 3. [`pop_entries`](Self::pop_entries).
///
/// For a short struct the compiler has worked out the order, and one call of [`arrange`](Self::arrange)
/// replaces all three. `sort` and `arrange` may put the moving of bytes off until
/// [`apply_moves`](Self::apply_moves), or until the output is finished.
///
/// The defaults are for an output that keeps no bytes. Such an output sees entries in the order in which
/// they were written, and finds no repeated key. To get sorted bytes, be a `Writer`'s sink.
pub trait Reorder {
    /// Whether [`read`](Self::read) works. If it does, `sort` and `arrange` must be implemented too.
    const KEEPS_BYTES: bool = false;

    /// None if the output does not keep its bytes, or no longer has these.
    fn read(&self, _bytes: Settled) -> Option<&[u8]> {
        None
    }

    /// Announces that [`initial_byte`](Self::initial_byte) will be asked about the next item.
    #[inline]
    fn watch(&mut self) {}

    /// The first byte of the watched item, which starts at `start`. No move displaces it.
    fn initial_byte(&mut self, start: usize) -> u8 {
        self.read(Settled { start, length: 1 }).map_or(BREAK, |bytes| bytes[0])
    }

    /// Notes the entry at `index` of the innermost open map.
    #[inline]
    fn push_entry(&mut self, _entry: Entry, _index: usize) {}

    /// Sorts the entries that end the output, and finds a repeated key.
    fn sort(&mut self, _entries: Unsorted) -> Result<(), Repeat> {
        Ok(())
    }

    /// Forgets the last `count` entries.
    #[inline]
    fn pop_entries(&mut self, _count: usize) {}

    /// Replaces what was written from `start` on by these pieces of it.
    fn arrange(&mut self, _start: usize, _pieces: &[Range<usize>]) {}

    /// Puts what was written from `start` on in its final order.
    #[inline]
    fn apply_moves(&mut self, _start: usize) {}
}

/// Written bytes that stand in their final order. No others can be [read](Reorder::read).
#[derive(Clone, Copy, Default)]
pub struct Settled {
    pub(super) start: usize,
    pub(super) length: usize,
}

impl Settled {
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
