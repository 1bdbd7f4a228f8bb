//! Rearrangements that are noted now and carried out in one last pass, so that a large payload
//! moves once, however many unsorted maps are around it. Without that, a payload under three maps takes
//! three times as long.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

/// A region of the buffer, which is to be replaced by its own pieces in another order.
struct Move {
    region: Range<usize>,
    /// Indices into [`Moves::pieces`].
    pieces: Range<usize>,
}

/// Regions nest or are apart. They are noted as they end, so those from any item's start on are the
/// last in the list.
#[derive(Default)]
pub struct Moves {
    moves: Vec<Move>,
    pieces: Vec<Range<usize>>,
    resolved: Vec<Range<usize>>,
}

impl Moves {
    #[inline(never)]
    pub fn note(&mut self, region: Range<usize>, pieces: impl Iterator<Item = Range<usize>>) {
        let first = self.pieces.len();
        self.pieces.extend(pieces);
        self.moves.push(Move { region, pieces: first..self.pieces.len() });
    }

    /// Whether anything from `start` on is still to move.
    #[inline]
    pub fn reach(&self, start: usize) -> bool {
        self.moves.last().is_some_and(|last| last.region.start >= start)
    }

    /// The bytes in `range` in their final order, as pieces. Their moves are then forgotten.
    pub fn resolve(&mut self, range: Range<usize>) -> &[Range<usize>] {
        let kept = self.moves.partition_point(|noted| noted.region.start < range.start);
        let kept_pieces =
            self.moves.get(kept).map_or(self.pieces.len(), |first| first.pieces.start);
        let moves = &mut self.moves[kept..];
        moves.sort_unstable_by_key(|noted| (noted.region.start, Reverse(noted.region.end)));
        self.resolved.clear();
        walk(moves, &self.pieces, range, &mut self.resolved);
        self.moves.truncate(kept);
        self.pieces.truncate(kept_pieces);
        &self.resolved
    }

    /// Empties the lists, and frees what is beyond `most` elements.
    pub fn reset(&mut self, most: usize) {
        self.moves.clear();
        self.moves.shrink_to(most);
        for list in [&mut self.pieces, &mut self.resolved] {
            list.clear();
            list.shrink_to(most);
        }
    }
}

/// `moves` are sorted by their start, an outer one before those inside it.
fn walk(
    mut moves: &[Move],
    pieces: &[Range<usize>],
    mut range: Range<usize>,
    resolved: &mut Vec<Range<usize>>,
) {
    loop {
        moves = &moves[moves.partition_point(|noted| noted.region.start < range.start)..];
        let Some((next, later)) =
            moves.split_first().filter(|(next, _)| next.region.start < range.end)
        else {
            return resolved.push(range);
        };
        resolved.push(range.start..next.region.start);
        let inner = &later[..later.partition_point(|noted| noted.region.start < next.region.end)];
        let own = &pieces[next.pieces.clone()];
        if inner.is_empty() {
            resolved.extend_from_slice(own);
        } else {
            own.iter().for_each(|piece| walk(inner, pieces, piece.clone(), resolved));
        }
        range.start = next.region.end;
    }
}

/// The pieces, one after another.
pub fn gather(bytes: &[u8], pieces: &[Range<usize>], length: usize) -> Vec<u8> {
    let mut gathered = Vec::with_capacity(length);
    pieces.iter().for_each(|piece| gathered.extend_from_slice(&bytes[piece.clone()]));
    gathered
}

/// The index of the piece that is most of `length`, if one is.
pub fn dominant(pieces: &[Range<usize>], length: usize) -> Option<usize> {
    pieces.iter().position(|piece| piece.len() > length / 2)
}

/// Replaces `region` by the pieces. One that is most of it slides to its place, and only the others
/// take a detour, which saves 6% on a long array in a struct.
pub fn rearrange(bytes: &mut [u8], region: Range<usize>, pieces: &[Range<usize>]) {
    let (before, rest) = pieces.split_at(dominant(pieces, region.len()).unwrap_or(0));
    let Some((large, after)) = rest.split_first() else { return };
    let [before, after] =
        [before, after].map(|pieces| gather(bytes, pieces, pieces.iter().map(Range::len).sum()));
    bytes.copy_within(large.clone(), region.start + before.len());
    bytes[region.start..][..before.len()].copy_from_slice(&before);
    bytes[region.end - after.len()..region.end].copy_from_slice(&after);
}
