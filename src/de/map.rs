//! Reading maps, structs and sorted sets, with each key checked against the one before.

use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::Deserializer;
use super::array::Container;
use super::key::Key;
use super::lend::Lend;
use super::name::{Fields, Name};
use super::scalar::Wanted;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::check::keys::KeyCheck;
use crate::wire::read::cursor::Nesting;
use crate::wire::rules::head::{ARRAY, MAP};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::preset;

#[cfg_attr(for_speed, inline(always))]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>, const IS_STRUCT: bool>(
    de: &mut Deserializer<'a, L>,
    fields: Fields,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let container = de.open(MAP, !IS_STRUCT, Wanted::by(&visitor))?;
    de.nested(
        container.levels,
        start,
        #[cfg_attr(for_speed, inline(always))]
        move |de| {
            let mut open = Open { container, keys: KeyCheck::new(&de.cursor) };
            let result = visitor.visit_map(Entries::<L, IS_STRUCT> { de, open: &mut open, fields });
            open.close(de, Keyed::Map, start, result)
        },
    )
}

pub fn read_set<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let container = de.open(ARRAY, true, Wanted::by(&visitor))?;
    if de.packed.take().is_some() {
        // The bytes of a string are no items to compare. The set itself finds a repeated one.
        de.cursor.rest = start;
        return super::array::read(de, None, visitor);
    }
    de.nested(container.levels, start, |de| {
        let mut open = Open { container, keys: KeyCheck::new(&de.cursor) };
        let result = visitor.visit_seq(Entries::<L, false> { de, open: &mut open, fields: &[] });
        open.close(de, Keyed::Set, start, result)
    })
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
        let is_pending = self.keys.is_pending();
        let result = match result {
            Ok(value) if !is_pending => Ok(value),
            Ok(value) => de.cursor.finish_keys(start, keyed).map(|()| value),
            Err(error) => Err(de.fail_in_map(error, start, keyed)),
        };
        de.close(self.container, start, result)
    }
}

impl<'a, L> Deserializer<'a, L> {
    /// A visitor that has met a repeated key knows less about it than the search for one does.
    #[cold]
    #[inline(never)]
    fn fail_in_map(&mut self, error: Error, start: &[u8], keyed: Keyed) -> Error {
        match self.cursor.finish_keys(start, keyed) {
            Err(repeat) if error.kind() == ErrorKind::DuplicateKey => repeat,
            _ => error,
        }
    }
}

struct Entries<'d, 'a, L, const IS_STRUCT: bool> {
    de: &'d mut Deserializer<'a, L>,
    open: &'d mut Open<'a>,
    fields: Fields,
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
        let key = Key::<L, IS_STRUCT> { de: self.de, peeked: None };
        let key = seed.deserialize(key).map_err(|error| self.de.place(error, start))?;
        let length = start.len() - self.de.cursor.rest.len();
        self.open.keys.admit(&mut self.de.cursor, start, length, keyed)?;
        Ok(Some(key))
    }

    /// Reads a struct's key in a straight line if it is plain text in its order.
    #[cfg_attr(for_speed, inline(always))]
    fn next_name<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        let (start, open) = (self.de.cursor.rest, &mut *self.open);
        if open.container.has_counted_entry()
            && let Some(Name { text: name, length, rank }) = Name::starting(start, self.fields)
            && let Some((key, rest)) = start.split_at_checked(length)
            && preset::is_normal(&self.de.cursor.options, name)
            && open.keys.admit_by_rank(key, rank)
        {
            open.container.count_one();
            let key =
                seed.deserialize(Key::<L, IS_STRUCT> { de: self.de, peeked: Some((name, rest)) });
            return key.map(Some).map_err(|error| self.de.place(error, start));
        }
        if open.container.is_finished() {
            return Ok(None);
        }
        Self::next_other_name(self.de, self.open, seed)
    }

    #[inline(never)]
    fn next_other_name<'de, S: DeserializeSeed<'de>>(
        de: &mut Deserializer<'a, L>,
        open: &mut Open<'a>,
        seed: S,
    ) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        Entries::<L, IS_STRUCT> { de, open, fields: &[] }.next(seed, Keyed::Map)
    }
}

impl<'a, 'de, L: Lend<'a, 'de>, const IS_STRUCT: bool> MapAccess<'de>
    for Entries<'_, 'a, L, IS_STRUCT>
{
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if IS_STRUCT { self.next_name(seed) } else { self.next(seed, Keyed::Map) }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next_key_seed(PhantomData)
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
