//! Copies the entries of a small map aside, in an order that is checked on the way.

use super::output::Entry;

/// A short piece is copied as a block of this size, which needs no call.
pub const BLOCK: usize = 64;

/// Fills `scratch` with the entries in `order`, and returns their length. The last of `entries` only
/// marks where the others end.
///
/// None if there is no room, or if the keys do not strictly ascend. If they do they are all
/// different, so `order` names each entry once.
#[inline]
pub fn gather(bytes: &[u8], entries: &[Entry], order: &[u8], scratch: &mut [u8]) -> Option<usize> {
    let (mut previous, mut filled) = (&Entry::NONE, 0);
    // One comparison each then shows that a block fits.
    let (last_from, last_to) = (bytes.len().checked_sub(BLOCK), scratch.len().checked_sub(BLOCK)?);
    let from_limit = last_from.map_or(0, |last| last + 1);
    for &index in order {
        let [entry, next] = entries.get(index.into()..usize::from(index) + 2)? else { return None };
        if entry.rank <= previous.rank && !ties_before(bytes, previous, entry) {
            return None;
        }
        previous = entry;
        let (start, length) = (entry.start(), next.start().wrapping_sub(entry.start()));
        if length <= BLOCK && start < from_limit && filled <= last_to {
            scratch[filled..][..BLOCK].copy_from_slice(&bytes[start..][..BLOCK]);
        } else {
            let to = scratch.get_mut(filled..)?.get_mut(..length)?;
            to.copy_from_slice(bytes.get(start..)?.get(..length)?);
        }
        filled += length;
    }
    Some(filled)
}

/// Whether the key of `a` sorts before that of `b`.
#[inline]
pub fn is_before(bytes: &[u8], a: &Entry, b: &Entry) -> bool {
    a.rank < b.rank || a.rank == b.rank && ties_before(bytes, a, b)
}

#[cold]
#[inline(never)]
fn ties_before(bytes: &[u8], a: &Entry, b: &Entry) -> bool {
    a.rank == b.rank && bytes.get(a.key.range()) < bytes.get(b.key.range())
}
