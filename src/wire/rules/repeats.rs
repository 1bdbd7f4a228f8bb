//! Sorting keys on the heap, which finds the repeated ones.

use alloc::vec;
use alloc::vec::Vec;

use super::order::prefix;

/// A key to be sorted: its rank, and its place in the map.
#[derive(Clone, Copy)]
pub struct Ranked {
    pub rank: u64,
    pub index: usize,
}

/// Sorts keys, whose bytes `key` gives by index. Fails with the first that repeats an earlier one.
pub fn sort<'a>(keys: &mut [Ranked], key: impl Fn(usize) -> &'a [u8]) -> Result<(), usize> {
    sort_by_rank(keys);
    let mut repeated: Option<usize> = None;
    for tied in keys.chunk_by_mut(|a, b| a.rank == b.rank).filter(|tied| tied.len() > 1) {
        tied.sort_unstable_by(|a, b| key(a.index).cmp(key(b.index)).then(a.index.cmp(&b.index)));
        let repeats = tied.windows(2).filter(|pair| key(pair[0].index) == key(pair[1].index));
        repeated = repeats.map(|pair| pair[1].index).chain(repeated).min();
    }
    repeated.map_or(Ok(()), Err)
}

/// Not generic, so that a program has one copy of it.
#[inline(never)]
fn sort_by_rank(keys: &mut [Ranked]) {
    keys.sort_unstable_by_key(|ranked| ranked.rank);
}

/// The index of the first key that repeats an earlier one, found in n log n steps at worst.
#[inline]
pub fn first<'a>(
    ranks: impl ExactSizeIterator<Item = u64> + Clone,
    key: impl Fn(usize) -> &'a [u8],
) -> Option<usize> {
    const FEW: usize = if cfg!(fuzzing) { 4 } else { 48 };
    if ranks.len() > FEW {
        return first_of_many(ranks, key);
    }
    let mut filter = [0; 8];
    ranks.clone().enumerate().position(|(index, rank)| {
        let is_same = |(other, its_rank)| its_rank == rank && key(other) == key(index);
        set(&mut filter, bit_of(rank, 9)) && ranks.clone().take(index).enumerate().any(is_same)
    })
}

/// Sorts only the keys whose hash another has too.
#[inline(never)]
fn first_of_many<'a>(
    ranks: impl ExactSizeIterator<Item = u64> + Clone,
    key: impl Fn(usize) -> &'a [u8],
) -> Option<usize> {
    let bits = (ranks.len().ilog2() + 5).clamp(6, 31);
    let (mut once, mut twice) = (vec![0; 1 << (bits - 6)], vec![0; 1 << (bits - 6)]);
    let hash = |(index, rank): (usize, u64)| {
        let tail = key(index).last_chunk().map_or(0, |&tail| u64::from_le_bytes(tail));
        let bit = bit_of(rank ^ tail.wrapping_mul(0xff51_afd7_ed55_8ccd).rotate_left(32), bits);
        if set(&mut once, bit) {
            set(&mut twice, bit);
        }
        bit
    };
    let hashes: Vec<u32> = ranks.clone().enumerate().map(hash).collect();
    let is_shared = |bit: u32| twice[bit as usize / 64] >> (bit % 64) & 1 != 0;
    drop(once);
    let mut suspects = Vec::with_capacity(hashes.iter().filter(|&&bit| is_shared(bit)).count());
    let ranked = ranks.enumerate().map(|(index, rank)| Ranked { rank, index });
    suspects.extend(ranked.filter(|ranked| is_shared(hashes[ranked.index])));
    sort(&mut suspects, &key as &dyn Fn(usize) -> &'a [u8]).err()
}

/// A hash of this many bits.
#[inline]
fn bit_of(word: u64, bits: u32) -> u32 {
    ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as u32
}

/// Sets a bit, and tells whether it was set before.
#[inline]
fn set(filter: &mut [u64], bit: u32) -> bool {
    let (word, mask) = (&mut filter[bit as usize / 64], 1 << (bit % 64));
    core::mem::replace(word, *word | mask) & mask != 0
}

/// The same for keys at hand.
pub fn first_among(keys: &[impl core::ops::Deref<Target = [u8]>]) -> Option<usize> {
    first(keys.iter().map(|key| prefix(key, key.len())), |index| &keys[index])
}
