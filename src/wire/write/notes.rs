//! What lets a slice sort a map of few entries quickly: their starts, recent orders and a scratch
//! space, all on the stack. Without them, long or nested structs take 6 to 14 times as long.

use core::ops::Range;

use super::gather::{BLOCK, gather_pieces};
use super::orders::{Orders, find_order};
use super::reorder::{Entry, Unsorted};

/// The most entries of one map, and of all the open ones.
const MOST_OF_MAP: usize = if cfg!(fuzzing) { 5 } else { 48 };
const MOST_OPEN: usize = if cfg!(fuzzing) { 8 } else { 84 };
/// The largest maps that go through each scratch space. Larger ones are rotated.
const TINY: usize = if cfg!(fuzzing) { 16 } else { 256 };
const SMALL: usize = if cfg!(fuzzing) { 64 } else { 8 << 10 };
const SLOTS: usize = 16;

/// Each part is zeroed only when it is needed.
pub struct Notes {
    table: Option<EntryTable>,
    /// How many entries are open. It counts on where they do not fit.
    open: usize,
    scratch: Scratch,
}

// The manual states this much stack.
const _: () = assert!(size_of::<Notes>() < 12 << 10);

struct EntryTable {
    entries: [Entry; MOST_OPEN],
    orders: Orders<SLOTS, MOST_OF_MAP>,
}

struct Scratch {
    tiny: Option<[u8; TINY + BLOCK]>,
    small: Option<[u8; SMALL + BLOCK]>,
}

impl Scratch {
    #[inline]
    fn for_length(&mut self, length: usize) -> Option<&mut [u8]> {
        match length {
            0..=TINY => Some(self.tiny.get_or_insert([0; _])),
            _ if length <= SMALL => Some(self.small.get_or_insert([0; _])),
            _ => None,
        }
    }
}

impl Notes {
    #[inline]
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        let scratch = Scratch { tiny: None, small: None };
        let mut notes = Self { table: None, open: 0, scratch };
        let result = work(&mut notes);
        // People choose a slice for their secrets.
        notes.scratch.tiny.iter_mut().for_each(|tiny| tiny.fill(0));
        notes.scratch.small.iter_mut().for_each(|small| small.fill(0));
        notes.table.iter_mut().for_each(|table| table.entries.fill(Entry::NONE));
        core::hint::black_box(&mut notes);
        result
    }

    /// Notes the entry at `index` of its map.
    #[inline]
    pub fn push(&mut self, entry: Entry, index: usize) {
        if index < MOST_OF_MAP {
            match self.table.as_mut().and_then(|table| table.entries.get_mut(self.open)) {
                Some(slot) => *slot = entry,
                None => self.start_table(entry),
            }
            self.open = self.open.wrapping_add(1);
        }
    }

    #[cold]
    #[inline(never)]
    fn start_table(&mut self, first: Entry) {
        if self.table.is_none() {
            let table = EntryTable { entries: [Entry::NONE; _], orders: Orders::EMPTY };
            self.table.insert(table).entries[0] = first;
        }
    }

    #[inline]
    pub fn pop(&mut self, count: usize) {
        self.open = self.open.wrapping_sub(count.min(MOST_OF_MAP));
    }

    /// Replaces `region` by its pieces.
    #[inline]
    pub fn arrange(&mut self, bytes: &mut [u8], region: Range<usize>, pieces: &[Range<usize>]) {
        if let Some(scratch) = self.scratch.for_length(region.len())
            && let Some(filled) = gather_pieces(bytes, pieces.iter().cloned(), scratch)
        {
            return bytes[region.start..][..filled].copy_from_slice(&scratch[..filled]);
        }
        rotate(&mut bytes[region], pieces.iter().cloned());
    }

    /// Sorts the map that ends at `end`. None, with nothing changed, if its entries were too many
    /// to note or a key is repeated.
    #[inline]
    pub fn sort(&mut self, bytes: &mut [u8], end: usize, map: &Unsorted) -> Option<()> {
        let EntryTable { entries, orders } =
            self.table.as_mut().filter(|_| map.count <= MOST_OF_MAP)?;
        *entries.get_mut(self.open)? = Entry::ending(end);
        let entries = entries.get(self.open.checked_sub(map.count)?..=self.open)?;
        let Some(scratch) = self.scratch.for_length(end - map.start) else {
            let order = &mut [0; MOST_OF_MAP][..map.count];
            find_order(bytes, entries, order)?;
            let piece = |index: usize| entries[index].start()..entries[index + 1].start();
            if map.moves {
                rotate(&mut bytes[map.start..end], order.iter().map(|&index| piece(index.into())));
            }
            return Some(());
        };
        let filled = orders.gather(map.shape, bytes, entries, scratch)?;
        if map.moves {
            bytes.get_mut(end - filled..end)?.copy_from_slice(&scratch[..filled]);
        }
        Some(())
    }
}

/// Brings each piece in turn in front of those that are not yet in their places.
#[inline(never)]
pub fn rotate(mut rest: &mut [u8], mut pieces: impl Iterator<Item = Range<usize>> + Clone) {
    while let Some(piece) = pieces.next() {
        let before = pieces.clone().filter(|other| other.start < piece.start);
        let before: usize = before.map(|other| other.len()).sum();
        rest[..before + piece.len()].rotate_right(piece.len());
        rest = &mut rest[piece.len()..];
    }
}
