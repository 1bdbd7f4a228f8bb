//! Shares a map's entries among several flattened fields.
//!
//! serde takes a struct's entries out of its buffer by their text, and only for the fields after
//! it. So each flattened field is asked which keys it claims, and the others are not shown those.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::DeserializeFields;
use super::probe::{Probe, Probed};
use crate::requests::CLAIM;
use crate::requests::replay::{Listener, Replay, Seen};

/// Tells a [`Probe`] whether `T` claims its key.
pub(super) fn answer<'de, T: DeserializeFields<'de>, D: Deserializer<'de>>(probe: D) -> D::Error {
    let _ = probe.deserialize_newtype_struct(CLAIM, Claim::<T>(PhantomData));
    de::Error::custom(Probed)
}

struct Claim<T>(PhantomData<T>);

impl<'de, T: DeserializeFields<'de>> Claim<T> {
    fn verdict<E: de::Error>(is_own: bool, key: Seen<'_>) -> Result<(), E> {
        if is_own || is_claimed::<T>(key, 0) { Ok(()) } else { Err(E::custom(Probed)) }
    }
}

impl<'de, T: DeserializeFields<'de>> Visitor<'de> for Claim<T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map key")
    }

    fn visit_i128<E: de::Error>(self, key: i128) -> Result<(), E> {
        Self::verdict(key.try_into().ok().and_then(T::field_of).is_some(), Seen::Integer(key))
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<(), E> {
        Self::verdict(T::NAMES.contains(&key) && T::key_of(key).is_none(), Seen::Text(key))
    }
}

fn claims<'de, T: DeserializeFields<'de>>(field: usize, key: Seen<'_>) -> bool {
    Probe::ask(Some(key), |probe| T::probe(field, probe))
}

/// Whether a flattened field claims `key`. An option does only if its bit is in `present`.
fn is_claimed<'de, T: DeserializeFields<'de>>(key: Seen<'_>, present: u64) -> bool {
    T::FLATTENED.iter().enumerate().any(|(field, is_option)| {
        (!is_option || present & bit(field) != 0) && claims::<T>(field, key)
    })
}

fn bit(field: usize) -> u64 {
    if field < 64 { 1 << field } else { 0 }
}

#[cfg(feature = "std")]
std::thread_local! {
    /// A bit for each flattened field that has been read with success. serde's derive reads them in
    /// a row, and has no way to pass anything from one to the next.
    static PRESENT: core::cell::Cell<u64> = const { core::cell::Cell::new(0) };
}

/// Reads the flattened field of `T` with this index, from the entries that no other claims.
pub fn read<T, D, F, E>(
    field: usize,
    entries: D,
    read: impl FnOnce(Share<T, D>) -> Result<F, E>,
) -> Result<F, E> {
    #[cfg(feature = "std")]
    let present = if field == 0 { 0 } else { PRESENT.get() };
    #[cfg(not(feature = "std"))]
    let present = 0;
    let result = read(Share(entries, Place { field, present, layout: PhantomData }));
    #[cfg(feature = "std")]
    PRESENT.set(if result.is_ok() { present | bit(field) } else { present });
    result
}

/// Wraps the deserializer of a flattened field, then its visitor, its map, and the seed of each key.
pub struct Share<T, I>(I, Place<T>);

struct Place<T> {
    field: usize,
    present: u64,
    layout: PhantomData<T>,
}

macro_rules! forward {
    (shared: $($method:ident($($name:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($name,)* Share(visitor, self.1))
        }
    )*};
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($name,)* visitor)
        }
    )*};
}
pub(super) use forward;

impl<'de, T: DeserializeFields<'de>, D: Deserializer<'de>> Deserializer<'de> for Share<T, D> {
    type Error = D::Error;

    /// An untagged or internally tagged enum may decide by any entry.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        if crate::foreign::serde_buffer::holds_buffer::<V::Value>() {
            return self.0.deserialize_any(visitor);
        }
        self.0.deserialize_any(Share(visitor, self.1))
    }

    forward!(shared: deserialize_map() deserialize_newtype_struct(name: &'static str));
    forward! {
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_unit_struct(name: &'static str)
        deserialize_identifier() deserialize_ignored_any() deserialize_seq()
        deserialize_tuple(length: usize) deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}

impl<'de, T: DeserializeFields<'de>, V: Visitor<'de>> Visitor<'de> for Share<T, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, entries: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(Share(entries, self.1))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(Share(map, self.1))
    }
}

impl<'de, T: DeserializeFields<'de>, A: MapAccess<'de>> MapAccess<'de> for Share<T, A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        mut seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        loop {
            match self.0.next_key_seed(Replay(Share(seed, Place { ..self.1 })))? {
                Some(Err(unused)) => seed = unused,
                key => return Ok(key.and_then(Result::ok)),
            }
            self.0.next_value::<IgnoredAny>()?;
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.next_value_seed(seed)
    }
}

impl<'de, T: DeserializeFields<'de>, S: DeserializeSeed<'de>> Listener<'de> for Share<T, S> {
    /// The seed comes back if the key is another field's.
    type Value = Result<S::Value, S>;

    fn item<D: Deserializer<'de>>(self, seen: Seen<'_>, key: D) -> Result<Self::Value, D::Error> {
        if is_claimed::<T>(seen, self.1.present) && !claims::<T>(self.1.field, seen) {
            return Ok(Err(self.0));
        }
        self.0.deserialize(key).map(Ok)
    }
}
