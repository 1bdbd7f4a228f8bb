//! Choosing a variant by one entry of a map, whose others are the content.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::Label;
use super::keys::{AnyKey, Variants, Which};
use super::read::{Chooser, Content, Form};
use super::without::WithoutDecidingEntry;
use crate::requests::replay::Seen;

/// `{1: 5, …}`: the deciding key, and its name for when it is missing.
pub struct ByField(pub Label, pub &'static [&'static str; 1]);

impl Form for ByField {
    /// serde's buffer shows a map only once.
    #[cfg(feature = "alloc")]
    fn read<'de, T: Variants<'de>, D: Deserializer<'de>>(
        self,
        chooser: Chooser<'_, T>,
        item: D,
    ) -> Result<T, D::Error> {
        let find = Find::<T>(self, PhantomData);
        let entries = crate::requests::replay::copy::entries(item, &find)?;
        let position = entries.iter().position(|(key, _)| find.0.0.is(key.seen()));
        let position = position.ok_or_else(|| de::Error::missing_field(find.0.1[0]))?;
        let index = Which(find.1).deserialize(entries[position].1.clone().held())?;
        Content(chooser, index).deserialize(WithoutDecidingEntry(
            crate::requests::replay::copy::Item::Map(entries).held(),
            position,
        ))
    }

    #[cfg(not(feature = "alloc"))]
    fn read<'de, T: Variants<'de>, D: Deserializer<'de>>(
        self,
        _: Chooser<'_, T>,
        _: D,
    ) -> Result<T, D::Error> {
        let message = "under serde's buffer a deciding field needs the `alloc` feature";
        Err(crate::error::Fault::de(crate::ErrorKind::Custom, message))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn read_direct<'de, T: Variants<'de>, A: MapAccess<'de>>(
        self,
        chooser: Chooser<'_, T>,
        answer: &mut A,
    ) -> Result<T, A::Error> {
        let [name] = self.1;
        let found = answer.next_key_seed(Find::<T>(self, PhantomData))?;
        let (position, index) = found.ok_or_else(|| de::Error::missing_field(name))?;
        answer.next_value_seed(WithoutDecidingEntry(Content(chooser, index), position))
    }
}

/// Reads up to the deciding entry, and gives its position and the variant's index.
struct Find<T>(ByField, PhantomData<T>);

impl<'de, T: Variants<'de>> DeserializeSeed<'de> for Find<T> {
    type Value = (usize, usize);

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, ahead: D) -> Result<Self::Value, D::Error> {
        ahead.deserialize_struct("", self.0.1, self)
    }
}

impl<'de, T: Variants<'de>> Visitor<'de> for Find<T> {
    type Value = (usize, usize);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.0 {
            Label::Integer(key) => write!(f, "a map with the key {key}"),
            Label::Text(key) => write!(f, "a map with the key {key:?}"),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let (ByField(label, [name]), mut position) = (self.0, 0);
        while let Some(decides) = map.next_key_seed(AnyKey(|key: Seen<'_>| label.is(key)))? {
            if decides {
                return Ok((position, map.next_value_seed(Which(self.1))?));
            }
            map.next_value::<IgnoredAny>()?;
            position += 1;
        }
        Err(de::Error::missing_field(name))
    }
}
