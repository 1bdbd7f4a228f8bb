//! Output to an `io::Write`, through a buffer that is emptied whenever nothing in it can still move.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::Write;

use super::buffer::Buffer;
use super::output::Output;
use super::reorder::{Entry, Reorder, Repeat, Settled, Unsorted};
use super::stream::Stream;
use crate::error::Result;
use crate::wire::rules::head::{self, Window};

/// Bytes go out in writes of at least this size, but for the last.
const BATCH: usize = if cfg!(fuzzing) { 64 } else { 64 << 10 };
/// More of a key than an error shows.
const LABEL_BYTES: usize = 256;

pub struct Writer<'w> {
    buffer: Buffer,
    sink: &'w mut dyn Write,
    /// How many bytes have left the buffer. They may be more than a `usize` counts, so the encoder
    /// is given positions in the buffer, and holds it for as long as it uses one.
    sent: u64,
    /// How many open items may still move or change what is in the buffer.
    holds: usize,
    /// The keys whose values are streaming out.
    keys: Vec<KeptKey>,
}

struct KeptKey {
    /// Where it starts in the stream.
    position: u64,
    /// Where it is in the buffer, until it is sent.
    buffered: Settled,
    /// Its first bytes, once it has been sent.
    label: Vec<u8>,
}

impl<'w> Writer<'w> {
    pub fn new(sink: &'w mut dyn Write) -> Self {
        Self { buffer: Buffer::take(), sink, sent: 0, holds: 0, keys: Vec::new() }
    }

    pub fn finish(mut self) -> Result<()> {
        self.send()?;
        self.buffer.recycle();
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn put_long_string(&mut self, major: u8, content: &[u8]) -> Result<()> {
        self.put_head(|window| head::write(window, major, content.len() as u64))?;
        self.put(content)
    }

    #[inline(never)]
    fn send(&mut self) -> Result<()> {
        self.buffer.apply_moves(0);
        for key in self.keys.iter_mut().rev().take_while(|key| key.position >= self.sent) {
            let bytes = self.buffer.read(key.buffered).unwrap_or_default();
            key.label.extend(bytes.iter().take(LABEL_BYTES));
        }
        self.sent += self.buffer.position() as u64;
        let mut result = Ok(());
        self.buffer.drain(|bytes| result = self.sink.write_all(bytes));
        Ok(result?)
    }
}

impl Output for Writer<'_> {
    #[inline]
    fn position(&self) -> usize {
        self.buffer.position()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()> {
        self.buffer.put_head(fill)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() < BATCH || self.holds > 0 {
            return self.buffer.put(bytes);
        }
        let (front, rest) = bytes.split_at(BATCH.saturating_sub(self.buffer.position()));
        self.buffer.put(front)?;
        self.send()?;
        if rest.len() < BATCH {
            return self.buffer.put(rest);
        }
        self.sent += rest.len() as u64;
        Ok(self.sink.write_all(rest)?)
    }

    fn set_head(&mut self, at: usize, head: &[u8]) -> Result<()> {
        self.buffer.set_head(at, head)
    }

    #[inline]
    fn put_integer(&mut self, major: u8, argument: u64) -> Result<()> {
        self.buffer.put_integer(major, argument)
    }

    #[inline]
    fn put_string(&mut self, major: u8, content: &[u8]) -> Result<()> {
        if content.len() < BATCH {
            return self.buffer.put_string(major, content);
        }
        self.put_long_string(major, content)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_name(&mut self, name: &str) -> Result<()> {
        self.buffer.put_name(name)
    }
}

impl Reorder for Writer<'_> {
    const KEEPS_BYTES: bool = true;

    #[inline]
    fn read(&self, bytes: Settled) -> Option<&[u8]> {
        self.buffer.read(bytes)
    }

    #[inline]
    fn push_entry(&mut self, entry: Entry, index: usize) {
        self.buffer.push_entry(entry, index);
    }

    #[inline]
    fn sort(&mut self, map: Unsorted) -> Result<(), Repeat> {
        self.buffer.sort(map)
    }

    #[inline]
    fn pop_entries(&mut self, count: usize) {
        self.buffer.pop_entries(count);
    }

    #[cfg_attr(for_speed, inline(always))]
    fn arrange(&mut self, start: usize, pieces: &[Range<usize>]) {
        self.buffer.arrange(start, pieces);
    }

    #[inline]
    fn apply_moves(&mut self, start: usize) {
        self.buffer.apply_moves(start);
    }
}

impl Stream for Writer<'_> {
    const STREAMS: bool = true;

    #[inline]
    fn sent(&self) -> u64 {
        self.sent
    }

    #[inline]
    fn hold(&mut self) {
        self.holds += 1;
    }

    #[inline]
    fn release(&mut self) {
        self.holds -= 1;
    }

    #[inline]
    fn between_items(&mut self) -> Result<()> {
        if self.buffer.position() >= BATCH && self.holds == 0 { self.send() } else { Ok(()) }
    }

    fn ends_with_greatest(&self, count: usize) -> bool {
        self.holds == 1 && self.buffer.is_last_greatest(count)
    }

    #[inline]
    fn keep_key(&mut self, key: Settled) -> u64 {
        let position = self.sent + key.range().start as u64;
        self.keys.push(KeptKey { position, buffered: key, label: Vec::new() });
        position
    }

    fn kept_key(&self, position: u64) -> Option<&[u8]> {
        let key = self.keys.iter().rfind(|key| key.position == position)?;
        if position < self.sent { Some(&key.label) } else { self.read(key.buffered) }
    }

    #[inline]
    fn forget_key(&mut self) {
        self.keys.pop();
    }
}
