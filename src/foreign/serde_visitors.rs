//! The visitors that serde derives, and those that it has for the standard library's types.
//!
//! What a derived visitor says is learned from one. serde's own are known by the crate's name. If
//! that changes, `LEGACY` gives an error for a `Duration` whose keys are positions, and `LENIENT`
//! for a tagged null in an `Option`. The name of a derived struct's key only opens a quicker way to the
//! same result.

use core::any::type_name;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::mem::discriminant;

use serde::Deserialize;
use serde::de::value::{BytesDeserializer, U64Deserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Expected, MapAccess, Visitor};

use super::words::Words;

/// Whether `visitor` is derived, and tells the fields of a struct that keeps no unknown key.
pub fn is_derived_field<'de, V: Visitor<'de>>(visitor: &V) -> bool {
    // Under `flatten` the type has a lifetime, and holds the key.
    size_of::<V::Value>() <= 2 && is_derived(visitor)
}

/// Whether `visitor` is derived, and so knows a field by its position.
pub fn is_derived(visitor: &dyn Expected) -> bool {
    says_derived(Words::of(visitor))
}

fn says_derived(words: Option<Words>) -> bool {
    #[derive(Deserialize)]
    struct Sample {}

    let Err(Heard(derived)) = Sample::deserialize(Listener { is_key: false }) else { return false };
    derived.is_some() && words == derived
}

/// Whether `K` is by its name the key of a derived struct, which is an enum of its fields. A struct
/// variant has such a key too, and so has an enum, for its variants.
#[inline(always)]
pub fn is_derived_key<K>() -> bool {
    // Unlike `ends_with`, a pattern is decided before anything is inlined. So the general way to read a
    // key is never optimized for such a `K`, which saves a twentieth of a user's release build.
    let name = type_name::<K>().as_bytes();
    size_of::<K>() <= 2
        && (matches!(name.last_chunk(), Some(b"::deserialize::__Field"))
            || matches!(name.last_chunk(), Some(b"::visit_enum::__Field")))
}

/// That key for the field at this position, if there is one.
#[inline(always)]
pub fn field_at<'de, K: Deserialize<'de>>(index: usize) -> Option<K> {
    known(K::deserialize(U64Deserializer::new(index as u64)))
}

/// That key for the field with this name or alias, if there is one.
#[inline(always)]
pub fn field_named<'de, K: Deserialize<'de>>(name: &[u8]) -> Option<K> {
    known(K::deserialize(BytesDeserializer::new(name)))
}

/// The position of the field that this key stands for.
#[inline(always)]
pub fn position_of<'de, K: Deserialize<'de>>(key: &K) -> Option<usize> {
    /// A discriminant shows its number only to a hasher.
    struct Number(usize);

    impl Hasher for Number {
        fn finish(&self) -> u64 {
            self.0 as u64
        }

        fn write(&mut self, _: &[u8]) {}

        #[inline(always)]
        fn write_isize(&mut self, number: isize) {
            self.0 = number as usize;
        }
    }

    let mut number = Number(0);
    discriminant(key).hash(&mut number);
    (discriminant(&field_at::<K>(number.0)?) == discriminant(key)).then_some(number.0)
}

/// That key for any other name, unless the struct refuses unknown fields.
#[inline(always)]
pub fn unknown_field<'de, K: Deserialize<'de>>() -> Option<K> {
    K::deserialize(U64Deserializer::<Unknown>::new(u64::MAX)).ok()
}

#[inline(always)]
fn known<'de, K: Deserialize<'de>>(key: Result<K, Unknown>) -> Option<K> {
    match (key, unknown_field::<K>()) {
        (Ok(key), Some(unknown)) if discriminant(&key) == discriminant(&unknown) => None,
        (key, _) => key.ok(),
    }
}

/// Whether a struct whose keys are `K` may have a field at this position. Only a derived one tells.
#[inline]
pub fn has_field<'de, K: Deserialize<'de>>(index: usize) -> bool {
    let is_derived = matches!(K::deserialize(Listener { is_key: true }), Err(Heard(words)) if says_derived(words));
    !is_derived || has_derived_field::<K>(index)
}

/// The same where `K` is known to be derived.
pub fn has_derived_field<'de, K: Deserialize<'de>>(index: usize) -> bool {
    field_at::<K>(index).is_some()
}

struct Unknown(#[expect(dead_code)] Option<()>);

/// Shows a map, and fails with the words of the visitor of its first key.
struct Listener {
    is_key: bool,
}

struct Heard(Option<Words>);

impl<'de> Deserializer<'de> for Listener {
    type Error = Heard;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Heard> {
        if self.is_key { Err(Heard(Words::of(&visitor))) } else { visitor.visit_map(self) }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Listener {
    type Error = Heard;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Heard> {
        seed.deserialize(Self { is_key: true }).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Heard> {
        Err(Heard(None))
    }
}

/// Makes a type the error of a deserializer that only learns from its visitor.
macro_rules! learning_error {
    ($name:ident) => {
        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("there is no item")
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(self, f)
            }
        }

        impl de::StdError for $name {}

        impl de::Error for $name {
            #[inline]
            fn custom<T: fmt::Display>(_: T) -> Self {
                Self(None)
            }
        }
    };
}
#[cfg(feature = "alloc")]
pub(super) use learning_error;

learning_error!(Heard);
learning_error!(Unknown);

/// Whether `V` is one of serde's own visitors, for a type of the standard library.
#[inline(always)]
pub fn is_serdes<V>() -> bool {
    let name = type_name::<V>();
    name.starts_with("serde_core::") || name.starts_with("<serde_core::")
}

/// `Some` if the option's content can be read from `item`, and `None` if it cannot. Only serde's own
/// visitor can be asked that, by the method that `flatten` uses; any other is given back.
pub fn some_or_none<'de, V: Visitor<'de>, D: Deserializer<'de>>(
    visitor: V,
    item: D,
) -> Result<Option<V::Value>, V> {
    /// Keeps this compiling if serde drops its hidden method.
    #[allow(dead_code)]
    trait Fallback<'de>: Visitor<'de> {
        fn __private_visit_untagged_option<D>(self, _: D) -> Result<Self::Value, ()> {
            Err(())
        }
    }
    impl<'de, V: Visitor<'de>> Fallback<'de> for V {}

    if !is_serdes::<V>() || !type_name::<V::Value>().starts_with("core::option::Option<") {
        return Err(visitor);
    }
    Ok(visitor.__private_visit_untagged_option(item).ok())
}
