//! Output to the caller's slice, with maps sorted where they lie: no heap, and no spare byte.

use core::cmp::Ordering;

use super::output::{Output, Repeat, Settled, Unsorted};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::rules::head::Window;

pub struct Slice<'a> {
    buffer: &'a mut [u8],
    position: usize,
}

impl<'a> Slice<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, position: 0 }
    }

    pub fn into_written(self) -> &'a mut [u8] {
        &mut self.buffer[..self.position]
    }
}

#[cold]
fn full() -> Error {
    Error::new(ErrorKind::BufferFull, "the buffer is too small")
        .remedy("encoded_len gives the size needed")
}

impl Output for Slice<'_> {
    #[inline]
    fn position(&self) -> usize {
        self.position
    }

    #[inline]
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()> {
        let mut window = [0; 9];
        let length = fill(&mut window);
        self.put(&window[..length])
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

    #[inline]
    fn read(&self, bytes: Settled) -> Option<&[u8]> {
        self.buffer[..self.position].get(bytes.range())
    }

    #[inline(never)]
    fn sort(&mut self, entries: Unsorted) -> Result<(), Repeat> {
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
}

/// The length of the first `count` entries.
fn length_of(bytes: &[u8], count: usize, map: &Unsorted) -> usize {
    bytes.len() - (0..count).fold(bytes, |rest, _| map.keyed.split_entry(rest).1).len()
}

/// Entries have no fixed size and nothing records where they start, so this is a merge sort by
/// rotations: n log² n steps, and a stack of log n small frames. Equal keys always meet.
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
