//! Checks, while a map is read, that its keys are in order and that none is repeated.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::error::{Error, Result};
use crate::options::{KeyOrder, Options};
use crate::wire::read::cursor::Cursor;
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{order, preset};

/// The rank that no key exceeds, which sends every key of a map down the careful path.
const CAREFUL: u64 = u64::MAX;

/// What a cursor keeps for all the maps that it is inside.
pub struct KeyStack<'a> {
    first_rank: u64,
    /// Where any order is allowed, the keys read so far. Their addresses tell a map's own keys from
    /// those of the maps around it.
    #[cfg(feature = "alloc")]
    seen: Vec<Seen<'a>>,
    #[cfg(not(feature = "alloc"))]
    seen: core::marker::PhantomData<&'a [u8]>,
    /// For the keys that are not in their deterministic form.
    #[cfg(feature = "alloc")]
    forms: super::canonical::Forms,
}

#[cfg(feature = "alloc")]
struct Seen<'a> {
    key: &'a [u8],
    /// That of its deterministic form.
    rank: u64,
}

impl KeyStack<'_> {
    #[inline]
    pub fn new(options: &Options) -> Self {
        let is_plain = !options.is_relaxed() && options.order == KeyOrder::Bytewise;
        Self {
            first_rank: if is_plain { 0 } else { CAREFUL },
            seen: Default::default(),
            #[cfg(feature = "alloc")]
            forms: Default::default(),
        }
    }
}

/// The state of one map or set. No call that is not inlined sees it, so it can stay in registers.
pub struct KeyCheck<'a> {
    /// The latest key, as the input has it.
    pub key: &'a [u8],
    rank: u64,
}

impl<'a> KeyCheck<'a> {
    #[inline]
    pub fn new(cursor: &Cursor<'a>) -> Self {
        Self { key: &[], rank: cursor.keys.first_rank }
    }

    /// Checks the key that is the first `length` bytes of `start`, and has just been read.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit(
        &mut self,
        cursor: &mut Cursor<'a>,
        start: &'a [u8],
        length: usize,
        keyed: Keyed,
    ) -> Result<()> {
        let (key, rank) = (&start[..length], order::prefix(start, length));
        if !self.admit_by_rank(key, rank) {
            cursor.admit_carefully(self.key, key, rank, keyed)?;
            self.key = key;
        }
        Ok(())
    }

    /// Takes the next key if the options ask for nothing but bytewise order, and it is in that.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit_by_rank(&mut self, key: &'a [u8], rank: u64) -> bool {
        let is_admitted = rank > self.rank || rank == self.rank && key > self.key;
        if is_admitted {
            (self.key, self.rank) = (key, rank);
        }
        is_admitted
    }

    /// Whether the map must be ended with [`Cursor::finish_keys`], after an error too.
    #[inline]
    pub fn is_pending(&self) -> bool {
        cfg!(feature = "alloc") && self.rank == CAREFUL
    }
}

impl<'a> Cursor<'a> {
    #[inline(never)]
    fn admit_carefully(
        &mut self,
        previous: &[u8],
        key: &'a [u8],
        rank: u64,
        keyed: Keyed,
    ) -> Result<()> {
        let order = self.order_of(keyed);
        let result = if self.options.is_relaxed() {
            self.admit_relaxed(previous, key, rank, keyed)
        } else {
            check_pair(previous, key, order, keyed)
        };
        result.map_err(|error| self.fail(error, key))
    }

    fn order_of(&self, keyed: Keyed) -> KeyOrder {
        if keyed == Keyed::Map { self.options.order } else { KeyOrder::Bytewise }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn admit_relaxed(
        &mut self,
        previous: &[u8],
        key: &'a [u8],
        mut rank: u64,
        keyed: Keyed,
    ) -> Result<()> {
        if self.deviated_since(key) {
            self.hole.as_ref().map_or(Ok(()), |hole| hole.check_outside(key))?;
            let form = self.keys.forms.add(key, &self.options)?;
            rank = order::prefix(form, form.len());
        }
        if self.options.unsorted_maps {
            self.keys.seen.push(Seen { key, rank });
            return Ok(());
        }
        let forms = &self.keys.forms;
        check_pair(forms.of(previous), forms.of(key), self.order_of(keyed), keyed)
    }

    #[cfg(not(feature = "alloc"))]
    fn admit_relaxed(&mut self, previous: &[u8], key: &[u8], _: u64, keyed: Keyed) -> Result<()> {
        use crate::error::ErrorKind;

        let order = self.order_of(keyed);
        if self.deviated_since(key) {
            let message = "a key must be brought into its shortest form to be compared";
            return Err(Error::needs_heap(ErrorKind::NonShortestHead, message));
        }
        if self.options.unsorted_maps && order.compare(previous, key).is_gt() {
            let message = "unsorted keys must be searched for repeats";
            return Err(Error::needs_heap(ErrorKind::UnsortedKeys, message));
        }
        check_pair(previous, key, order, keyed)
    }

    /// Ends the map at `start`. Where any order is allowed, a repeated key shows only here.
    #[cfg(feature = "alloc")]
    #[inline(never)]
    pub fn finish_keys(&mut self, start: &[u8], keyed: Keyed) -> Result<()> {
        let KeyStack { seen, forms, .. } = &self.keys;
        let is_outer = |seen: &Seen<'_>| seen.key.as_ptr() <= start.as_ptr();
        let outer = seen.iter().rposition(is_outer).map_or(0, |last| last + 1);
        let (keys, order) = (&seen[outer..], self.order_of(keyed));
        let is_sorted = keys.is_sorted_by(|a, b| match order {
            KeyOrder::Bytewise if a.rank != b.rank => a.rank < b.rank,
            _ => order.compare(forms.of(a.key), forms.of(b.key)).is_lt(),
        });
        let mut result = Ok(());
        if !is_sorted {
            let form = |index: usize| forms.of(keys[index].key);
            if let Some(index) = order::first_repeat(keys.iter().map(|seen| seen.rank), form) {
                let (error, key) = (keyed.repeated(form(index)), keys[index].key);
                result = Err(self.fail(error, key));
            }
            self.note_deviation(start);
        }
        self.keys.seen.truncate(outer);
        self.keys.forms.close(&start[1..]);
        result
    }

    #[cfg(not(feature = "alloc"))]
    pub fn finish_keys(&mut self, _: &[u8], _: Keyed) -> Result<()> {
        let _ = self.keys.seen;
        Ok(())
    }
}

/// `previous` is empty for the first key, and so before any other.
fn check_pair(previous: &[u8], key: &[u8], order: KeyOrder, keyed: Keyed) -> Result<(), Error> {
    match order.compare(previous, key) {
        Ordering::Less => Ok(()),
        Ordering::Equal => Err(keyed.repeated(key)),
        Ordering::Greater => Err(keyed.unsorted(key, previous).remedy(preset::USE_GENERAL)),
    }
}
