//! The canonicalizing buffer: output on the heap that puts map entries in order.
//!
//! Entries are written as they come, and their starts noted on one stack for all levels. A small
//! unsorted map is rearranged when it ends; a large one in the last pass (see `moves`).

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::gather::{BLOCK, gather, gather_pieces, is_before, swap_tiny};
use super::moves::{self, Moves};
use super::output::{Entry, Output, Repeat, Settled, Unsorted};
use super::permutations::Permutations;
use crate::error::Result;
use crate::wire::rules::head::{self, TEXT, Window};
use crate::wire::rules::repeats::{self, Ranked};

/// The largest region that is rearranged at once. A region with a pending move inside is larger.
const SMALL: usize = if cfg!(fuzzing) { 32 } else { 8 << 10 };
/// The buffer is zeroed in steps that stay in the processor's nearest cache.
const STEP: usize = 8 << 10;
/// The most bytes, and the most elements of each list, that a thread keeps between encodings.
const KEPT_BYTES: usize = if cfg!(fuzzing) { 256 } else { 1 << 20 };
const KEPT_ELEMENTS: usize = 1 << 10;

pub struct Buffer {
    /// Initialized beyond `position`, so that writing is a bounds check and a store.
    bytes: Vec<u8>,
    position: usize,
    entries: Vec<Entry>,
    sorter: Box<Sorter>,
}

#[derive(Default)]
struct Sorter {
    scratch: Vec<u8>,
    ranked: Vec<Ranked>,
    permutations: Permutations,
    moves: Moves,
    /// The length of the last output that was too large to keep, which the next is likely to have.
    last_length: usize,
}

#[cfg(feature = "std")]
std::thread_local! {
    /// Taken while in use, so that a `Serialize` impl that encodes, or panics, finds or leaves none.
    static SPARE: core::cell::Cell<Option<Buffer>> = const { core::cell::Cell::new(None) };
}

impl Buffer {
    /// An empty buffer, with the memory of this thread's last one if there is any.
    #[inline]
    pub fn take() -> Self {
        #[cfg(feature = "std")]
        if let Ok(Some(spare)) = SPARE.try_with(core::cell::Cell::take) {
            return spare;
        }
        Self { bytes: Vec::new(), position: 0, entries: Vec::new(), sorter: Box::default() }
    }

    /// An empty buffer that takes over `vec`'s memory, if that is unused and more than a thread keeps.
    #[inline]
    pub fn take_for(vec: &mut Vec<u8>) -> Self {
        let mut buffer = Self::take();
        if vec.is_empty() && vec.capacity() > KEPT_BYTES {
            buffer.bytes = mem::take(vec);
        }
        buffer
    }

    /// Puts the finished output at the end of `vec`.
    #[inline]
    pub fn append_to(mut self, vec: &mut Vec<u8>) {
        if vec.capacity() == 0 && self.bytes.capacity() > KEPT_BYTES {
            self.apply_moves(0);
            self.bytes.truncate(self.position);
            *vec = mem::take(&mut self.bytes);
        } else {
            self.drain(|piece| vec.extend_from_slice(piece));
        }
        self.recycle();
    }

    /// Leaves the memory for the next encoding on this thread.
    #[inline]
    pub fn recycle(self) {
        self.recycle_after(0);
    }

    #[inline]
    fn recycle_after(mut self, last_length: usize) {
        self.sorter.last_length = last_length;
        if self.bytes.capacity() > KEPT_BYTES {
            self.bytes = Vec::new();
        }
        self.position = 0;
        self.entries.clear();
        self.entries.shrink_to(KEPT_ELEMENTS);
        self.sorter.ranked.clear();
        self.sorter.ranked.shrink_to(KEPT_ELEMENTS);
        self.sorter.moves.reset(KEPT_ELEMENTS);
        #[cfg(feature = "std")]
        let _ = SPARE.try_with(|spare| spare.set(Some(self)));
    }

    /// The finished output.
    #[inline]
    pub fn into_vec(mut self) -> Vec<u8> {
        let length = self.position;
        let is_kept = cfg!(feature = "std") && self.bytes.capacity() <= KEPT_BYTES;
        let mut copy = None;
        if self.sorter.moves.reach(0) {
            let pieces = self.sorter.moves.resolve(0..length);
            if is_kept || moves::dominant(pieces, length).is_none() {
                copy = Some(moves::gather(&self.bytes, pieces, length));
            } else {
                moves::rearrange(&mut self.bytes, 0..length, pieces);
            }
        } else if is_kept {
            copy = Some(self.bytes[..length].to_vec());
        }
        let mut vec = copy.unwrap_or_else(|| mem::take(&mut self.bytes));
        vec.truncate(length);
        if !is_kept && vec.capacity() / 4 > length {
            vec.shrink_to_fit();
        }
        self.recycle_after(if is_kept { 0 } else { length });
        vec
    }

