//! Answering a `Received`: the item is decoded where it lies, and its bytes follow.

use core::marker::PhantomData;

use serde::de::value::StrDeserializer;
use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::Deserializer;
use super::lend::Lend;
use crate::error::{Error, Result};
use crate::requests::Atom;

/// Presents the map `{"value": item, "bytes": its encoding}`. Every tuple struct compiles this, and
/// only a map costs their visitors nothing.
pub fn answer<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    de.enter_wrapper::<V::Value>()?;
    let start = de.cursor.rest;
    visitor.visit_map(Answer { de, start, keys: &["value", "bytes"] })
}

struct Answer<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    start: &'a [u8],
    /// Those that have not been given yet.
    keys: &'static [&'static str],
}

impl<'a, 'de, L: Lend<'a, 'de>> MapAccess<'de> for Answer<'_, 'a, L> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let key = self.keys.split_off_first();
        key.map(|key| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if !self.keys.is_empty() {
            return self.de.item(seed);
        }
        // The value's type may have swallowed a fault, and then the item has no end.
        self.de.cursor.check_intact()?;
        seed.deserialize(Atom::Bytes(self.de.encoding_since(self.start)?).shown())
    }
}

impl<'a, L> Deserializer<'a, L> {
    /// Reads the one item that is the whole input.
    pub(crate) fn only_item<'de, T: Deserialize<'de>>(&mut self) -> Result<T>
    where
        L: Lend<'a, 'de>,
    {
        let value = self.item(PhantomData)?;
        self.cursor.finish().map(|()| value)
    }
}
