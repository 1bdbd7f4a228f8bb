//! Checks, while a map is read, that its keys are in order and that none is repeated.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::{Deref, DerefMut};

use crate::error::{ErrorKind, Result};
use crate::options::{KeyOrder, Options};
use crate::wire::read::cursor::{Cursor, Nesting};
use crate::wire::rules::head::{ARRAY, TEXT};
use crate::wire::rules::keyed::Keyed;
#[cfg(feature = "alloc")]
use crate::wire::rules::repeats;
use crate::wire::rules::{dag, order, preset};

/// The rank that no key exceeds, which sends every key of a map down the careful path.
const CAREFUL: u64 = u64::MAX;

/// Where keys must be text, one that sorts before text fails the test of its rank, and one that sorts
/// after it makes its map pending. So that rule costs the other presets nothing.
const fn least_rank(major: u8) -> u64 {
    (major as u64) << 56
}

/// Where any order is allowed, the low bits of a careful rank tell which of a struct's fields are still
/// to come. That spares keeping their keys.
#[derive(Clone, Copy)]
pub struct Field(u64);

impl Field {
    /// The rank's first byte keeps it above that of any key.
    pub const MOST: usize = 56;

    #[inline]
    pub const fn at(index: usize) -> Option<Self> {
        if index < Self::MOST { Some(Self(1 << index)) } else { None }
    }

    #[inline(never)]
    pub fn named(names: &[&str], name: &[u8]) -> Option<Self> {
        names.iter().take(Self::MOST).position(|known| known.as_bytes() == name).and_then(Self::at)
    }
}

/// A cursor, with the keys of all the maps that it is inside.
pub struct Checker<'a> {
    cursor: Cursor<'a>,
    first_rank: u64,
    /// The address and the length of the latest item that was given up on, and the latest deviation after it. Giving up on the
    /// items around it does not check it again.
    pub(super) abandoned: (usize, usize, usize),
    /// Where any order is allowed, the keys read so far, each with the rank of its form. Their
    /// addresses tell a map's own keys from those of the maps around it.
    #[cfg(feature = "alloc")]
    seen: Vec<(&'a [u8], u64)>,
    /// For the keys that are not in their deterministic form.
    #[cfg(feature = "alloc")]
    forms: super::canonical::Forms,
}

impl<'a> Deref for Checker<'a> {
    type Target = Cursor<'a>;

    #[inline]
    fn deref(&self) -> &Cursor<'a> {
        &self.cursor
    }
}

impl DerefMut for Checker<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cursor
    }
}

impl<'a> Nesting<'a> for Checker<'a> {
    #[inline]
    fn cursor(&mut self) -> &mut Cursor<'a> {
        self
    }
}

/// The state of one map or set. No call that is not inlined sees it, so it can stay in registers.
#[derive(Clone, Copy)]
pub struct KeyCheck<'a> {
    /// The latest key, as the input has it.
    pub key: &'a [u8],
    rank: u64,
}

impl<'a> KeyCheck<'a> {
    #[inline]
    pub fn new(cursor: &Checker<'a>) -> Self {
        Self { key: &[], rank: cursor.first_rank }
    }