    /// Passes the output on in its final order, and empties the buffer. No map may be open.
    #[inline]
    pub fn drain(&mut self, mut emit: impl FnMut(&[u8])) {
        let (bytes, end) = (&self.bytes, mem::take(&mut self.position));
        if self.sorter.moves.reach(0) {
            self.sorter.moves.resolve(0..end).iter().for_each(|piece| emit(&bytes[piece.clone()]));
        } else {
            emit(&bytes[..end]);
        }
    }

    /// Makes room for `length` more bytes.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, length: usize) {
        let least = self.position + length;
        self.reserve(least.max(if cfg!(feature = "std") { 512 } else { 128 }));
        self.bytes.resize(self.bytes.capacity().min(least + least.clamp(6 * BLOCK, STEP)), 0);
    }

    /// After a large output the buffer grows faster, up to that size, which spares copies.
    fn reserve(&mut self, least: usize) {
        if least > self.bytes.capacity() {
            let likely = (self.sorter.last_length + STEP).min(least.saturating_mul(32));
            let wanted = if self.sorter.last_length > 0 { least.max(likely) } else { least };
            self.bytes.reserve(wanted - self.bytes.len());
        }
    }

    #[cold]
    #[inline(never)]
    fn put_growing(&mut self, bytes: &[u8]) {
        self.bytes.truncate(self.position);
        self.reserve(self.position + bytes.len() + 2 * BLOCK);
        self.bytes.extend_from_slice(bytes);
        self.position = self.bytes.len();
        self.grow(2 * BLOCK);
    }

    #[cold]
    #[inline(never)]
    fn put_string_growing(&mut self, major: u8, content: &[u8]) {
        let mut window = [0; 9];
        let size = head::write(&mut window, major, content.len() as u64);
        self.put_bytes(&window[..size]);
        self.put_bytes(content);
    }

    #[inline]
    fn put_bytes(&mut self, bytes: &[u8]) {
        let end = self.position + bytes.len();
        match self.bytes.get_mut(self.position..end) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.position = end;
            }
            None => self.put_growing(bytes),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_whole(&mut self, major: u8, content: &[u8]) {
        let position = self.position;
        if let Some(room) = self.bytes.get_mut(position..position + 9 + content.len())
            && let Some(window) = room.first_chunk_mut()
        {
            let size = head::write(window, major, content.len() as u64);
            self.position = position + size + content.len();
            room[size..][..content.len()].copy_from_slice(content);
        } else {
            self.put_string_growing(major, content);
        }
    }

    /// Rearranges a small map by the order that its shape had before, if its keys bear that out.
    #[inline]
    fn sort_as_before(&mut self, map: &Unsorted) -> Option<()> {
        let Sorter { scratch, permutations, .. } = &mut *self.sorter;
        let order = permutations.guess(map.shape, map.count)?;
        self.entries.push(Entry::ending(self.position));
        let entries = &self.entries[self.entries.len() - 1 - map.count..];
        let filled = gather(&self.bytes, entries, order, scratch);
        self.entries.pop();
        let filled = filled?;
        if map.moves {
            copy_back(scratch, filled, &mut self.bytes[self.position - filled..]);
        }
        Some(())
    }

    #[inline(never)]
    fn arrange_few<const N: usize>(&mut self, start: usize, pieces: &[Range<usize>; N]) {
        if self.position - start > SMALL || !swap_tiny(&mut self.bytes, start, pieces) {
            self.arrange_small(start, pieces);
        }
    }

    #[inline(never)]
    fn arrange_small(&mut self, start: usize, pieces: &[Range<usize>]) {
        let scratch = &mut self.sorter.scratch[..];
        if self.position - start <= SMALL
            && let Some(filled) = gather_pieces(&self.bytes, start..self.position, pieces, scratch)
        {
            return copy_back(scratch, filled, &mut self.bytes[start..]);
        }
        self.arrange_large(start, pieces);
    }

    /// For a map that is large, or larger than any before.
    #[inline(never)]
    fn arrange_large(&mut self, start: usize, pieces: &[Range<usize>]) {
        let Sorter { scratch, moves, .. } = &mut *self.sorter;
        let region = start..self.position;
        if region.len() > SMALL {
            return moves.note(region, pieces.iter().filter(|piece| !piece.is_empty()).cloned());
        }
        through(scratch, &mut self.bytes, region, pieces.iter().cloned());
    }

    #[inline(never)]
    fn sort_afresh(&mut self, map: &Unsorted) -> Result<(), Repeat> {
        let Sorter { scratch, ranked, permutations, moves, .. } = &mut *self.sorter;
        let entries = &self.entries[self.entries.len() - map.count..];
        let region = map.start..self.position;
        let bytes = &self.bytes;
        ranked.clear();
        ranked.extend(
            entries.iter().enumerate().map(|(index, entry)| Ranked { rank: entry.rank, index }),
        );
        repeats::sort(ranked, |index| key(bytes, &entries[index])).map_err(|index| Repeat {
            error: map.keyed.repeated(key(bytes, &entries[index])),
            index,
        })?;

        let pieces = ranked.iter().map(|&Ranked { index, .. }| {
            entries[index].start()..entries.get(index + 1).map_or(region.end, Entry::start)
        });
        if region.len() > SMALL {
            if map.moves {
                moves.note(region.clone(), pieces);
            }
            return Ok(());
        }
        permutations.remember(map.shape, ranked.iter().map(|ranked| ranked.index));
        if map.moves {
            through(scratch, &mut self.bytes, region.clone(), pieces);
        } else {
            make_room(scratch, region.len());
        }
        Ok(())
    }

    /// Writes `bytes` at the end, and moves them in front of what starts at `at`.
    #[inline(never)]
    fn insert(&mut self, at: usize, bytes: &[u8]) {
        let later = at..self.position;
        self.put_bytes(bytes);
        if later.len() > SMALL {
            let inserted = later.end..self.position;
            self.sorter.moves.note(at..self.position, [inserted, later].into_iter());
        } else {
            self.bytes[at..self.position].rotate_right(bytes.len());
        }
    }

    #[cold]
    #[inline(never)]
    fn rearrange(&mut self, start: usize) {
        let region = start..self.position;
        moves::rearrange(&mut self.bytes, region.clone(), self.sorter.moves.resolve(region));
    }
}

