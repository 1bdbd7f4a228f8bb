//! Writes a map or a set: the entries as they come, put in order at the end if they were not.

use super::encoder::{Encoder, Open, wrong_length};
use super::output::Output;
use super::reorder::{Entry, Repeat, Settled, Unsorted};
use crate::error::Result;
use crate::options::KeyOrder;
use crate::wire::rules::head::{self, ARRAY, MAP, TAG};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{dag, order};

/// One open map or set.
pub struct MapWriter {
    open: Open,
    keyed: Keyed,
    /// Where the first entry starts.
    pub(super) start: usize,
    pub(super) ascending: bool,
    shape: u64,
    /// The latest key: its rank, and unless it is a name its place in the output.
    pub(super) rank: u64,
    key: Settled,
    /// Whether a key is an array, a map or a tag, and so may have a map in it.
    has_nested_keys: bool,
    /// Whether the entries were put in order early, so that the last value can stream out.
    is_released: bool,
    /// If so, where in the stream the last key starts.
    kept_at: u64,
}

impl MapWriter {
    #[cfg_attr(for_speed, inline(always))]
    pub fn open<O: Output>(
        encoder: &mut Encoder<O>,
        keyed: Keyed,
        length: Option<usize>,
    ) -> Result<Self> {
        let open = encoder.open(major(keyed), length)?;
        Ok(Self::over(encoder, keyed, open))
    }

