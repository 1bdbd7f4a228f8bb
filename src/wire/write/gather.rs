//! Copies the entries of a small map aside, in another order.

use core::ops::Range;

use super::reorder::Entry;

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
        (entry.rank > previous.rank || ties_before(bytes, previous, entry)).then_some(())?;
        previous = entry;
        filled = copy(bytes, entry.start()..next.start(), scratch, filled)?;
    }
    Some(filled)
}

/// Fills `scratch` with the pieces, and returns their length. None if there is no room.
#[inline]
pub fn gather_pieces(
    bytes: &[u8],
    mut pieces: impl Iterator<Item = Range<usize>>,
    scratch: &mut [u8],
) -> Option<usize> {
    pieces.try_fold(0, |at, piece| copy(bytes, piece, scratch, at))
}

/// Replaces the end of the output, from `start` on, by a few tiny pieces of it. They go through
/// registers, without which small structs take up to 20% longer. False, with nothing changed, if they do
/// not fit.
#[cfg(feature = "alloc")]
#[cfg_attr(for_speed, inline(always))]
pub fn swap_tiny<const N: usize>(
    bytes: &mut [u8],
    start: usize,
    pieces: &[Range<usize>; N],
) -> bool {
    const TINY: usize = 32;
    /// Offsets of one byte need no checks.
    const SHORT: usize = 256;
    let lengths = pieces.each_ref().map(|piece| piece.end.wrapping_sub(piece.start));
    let window = bytes.get_mut(start..).and_then(|rest| rest.first_chunk_mut::<{ SHORT + TINY }>());
    let Some(window) = window.filter(|_| lengths.iter().fold(0, |all, one| all | one) < TINY)
    else {
        return false;
    };
    let mut blocks = [[0; TINY]; N];
    for (block, piece) in blocks.iter_mut().zip(pieces) {
        block.copy_from_slice(&window[piece.start.wrapping_sub(start) % SHORT..][..TINY]);
    }
    let mut at = 0;
    for (block, length) in blocks.iter().zip(lengths) {
        window[at % SHORT..][..TINY].copy_from_slice(block);
        at += length;
    }
    true
}

/// Copies a piece to `at`, and returns where it ends. None if there is no room.
#[cfg_attr(for_speed, inline(always))]
fn copy(bytes: &[u8], piece: Range<usize>, scratch: &mut [u8], at: usize) -> Option<usize> {
    let length = piece.end.wrapping_sub(piece.start);
    // Each limit is worked out once for all pieces.
    let has_block = |at: usize, room: usize| at < room.saturating_sub(BLOCK - 1);
    if length <= BLOCK && has_block(piece.start, bytes.len()) && has_block(at, scratch.len()) {
        scratch[at..][..BLOCK].copy_from_slice(&bytes[piece.start..][..BLOCK]);
    } else {
        scratch.get_mut(at..)?.get_mut(..length)?.copy_from_slice(bytes.get(piece)?);
    }
    Some(at + length)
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
