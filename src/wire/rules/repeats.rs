//! Sorting keys on the heap, which finds the repeated ones.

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
    keys.sort_unstable_by_key(|ranked| ranked.rank);
    let mut repeated: Option<usize> = None;
    for tied in keys.chunk_by_mut(|a, b| a.rank == b.rank).filter(|tied| tied.len() > 1) {
        tied.sort_unstable_by(|a, b| key(a.index).cmp(key(b.index)).then(a.index.cmp(&b.index)));
        let repeats = tied.windows(2).filter(|pair| key(pair[0].index) == key(pair[1].index));
        repeated = repeats.map(|pair| pair[1].index).chain(repeated).min();
    }
    repeated.map_or(Ok(()), Err)
}

/// The index of the first key that repeats an earlier one, found in n log n steps.
pub fn first<'a>(
    ranks: impl Iterator<Item = u64>,
    key: impl Fn(usize) -> &'a [u8],
) -> Option<usize> {
    let ranked = ranks.enumerate().map(|(index, rank)| Ranked { rank, index });
    sort(&mut ranked.collect::<Vec<_>>(), &key).err()
}

/// The same for keys at hand.
pub fn first_among(keys: &[impl core::ops::Deref<Target = [u8]>]) -> Option<usize> {
    first(keys.iter().map(|key| prefix(key, key.len())), |index| &keys[index])
}
