//! Remembers how recent small maps had to be reordered, so that a struct is sorted once, not once
//! for each value. Without that, wide structs and `flatten` take a third longer.

use super::gather::{gather, is_before};
use super::reorder::Entry;

/// The orders of up to `SLOTS` sets of keys, of up to `MOST` keys each. A remembered order is only a
/// guess, which is checked against the keys, so a collision of hashes costs nothing but time.
pub struct Orders<const SLOTS: usize, const MOST: usize>([Slot<MOST>; SLOTS]);

#[derive(Clone, Copy)]
struct Slot<const MOST: usize> {
    shape: u64,
    /// The indices of the entries, in the order of their keys.
    order: [u8; MOST],
}

impl<const SLOTS: usize, const MOST: usize> Orders<SLOTS, MOST> {
    pub const EMPTY: Self = Self([Slot { shape: 0, order: [0; MOST] }; SLOTS]);

    /// Fills `scratch` with the entries in the order of their keys, and returns their length. The last
    /// of `entries` only marks where the others end. None if they are too many, or a key is repeated.
    #[inline]
    pub fn gather(
        &mut self,
        shape: u64,
        bytes: &[u8],
        entries: &[Entry],
        scratch: &mut [u8],
    ) -> Option<usize> {
        let count = entries.len().checked_sub(1).filter(|&count| count <= MOST)?;
        let (slot, mut is_guess) = self.slot(shape);
        let order = &mut slot.order[..count];
        loop {
            if !is_guess {
                find_order(bytes, entries, order)?;
            }
            match gather(bytes, entries, order, scratch) {
                None if is_guess => is_guess = false,
                filled => return filled,
            }
        }
    }

    /// The slot for `shape`, and whether it had one before. A pair of slots holds the latest two shapes
    /// with the same hash, so that those do not evict each other.
    #[inline]
    fn slot(&mut self, shape: u64) -> (&mut Slot<MOST>, bool) {
        let hash = shape.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2());
        let home = hash as usize & !1;
        if let Some(index) = [home, home + 1].into_iter().find(|&at| self.0[at].shape == shape) {
            return (&mut self.0[index], true);
        }
        self.0[home + 1] = self.0[home];
        self.0[home].shape = shape;
        (&mut self.0[home], false)
    }
}

/// Fills `order` with the indices of as many entries, sorted by their keys. None if a key is repeated.
#[inline(never)]
pub fn find_order(bytes: &[u8], entries: &[Entry], order: &mut [u8]) -> Option<()> {
    for (index, entry) in entries.iter().enumerate().take(order.len()) {
        let other = |index: &u8| &entries[usize::from(*index)];
        let place = order[..index].partition_point(|known| is_before(bytes, other(known), entry));
        if place < index {
            is_before(bytes, entry, other(&order[place])).then_some(())?;
            order.copy_within(place..index, place + 1);
        }
        order[place] = index as u8;
    }
    Some(())
}
