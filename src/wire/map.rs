//! Writes a map or a set: the entries as they come, put in order at the end if they were not.

use core::ops::Range;

use super::describe::Keyed;
use super::encoder::{Encoder, Open, wrong_length};
use super::head::{self, ARRAY, MAP, TAG};
use super::output::{Entry, Output, Repeat, Unsorted};
use super::{distinct, order};
use crate::error::Result;
use crate::options::KeyOrder;

/// One open map or set.
///
/// Its methods are inlined into a derived `Serialize` impl, and never pass `self` to a call that is
/// not. Field names are then constants, and the compiler works out their ranks and their order.
pub struct MapWriter {
    open: Open,
    keyed: Keyed,
    /// Where the first entry starts.
    start: usize,
    ascending: bool,
    shape: u64,
    /// The latest key: its rank, and its name or its place in the output.
    rank: u64,
    name: &'static str,
    key: Range<usize>,
    /// Whether a key is an array, a map or a tag, and so may have a map in it.
    has_nested_keys: bool,
    /// Whether the entries were put in order early, so that the last value can stream out.
    is_released: bool,
}

impl MapWriter {
    #[cfg_attr(for_speed, inline(always))]
    pub fn open<O: Output>(
        encoder: &mut Encoder<O>,
        keyed: Keyed,
        length: Option<usize>,
    ) -> Result<Self> {
        let open = encoder.open(major(keyed), length)?;
        encoder.out.hold();
        Ok(Self {
            open,
            keyed,
            start: encoder.out.position(),
            ascending: true,
            shape: 0,
            rank: 0,
            name: "",
            key: 0..0,
            has_nested_keys: false,
            is_released: false,
        })
    }

    /// Writes the key of a struct's field. Names sort alike in both key orders.
    #[cfg_attr(for_speed, inline(always))]
    pub fn name<O: Output>(&mut self, encoder: &mut Encoder<O>, name: &'static str) -> Result<()> {
        let start = encoder.out.position();
        let rank;
        if cfg!(feature = "dcbor") && !is_ascii(name) && encoder.options.is_dcbor() {
            encoder.text(name)?;
            rank = order::prefix(encoder.out.tail(start), encoder.out.position() - start);
            self.ascending = false;
        } else {
            encoder.out.put_name(name)?;
            rank = order::name_rank(name);
            let (previous, name) = (self.name.as_bytes(), name.as_bytes());
            self.ascending = self.ascending
                && (rank > self.rank || KeyOrder::LengthFirst.compare(previous, name).is_lt());
        }
        self.name = name;
        let key_length = encoder.out.position() - start;
        self.push(encoder, Entry { start, key_length, rank })
    }

    /// Takes what was written since `start` as the next key. Being told the bytewise rank of a
    /// scalar spares reading it back, which would wait for the stores.
    #[cfg_attr(for_speed, inline(always))]
    pub fn key<O: Output>(
        &mut self,
        encoder: &mut Encoder<O>,
        start: usize,
        rank: Option<u64>,
    ) -> Result<()> {
        let key = start..encoder.out.position();
        let rank = match rank {
            Some(rank) if self.order(encoder) == KeyOrder::Bytewise => rank,
            Some(_) => KeyOrder::LengthFirst.rank(&[], key.len()),
            None => {
                let major = encoder.out.tail(start).first().copied().map(head::major);
                if matches!(major, Some(ARRAY | MAP | TAG)) {
                    encoder.out.settle(start);
                    self.has_nested_keys = true;
                }
                self.order(encoder).rank(encoder.out.tail(start), key.len())
            }
        };
        self.ascending = self.ascending
            && (rank > self.rank
                || rank == self.rank
                    && written(&encoder.out, self.key.clone())
                        < written(&encoder.out, key.clone()));
        let key_length = key.len();
        self.key = key;
        self.push(encoder, Entry { start, key_length, rank })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn push<O: Output>(&mut self, encoder: &mut Encoder<O>, entry: Entry) -> Result<()> {
        if O::STREAMS && self.is_released {
            return Err(wrong_length(self.open.count, self.open.count + 1));
        }
        encoder.out.push_entry(entry);
        self.rank = entry.rank;
        self.shape = self.shape.rotate_left(7) ^ entry.rank;
        self.open.count += 1;
        // Once the last key is known to stay last, its value need not wait.
        if O::STREAMS
            && self.keyed == Keyed::Map
            && self.open.declared == Some(self.open.count)
            && (self.ascending
                || !encoder.options.sorts
                || encoder.out.ends_with_greatest(self.open.count))
        {
            self.release(encoder).map_err(|repeat| repeat.error)?;
            self.is_released = true;
        }
        Ok(())
    }

    /// The latest key given to [`key`](Self::key), if the output still has it.
    #[inline]
    pub fn latest_key<'o, O: Output>(&self, out: &'o O) -> &'o [u8] {
        written(out, self.key.clone())
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn close<O: Output>(self, encoder: &mut Encoder<O>) -> Result<(), Repeat> {
        if !(O::STREAMS && self.is_released) {
            self.release(encoder)?;
        }
        let index = self.open.count;
        encoder.close(major(self.keyed), self.open).map_err(|error| Repeat { error, index })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn release<O: Output>(&self, encoder: &mut Encoder<O>) -> Result<(), Repeat> {
        let entries = Unsorted {
            start: self.start,
            count: self.open.count,
            shape: self.shape,
            keyed: self.keyed,
            order: self.order(encoder),
            moves: encoder.options.sorts || self.keyed == Keyed::Set,
        };
        // Where maps are left unsorted, two keys can be equal though their bytes differ.
        if self.has_nested_keys && !encoder.options.sorts {
            encoder.out.settle(self.start);
            distinct::check(written(&encoder.out, self.start..encoder.out.position()), self.keyed)?;
        }
        if !self.ascending {
            encoder.check_unfailed().map_err(|error| Repeat { error, index: 0 })?;
            encoder.out.sort(entries)?;
        }
        encoder.out.pop_entries(self.open.count);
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

#[inline]
fn written<O: Output>(out: &O, range: Range<usize>) -> &[u8] {
    out.tail(range.start).get(..range.len()).unwrap_or(&[])
}

/// A plain loop, which the compiler evaluates for a constant where it would call `str::is_ascii`.
#[cfg_attr(for_speed, inline(always))]
fn is_ascii(name: &str) -> bool {
    name.bytes().fold(0, |bits, byte| bits | byte) < 0x80
}
