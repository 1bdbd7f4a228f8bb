//! Checks, while a map is read, that its keys are in order and that none is repeated.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::cursor::Cursor;
use super::describe::Keyed;
use super::{order, rules};
use crate::error::{Error, Result};
use crate::options::{KeyOrder, Options};

/// The rank that no key exceeds, which sends every key of a map down the careful path.
const CAREFUL: u64 = u64::MAX;

/// What a cursor keeps for all the maps that it is inside.
pub struct KeyStack<'a> {
    first_rank: u64,
    /// Under relaxed options, the deterministic form and the offset of each key read.
    #[cfg(feature = "alloc")]
    seen: Vec<(super::token::Piece<'a, [u8]>, usize)>,
    #[cfg(not(feature = "alloc"))]
    seen: core::marker::PhantomData<&'a [u8]>,
}

impl KeyStack<'_> {
    #[inline]
    pub fn new(options: &Options) -> Self {
        let is_plain = !options.is_relaxed() && options.order == KeyOrder::Bytewise;
        Self { first_rank: if is_plain { 0 } else { CAREFUL }, seen: Default::default() }
    }
}

/// The state of one map or set.
pub struct KeyCheck<'a> {
    /// The latest key, as the input has it.
    pub key: &'a [u8],
    rank: u64,
    /// How many of the stack's keys are this map's.
    #[cfg(feature = "alloc")]
    kept: usize,
    #[cfg(feature = "alloc")]
    unsorted: bool,
}

impl<'a> KeyCheck<'a> {
    #[inline]
    pub fn new(cursor: &Cursor<'a>) -> Self {
        Self {
            key: &[],
            rank: cursor.keys.first_rank,
            #[cfg(feature = "alloc")]
            kept: 0,
            #[cfg(feature = "alloc")]
            unsorted: false,
        }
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
        let rank = order::prefix(start, length);
        if rank > self.rank {
            self.rank = rank;
        } else {
            self.admit_carefully(cursor, key, keyed)?;
        }
        self.key = key;
        Ok(())
    }

    #[inline(never)]
    fn admit_carefully(
        &mut self,
        cursor: &mut Cursor<'a>,
        key: &'a [u8],
        keyed: Keyed,
    ) -> Result<()> {
        let order = if keyed == Keyed::Map { cursor.options.order } else { KeyOrder::Bytewise };
        if cursor.options.is_relaxed() {
            return self
                .admit_relaxed(cursor, key, order, keyed)
                .map_err(|error| cursor.fail(error, key));
        }
        check_pair(self.key, key, order, keyed).map_err(|error| cursor.fail(error, key))
    }

    #[cfg(feature = "alloc")]
    fn admit_relaxed(
        &mut self,
        cursor: &mut Cursor<'a>,
        key: &'a [u8],
        order: KeyOrder,
        keyed: Keyed,
    ) -> Result<()> {
        use super::token::Piece;

        let form = if cursor.deviated_since(key) {
            Piece::Owned(super::canon::key_form(key, &cursor.options)?)
        } else {
            Piece::Borrowed(key)
        };
        if self.kept > 0
            && !self.unsorted
            && let Some((previous, _)) = cursor.keys.seen.last()
        {
            if cursor.options.unsorted_maps && order.compare(previous, &form) == Ordering::Greater {
                self.unsorted = true;
                cursor.note_deviation(key);
            } else {
                check_pair(previous, &form, order, keyed)?;
            }
        }
        let offset = cursor.offset_of(key);
        cursor.keys.seen.push((form, offset));
        self.kept += 1;
        Ok(())
    }

    #[cfg(not(feature = "alloc"))]
    fn admit_relaxed(
        &mut self,
        cursor: &mut Cursor<'a>,
        key: &'a [u8],
        order: KeyOrder,
        keyed: Keyed,
    ) -> Result<()> {
        use crate::error::ErrorKind;

        if cursor.deviated_since(key) {
            let message = "a key must be brought into its shortest form to be compared";
            return Err(Error::needs_heap(ErrorKind::NonShortestHead, message));
        }
        if cursor.options.unsorted_maps && order.compare(self.key, key) == Ordering::Greater {
            let message = "unsorted keys must be searched for repeats";
            return Err(Error::needs_heap(ErrorKind::UnsortedKeys, message));
        }
        check_pair(self.key, key, order, keyed)
    }

    /// Whether [`finish`](Self::finish) has anything to do.
    #[inline]
    pub fn is_pending(&self) -> bool {
        #[cfg(feature = "alloc")]
        return self.kept > 0;
        #[cfg(not(feature = "alloc"))]
        false
    }

    /// Ends the map, after an error too. Repeats among unsorted keys show only here.
    #[inline(never)]
    pub fn finish(&mut self, cursor: &mut Cursor<'a>, keyed: Keyed) -> Result<()> {
        #[cfg(feature = "alloc")]
        {
            let seen = &mut cursor.keys.seen;
            let base = seen.len().saturating_sub(core::mem::take(&mut self.kept));
            let keys = &seen[base..];
            let repeat = self.unsorted.then(|| order::first_repeat(keys.len(), |at| &keys[at].0));
            let error = repeat.flatten().map(|at| keyed.repeated(&keys[at].0).at(keys[at].1));
            seen.truncate(base);
            if let Some(error) = error {
                cursor.failed = true;
                return Err(error);
            }
        }
        let _ = (&cursor.keys.seen, keyed);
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