fn make_room(scratch: &mut Vec<u8>, length: usize) {
    scratch.resize(scratch.len().max((length + 5 * BLOCK).next_power_of_two()), 0);
}

/// Replaces a small region by its pieces.
fn through(
    scratch: &mut Vec<u8>,
    bytes: &mut [u8],
    region: Range<usize>,
    pieces: impl Iterator<Item = Range<usize>>,
) {
    make_room(scratch, region.len());
    let filled = pieces.fold(0, |filled, piece| {
        scratch[filled..][..piece.len()].copy_from_slice(&bytes[piece.clone()]);
        filled + piece.len()
    });
    bytes[region.start..][..filled].copy_from_slice(&scratch[..filled]);
}

/// Copies `length` bytes to where the output ends with them, so that more may be copied too.
#[cfg_attr(for_speed, inline(always))]
fn copy_back(scratch: &[u8], length: usize, to: &mut [u8]) {
    match (scratch.first_chunk::<BLOCK>(), to.first_chunk_mut()) {
        (Some(from), Some(to)) if length <= BLOCK => *to = *from,
        _ => to[..length].copy_from_slice(&scratch[..length]),
    }
}

#[inline]
fn key<'a>(bytes: &'a [u8], entry: &Entry) -> &'a [u8] {
    &bytes[entry.key.range()]
}

impl Output for Buffer {
    #[inline]
    fn position(&self) -> usize {
        self.position
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()> {
        loop {
            let position = self.position;
            if let Some(window) =
                self.bytes.get_mut(position..position + 9).and_then(|room| room.first_chunk_mut())
            {
                self.position = position + fill(window);
                return Ok(());
            }
            self.grow(9);
        }
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.put_bytes(bytes);
        Ok(())
    }

    #[inline]
    fn put_string(&mut self, major: u8, content: &[u8]) -> Result<()> {
        self.put_whole(major, content);
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_name(&mut self, name: &str) -> Result<()> {
        self.put_whole(TEXT, name.as_bytes());
        Ok(())
    }

    #[inline]
    fn set_head(&mut self, at: usize, head: &[u8]) -> Result<()> {
        self.bytes[at] = head[0];
        if head.len() > 1 {
            self.insert(at + 1, &head[1..]);
        }
        Ok(())
    }

    #[inline]
    fn apply_moves(&mut self, start: usize) {
        if self.sorter.moves.reach(start) {
            self.rearrange(start);
        }
    }

    #[inline]
    fn read(&self, bytes: Settled) -> Option<&[u8]> {
        self.bytes[..self.position].get(bytes.range())
    }

    #[inline]
    fn push_entry(&mut self, entry: Entry, _: usize) {
        self.entries.push(entry);
    }

    #[inline]
    fn pop_entries(&mut self, count: usize) {
        self.entries.truncate(self.entries.len().wrapping_sub(count));
    }

    fn ends_with_greatest(&self, count: usize) -> bool {
        let entries = self.entries[self.entries.len() - count..].split_last();
        entries.is_none_or(|(last, others)| {
            others.iter().all(|other| is_before(&self.bytes, other, last))
        })
    }

    #[inline(never)]
    fn sort(&mut self, map: Unsorted) -> Result<(), Repeat> {
        if self.position - map.start <= SMALL && self.sort_as_before(&map).is_some() {
            return Ok(());
        }
        self.sort_afresh(&map)
    }

    /// The number of pieces is a constant once this is inlined.
    #[cfg_attr(for_speed, inline(always))]
    fn arrange(&mut self, start: usize, pieces: &[Range<usize>]) {
        if let Ok(pieces) = pieces.try_into() {
            self.arrange_few::<2>(start, pieces);
        } else if let Ok(pieces) = pieces.try_into() {
            self.arrange_few::<3>(start, pieces);
        } else if let Ok(pieces) = pieces.try_into() {
            self.arrange_few::<4>(start, pieces);
        } else {
            self.arrange_small(start, pieces);
        }
    }
}
