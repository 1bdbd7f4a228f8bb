//! Shows a map without its deciding entry. Whoever has the map still reads and checks that.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use crate::__protocol::flatten::forward;
use crate::requests;

/// Wraps a seed, its deserializer, the visitor and then the map, with the entry's position.
pub struct WithoutDecidingEntry<I>(pub I, pub usize);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for WithoutDecidingEntry<S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, map: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(WithoutDecidingEntry(map, self.1))
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for WithoutDecidingEntry<D> {
    type Error = D::Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_map(WithoutDecidingEntry(visitor, self.1))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_struct(name, fields, WithoutDecidingEntry(visitor, self.1))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_newtype_struct(name, WithoutDecidingEntry(visitor, self.1))
    }

    /// The decoder would answer a request with the whole map, so it is left to the type that asks.
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        if name.starts_with(requests::PRIVATE) {
            return visitor.visit_newtype_struct(self);
        }
        self.0.deserialize_tuple(length, visitor)
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_ignored_any(IgnoredAny).and_then(|_| visitor.visit_unit())
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        match name {
            requests::CHOICE => self.0.deserialize_unit_struct(name, Answered(visitor, self.1)),
            requests::ENTRY => self.deserialize_any(visitor),
            _ if name.starts_with(requests::PRIVATE) => {
                self.0.deserialize_unit_struct(name, visitor)
            }
            _ => self.deserialize_unit(visitor),
        }
    }

    forward!(deserialize_seq() deserialize_tuple(length: usize) deserialize_ignored_any());

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        map enum identifier
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for WithoutDecidingEntry<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        let mut entries = Entries { map, before: Some(self.1) };
        let value = self.0.visit_map(OtherEntries(&mut entries))?;
        // A visitor that knows the length need not ask for a key after its last.
        if entries.before == Some(0) {
            entries.pass()?;
        }
        Ok(value)
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, map: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(WithoutDecidingEntry(map, self.1))
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, map: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(WithoutDecidingEntry(map, self.1))
    }
}

struct Entries<A> {
    map: A,
    /// How many entries come before the deciding one, until that is passed.
    before: Option<usize>,
}

impl<'de, A: MapAccess<'de>> Entries<A> {
    /// Inlined, so that the state of the map can stay in registers.
    #[cfg_attr(for_speed, inline(always))]
    fn pass(&mut self) -> Result<(), A::Error> {
        if self.map.next_key::<IgnoredAny>()?.is_some() {
            self.map.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// The entries as a visitor gets them.
struct OtherEntries<'e, A>(&'e mut Entries<A>);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for OtherEntries<'_, A> {
    type Error = A::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        if let Some(before) = self.0.before {
            self.0.before = before.checked_sub(1);
            if before == 0 {
                self.0.pass()?;
            }
        }
        Ok(self.0.map.next_key_seed(InOrder(seed))?.map(|key| key.0))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.map.next_value_seed(seed)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, A::Error> {
        self.next_key_seed(PhantomData)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V, A::Error> {
        self.next_value_seed(PhantomData)
    }

    fn size_hint(&self) -> Option<usize> {
        self.0.map.size_hint().map(|left| left.saturating_sub(self.0.before.is_some().into()))
    }
}

/// Hides a key's type, since the decoder reorders the entries for an adjacently tagged enum's.
struct InOrder<S>(S);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for InOrder<S> {
    type Value = InOrder<S::Value>;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(key).map(InOrder)
    }
}

/// Wraps the visitor of an enum in the content, and then the decoder's answer to that.
struct Answered<I>(I, usize);

impl<'de, V: Visitor<'de>> Visitor<'de> for Answered<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, answer: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(Answered(answer, self.1))
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Answered<A> {
    type Error = A::Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.0.next_key_seed(WithoutDecidingEntry(seed, self.1))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.next_value_seed(WithoutDecidingEntry(seed, self.1))
    }
}
