//! Rearrangements that are noted now and carried out in one last pass, so that a large payload
//! moves once, however many unsorted maps are around it.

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
}

impl Moves {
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

    /// Gives `emit` the final order of the bytes in `range`, piece by piece, and forgets its moves.
    pub fn apply(&mut self, range: Range<usize>, emit: &mut impl FnMut(Range<usize>)) {
        let kept = self.moves.partition_point(|noted| noted.region.start < range.start);
        let kept_pieces =
            self.moves.get(kept).map_or(self.pieces.len(), |first| first.pieces.start);
        let moves = &mut self.moves[kept..];
        moves.sort_unstable_by_key(|noted| (noted.region.start, Reverse(noted.region.end)));
        walk(moves, &self.pieces, range, emit);
        self.moves.truncate(kept);
        self.pieces.truncate(kept_pieces);
    }

    /// Empties the lists, and frees what is beyond `most` elements.
    pub fn reset(&mut self, most: usize) {
        self.moves.clear();
        self.moves.shrink_to(most);
        self.pieces.clear();
        self.pieces.shrink_to(most);
    }
}

/// `moves` are sorted by their start, an outer one before those inside it.
fn walk(
    mut moves: &[Move],
    pieces: &[Range<usize>],
    mut range: Range<usize>,
    emit: &mut impl FnMut(Range<usize>),
) {
    loop {
        moves = &moves[moves.partition_point(|noted| noted.region.start < range.start)..];
        let Some((next, later)) =
            moves.split_first().filter(|(next, _)| next.region.start < range.end)
        else {
            return emit(range);
        };
        emit(range.start..next.region.start);
        let inner = &later[..later.partition_point(|noted| noted.region.start < next.region.end)];
        for piece in &pieces[next.pieces.clone()] {
            if inner.is_empty() {
                emit(piece.clone());
            } else {
                walk(inner, pieces, piece.clone(), emit);
            }
        }
        range.start = next.region.end;
    }
}
