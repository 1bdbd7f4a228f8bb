//! Reads a map in which integers stand for the private names of keyed fields.

use core::fmt;
use core::marker::PhantomData;

use serde::de::value::{BorrowedBytesDeserializer, BorrowedStrDeserializer};
use serde::de::{
    self, DeserializeSeed, Deserializer, IgnoredAny, IntoDeserializer, MapAccess, SeqAccess,
    Visitor,
};

use super::Layout;
use super::flatten::forward;
use crate::error::{ErrorKind, Fault};
use crate::requests::NOT_TEXT;
use crate::requests::marked;
use crate::requests::{self, Ahead};
use crate::types::by_tag::{self, TagReader};
use crate::types::tagged;
use crate::wire::rules::preset;

/// Wraps a deserializer, then the struct's visitor, its map, and the seed of each key.
pub struct WithKeys<T, I> {
    inner: I,
    /// Whether the struct has `flatten`, and so keeps the keys that it does not know.
    keeps_unknown: bool,
    layout: PhantomData<T>,
}

impl<T, I> WithKeys<T, I> {
    #[inline]
    pub fn new(inner: I) -> Self {
        Self::around(inner, false)
    }

    #[inline]
    fn around(inner: I, keeps_unknown: bool) -> Self {
        Self { inner, keeps_unknown, layout: PhantomData }
    }
}

impl<'de, T: Layout, D: Deserializer<'de>> Deserializer<'de> for WithKeys<T, D> {
    type Error = D::Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_map(WithKeys::<T, V>::around(visitor, false))
    }

    /// What serde's derive calls for a struct with `flatten`.
    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_map(WithKeys::<T, V>::around(visitor, true))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct struct enum identifier ignored_any
    }
}

impl<'de, T: Layout, V: Visitor<'de>> Visitor<'de> for WithKeys<T, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(f)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(WithKeys::<T, A>::around(map, self.keeps_unknown))
    }
}

impl<'de, T: Layout, A: MapAccess<'de>> MapAccess<'de> for WithKeys<T, A> {
    type Error = A::Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.inner.next_key_seed(Key(WithKeys::<T, S>::around(seed, self.keeps_unknown)))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.inner.next_value_seed(seed)
    }
}

struct Key<T, S>(WithKeys<T, S>);

impl<'de, T: Layout, S: DeserializeSeed<'de>> Key<T, S> {
    #[inline]
    fn name<E: de::Error>(self, name: &str) -> Result<S::Value, E> {
        self.0.inner.deserialize(name.into_deserializer())
    }

    #[inline]
    fn integer<I: Copy + TryInto<i64> + itoa::Integer + IntoDeserializer<'de, E>, E: de::Error>(
        self,
        key: I,
    ) -> Result<S::Value, E> {
        match key.try_into().ok().and_then(T::field_of) {
            // serde's derive knows a field by its index too, unless the struct has `flatten`.
            Some((_, index)) if !self.0.keeps_unknown => {
                self.0.inner.deserialize(index.into_deserializer())
            }
            Some((name, _)) => self.name(name),
            None if self.0.keeps_unknown => self.0.inner.deserialize(key.into_deserializer()),
            None => self.unknown_integer(itoa::Buffer::new().format(key)),
        }
    }

    #[inline(never)]
    fn unknown_integer<E: de::Error>(self, digits: &str) -> Result<S::Value, E> {
        let mut name = *b"<key >>>>>>>>>>>>>>>>>>>>>";
        name[5..][..digits.len()].copy_from_slice(digits.as_bytes());
        self.unknown(str::from_utf8(&name[..digits.len() + 6]).unwrap_or(NOT_TEXT))
    }

    /// Gives the struct an index that no field has, since a field can be renamed to any name.
    fn unknown<E: de::Error>(self, shown: &str) -> Result<S::Value, E> {
        let field = self.0.inner.deserialize(u64::MAX.into_deserializer());
        field.map_err(|_: E| E::unknown_field(shown, T::NAMES))
    }

    /// Passes on a key that is neither text nor an integer, if the struct keeps such keys.
    fn other<D: Deserializer<'de>>(self, key: D) -> Result<S::Value, D::Error> {
        if self.0.keeps_unknown { self.0.inner.deserialize(key) } else { self.unknown(NOT_TEXT) }
    }

    /// For a key that serde's buffer cannot hold, or that it would take for a field's.
    #[cold]
    fn unkept<E: de::Error>(self) -> Result<S::Value, E> {
        if self.0.keeps_unknown {
            return Err(Fault::de(
                ErrorKind::TypeMismatch,
                "a struct with flatten cannot keep this key",
            ));
        }
        self.unknown(NOT_TEXT)
    }

    fn is_private(name: &str) -> bool {
        name.starts_with('\0') && T::key_of(name).is_some()
    }

    /// serde's derive takes bytes that spell a field's name for that name.
    fn spells_name(key: &[u8]) -> bool {
        T::NAMES.iter().any(|name| name.as_bytes() == key)
    }
}

