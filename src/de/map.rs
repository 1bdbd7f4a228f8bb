//! Reading maps, structs and sorted sets, with each key checked against the one before.

use core::convert::identity;
use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::Deserializer;
use super::adjacent::Adjacent;
use super::coerce::position::{HasField, Position};
use super::container::Opening;
use super::entries::{Fields, Open};
use super::erased_key::ErasedKey;
use super::expected::Expecting;
use super::key::KeyDeserializer;
use super::lend::Lend;
use super::name;
use crate::error::{Error, Result};
use crate::foreign::serde_buffer;
use crate::foreign::serde_visitors::{has_derived_field, has_field};
use crate::requests::protocol::Expect;
use crate::wire::read::cursor::Nesting;
use crate::wire::rules::keyed::Keyed;

#[cfg_attr(for_speed, inline(always))]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>, const IS_STRUCT: bool>(
    de: &mut Deserializer<'a, L>,
    fields: Fields,
    visitor: V,
) -> Result<V::Value> {
    let opening = if IS_STRUCT { Opening::StructOrArray } else { Opening::Map };
    let mut open = Open::new(de, opening, &visitor)?;
    let result = de.nested(
        open.container.levels,
        open.start,
        #[cfg_attr(for_speed, inline(always))]
        |de| {
            let adjacent = Adjacent::BeforeTag;
            visitor.visit_map(Entries::<L, IS_STRUCT> { de, open: &mut open, fields, adjacent })
        },
    );
    open.close(de, Keyed::Map, result)
}

pub fn read_set<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let mut open = Open::new(de, Opening::Array, &visitor)?;
    if de.coercions.is_in_packed() {
        de.unpack();
        // The bytes of a string are no items to compare. The set itself finds a repeated one.
        de.cursor.rest = open.start;
        return super::array::read(de, None, visitor);
    }
    let result = de.nested(open.container.levels, open.start, |de| {
        let (fields, adjacent) = (Fields::NONE, Adjacent::BeforeTag);
        visitor.visit_seq(Entries::<L, false> { de, open: &mut open, fields, adjacent })
    });
    open.close(de, Keyed::Set, result)
}

pub struct Entries<'d, 'a, L, const IS_STRUCT: bool> {
    de: &'d mut Deserializer<'a, L>,
    open: &'d mut Open<'a>,
    fields: Fields,
    adjacent: Adjacent<'a>,
}

