//! Shows a newtype variant's content a map without its deciding entry. Whoever has the map still reads
//! and checks that entry.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, IgnoredAny, IntoDeserializer, MapAccess,
    SeqAccess, Visitor,
};

use crate::de::protocol::is_decoders_map;
use crate::foreign::serde_buffer;
use crate::requests::{self, Ahead, Atom, Label};

/// The deciding entry.
#[derive(Clone, Copy)]
pub struct Hidden {
    pub key: Option<Label<'static>>,
    pub position: usize,
}

/// Hides that entry. It wraps a seed, its deserializer, and then the visitor.
pub struct Hide<I>(pub I, pub Hidden);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Hide<S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, map: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(Hide(map, self.1))
    }
}

macro_rules! forward {
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($name,)* Hide(visitor, self.1))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Hide<D> {
    type Error = D::Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_map(Hide(visitor, self.1))
    }

    forward! {
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_newtype_struct(name: &'static str)
    }

    /// The decoder would answer one of these names with the whole map, so that is left to the type that asks.
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        if name.starts_with(requests::PRIVATE) {
            return visitor.visit_newtype_struct(self);
        }
        self.0.deserialize_tuple_struct(name, length, Hide(visitor, self.1))
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_ignored_any(IgnoredAny).and_then(|_| visitor.visit_unit())
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        if name.starts_with(requests::PRIVATE) {
            self.deserialize_any(visitor)
        } else {
            self.deserialize_unit(visitor)
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        Err(de::Error::invalid_type(de::Unexpected::Map, &visitor))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_ignored_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        tuple map enum identifier
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Hide<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        let mut entries = Entries { map, key: self.1.key, before: Some(self.1.position) };
        let value = self.0.visit_map(&mut entries)?;
        // A visitor that knows the length need not ask for a key after its last.
        if entries.before == Some(0) {
            entries.pass()?;
        }
        Ok(value)
    }

    /// The answer to an enum in the content, which has looked at the map.
    fn visit_seq<A: SeqAccess<'de>>(self, mut answer: A) -> Result<V::Value, A::Error> {
        let mut ahead = Ahead::read(&mut answer)?;
        let has_label = ahead.position.is_some();
        ahead.position =
            ahead.position.map(|position| position - usize::from(position > self.1.position));
        self.0.visit_seq(LookAnswer { answer, ahead: Some(ahead), has_label, hidden: self.1 })
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, map: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(Hide(map, self.1))
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, map: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(Hide(map, self.1))
    }
}

struct Entries<A> {
    map: A,
    key: Option<Label<'static>>,
    /// How many entries come before the deciding one, until that is passed.
    before: Option<usize>,
}

impl<'de, A: MapAccess<'de>> Entries<A> {
    /// Inlined, so that the state of the map can stay in registers.
    #[cfg_attr(for_speed, inline(always))]
    fn pass(&mut self) -> Result<(), A::Error> {
        if !is_decoders_map::<A>() {
            return self.map.next_entry_seed(PassLabel, PassLabel).map(drop);
        }
        if self.map.next_key::<IgnoredAny>()?.is_some() {
            self.map.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }

    /// The decoder gives an adjacently tagged enum its tag before its content. So the deciding entry is
    /// known by its key there, which is refused and gone past.
    fn adjacent_key<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let mut seed = Some(seed);
        self.before = None;
        match self.map.next_key_seed(KeyUnlessHidden(self.key, &mut seed)) {
            Err(_) if self.key.is_some() && seed.is_some() => {
                self.map.next_value::<IgnoredAny>()?
            }
            result => return result,
        };
        self.key = None;
        self.map.next_key_seed(KeyUnlessHidden(None, &mut seed))
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Entries<A> {
    type Error = A::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        if serde_buffer::is_adjacent_key::<S::Value>() {
            return self.adjacent_key(seed);
        }
        if let Some(before) = self.before {
            self.before = before.checked_sub(1);
            if before == 0 {
                self.pass()?;
            }
        }
        self.map.next_key_seed(seed)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.map.next_value_seed(seed)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, A::Error> {
        self.next_key_seed(PhantomData)
    }

    fn size_hint(&self) -> Option<usize> {
        self.map.size_hint().map(|left| left.saturating_sub(self.before.is_some().into()))
    }
}

/// Passes over the deciding key or its value, without telling a wrapper that it is ignored.
pub struct PassLabel;

impl<'de> DeserializeSeed<'de> for PassLabel {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, label: D) -> Result<(), D::Error> {
        label.deserialize_any(IgnoredAny).map(drop)
    }
}

/// Gives the seed a key, unless that is the label. Then it fails, and leaves the seed.
struct KeyUnlessHidden<'s, S>(Option<Label<'static>>, &'s mut Option<S>);

impl<'de, S: DeserializeSeed<'de>> KeyUnlessHidden<'_, S> {
    /// A struct is not told one integer key from another, so the first such key is passed over.
    fn show<E: de::Error>(self, name: &str) -> Result<S::Value, E> {
        let hidden =
            self.0.map(|key| if let Label::Text(name) = key { name } else { requests::NOT_TEXT });
        let seed = self.1.take_if(|_| hidden != Some(name));
        seed.ok_or_else(|| E::custom(""))?.deserialize(name.into_deserializer())
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for KeyUnlessHidden<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<S::Value, D::Error> {
        key.deserialize_identifier(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for KeyUnlessHidden<'_, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<S::Value, E> {
        self.show(key)
    }

    fn visit_bytes<E: de::Error>(self, key: &[u8]) -> Result<S::Value, E> {
        self.visit_str(str::from_utf8(key).unwrap_or(requests::NOT_TEXT))
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<S::Value, E> {
        self.visit_str(requests::NOT_TEXT)
    }
}

/// `(ahead, label, item)`, of which the item has the deciding entry.
struct LookAnswer<A> {
    answer: A,
    ahead: Option<Ahead>,
    has_label: bool,
    hidden: Hidden,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for LookAnswer<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        if let Some(ahead) = self.ahead.take() {
            seed.deserialize(Atom::Wide(ahead.to_bits()).shown()).map(Some)
        } else if core::mem::take(&mut self.has_label) {
            self.answer.next_element_seed(seed)
        } else {
            self.answer.next_element_seed(Hide(seed, self.hidden))
        }
    }
}
