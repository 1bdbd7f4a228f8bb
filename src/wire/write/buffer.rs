//! The canonicalizing buffer: output on the heap that puts map entries in order.
//!
//! Entries are written as they come, and their starts noted on one stack for all levels. A small
//! unsorted map is rearranged when it ends; a large one in the last pass (see `moves`).

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::gather::{BLOCK, gather_pieces, swap_tiny};
use super::moves::{self, Moves};
use super::orders::Orders;
use super::output::Output;
use super::reorder::{Entry, Reorder, Repeat, Settled, Unsorted};
use super::stream::Stream;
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
/// How many orders are remembered, and of how many entries. Without `std` they last for one encoding,
/// and memory is probably scarce.
const SLOTS: usize = if cfg!(feature = "std") { 128 } else { 4 };
const MOST_ENTRIES: usize = if cfg!(fuzzing) { 6 } else { 120 };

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
    orders: Option<Box<Orders<SLOTS, MOST_ENTRIES>>>,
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

    /// After a large output the buffer grows faster, up to that size. That spares the copies of
    /// growing, which are a seventh of the instructions for a megabyte of floats.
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

    /// Whether the last of `count` entries sorts after the others.
    #[cfg(feature = "std")]
    pub fn is_last_greatest(&self, count: usize) -> bool {
        let entries = self.entries[self.entries.len() - count..].split_last();
        entries.is_none_or(|(last, others)| {
            others.iter().all(|other| super::gather::is_before(&self.bytes, other, last))
        })
    }

    /// Sorts a small map at once. None if it has too many entries, or a key is repeated.
    #[inline]
    fn sort_few(&mut self, map: &Unsorted) -> Option<()> {
        let Sorter { scratch, orders, .. } = &mut *self.sorter;
        make_room(scratch, self.position - map.start);
        self.entries.push(Entry::ending(self.position));
        let entries = &self.entries[self.entries.len() - 1 - map.count..];
        let filled =
            orders.get_or_insert_with(no_orders).gather(map.shape, &self.bytes, entries, scratch);
        self.entries.pop();
        let filled = filled?;
        if map.moves {
            copy_back(scratch, filled, &mut self.bytes[map.start..]);
        }
        Some(())
    }

    #[inline(never)]
    fn arrange_few<const N: usize>(&mut self, start: usize, pieces: &[Range<usize>; N]) {
        if self.position - start > SMALL || !swap_tiny(&mut self.bytes, start, pieces) {
            self.arrange_many(start, pieces);
        }
    }

    #[inline(never)]
    fn arrange_many(&mut self, start: usize, pieces: &[Range<usize>]) {
        let Self { bytes, sorter, position, .. } = self;
        let Sorter { scratch, moves, .. } = &mut **sorter;
        replace(bytes, start..*position, pieces.iter().cloned(), scratch, moves);
    }

    /// Sorts a map of any size in n log n steps, and says which key is repeated.
    #[inline(never)]
    fn sort_many(&mut self, map: &Unsorted) -> Result<(), Repeat> {
        let Sorter { scratch, ranked, moves, .. } = &mut *self.sorter;
        let entries = &self.entries[self.entries.len() - map.count..];
        let (bytes, end) = (&self.bytes, self.position);
        ranked.clear();
        ranked.extend(
            entries.iter().enumerate().map(|(index, entry)| Ranked { rank: entry.rank, index }),
        );
        repeats::sort(ranked, |index| key(bytes, &entries[index])).map_err(|index| Repeat {
            error: map.keyed.repeated(key(bytes, &entries[index])),
            index,
        })?;
        if map.moves {
            let pieces = ranked.iter().map(|&Ranked { index, .. }| {
                entries[index].start()..entries.get(index + 1).map_or(end, Entry::start)
            });
            replace(&mut self.bytes, map.start..end, pieces, scratch, moves);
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

#[cold]
#[inline(never)]
fn no_orders() -> Box<Orders<SLOTS, MOST_ENTRIES>> {
    Box::new(Orders::EMPTY)
}

/// Makes the scratch space large enough for a small region of this length.
#[cfg_attr(for_speed, inline(always))]
fn make_room(scratch: &mut Vec<u8>, length: usize) {
    #[cold]
    #[inline(never)]
    fn grow(scratch: &mut Vec<u8>, least: usize) {
        scratch.resize(least.next_power_of_two(), 0);
    }

    if scratch.len() < length + BLOCK {
        grow(scratch, length + BLOCK);
    }
}

/// Replaces `region` by its pieces: a small one now, and a large one in the last pass.
#[cfg_attr(for_speed, inline(always))]
fn replace(
    bytes: &mut [u8],
    region: Range<usize>,
    pieces: impl Iterator<Item = Range<usize>> + Clone,
    scratch: &mut Vec<u8>,
    moves: &mut Moves,
) {
    if region.len() <= SMALL {
        make_room(scratch, region.len());
        if let Some(filled) = gather_pieces(bytes, pieces.clone(), scratch) {
            return copy_back(scratch, filled, &mut bytes[region.start..]);
        }
    }
    moves.note(region, pieces.filter(|piece| !piece.is_empty()));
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
    fn set_head(&mut self, at: usize, head: &[u8]) -> Result<()> {
        self.bytes[at] = head[0];
        if head.len() > 1 {
            self.insert(at + 1, &head[1..]);
        }
        Ok(())
    }

    #[inline]
    fn put_integer(&mut self, major: u8, argument: u64) -> Result<()> {
        self.put_head(move |window| head::write_evenly(window, major, argument))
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
}

impl Reorder for Buffer {
    const KEEPS_BYTES: bool = true;

    #[inline]
    fn read(&self, bytes: Settled) -> Option<&[u8]> {
        self.bytes[..self.position].get(bytes.range())
    }

    #[inline]
    fn push_entry(&mut self, entry: Entry, _: usize) {
        self.entries.push(entry);
    }

    #[inline(never)]
    fn sort(&mut self, map: Unsorted) -> Result<(), Repeat> {
        if self.position - map.start <= SMALL && self.sort_few(&map).is_some() {
            return Ok(());
        }
        self.sort_many(&map)
    }

    #[inline]
    fn pop_entries(&mut self, count: usize) {
        self.entries.truncate(self.entries.len().wrapping_sub(count));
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
            self.arrange_many(start, pieces);
        }
    }

    #[inline]
    fn apply_moves(&mut self, start: usize) {
        if self.sorter.moves.reach(start) {
            self.rearrange(start);
        }
    }
}

impl Stream for Buffer {}