impl<'de, T: Layout, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Key<T, S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, T: Layout, S: DeserializeSeed<'de>> Visitor<'de> for Key<T, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map key")
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, key: u64) -> Result<S::Value, E> {
        self.integer(key)
    }

    #[inline]
    fn visit_i64<E: de::Error>(self, key: i64) -> Result<S::Value, E> {
        self.integer(key)
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<S::Value, E> {
        if Self::is_private(key) { self.unkept() } else { self.name(key) }
    }

    fn visit_borrowed_str<E: de::Error>(self, key: &'de str) -> Result<S::Value, E> {
        if Self::is_private(key) {
            self.unkept()
        } else {
            self.0.inner.deserialize(BorrowedStrDeserializer::new(key))
        }
    }

    fn visit_bytes<E: de::Error>(self, key: &[u8]) -> Result<S::Value, E> {
        if Self::spells_name(key) { self.unkept() } else { self.other(key.into_deserializer()) }
    }

    fn visit_borrowed_bytes<E: de::Error>(self, key: &'de [u8]) -> Result<S::Value, E> {
        if Self::spells_name(key) {
            self.unkept()
        } else {
            self.other(BorrowedBytesDeserializer::new(key))
        }
    }

    fn visit_bool<E: de::Error>(self, key: bool) -> Result<S::Value, E> {
        self.other(key.into_deserializer())
    }

    fn visit_f64<E: de::Error>(self, key: f64) -> Result<S::Value, E> {
        self.other(key.into_deserializer())
    }

    fn visit_unit<E: de::Error>(self) -> Result<S::Value, E> {
        self.other(().into_deserializer())
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, key: D) -> Result<S::Value, D::Error> {
        requests::ask(key, requests::ANY, Marked(self))
    }

    fn visit_u128<E: de::Error>(self, _: u128) -> Result<S::Value, E> {
        self.unkept()
    }

    fn visit_i128<E: de::Error>(self, _: i128) -> Result<S::Value, E> {
        self.unkept()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, key: A) -> Result<S::Value, A::Error> {
        IgnoredAny.visit_seq(key).and_then(|_| self.unkept())
    }

    fn visit_map<A: MapAccess<'de>>(self, key: A) -> Result<S::Value, A::Error> {
        IgnoredAny.visit_map(key).and_then(|_| self.unkept())
    }
}

/// A key that is a tag, a big integer or a simple value; and then its content. Options that pass
/// over tags have already done so.
struct Marked<T, S>(Key<T, S>);

impl<'de, T: Layout, S: DeserializeSeed<'de>> Visitor<'de> for Marked<T, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<S::Value, D::Error> {
        tagged::read_marked(inside, self)
    }

    #[cold]
    fn visit_seq<A: SeqAccess<'de>>(self, mut key: A) -> Result<S::Value, A::Error> {
        let (mark, number) = marked::read_head(&mut key, &self)?;
        match marked::tag_of(mark, number) {
            Some(number) => refuse_reference(number).and_then(|()| marked::next(&mut key, self)),
            None => IgnoredAny.visit_seq(key).and_then(|_| self.0.unkept()),
        }
    }
}

impl<'de, T: Layout, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Marked<T, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, content: D) -> Result<S::Value, D::Error> {
        by_tag::read(content, Unknown).and_then(|()| self.0.unkept())
    }
}

/// Skips the content of a tagged key, and refuses a reference under its further tags.
#[derive(Clone, Copy)]
struct Unknown;

impl<'de> TagReader<'de> for Unknown {
    type Value = ();

    fn opens(self, _: u64) -> bool {
        true
    }

    fn content<D: Deserializer<'de>>(self, number: u64, item: D) -> Result<(), D::Error> {
        refuse_reference(number)?;
        by_tag::read(item, self)
    }

    fn whole<D: Deserializer<'de>>(self, _: Ahead, item: D) -> Result<(), D::Error> {
        item.deserialize_ignored_any(IgnoredAny).map(drop)
    }
}

/// The item that it stands for may be any field's key.
fn refuse_reference<E: de::Error>(number: u64) -> Result<(), E> {
    if preset::is_reference(number) { Err(preset::unexpanded(number).into_de()) } else { Ok(()) }
}

/// Tells our decoder that a struct without integer keys has no fields by position either.
pub struct ByName<D>(pub D);

impl<'de, D: Deserializer<'de>> Deserializer<'de> for ByName<D> {
    type Error = D::Error;

    /// What serde's derive calls for a struct with `flatten`.
    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_map(visitor)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_struct(requests::PROTOCOL, fields, visitor)
    }

    forward! {
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit seq tuple map enum identifier ignored_any
    }
}
