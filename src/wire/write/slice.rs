//! Output to the caller's slice, with maps sorted where they lie: no heap, and no spare byte.

use core::cmp::Ordering;
use core::ops::Range;

use super::notes::{self, Notes};
use super::output::Output;
use super::reorder::{Entry, Reorder, Repeat, Settled, Unsorted};
use super::stream::Stream;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::wire::rules::head::{self, Window};

/// Notes take 11 KiB of stack and some code, which firmware cannot spare.
const TAKES_NOTES: bool = !cfg!(any(for_size, target_os = "none"));

pub struct Slice<'a> {
    buffer: &'a mut [u8],
    position: usize,
    notes: Option<&'a mut Notes>,
}

impl Slice<'_> {
    /// Runs `work` with an output to `buffer`.
    #[inline]
    pub fn with<T>(buffer: &mut [u8], work: impl FnOnce(Slice<'_>) -> Result<T>) -> Result<T> {
        if TAKES_NOTES {
            Notes::with(|notes| work(Slice { buffer, position: 0, notes: Some(notes) }))
        } else {
            work(Slice { buffer, position: 0, notes: None })
        }
    }

    #[inline]
    fn notes(&mut self) -> Option<&mut Notes> {
        self.notes.as_deref_mut().filter(|_| TAKES_NOTES)
    }

    /// For the end of the slice, where a whole window has no room.
    #[cfg_attr(for_speed, cold, inline(never))]
    fn put_head_aside(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()> {
        let mut window = [0; 9];
        let length = fill(&mut window);
        self.put(&window[..length])
    }
}

#[cold]
fn full() -> Error {
    Error::new(ErrorKind::BufferFull, "the buffer is too small").remedy(Remedy::MeasureFirst)
}

impl Output for Slice<'_> {
    #[inline]
    fn position(&self) -> usize {
        self.position
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()> {
        let position = self.position;
        if cfg!(for_speed)
            && let Some(window) =
                self.buffer.get_mut(position..position + 9).and_then(|room| room.first_chunk_mut())
        {
            self.position = position + fill(window);
            return Ok(());
        }
        self.put_head_aside(fill)
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let end = self.position + bytes.len();
        self.buffer.get_mut(self.position..end).ok_or_else(full)?.copy_from_slice(bytes);
        self.position = end;
        Ok(())
    }

    fn set_head(&mut self, at: usize, head: &[u8]) -> Result<()> {
        if head.len() > 1 {
            let content = at + 1..self.position;
            self.put(&head[1..])?;
            self.buffer.copy_within(content, at + head.len());
        }
        self.buffer[at..at + head.len()].copy_from_slice(head);
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_name(&mut self, name: &str) -> Result<()> {
        if !cfg!(for_speed) || name.len() >= 24 {
            return self.put_string(head::TEXT, name.as_bytes());
        }
        let end = self.position + 1 + name.len();
        let room = self.buffer.get_mut(self.position..end).ok_or_else(full)?;
        room[0] = head::TEXT | name.len() as u8;
        room[1..].copy_from_slice(name.as_bytes());
        self.position = end;
        Ok(())
    }
}

impl Reorder for Slice<'_> {
    const KEEPS_BYTES: bool = true;

    #[inline]
    fn read(&self, bytes: Settled) -> Option<&[u8]> {
        self.buffer[..self.position].get(bytes.range())
    }

    #[inline]
    fn push_entry(&mut self, entry: Entry, index: usize) {
        self.notes().into_iter().for_each(|notes| notes.push(entry, index));
    }

    #[inline(never)]
    fn sort(&mut self, entries: Unsorted) -> Result<(), Repeat> {
        if TAKES_NOTES
            && let Some(notes) = &mut self.notes
            && notes.sort(self.buffer, self.position, &entries).is_some()
        {
            return Ok(());
        }
        let bytes = &mut self.buffer[entries.start..self.position];
        if entries.moves {
            return merge_sort(bytes, entries.count, &entries)
                .map_err(|error| Repeat { error, index: 0 });
        }
        let keys = entries.keyed.keys(bytes);
        #[cfg(feature = "alloc")]
        let index =
            crate::wire::rules::repeats::first_among(&keys.clone().collect::<alloc::vec::Vec<_>>());
        #[cfg(not(feature = "alloc"))]
        let index = crate::wire::rules::keyed::first_repeat(keys.clone());
        match index.and_then(|index| keys.enumerate().nth(index)) {
            Some((index, key)) => Err(Repeat { error: entries.keyed.repeated(key), index }),
            None => Ok(()),
        }
    }

    #[inline]
    fn pop_entries(&mut self, count: usize) {
        self.notes().into_iter().for_each(|notes| notes.pop(count));
    }

    #[inline(never)]
    fn arrange(&mut self, start: usize, pieces: &[Range<usize>]) {
        let region = start..self.position;
        match &mut self.notes {
            Some(notes) if TAKES_NOTES => notes.arrange(self.buffer, region, pieces),
            _ => notes::rotate(&mut self.buffer[region], pieces.iter().cloned()),
        }
    }
}

impl Stream for Slice<'_> {}

/// The length of the first `count` entries.
fn length_of(bytes: &[u8], count: usize, map: &Unsorted) -> usize {
    bytes.len() - (0..count).fold(bytes, |rest, _| map.keyed.split_entry(rest).1).len()
}

/// Entries have no fixed size, and without notes nothing records where they start, so this is a
/// merge sort by rotations: n log² n steps, and a stack of log n small frames. Equal keys always meet. It
/// is what lets firmware sort any map with no heap.
fn merge_sort(bytes: &mut [u8], count: usize, map: &Unsorted) -> Result<()> {
    if count < 2 {
        return Ok(());
    }
    let half = count / 2;
    let (left, right) = bytes.split_at_mut(length_of(bytes, half, map));
    let middle = left.len();
    merge_sort(left, half, map)?;
    merge_sort(right, count - half, map)?;
    merge(bytes, middle, half, map)
}

/// Merges the `count` sorted entries before `middle` with the sorted entries after it.
fn merge(bytes: &mut [u8], middle: usize, count: usize, map: &Unsorted) -> Result<()> {
    if count == 0 || middle == bytes.len() {
        return Ok(());
    }
    let before = count / 2;
    let (left, right) = bytes.split_at(middle);
    let pivot = length_of(left, before, map);
    let (pivot_key, after_pivot) = map.keyed.split_entry(&left[pivot..]);
    let after = after_pivot.len();
    let mut greater = right;
    while let (key @ [_, ..], rest) = map.keyed.split_entry(greater) {
        match map.order.compare(key, pivot_key) {
            Ordering::Less => greater = rest,
            Ordering::Equal => return Err(map.keyed.repeated(key)),
            Ordering::Greater => break,
        }
    }
    // The right-hand entries below the pivot move in front of it, which puts it in its place.
    let moved = right.len() - greater.len();
    bytes[pivot..middle + moved].rotate_right(moved);
    merge(&mut bytes[..pivot + moved], pivot, before, map)?;
    merge(&mut bytes[middle + moved - after..], after, count - before - 1, map)
}