    /// For a map or a set whose head has just been written.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn over<O: Output>(encoder: &mut Encoder<O>, keyed: Keyed, open: Open) -> Self {
        encoder.out.hold();
        Self {
            open,
            keyed,
            start: encoder.out.position(),
            ascending: true,
            shape: 0,
            rank: 0,
            key: Settled::default(),
            has_nested_keys: false,
            is_released: false,
            kept_at: 0,
        }
    }

    /// See [`Open::waive_length`].
    pub fn waive_length(&mut self) {
        self.open.waive_length();
    }

    /// Takes what `write` writes as the next member of a set.
    #[inline]
    pub fn member<O: Output>(
        &mut self,
        encoder: &mut Encoder<O>,
        write: impl FnOnce(&mut Encoder<O>) -> Result<()>,
    ) -> Result<()> {
        let start = encoder.out.position();
        write(encoder).map_err(|error| encoder.fail_in_key(error, start))?;
        self.key(encoder, start)
    }

    /// Where the next key starts. An output that only counts is told to keep its first byte.
    #[inline]
    pub fn start_key<O: Output>(&self, encoder: &mut Encoder<O>) -> usize {
        if !O::KEEPS_BYTES && self.order(encoder) == KeyOrder::TextOnly {
            encoder.out.watch();
        }
        encoder.out.position()
    }

    /// Takes what was written since `start` as the next key.
    #[inline]
    pub fn key<O: Output>(&mut self, encoder: &mut Encoder<O>, start: usize) -> Result<()> {
        encoder.check_key_form(start)?;
        let key = Settled::since(&mut encoder.out, start);
        let bytes = encoder.out.read(key).unwrap_or_default();
        self.has_nested_keys |=
            matches!(bytes.first().copied().map(head::major), Some(ARRAY | MAP | TAG));
        let mut rank = order::prefix(bytes, bytes.len());
        if !O::KEEPS_BYTES && self.order(encoder) == KeyOrder::TextOnly {
            rank = u64::from(encoder.out.initial_byte(start)) << 56;
        }
        self.ranked_key(encoder, Entry { key, rank })
    }

    /// As [`key`](Self::key). Being told its bytewise rank spares reading it back, which would wait
    /// for the stores.
    #[cfg_attr(for_speed, inline(always))]
    pub fn ranked_key<O: Output>(&mut self, encoder: &mut Encoder<O>, entry: Entry) -> Result<()> {
        let Entry { key, mut rank } = entry;
        if self.order(encoder) != KeyOrder::Bytewise {
            if encoder.options.is_dag() {
                dag::check_key((rank >> 56) as u8)?;
            } else if encoder.options.order == KeyOrder::LengthFirst {
                rank = key.range().len() as u64;
            }
        }
        self.check_unreleased::<O>()?;
        let previous = core::mem::replace(&mut self.key, key);
        if rank <= self.rank && self.open.count > 0 {
            self.ascending = self.ascending
                && rank == self.rank
                && encoder.out.read(previous) < encoder.out.read(key);
        }
        encoder.out.push_entry(Entry { key, rank }, self.open.count);
        self.count_one(rank);
        if O::STREAMS && self.keyed == Keyed::Map && self.is_full() {
            self.release_early(encoder, true)?;
            if self.is_released {
                self.kept_at = encoder.out.keep_key(key);
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.open.count
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn count_one(&mut self, rank: u64) {
        self.rank = rank;
        self.shape = self.shape.rotate_left(7) ^ rank;
        self.open.count += 1;
    }

    /// Whether the latest key is the last of those declared.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.open.declared == Some(self.open.count)
    }

    #[inline]
    pub(super) fn is_released<O: Output>(&self) -> bool {
        O::STREAMS && self.is_released
    }

    #[inline]
    pub(super) fn check_unreleased<O: Output>(&self) -> Result<()> {
        let count = self.open.count;
        if self.is_released::<O>() { Err(wrong_length(count, count + 1)) } else { Ok(()) }
    }

    /// Once the last key is known to stay last, its value need not wait. Unless the keys ascend,
    /// the entries must have been noted with the output.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn release_early<O: Output>(
        &mut self,
        encoder: &mut Encoder<O>,
        is_noted: bool,
    ) -> Result<()> {
        if self.ascending || !encoder.options.sorts || encoder.out.ends_with_greatest(self.count())
        {
            self.release(encoder, is_noted).map_err(|repeat| repeat.error)?;
            self.is_released = true;
        }
        Ok(())
    }

    /// The start of the latest key that was not a name, unless the output only counts.
    #[inline]
    pub fn latest_key<'o, O: Output>(&self, out: &'o O) -> &'o [u8] {
        let is_kept = self.is_released::<O>();
        if is_kept { out.kept_key(self.kept_at) } else { out.read(self.key) }.unwrap_or_default()
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn close<O: Output>(self, encoder: &mut Encoder<O>) -> Result<(), Repeat> {
        self.close_with(encoder, true)
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn close_with<O: Output>(
        self,
        encoder: &mut Encoder<O>,
        is_noted: bool,
    ) -> Result<(), Repeat> {
        if !self.is_released::<O>() {
            self.release(encoder, is_noted)?;
        } else if !self.key.range().is_empty() {
            encoder.out.forget_key();
        }
        let index = self.open.count;
        encoder.close(major(self.keyed), self.open).map_err(|error| Repeat { error, index })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn release<O: Output>(&self, encoder: &mut Encoder<O>, is_noted: bool) -> Result<(), Repeat> {
        let entries = Unsorted {
            start: self.start,
            count: self.open.count,
            shape: self.shape,
            keyed: self.keyed,
            order: self.order(encoder),
            moves: encoder.options.sorts || self.keyed == Keyed::Set,
        };
        if self.has_nested_keys
            && let Some(distinct) = encoder.distinct
        {
            let entries = Settled::since(&mut encoder.out, self.start);
            distinct(encoder.out.read(entries).unwrap_or_default(), self.keyed)?;
        }
        if !self.ascending {
            encoder.check_unfailed().map_err(|error| Repeat { error, index: 0 })?;
            encoder.out.sort(entries)?;
        }
        if is_noted {
            encoder.out.pop_entries(self.open.count);
        }
        encoder.out.release();
        Ok(())
    }

    #[inline]
    fn order<O>(&self, encoder: &Encoder<O>) -> KeyOrder {
        if self.keyed == Keyed::Map { encoder.options.order } else { KeyOrder::Bytewise }
    }
}

#[inline]
fn major(keyed: Keyed) -> u8 {
    if keyed == Keyed::Map { MAP } else { ARRAY }
}
