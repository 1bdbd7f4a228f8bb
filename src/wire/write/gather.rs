//! Copies the entries of a small map aside, in another order.

use core::ops::Range;

use super::reorder::Entry;

/// A short piece is copied as a block of this size, which needs no call.
pub const BLOCK: usize = 64;

/// A map below this size has offsets of one byte, which need no checks. That spares 6 to 12% of the work
/// for a struct of seven to nine fields.
const SHORT: usize = 256;

/// Fills `scratch` with the entries in `order`, and returns their length. The last of `entries` only
/// marks where the others end.
///
/// None if there is no room, or if the keys do not strictly ascend. If they do they are all
/// different, so `order` names each entry once.
#[inline]
pub fn gather(bytes: &[u8], entries: &[Entry], order: &[u8], scratch: &mut [u8]) -> Option<usize> {
    let region = entries.first()?.start()..entries.last()?.start();
    match Short::new(bytes, region, scratch) {
        Some(mut short) => in_order(bytes, entries, order, |piece, at| Some(short.copy(piece, at))),
        None => in_order(bytes, entries, order, |piece, at| copy(bytes, piece, scratch, at)),
    }
}

#[cfg_attr(for_speed, inline(always))]
fn in_order(
    bytes: &[u8],
    entries: &[Entry],
    order: &[u8],
    mut copy: impl FnMut(Range<usize>, usize) -> Option<usize>,
) -> Option<usize> {
    let (mut previous, mut filled) = (&Entry::NONE, 0);
    for &index in order {
        let [entry, next] = entries.get(index.into()..usize::from(index) + 2)? else { return None };
        (entry.rank > previous.rank || ties_before(bytes, previous, entry)).then_some(())?;
        previous = entry;
        filled = copy(entry.start()..next.start(), filled)?;
    }
    Some(filled)
}

/// Fills `scratch` with the pieces of `region`, and returns their length. None if there is no room.
#[inline]
pub fn gather_pieces(
    bytes: &[u8],
    region: Range<usize>,
    mut pieces: impl Iterator<Item = Range<usize>>,
    scratch: &mut [u8],
) -> Option<usize> {
    match Short::new(bytes, region, scratch) {
        Some(mut short) => Some(pieces.fold(0, |at, piece| short.copy(piece, at))),
        None => pieces.try_fold(0, |at, piece| copy(bytes, piece, scratch, at)),
    }
}

/// Replaces the end of the output, from `start` on, by a few tiny pieces of it. They go through
/// registers, which spares up to a fifth of the work for a struct of two to four
/// fields. False, with nothing changed, if they do not fit.
#[cfg(feature = "alloc")]
#[cfg_attr(for_speed, inline(always))]
pub fn swap_tiny<const N: usize>(
    bytes: &mut [u8],
    start: usize,
    pieces: &[Range<usize>; N],
) -> bool {
    const TINY: usize = 32;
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

/// A short map and the scratch space, both with room for a block at any offset.
struct Short<'a> {
    from: &'a [u8; SHORT + BLOCK],
    to: &'a mut [u8; SHORT + BLOCK],
    origin: usize,
}

impl<'a> Short<'a> {
    #[cfg_attr(for_speed, inline(always))]
    fn new(bytes: &'a [u8], region: Range<usize>, scratch: &'a mut [u8]) -> Option<Self> {
        let origin = region.start;
        let from = bytes.get(origin..)?.first_chunk()?;
        let to = scratch.first_chunk_mut()?;
        (region.end.wrapping_sub(origin) < SHORT).then_some(Self { from, to, origin })
    }

    /// Copies a piece to `at`, and returns where it ends.
    #[cfg_attr(for_speed, inline(always))]
    fn copy(&mut self, piece: Range<usize>, at: usize) -> usize {
        let (start, length) = (piece.start.wrapping_sub(self.origin), piece.end - piece.start);
        let mut block = |done: usize| {
            let (from, to) = (start.wrapping_add(done) % SHORT, (at + done) % SHORT);
            self.to[to..][..BLOCK].copy_from_slice(&self.from[from..][..BLOCK]);
        };
        block(0);
        let mut done = BLOCK;
        while done < length {
            block(done);
            done += BLOCK;
        }
        at + length
    }
}

/// The same for any map. None if there is no room.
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
