//! Checks, while a map is read, that its keys are in order and that none is repeated.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::cursor::Cursor;
use super::describe::Keyed;
#[cfg(feature = "alloc")]
use super::token::Piece;
use super::{order, rules};
use crate::error::{Error, Result};
use crate::options::{KeyOrder, Options};

/// The rank that no key exceeds, which sends every key of a map down the careful path.
const CAREFUL: u64 = u64::MAX;

/// What a cursor keeps for all the maps that it is inside.
pub struct KeyStack<'a> {
    first_rank: u64,
    /// Under relaxed options, the keys read so far.
    #[cfg(feature = "alloc")]
    seen: Vec<Seen<'a>>,
    #[cfg(not(feature = "alloc"))]
    seen: core::marker::PhantomData<&'a [u8]>,
}

#[cfg(feature = "alloc")]
struct Seen<'a> {
    /// The key's deterministic form.
    form: Piece<'a, [u8]>,
    offset: usize,
    /// The cursor's depth inside the key's map, which tells that map's keys from those around it.
    depth: usize,
    /// Whether the keys of its map ascend up to it.
    is_sorted: bool,
}

impl KeyStack<'_> {
    #[inline]
    pub fn new(options: &Options) -> Self {
        let is_plain = !options.is_relaxed() && options.order == KeyOrder::Bytewise;
        Self { first_rank: if is_plain { 0 } else { CAREFUL }, seen: Default::default() }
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
        let key = &start[..length];
        if !self.admit_by_rank(key, order::prefix(start, length)) {
            cursor.admit_carefully(self.key, key, keyed)?;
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
    fn admit_carefully(&mut self, previous: &[u8], key: &'a [u8], keyed: Keyed) -> Result<()> {
        let order = if keyed == Keyed::Map { self.options.order } else { KeyOrder::Bytewise };
        let result = if self.options.is_relaxed() {
            self.admit_relaxed(previous, key, order, keyed)
        } else {
            check_pair(previous, key, order, keyed)
        };
        result.map_err(|error| self.fail(error, key))
    }

    #[cfg(feature = "alloc")]
    fn admit_relaxed(
        &mut self,
        _: &[u8],
        key: &'a [u8],
        order: KeyOrder,
        keyed: Keyed,
    ) -> Result<()> {
        let form = if self.deviated_since(key) {
            Piece::Owned(super::canon::key_form(key, &self.options)?)
        } else {
            Piece::Borrowed(key)
        };
        let is_sorted = match self.keys.seen.last().filter(|previous| previous.depth == self.depth)
        {
            None => true,
            Some(previous) if !previous.is_sorted => false,
            Some(previous)
                if self.options.unsorted_maps && order.compare(&previous.form, &form).is_gt() =>
            {
                self.note_deviation(key);
                false
            }
            Some(previous) => check_pair(&previous.form, &form, order, keyed).map(|()| true)?,
        };
        self.keys.seen.push(Seen {
            form,
            offset: self.offset_of(key),
            depth: self.depth,
            is_sorted,
        });
        Ok(())
    }

    #[cfg(not(feature = "alloc"))]
    fn admit_relaxed(
        &mut self,
        previous: &[u8],
        key: &[u8],
        order: KeyOrder,
        keyed: Keyed,
    ) -> Result<()> {
        use crate::error::ErrorKind;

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

    /// Ends the map that was entered from `outer_depth`. Repeats among unsorted keys show only here.
    #[inline(never)]
    pub fn finish_keys(&mut self, outer_depth: usize, keyed: Keyed) -> Result<()> {
        #[cfg(feature = "alloc")]
        {
            let seen = &mut self.keys.seen;
            let base =
                seen.iter().rposition(|key| key.depth >= outer_depth).map_or(0, |outer| outer + 1);
            let keys = &seen[base..];
            let is_sorted = keys.last().is_none_or(|last| last.is_sorted);
            let repeat =
                if is_sorted { None } else { order::first_repeat(keys.len(), |at| &keys[at].form) };
            let error = repeat.map(|at| keyed.repeated(&keys[at].form).at(keys[at].offset));
            seen.truncate(base);
            if let Some(error) = error {
                self.failed = true;
                return Err(error);
            }
        }
        let _ = (&self.keys.seen, outer_depth, keyed);
        Ok(())
    }
}

/// `previous` is empty for the first key, and so before any other.
fn check_pair(previous: &[u8], key: &[u8], order: KeyOrder, keyed: Keyed) -> Result<(), Error> {
    match order.compare(previous, key) {
        Ordering::Less => Ok(()),
        Ordering::Equal => Err(keyed.repeated(key)),
        Ordering::Greater => Err(keyed.unsorted(key, previous).remedy(rules::USE_GENERAL)),
    }
}
