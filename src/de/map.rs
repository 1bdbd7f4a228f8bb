//! Reading maps, structs and sorted sets, with each key checked against the one before.

use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::Deserializer;
use super::array::Container;
use super::key::Key;
use super::lend::Lend;
use super::scalar::Wanted;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::describe::Keyed;
use crate::wire::head::{ARRAY, MAP};
use crate::wire::keys::KeyCheck;
use crate::wire::{rules, utf8};

#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>, const IS_STRUCT: bool>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let mut open = Open {
        container: de.open(MAP, !IS_STRUCT, Wanted::by(&visitor))?,
        keys: KeyCheck::new(&de.cursor),
    };
    let result = visitor.visit_map(Entries::<L, IS_STRUCT> { de, open: &mut open });
    open.close(de, Keyed::Map, start, result)
}

pub fn read_set<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let container = de.open(ARRAY, true, Wanted::by(&visitor))?;
    if de.spelled.is_some() {
        // The bytes of a string are no items to compare. The set itself finds a repeated one.
        (de.cursor.rest, de.cursor.depth, de.spelled) = (start, container.outer_depth(), None);
        return super::array::read(de, None, visitor);
    }
    let mut open = Open { container, keys: KeyCheck::new(&de.cursor) };
    let result = visitor.visit_seq(Entries::<L, false> { de, open: &mut open });
    open.close(de, Keyed::Set, start, result)
}

struct Open<'a> {
    container: Container,
    keys: KeyCheck<'a>,
}

impl<'a> Open<'a> {
    #[cfg_attr(for_speed, inline(always))]
    fn close<L, T>(
        self,
        de: &mut Deserializer<'a, L>,
        keyed: Keyed,
        start: &[u8],
        result: Result<T>,
    ) -> Result<T> {
        let (is_pending, depth) = (self.keys.is_pending(), self.container.outer_depth());
        let result = match result {
            Ok(value) if !is_pending => Ok(value),
            Ok(value) => de.cursor.finish_keys(depth, keyed).map(|()| value),
            Err(error) => Err(de.fail_in_map(error, depth, keyed)),
        };
        de.close(self.container, start, result)
    }
}

impl<'a, L> Deserializer<'a, L> {
    /// A visitor that has met a repeated key knows less about it than the search for one does.
    #[cold]
    #[inline(never)]
    fn fail_in_map(&mut self, error: Error, outer_depth: usize, keyed: Keyed) -> Error {
        match self.cursor.finish_keys(outer_depth, keyed) {
            Err(repeat) if error.kind() == ErrorKind::DuplicateKey => repeat,
            _ => error,
        }
    }

    /// Looks at a struct's next key: its text if that is plain, and its length.
    #[cfg_attr(for_speed, inline(always))]
    fn peek_name(&mut self) -> Result<(Option<&'a str>, usize)> {
        match utf8::read_short(self.cursor.rest) {
            Some(name) if rules::is_normal(&self.cursor.options, name) => {
                Ok((Some(name), 1 + name.len()))
            }
            _ => self.peek_other_name(),
        }
    }

    #[inline(never)]
    fn peek_other_name(&mut self) -> Result<(Option<&'a str>, usize)> {
        let (start, name) = (self.cursor.rest, self.plain_text());
        if name.is_none() {
            self.cursor.skip()?;
        }
        let length = self.cursor.since(start).len();
        self.cursor.rest = start;
        Ok((name, length))
    }
}

struct Entries<'d, 'a, L, const IS_STRUCT: bool> {
    de: &'d mut Deserializer<'a, L>,
    open: &'d mut Open<'a>,
}

impl<'a, L, const IS_STRUCT: bool> Entries<'_, 'a, L, IS_STRUCT> {
    #[cfg_attr(for_speed, inline(always))]
    fn next<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        keyed: Keyed,
    ) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        if !self.open.container.next(self.de)? {
            return Ok(None);
        }
        let start = self.de.cursor.rest;
        let key = if IS_STRUCT {
            // With the order checked first, nothing stands between a derived visitor's match on the
            // name and its match on the field, and the compiler makes them one.
            let (name, length) = self.de.peek_name()?;
            self.open.keys.admit(&mut self.de.cursor, start, length, keyed)?;
            let peeked = name.map(|name| (name, &start[length..]));
            seed.deserialize(Key::<L, true> { de: self.de, peeked })
                .map_err(|error| self.de.place(error, start))?
        } else {
            let key = Key::<L, false> { de: self.de, peeked: None };
            let key = seed.deserialize(key).map_err(|error| self.de.place(error, start))?;
            let length = start.len() - self.de.cursor.rest.len();
            self.open.keys.admit(&mut self.de.cursor, start, length, keyed)?;
            key
        };
        Ok(Some(key))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>, const IS_STRUCT: bool> MapAccess<'de>
    for Entries<'_, 'a, L, IS_STRUCT>
{
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(seed, Keyed::Map)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next(PhantomData, Keyed::Map)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let start = self.de.cursor.rest;
        seed.deserialize(&mut *self.de)
            .map_err(|error| self.de.place(error, start).in_key(self.open.keys.key))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.open.container.size_hint().filter(|_| !IS_STRUCT)
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Entries<'_, 'a, L, false> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(seed, Keyed::Set).map_err(|error| error.in_index(self.open.container.index()))
    }

    fn size_hint(&self) -> Option<usize> {
        self.open.container.size_hint()
    }
}
