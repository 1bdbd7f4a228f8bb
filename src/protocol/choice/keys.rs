//! From a key in the input to a variant.

use core::fmt::{self, Display};
use core::marker::PhantomData;

use serde::de::{
    self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor,
};

use crate::__protocol::Layout;
use crate::error::{ErrorKind, Fault, Quoted};
use crate::requests::replay::Seen;

/// The variants of an enum that are read, each known by its index among those. `Layout::field_of`
/// finds one by its integer key.
pub trait Variants<'de>: Layout + Sized {
    /// Their keys or tags, in an error's words.
    const EXPECTED: &'static str;
    /// The one that takes what no other claims.
    const FALLBACK: Option<usize>;
    /// What names each in a path, made by `__cbor_fields!`.
    const TABLES: &'static [&'static str];

    /// The variant that has this name, and no integer key.
    fn by_name(name: &str) -> Option<usize>;
    /// The variant that has this tag.
    fn by_tag(number: u64) -> Option<usize>;
    /// The variant, if it is written as its key alone.
    fn unit(index: usize) -> Option<Self>;
    /// Reads the variant's content. `is_direct` if that comes from our decoder, and not a buffer.
    fn content<D: Deserializer<'de>>(
        index: usize,
        is_direct: bool,
        item: D,
    ) -> Result<Self, D::Error>;
    /// The same for the variant that has no tag, alone. Under serde's buffer its item is a new type
    /// of deserializer, with which a variant that holds the enum would be compiled without end.
    fn unclaimed<D: Deserializer<'de>>(is_direct: bool, item: D) -> Result<Self, D::Error>;
}

/// The error for a key or a tag that no variant has.
#[cold]
pub fn unknown<'de, T: Variants<'de>, E: de::Error>(found: &dyn Display) -> E {
    Fault::de(ErrorKind::Custom, format_args!("unknown variant {found}, expected {}", T::EXPECTED))
}

#[cfg_attr(for_speed, inline(always))]
pub(super) fn find<'de, T: Variants<'de>>(key: Seen<'_>) -> Option<usize> {
    match key {
        Seen::Integer(key) => T::field_of(key.try_into().ok()?).map(|(_, index)| index as usize),
        Seen::Text(name) => T::by_name(name),
        _ => None,
    }
}

/// Reads a variant's key, and gives its index.
pub(super) struct Which<T>(pub PhantomData<T>);

impl<'de, T: Variants<'de>> DeserializeSeed<'de> for Which<T> {
    type Value = usize;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<usize, D::Error> {
        key.deserialize_any(self)
    }
}

impl<'de, T: Variants<'de>> Visitor<'de> for Which<T> {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "variant {}", T::EXPECTED)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_u64<E: de::Error>(self, key: u64) -> Result<usize, E> {
        let index = find::<T>(Seen::Integer(key.into())).or(T::FALLBACK);
        index.ok_or_else(move || unknown::<T, E>(&{ key }))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_i64<E: de::Error>(self, key: i64) -> Result<usize, E> {
        let index = find::<T>(Seen::Integer(key.into())).or(T::FALLBACK);
        index.ok_or_else(move || unknown::<T, E>(&{ key }))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_str<E: de::Error>(self, key: &str) -> Result<usize, E> {
        T::by_name(key).or(T::FALLBACK).ok_or_else(|| unknown::<T, E>(&Quoted(key)))
    }

    /// The mark of a tag in serde's buffer, which is no name.
    fn visit_char<E: de::Error>(self, mark: char) -> Result<usize, E> {
        Err(E::invalid_type(Unexpected::Char(mark), &self))
    }
}

/// Reads a map key of any type through a function.
pub(super) struct AnyKey<F>(pub F);

impl<'de, R, F: FnOnce(Seen<'_>) -> R> DeserializeSeed<'de> for AnyKey<F> {
    type Value = R;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<R, D::Error> {
        key.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($value:tt: $type:ty)?) $seen:expr;)*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<R, E> {
            Ok(self.0($seen))
        }
    )*};
}

impl<'de, R, F: FnOnce(Seen<'_>) -> R> Visitor<'de> for AnyKey<F> {
    type Value = R;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map key")
    }

    scalars! {
        visit_u64(key: u64) Seen::Integer(key.into());
        visit_i64(key: i64) Seen::Integer(key.into());
        visit_str(key: &str) Seen::Text(key);
        visit_u128(_: u128) Seen::Other;
        visit_i128(_: i128) Seen::Other;
        visit_bool(_: bool) Seen::Other;
        visit_f64(_: f64) Seen::Other;
        visit_bytes(_: &[u8]) Seen::Other;
        visit_unit() Seen::Other;
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, key: D) -> Result<R, D::Error> {
        key.deserialize_ignored_any(IgnoredAny).map(|_| self.0(Seen::Other))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, key: A) -> Result<R, A::Error> {
        IgnoredAny.visit_seq(key).map(|_| self.0(Seen::Other))
    }

    fn visit_map<A: MapAccess<'de>>(self, key: A) -> Result<R, A::Error> {
        IgnoredAny.visit_map(key).map(|_| self.0(Seen::Other))
    }
}
