//! Reading maps, structs and sorted sets, with each key checked against the one before.

use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::Deserializer;
use super::array::Container;
use super::key::Key;
use super::lend::Lend;
use super::scalar::Wanted;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::describe::Keyed;
use crate::wire::head::{ARRAY, MAP};
use crate::wire::keys::KeyCheck;

#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>, const IS_STRUCT: bool>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let container = de.open(MAP, Wanted::by(&visitor))?;
    let mut entries = Entries::<L, IS_STRUCT> { keys: KeyCheck::new(&de.cursor), de, container };
    let mut result = visitor.visit_map(&mut entries);
    entries.close(Keyed::Map, start, &mut result);
    result
}

pub fn read_set<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let container = de.open(ARRAY, Wanted::by(&visitor))?;
    if de.spelled.is_some() {
        // The bytes of a string are no items to compare. The set itself finds a repeated one.
        (de.cursor.rest, de.cursor.depth, de.spelled) = (start, container.outer_depth(), None);
        return super::array::read(de, visitor);
    }
    let mut members = Entries::<L, false> { keys: KeyCheck::new(&de.cursor), de, container };
    let mut result = visitor.visit_seq(&mut members);
    members.close(Keyed::Set, start, &mut result);
    result
}

struct Entries<'d, 'a, L, const IS_STRUCT: bool> {
    de: &'d mut Deserializer<'a, L>,
    container: Container,
    keys: KeyCheck<'a>,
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
        if !self.container.next(self.de)? {
            return Ok(None);
        }
        let start = self.de.cursor.rest;
        let key = seed
            .deserialize(Key::<L, IS_STRUCT>(self.de))
            .map_err(|error| self.de.place(error, start))?;
        let length = start.len() - self.de.cursor.rest.len();
        self.keys.admit(&mut self.de.cursor, start, length, keyed)?;
        Ok(Some(key))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn close<T>(&mut self, keyed: Keyed, start: &[u8], result: &mut Result<T>) {
        // A repeated key comes before what a visitor made of it, whose error knows less.
        if self.keys.is_pending()
            && let Err(error) = self.keys.finish(&mut self.de.cursor, keyed)
            && result.as_ref().err().is_none_or(|earlier| earlier.kind() == ErrorKind::DuplicateKey)
        {
            *result = Err(error);
        }
        self.de.close(self.container, start, result);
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

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let start = self.de.cursor.rest;
        seed.deserialize(&mut *self.de)
            .map_err(|error| self.de.place(error, start).in_key(self.keys.key))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.container.size_hint()
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Entries<'_, 'a, L, false> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(seed, Keyed::Set).map_err(|error| error.in_index(self.container.index()))
    }

    fn size_hint(&self) -> Option<usize> {
        self.container.size_hint()
    }
}
