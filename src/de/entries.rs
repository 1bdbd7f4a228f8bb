//! The state of a map or a set while it is read, and its end.

use serde::de::Expected;

use super::Deserializer;
use super::container::{Container, Opening};
use super::found::Wanted;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::check::keys::KeyCheck;
use crate::wire::rules::keyed::Keyed;

/// The names that a struct knows.
#[derive(Clone, Copy)]
pub struct Fields {
    pub names: &'static [&'static str],
}

impl Fields {
    /// What a map has, and a struct that is read through `deserialize_any`.
    pub const NONE: Self = Self { names: &[] };
}

#[derive(Clone, Copy)]
pub struct Open<'a> {
    pub start: &'a [u8],
    pub container: Container,
    pub keys: KeyCheck<'a>,
}

impl<'a> Open<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new<L>(
        de: &mut Deserializer<'a, L>,
        opening: Opening,
        visitor: &dyn Expected,
    ) -> Result<Self> {
        let start = de.cursor.rest;
        Ok(Self {
            start,
            container: de.open(opening, || Wanted::by(visitor))?,
            keys: KeyCheck::new(&de.cursor),
        })
    }

    /// Takes over the progress that a copy has made. What is not copied need not take up a register.
    #[cfg_attr(for_speed, inline(always))]
    pub fn advance_to(&mut self, copy: &Self) {
        self.keys = copy.keys;
        self.container.advance_to(&copy.container);
    }

    /// Checks the key at `start`, which has been read.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admit<L>(
        &mut self,
        de: &mut Deserializer<'a, L>,
        start: &'a [u8],
        keyed: Keyed,
    ) -> Result<()> {
        de.pass_if_unread(start);
        let length = start.len() - de.cursor.rest.len();
        self.keys.admit(&mut de.cursor, start, length, keyed)
    }

    /// The same for a key that its type has refused.
    #[cfg_attr(for_speed, inline(always))]
    pub fn refuse_key<L>(
        &mut self,
        de: &mut Deserializer<'a, L>,
        start: &'a [u8],
        keyed: Keyed,
        error: Error,
    ) -> Error {
        let (error, key) = (de.fail_key(error, start), de.cursor.since(start));
        self.keys.admit_refused(&mut de.cursor, key, keyed);
        error
    }

    /// Whether a struct has another entry, off its short path. This and the next are compiled once.
    #[inline(never)]
    pub fn has_other_name<L>(&mut self, de: &mut Deserializer<'a, L>) -> bool {
        self.container.next(de)
    }

    /// Checks a struct's key that has been read, or else refused with the `error` to be returned.
    #[inline(never)]
    pub fn admit_other_name<L>(
        &mut self,
        de: &mut Deserializer<'a, L>,
        start: &'a [u8],
        fields: Fields,
        error: Option<Error>,
    ) -> Result<()> {
        let result = match error {
            None => self.admit(de, start, Keyed::Map),
            Some(error) => Err(self.refuse_key(de, start, Keyed::Map, error)),
        };
        if de.cursor.reads_any_order() && !cfg!(for_size) && de.cursor.fault.is_none() {
            self.keys.check_among(&mut de.cursor, fields.names)?;
        }
        result
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn close<L, T>(
        self,
        de: &mut Deserializer<'a, L>,
        keyed: Keyed,
        result: Result<T>,
    ) -> Result<T> {
        let Self { start, container, keys } = self;
        let is_done = |de: &Deserializer<'a, L>| {
            !(keyed == Keyed::Map && de.cursor.is_at_end_of(keys.key))
                && (!keys.is_pending() || de.cursor.has_nothing_to_search() && !de.has_refused_key)
                && container.is_finished()
        };
        match result {
            // Returned as it is, which spares copying a large value out of it and back.
            Ok(_) if is_done(de) => result,
            // The value is dropped in one place only, which keeps each map's code short.
            Ok(value) => de.close_map(container, start, keys.key, keyed).map(|()| value),
            Err(error) => Err(de.fail_in_map(error, container, start, keys.key, keyed)),
        }
    }
}

impl<'a, L> Deserializer<'a, L> {
    #[cold]
    #[inline(never)]
    pub(super) fn fail_key(&mut self, error: Error, start: &'a [u8]) -> Error {
        self.has_refused_key = true;
        self.fail_item(error, start)
    }

    /// Closes a map whose visitor has succeeded, and whose `last` key or whose end is still to be checked.
    #[inline(never)]
    fn close_map(
        &mut self,
        container: Container,
        start: &'a [u8],
        last: &[u8],
        keyed: Keyed,
    ) -> Result<()> {
        let result = self.finish_map(start, last, keyed, container.is_finished());
        self.close(container, start, result)
    }

    #[inline]
    fn finish_map(
        &mut self,
        start: &'a [u8],
        last: &[u8],
        keyed: Keyed,
        is_finished: bool,
    ) -> Result<()> {
        if keyed == Keyed::Map && self.cursor.is_at_end_of(last) {
            return Err(value_left_unread());
        }
        self.cursor.finish_keys(start, last, keyed)?;
        if self.has_refused_key && is_finished && self.cursor.fault.is_none() {
            let rest = self.cursor.rest;
            self.cursor.abandon(start);
            if !self.cursor.is_at(rest) {
                return Err(value_left_unread());
            }
        }
        Ok(())
    }

    /// A visitor that has met a repeated key, or one that DAG-CBOR excludes, knows less about it
    /// than the check of the keys does.
    #[cold]
    #[inline(never)]
    fn fail_in_map(
        &mut self,
        error: Error,
        container: Container,
        start: &'a [u8],
        last: &[u8],
        keyed: Keyed,
    ) -> Error {
        use ErrorKind::{Custom, DuplicateKey, OutOfRange, TypeMismatch};

        let error = match (self.cursor.finish_keys(start, last, keyed), error.kind()) {
            (Err(repeat), DuplicateKey) => repeat,
            (Err(fault), TypeMismatch | OutOfRange | Custom) if self.cursor.options.is_dag() => {
                fault
            }
            _ => error,
        };
        self.close_failed(error, container.end, start)
    }
}

#[cold]
pub fn value_left_unread() -> Error {
    Error::new(ErrorKind::Custom, "a Deserialize implementation went on without the value of a key")
}