    /// Checks the key that is the first `length` bytes of `start`, and has just been read.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit(
        &mut self,
        cursor: &mut Checker<'a>,
        start: &'a [u8],
        length: usize,
        keyed: Keyed,
    ) -> Result<()> {
        let key = &start[..length];
        let rank = order::prefix(start, length);
        if !self.admit_by_rank(key, rank) {
            cursor.admit_carefully(self.key, key, rank, keyed)?;
            self.key = key;
        }
        Ok(())
    }

    /// Takes the next key if the options ask for nothing but bytewise order, and it is in that.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit_by_rank(&mut self, key: &'a [u8], rank: u64) -> bool {
        // The first key ties if it is 0, and comparing it with nothing is slow on some processors.
        let is_admitted =
            rank > self.rank || rank == self.rank && (self.key.is_empty() || key > self.key);
        if is_admitted {
            (self.key, self.rank) = (key, rank);
        }
        is_admitted
    }

    /// The same where ranks decide. The caller sets [`key`](Self::key).
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit_above(&mut self, rank: u64) -> bool {
        let is_admitted = rank > self.rank;
        if is_admitted {
            self.rank = rank;
        }
        is_admitted
    }

    /// Where [any order is read](Checker::reads_any_order), takes the key that the cursor is at, which names
    /// a field, unless that has come before. The caller sets [`key`](Self::key).
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit_field(&mut self, cursor: &mut Checker<'a>, Field(bit): Field) -> bool {
        let is_admitted = self.rank & bit != 0;
        if is_admitted {
            self.rank ^= bit;
            // Whether the keys ascend is not known, and to doubt it only costs time.
            let key = cursor.rest;
            cursor.note_deviation(key);
        }
        is_admitted
    }

    /// The same for any text under its shortest head, which may name a `field`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit_name(
        &mut self,
        cursor: &mut Checker<'a>,
        key: &'a [u8],
        rank: u64,
        field: Option<Field>,
    ) -> bool {
        match field {
            Some(field) if !self.admit_field(cursor, field) => return false,
            Some(_) => {}
            None => cursor.see(key, rank),
        }
        self.key = key;
        true
    }

    /// Checks the latest key, which has been admitted in another way, against those fields.
    #[inline(never)]
    pub fn check_among(&mut self, cursor: &mut Checker<'a>, names: &[&str]) -> Result<()> {
        #[cfg(feature = "alloc")]
        {
            let form = cursor.forms.of(self.key);
            let text = crate::wire::rules::head::read_string(TEXT, form).map(|(text, _)| text);
            if let Some(Field(bit)) = text.and_then(|text| Field::named(names, text)) {
                if self.rank & bit == 0 {
                    let error = Keyed::Map.repeated(form);
                    return Err(cursor.fail(error, self.key));
                }
                self.rank ^= bit;
            }
        }
        #[cfg(not(feature = "alloc"))]
        let _ = (cursor, names);
        Ok(())
    }

    /// Whether the map must be ended with [`Checker::finish_keys`], after an error too.
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.rank >= least_rank(ARRAY)
    }

    /// Checks a key that its type has refused, and makes the map pending.
    #[inline]
    pub fn admit_refused(&mut self, cursor: &mut Checker<'a>, key: &'a [u8], keyed: Keyed) {
        // A fault stays with the cursor.
        let _ = cursor.admit_carefully(self.key, key, order::prefix(key, key.len()), keyed);
        self.key = key;
        self.make_pending();
    }

    #[inline]
    pub fn make_pending(&mut self) {
        self.rank |= CAREFUL << Field::MOST;
    }
}

impl<'a> Checker<'a> {
    #[cfg_attr(drops_unused_options, inline(always))]
    #[cfg_attr(not(drops_unused_options), inline)]
    pub fn new(input: &'a [u8], options: Options) -> Self {
        let cursor = Cursor::new(input, options);
        let first_rank = match options.order {
            _ if options.is_relaxed() => CAREFUL,
            KeyOrder::Bytewise => 0,
            KeyOrder::LengthFirst => CAREFUL,
            KeyOrder::TextOnly => least_rank(TEXT) - 1,
        };
        Self {
            cursor,
            first_rank,
            abandoned: (0, 0, 0),
            #[cfg(feature = "alloc")]
            seen: Vec::new(),
            #[cfg(feature = "alloc")]
            forms: Default::default(),
        }
    }

    #[inline(never)]
    fn see(&mut self, _key: &'a [u8], _rank: u64) {
        #[cfg(feature = "alloc")]
        if self.seen.len() == self.seen.capacity() {
            self.see_growing(_key, _rank);
        } else {
            self.seen.push((_key, _rank));
        }
    }

