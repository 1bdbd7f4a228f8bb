//! Answering a protocol enum, as [`requests::choice`] describes.

use serde::de::value::{StrDeserializer, UnitDeserializer};
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, VariantAccess, Visitor};

use super::container::{Container, Opening};
use super::found::Wanted;
use super::lend::Lend;
use super::{Deserializer, any};
use crate::error::{Error, Result};
use crate::requests;
use crate::wire::read::cursor::Nesting;
use crate::wire::rules::head::{self, MAP, TEXT, read_string};

#[cfg_attr(for_speed, inline(always))]
pub fn answer<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let mut table = None;
    let result = visitor.visit_map(Answer { de, table: &mut table });
    result.map_err(|error| requests::choice::named(error, table.unwrap_or_default()))
}

/// Presents a map of one entry as a newtype variant, which spares the check of its order.
#[cfg_attr(for_speed, inline(always))]
pub fn entry<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    match start {
        &[initial, key, ..]
            if initial == MAP | 1 && (!de.cursor.options.is_dag() || head::major(key) == TEXT) =>
        {
            de.cursor.rest = &start[1..];
            let result = de.nested(
                1,
                start,
                #[cfg_attr(for_speed, inline(always))]
                |de| visitor.visit_enum(Entry { de, key: &[] }),
            );
            result.map_err(|error| de.abandon(error, start))
        }
        _ => any::read(de, false, visitor),
    }
}

/// An entry of a map, whose key is kept for an error's path.
struct Entry<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    key: &'a [u8],
}

impl<'a, L> Entry<'_, 'a, L> {
    #[cfg_attr(for_speed, inline(always))]
    fn key<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.de.cursor.rest;
        let key = self.de.item(seed)?;
        self.key = self.de.cursor.since(start);
        Ok(key)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn value<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value>
    where
        L: Lend<'a, 'de>,
    {
        self.de.item(seed).map_err(|error| error.in_key(self.key))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> EnumAccess<'de> for Entry<'_, 'a, L> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(for_speed, inline(always))]
    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((self.key(seed)?, self))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> VariantAccess<'de> for Entry<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.value(seed)
    }

    fn unit_variant(self) -> Result<()> {
        Err(requests::misused())
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(requests::misused())
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], _: V) -> Result<V::Value> {
        Err(requests::misused())
    }
}

struct Answer<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    table: &'d mut Option<&'static str>,
}

impl<'a, 'de, L: Lend<'a, 'de>> MapAccess<'de> for Answer<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(Answer { de: self.de, table: self.table }).map(Some)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(&mut *self.de)
    }
}

/// The answer's key.
impl<'a, 'de, L: Lend<'a, 'de>> serde::Deserializer<'de> for Answer<'_, 'a, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(requests::misused())
    }

    /// The keys and their order are checked when the map is read, or given up.
    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let de = self.de;
        let (start, budget) = (de.cursor.rest, de.budget);
        let container = de.open(Opening::Struct, || Wanted::by(&visitor))?;
        let result = de.nested(
            container.levels,
            start,
            #[cfg_attr(for_speed, inline(always))]
            |de| visitor.visit_map(Ahead { entry: Entry { de, key: &[] }, container, names }),
        );
        (de.cursor.rest, de.budget) = (start, budget);
        result.map_err(|error| de.abandon(error, start))
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        *self.table = name.strip_prefix(requests::FIELDS);
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// The entries of a map that is yet to be read.
struct Ahead<'d, 'a, L> {
    entry: Entry<'d, 'a, L>,
    container: Container,
    names: &'static [&'static str],
}

impl<'a, 'de, L: Lend<'a, 'de>> MapAccess<'de> for Ahead<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.container.next(self.entry.de) {
            return Ok(None);
        }
        let Entry { de, key } = &mut self.entry;
        let start = de.cursor.rest;
        let Some((text, rest)) = read_string(TEXT, start) else {
            return self.entry.key(seed).map(Some);
        };
        // Comparing the bytes spares a check of their UTF-8.
        de.cursor.rest = rest;
        *key = de.cursor.since(start);
        match self.names.iter().find(|name| name.as_bytes() == text) {
            Some(name) => seed.deserialize(StrDeserializer::new(name)).map(Some),
            None => seed.deserialize(UnitDeserializer::new()).map(Some),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.entry.value(seed)
    }
}
