//! Copies the entries of a small map aside, in another order.

use core::ops::Range;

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
    for &index in order {
        let [entry, next] = entries.get(index.into()..usize::from(index) + 2)? else { return None };
        if entry.rank <= previous.rank && !ties_before(bytes, previous, entry) {
            return None;
        }
        previous = entry;
        filled = copy(bytes, entry.start()..next.start(), scratch, filled)?;
    }
    Some(filled)
}

/// Fills `scratch` with the pieces, and returns their length. None if there is no room.
#[inline]
pub fn gather_pieces(bytes: &[u8], pieces: &[Range<usize>], scratch: &mut [u8]) -> Option<usize> {
    pieces.iter().try_fold(0, |filled, piece| copy(bytes, piece.clone(), scratch, filled))
}

/// Copies a piece to `filled`, and returns where it ends.
#[cfg_attr(for_speed, inline(always))]
fn copy(bytes: &[u8], piece: Range<usize>, scratch: &mut [u8], filled: usize) -> Option<usize> {
    let length = piece.end.wrapping_sub(piece.start);
    // Small as they are, the offsets need no check for overflow.
    let (from, to) = (u64::from(piece.start as u32), u64::from(filled as u32));
    if length <= BLOCK
        && bytes.len() as u64 <= u32::MAX.into()
        && from + BLOCK as u64 <= bytes.len() as u64
        && to + BLOCK as u64 <= scratch.len() as u64
    {
        scratch[to as usize..][..BLOCK].copy_from_slice(&bytes[from as usize..][..BLOCK]);
    } else {
        scratch.get_mut(filled..)?.get_mut(..length)?.copy_from_slice(bytes.get(piece)?);
    }
    Some(filled + length)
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