    #[cfg(feature = "alloc")]
    #[cold]
    #[inline(never)]
    fn see_growing(&mut self, key: &'a [u8], rank: u64) {
        self.seen.reserve(32);
        self.seen.push((key, rank));
    }

    /// Whether keys may come in any order, and there is a heap to keep them on.
    #[cfg_attr(for_speed, inline(always))]
    pub fn reads_any_order(&self) -> bool {
        cfg!(feature = "alloc") && self.options.reads_unsorted_maps()
    }

    /// Whether no open map has a key that is still to be searched for repeats.
    #[inline]
    pub fn has_nothing_to_search(&self) -> bool {
        #[cfg(feature = "alloc")]
        return self.options.reads_unsorted_maps() && self.seen.is_empty();
        #[cfg(not(feature = "alloc"))]
        false
    }

    /// The common case where any order is allowed is apart, so that it saves no registers.
    #[inline(never)]
    fn admit_carefully(
        &mut self,
        previous: &[u8],
        key: &'a [u8],
        _rank: u64,
        keyed: Keyed,
    ) -> Result<()> {
        #[cfg(feature = "alloc")]
        if self.options.reads_unsorted_maps()
            && !self.options.is_dag()
            && !self.has_deviated(key)
            && self.seen.len() < self.seen.capacity()
        {
            self.seen.push((key, _rank));
            return Ok(());
        }
        self.admit_by_all_rules(previous, key, keyed)
    }

    #[cfg_attr(for_speed, inline(never))]
    fn admit_by_all_rules(&mut self, previous: &[u8], key: &'a [u8], keyed: Keyed) -> Result<()> {
        if self.options.is_dag() {
            // One that sorts after text has been admitted by its rank.
            self.check_text(previous, keyed)?;
            self.check_text(key, keyed)?;
        }
        let result = if self.options.is_relaxed() {
            self.admit_relaxed(previous, key, keyed)
        } else {
            self.check_pair(previous, key, keyed)
        };
        result.map_err(|error| self.fail(error, key))
    }

    #[inline]
    fn check_text(&mut self, key: &[u8], keyed: Keyed) -> Result<()> {
        match key.first() {
            Some(&initial) if self.options.is_dag() && keyed == Keyed::Map => {
                dag::check_key(initial).map_err(|error| self.fail(error, key))
            }
            _ => Ok(()),
        }
    }

    fn order_of(&self, keyed: Keyed) -> KeyOrder {
        if keyed == Keyed::Map { self.options.order } else { KeyOrder::Bytewise }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn admit_relaxed(&mut self, previous: &[u8], key: &'a [u8], keyed: Keyed) -> Result<()> {
        let mut form = key;
        if self.has_deviated(key) {
            self.detached.as_ref().map_or(Ok(()), |detached| detached.check_outside(key))?;
            form = self.forms.add(key, &self.cursor.options)?;
        }
        if self.cursor.options.reads_unsorted_maps() {
            let rank = order::prefix(form, form.len());
            self.see(key, rank);
            return Ok(());
        }
        self.check_pair(self.forms.of(previous), self.forms.of(key), keyed)
    }

    #[cfg(not(feature = "alloc"))]
    fn admit_relaxed(&mut self, previous: &[u8], key: &[u8], keyed: Keyed) -> Result<()> {
        use crate::error::Error;

        let order = self.order_of(keyed);
        if self.has_deviated(key) {
            let message = "a key must be brought into its shortest form to be compared";
            return Err(Error::needs_heap(ErrorKind::NonShortestHead, message));
        }
        if self.options.reads_unsorted_maps() && order.compare(previous, key).is_gt() {
            self.note_deviation(key);
            return Ok(());
        }
        self.check_pair(previous, key, keyed)
    }

    /// Ends the map at `start`. Where any order is allowed, a repeated key shows only here.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn finish_keys(&mut self, start: &'a [u8], last: &[u8], keyed: Keyed) -> Result<()> {
        // The ranks of a struct's keys nearly always tell them apart.
        let (mut outer, mut later, mut is_sorted) = (self.seen.len(), u64::MAX, true);
        for &(key, rank) in self.seen.iter().rev() {
            if key.as_ptr() <= start.as_ptr() {
                break;
            }
            (outer, later, is_sorted) = (outer - 1, rank, is_sorted & (rank < later));
        }
        if !is_sorted || self.options.order != KeyOrder::Bytewise {
            return self.search_keys(start, last, keyed, outer);
        }
        self.seen.truncate(outer);
        self.forms.close(start.get(1..).unwrap_or(start));
        Ok(())
    }