impl<'a, L, const IS_STRUCT: bool> Entries<'_, 'a, L, IS_STRUCT> {
    /// Reads the key that the container has been found to have.
    #[cfg_attr(for_speed, inline(always))]
    fn key<'de, S: DeserializeSeed<'de>>(
        de: &mut Deserializer<'a, L>,
        open: &mut Open<'a>,
        keyed: Keyed,
        seed: S,
    ) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        let start = de.cursor.rest;
        match seed.deserialize(KeyDeserializer::<L, IS_STRUCT> {
            de,
            peeked: None,
            fields: Fields::NONE,
        }) {
            Ok(key) => open.admit(de, start, keyed).map(|()| Some(key)),
            Err(error) => Err(open.refuse_key(de, start, keyed, error)),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        keyed: Keyed,
    ) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        if !self.open.container.next(self.de) {
            return Ok(None);
        }
        Self::key(self.de, self.open, keyed, seed)
    }

    /// Reads a struct's key in a straight line if it is plain text in its order.
    #[cfg_attr(for_speed, inline(always))]
    fn next_name<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        has_field: HasField,
    ) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        let Self { de, open, fields, adjacent } = self;
        let is_adjacent = fields.names.len() == 2 && serde_buffer::is_adjacent_key::<S::Value>();
        if is_adjacent
            && let &[tag, content] = fields.names
            && let Some(key) = adjacent.advance(de, open, [tag, content])?
        {
            return Position::named(key).read(seed).map(Some);
        }
        let start = de.cursor.rest;
        if open.container.has_counted_entry()
            && let Some(name) = name::admit(&mut de.cursor, &mut open.keys, *fields, !is_adjacent)
        {
            open.container.count_one();
            let key = KeyDeserializer::<L, IS_STRUCT> { de, peeked: Some(name), fields: *fields };
            return seed.deserialize(key).map(Some).map_err(|error| {
                open.keys.make_pending();
                de.fail_key(error, start)
            });
        }
        if open.container.is_finished() {
            return Ok(None);
        }
        // Through a copy, which leaves the original free to stay in registers.
        let mut copy = **open;
        let key = Self::next_other_name(de, &mut copy, *fields, seed, has_field, Ok);
        open.advance_to(&copy);
        key
    }

    /// Reads the key of a derived struct.
    #[cfg_attr(for_speed, inline(always))]
    fn next_field<'de, K: Deserialize<'de>>(&mut self) -> Result<Option<K>>
    where
        L: Lend<'a, 'de>,
    {
        let Self { de, open, fields, .. } = self;
        if open.container.has_counted_entry()
            && let Some(field) = name::take_field(&mut de.cursor, open, *fields)
        {
            return Ok(Some(field));
        }
        if open.container.is_finished() {
            return Ok(None);
        }
        let mut copy = **open;
        let field = Self::next_other_field(de, &mut copy, *fields);
        open.advance_to(&copy);
        field
    }

    /// Reads an unknown or unusual key of a derived struct.
    #[cold]
    #[inline(never)]
    fn next_other_field<'de, K: Deserialize<'de>>(
        de: &mut Deserializer<'a, L>,
        open: &mut Open<'a>,
        fields: Fields,
    ) -> Result<Option<K>>
    where
        L: Lend<'a, 'de>,
    {
        let mut field = None;
        let key = ErasedKey { fields, slot: &mut field };
        Self::next_erased_name(de, open, key, has_derived_field::<K>)?;
        Ok(field)
    }

    /// The code for that, which all such structs share.
    #[inline(never)]
    fn next_erased_name<'de>(
        de: &mut Deserializer<'a, L>,
        open: &mut Open<'a>,
        key: ErasedKey<'_, 'de>,
        has_field: fn(usize) -> bool,
    ) -> Result<()>
    where
        L: Lend<'a, 'de>,
    {
        Self::next_other_name(de, open, key.fields, key, Some(has_field), identity).map(drop)
    }

    /// Reads any other key of a struct. An error from `finish` refuses the key, as one from `seed` does.
    #[cold]
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(not(for_speed), inline(never))]
    fn next_other_name<'de, S: DeserializeSeed<'de>, K>(
        de: &mut Deserializer<'a, L>,
        open: &mut Open<'a>,
        fields: Fields,
        seed: S,
        has_field: HasField,
        finish: impl FnOnce(S::Value) -> Result<K>,
    ) -> Result<Option<K>>
    where
        L: Lend<'a, 'de>,
    {
        if !open.has_other_name(de) {
            return Ok(None);
        }
        if de.cursor.options.is_legacy() && open.container.has_positions() {
            let position;
            (position, open.keys.key) = de.position(open.container.index(), fields, has_field)?;
            return position.read(seed).and_then(finish).map(Some);
        }
        let start = de.cursor.rest;
        let key = seed.deserialize(KeyDeserializer::<L, IS_STRUCT> { de, peeked: None, fields });
        match key.and_then(finish) {
            Ok(key) => open.admit_other_name(de, start, fields, None).map(|()| Some(key)),
            Err(error) => open.admit_other_name(de, start, fields, Some(error)).map(|()| None),
        }
    }
}

impl<'a, 'de, L: Lend<'a, 'de>, const IS_STRUCT: bool> MapAccess<'de>
    for Entries<'_, 'a, L, IS_STRUCT>
{
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        // The first test keeps other seeds from being compiled for this.
        if const { size_of::<S>() == size_of::<Expect>() }
            && typeid::of::<S>() == typeid::of::<Expect>()
        {
            return seed.deserialize(Expecting { de: self.de, open: self.open }).map(Some);
        }
        if IS_STRUCT { self.next_name(seed, None) } else { self.next(seed, Keyed::Map) }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        if !IS_STRUCT {
            return self.next(PhantomData, Keyed::Map);
        }
        if name::takes_fields::<K>() {
            return self.next_field();
        }
        let has_field: HasField = (!cfg!(for_size)).then_some(has_field::<K>);
        self.next_name(PhantomData, has_field)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.de.item(seed).map_err(|error| error.in_key(self.open.keys.key))
    }

    /// An entry is given up as a whole, so that a visitor can go on with the next.
    #[inline]
    fn next_entry_seed<K: DeserializeSeed<'de>, V: DeserializeSeed<'de>>(
        &mut self,
        key: K,
        value: V,
    ) -> Result<Option<(K::Value, V::Value)>> {
        match self.next_key_seed(key) {
            Ok(Some(key)) => Ok(Some((key, self.next_value_seed(value)?))),
            Ok(None) => Ok(None),
            Err(error) => Err(self.de.fail_item(error, self.de.cursor.rest)),
        }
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
