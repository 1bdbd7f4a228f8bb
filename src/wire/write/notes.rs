//! What lets a slice sort a map of few entries quickly: their starts, recent orders and a scratch
//! space, all on the stack.

use super::gather::{BLOCK, gather, is_before};
use super::output::{Entry, Unsorted};

/// The most entries of one map, and of all the open ones.
const MOST_OF_MAP: usize = if cfg!(fuzzing) { 5 } else { 48 };
const MOST_OPEN: usize = if cfg!(fuzzing) { 8 } else { 84 };
/// The largest maps that go through each scratch space. Larger ones are rotated.
const TINY: usize = if cfg!(fuzzing) { 16 } else { 256 };
const SMALL: usize = if cfg!(fuzzing) { 64 } else { 8 << 10 };
const SLOTS: usize = 16;

pub struct Notes {
    entries: [Entry; MOST_OPEN],
    /// It counts on where the entries do not fit.
    open: usize,
    /// Guesses, by shape.
    orders: [[u8; MOST_OF_MAP]; SLOTS],
    tiny: [u8; TINY + BLOCK],
    /// Zeroed only when it is needed.
    small: Option<[u8; SMALL + BLOCK]>,
}

impl Notes {
    #[inline]
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        let mut notes = Self {
            entries: [Entry::NONE; MOST_OPEN],
            open: 0,
            orders: [[0; MOST_OF_MAP]; SLOTS],
            tiny: [0; TINY + BLOCK],
            small: None,
        };
        let result = work(&mut notes);
        // People choose a slice for their secrets.
        notes.tiny.fill(0);
        notes.small.iter_mut().for_each(|small| small.fill(0));
        core::hint::black_box(&mut notes);
        result
    }

    /// Notes the entry at `index` of its map.
    #[inline]
    pub fn push(&mut self, entry: Entry, index: usize) {
        if index < MOST_OF_MAP {
            if let Some(slot) = self.entries.get_mut(self.open) {
                *slot = entry;
            }
            self.open = self.open.wrapping_add(1);
        }
    }

    #[inline]
    pub fn pop(&mut self, count: usize) {
        self.open = self.open.wrapping_sub(count.min(MOST_OF_MAP));
    }

    /// Sorts the map that ends at `end`. None, with nothing changed, if its entries were too many
    /// to note or a key is repeated.
    #[inline]
    pub fn sort(&mut self, bytes: &mut [u8], end: usize, map: &Unsorted) -> Option<()> {
        let slot = map.shape.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2());
        let order = self.orders[slot as usize].get_mut(..map.count)?;
        *self.entries.get_mut(self.open)? = Entry::ending(end);
        let entries = self.entries.get(self.open.checked_sub(map.count)?..=self.open)?;
        let scratch: &mut [u8] = match end - map.start {
            0..=TINY => &mut self.tiny,
            length if length <= SMALL => self.small.get_or_insert([0; SMALL + BLOCK]),
            _ => {
                find_order(bytes, entries, order)?;
                return if map.moves {
                    rotate(&mut bytes[map.start..end], entries, order)
                } else {
                    Some(())
                };
            }
        };
        let mut is_guess = true;
        let filled = loop {
            match gather(bytes, entries, order, scratch) {
                Some(filled) => break filled,
                None if core::mem::take(&mut is_guess) => find_order(bytes, entries, order)?,
                None => return None,
            }
        };
        if map.moves {
            bytes.get_mut(map.start..map.start + filled)?.copy_from_slice(&scratch[..filled]);
        }
        Some(())
    }
}

/// An insertion sort. None if a key is repeated.
#[inline(never)]
fn find_order(bytes: &[u8], entries: &[Entry], order: &mut [u8]) -> Option<()> {
    for (index, entry) in entries.iter().enumerate().take(order.len()) {
        let mut place = index;
        while place > 0 {
            let other = &entries[usize::from(order[place - 1])];
            if is_before(bytes, other, entry) {
                break;
            }
            is_before(bytes, entry, other).then_some(())?;
            order[place] = order[place - 1];
            place -= 1;
        }
        order[place] = index as u8;
    }
    Some(())
}

/// Brings each entry in turn in front of those that are not yet in their places.
#[inline(never)]
fn rotate(mut rest: &mut [u8], entries: &[Entry], order: &[u8]) -> Option<()> {
    let length = |index: u8| {
        let index = usize::from(index);
        entries[index + 1].start().saturating_sub(entries[index].start())
    };
    for (place, &index) in order.iter().enumerate() {
        let through = order[place..].iter().filter(|&&other| other <= index);
        let through: usize = through.map(|&other| length(other)).sum();
        rest.get_mut(..through)?.rotate_right(length(index));
        rest = &mut rest[length(index)..];
    }
    Some(())
}