    /// The map's own keys are those that have been seen after the first `outer`.
    #[cfg(feature = "alloc")]
    #[inline(never)]
    fn search_keys(
        &mut self,
        start: &'a [u8],
        last: &[u8],
        keyed: Keyed,
        outer: usize,
    ) -> Result<()> {
        self.check_text(last, keyed)?;
        let (keys, order, forms) = (&self.seen[outer..], self.order_of(keyed), &self.forms);
        let is_sorted = keys.is_sorted_by(|a, b| match order {
            KeyOrder::Bytewise | KeyOrder::TextOnly if a.1 != b.1 => a.1 < b.1,
            _ => order.compare(forms.of(a.0), forms.of(b.0)).is_lt(),
        });
        let mut result = Ok(());
        if !is_sorted {
            let form = |index: usize| forms.of(keys[index].0);
            if let Some(index) = repeats::first(keys.iter().map(|&(_, rank)| rank), form) {
                result = Err(self.cursor.fail(keyed.repeated(form(index)), keys[index].0));
            }
            self.note_deviation(start);
        }
        self.seen.truncate(outer);
        self.forms.close(start.get(1..).unwrap_or(start));
        result
    }

    /// Without a heap the keys up to `last` are found again, and gathered on the stack.
    #[cfg(not(feature = "alloc"))]
    #[inline(never)]
    pub fn finish_keys(&mut self, start: &'a [u8], last: &[u8], keyed: Keyed) -> Result<()> {
        use crate::wire::rules::head::{Head, TAG};
        const MOST_KEYS: usize = 64;

        self.check_text(last, keyed)?;
        let length = (last.as_ptr().addr() + last.len()).wrapping_sub(start.as_ptr().addr());
        let is_in_doubt =
            self.options.reads_unsorted_maps() && self.has_deviated(self.since(start));
        let Some(mut entries) = start.get(..length).filter(|_| is_in_doubt) else { return Ok(()) };
        while let Ok((head, rest)) = Head::parse(entries) {
            entries = rest;
            if head.major() != TAG {
                break;
            }
        }
        let (mut keys, order) = (keyed.keys(entries), self.order_of(keyed));
        if keys.clone().is_sorted_by(|a, b| order.compare(a, b).is_lt()) {
            return Ok(());
        }
        let gathered: [Option<&[u8]>; MOST_KEYS] = core::array::from_fn(|_| keys.next());
        if keys.next().is_some() {
            let message = "more than 64 unsorted keys must be searched for repeats";
            return Err(
                self.fail(crate::Error::needs_heap(ErrorKind::UnsortedKeys, message), start)
            );
        }
        let repeat = crate::wire::rules::keyed::first_repeat(gathered.iter().flatten().copied());
        let key = repeat.and_then(|index| gathered[index]);
        key.map_or(Ok(()), |key| Err(self.fail(keyed.repeated(key), key)))
    }

    /// `previous` is empty for the first key, and so before any other.
    fn check_pair(&self, previous: &[u8], key: &[u8], keyed: Keyed) -> Result<()> {
        if previous.is_empty() {
            return Ok(());
        }
        match self.order_of(keyed).compare(previous, key) {
            Ordering::Less => Ok(()),
            Ordering::Equal => Err(keyed.repeated(key)),
            Ordering::Greater => {
                let remedy = preset::relaxed(&self.options, ErrorKind::UnsortedKeys);
                Err(keyed.unsorted(key, previous).remedy(remedy))
            }
        }
    }
}
