//! Remembers how recent small maps had to be reordered, so that a struct is sorted once, not once
//! for each value. A remembered order is only a guess: its user checks it against the keys.

use alloc::vec::Vec;

const MOST_ENTRIES: usize = if cfg!(fuzzing) { 6 } else { 120 };
/// Without `std` the table lasts for one encoding, and memory is probably scarce.
const SLOTS: usize = if cfg!(feature = "std") { 128 } else { 4 };

#[derive(Clone, Copy)]
struct Slot {
    shape: u64,
    order: [u8; MOST_ENTRIES],
}

/// Each shape has two slots, so that two shapes with the same home do not evict each other.
#[derive(Default)]
pub struct Permutations(Vec<Slot>);

/// The first of a pair of slots, which hold the latest two shapes with that home.
fn home(shape: u64) -> usize {
    (shape.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize & !1
}

impl Permutations {
    /// The indices of the entries in sorted order, as they were when `shape` was last seen.
    #[inline]
    pub fn guess(&self, shape: u64, count: usize) -> Option<&[u8]> {
        let slot = |index: usize| self.0.get(index).filter(|slot| slot.shape == shape);
        slot(home(shape)).or_else(|| slot(home(shape) ^ 1))?.order.get(..count)
    }

    pub fn remember(&mut self, shape: u64, order: impl ExactSizeIterator<Item = usize>) {
        if order.len() > MOST_ENTRIES {
            return;
        }
        self.0.resize(SLOTS, Slot { shape: 0, order: [0; MOST_ENTRIES] });
        let home = home(shape);
        if self.0[home].shape != shape {
            self.0[home ^ 1] = self.0[home];
        }
        let slot = &mut self.0[home];
        slot.shape = shape;
        slot.order.iter_mut().zip(order).for_each(|(kept, index)| *kept = index as u8);
    }
}
