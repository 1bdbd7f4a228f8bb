//! The order of encoded keys (RFC 8949 4.2.1 and 4.2.3).

use core::cmp::Ordering;

use super::head::{self, TEXT};
use crate::options::KeyOrder;

impl KeyOrder {
    #[inline]
    pub(crate) fn compare(self, a: &[u8], b: &[u8]) -> Ordering {
        match self {
            Self::Bytewise => a.cmp(b),
            Self::LengthFirst => a.len().cmp(&b.len()).then_with(|| a.cmp(b)),
        }
    }

    /// A number that orders keys as [`compare`](Self::compare) does, except that it may tie. Keys
    /// of equal rank are in bytewise order. The key is the first `length` bytes of `from`.
    #[inline]
    pub(crate) fn rank(self, from: &[u8], length: usize) -> u64 {
        match self {
            Self::Bytewise => prefix(from, length),
            Self::LengthFirst => length as u64,
        }
    }
}

/// The first eight bytes of a key, big-endian and padded with zeros. Being given what follows the
/// key too lets it load them at once.
#[inline]
pub fn prefix(from: &[u8], length: usize) -> u64 {
    const MASKS: [u64; 9] = {
        let mut masks = [u64::MAX; 9];
        let mut length = 0;
        while length < 8 {
            masks[length] = !(u64::MAX >> (8 * length));
            length += 1;
        }
        masks
    };
    let word = from.first_chunk().map_or_else(|| padded(from), |&word| u64::from_be_bytes(word));
    word & MASKS[length.min(8)]
}

/// The bytewise rank of a name's encoding.
#[cfg_attr(for_speed, inline(always))]
pub fn name_rank(name: &str) -> u64 {
    let mut window = [0; 9];
    let size = head::write(&mut window, TEXT, name.len() as u64);
    let [head @ .., _] = window;
    let byte = |index: usize| name.as_bytes().get(index).copied().unwrap_or(0);
    let content = [byte(0), byte(1), byte(2), byte(3), byte(4), byte(5), byte(6), 0];
    u64::from_be_bytes(head) | u64::from_be_bytes(content).checked_shr(8 * size as u32).unwrap_or(0)
}

#[cold]
fn padded(bytes: &[u8]) -> u64 {
    bytes.iter().zip((0..8).rev()).fold(0, |word, (&byte, at)| word | u64::from(byte) << (8 * at))
}

/// A key to be sorted: its rank, and its place in the map.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub struct Ranked {
    pub rank: u64,
    pub index: usize,
}

/// Sorts keys, whose bytes `key` gives by index. Fails with the first that repeats an earlier one.
#[cfg(feature = "alloc")]
pub fn sort<'a>(keys: &mut [Ranked], key: impl Fn(usize) -> &'a [u8]) -> Result<(), usize> {
    keys.sort_unstable_by_key(|ranked| ranked.rank);
    let mut repeated: Option<usize> = None;
    for tied in keys.chunk_by_mut(|a, b| a.rank == b.rank).filter(|tied| tied.len() > 1) {
        tied.sort_unstable_by(|a, b| key(a.index).cmp(key(b.index)).then(a.index.cmp(&b.index)));
        let repeats = tied.windows(2).filter(|pair| key(pair[0].index) == key(pair[1].index));
        repeated = repeats.map(|pair| pair[1].index).chain(repeated).min();
    }
    repeated.map_or(Ok(()), Err)
}

/// The index of the first of `count` keys that repeats an earlier one, found in n log n steps.
#[cfg(feature = "alloc")]
pub fn first_repeat<'a>(count: usize, key: impl Fn(usize) -> &'a [u8]) -> Option<usize> {
    let ranked = |index| Ranked { rank: prefix(key(index), key(index).len()), index };
    sort(&mut (0..count).map(ranked).collect::<alloc::vec::Vec<_>>(), &key).err()
}
