//! The visitors that serde derives, and those that it has for the standard library's types.
//!
//! What a derived visitor says is learned from one. serde's own are known by the crate's name. If
//! that changes, `LEGACY` gives an error for a `Duration` whose keys are positions, and `LENIENT`
//! for a tagged null in an `Option`.

use core::any::type_name;
use core::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, Expected, MapAccess, Visitor};

use super::words::Words;

/// Whether `visitor` is derived, and tells the fields of a struct that keeps no unknown key.
pub fn is_derived_field<'de, V: Visitor<'de>>(visitor: &V) -> bool {
    // Under `flatten` the type has a lifetime, and holds the key.
    size_of::<V::Value>() <= 2 && is_derived(visitor)
}

/// Whether `visitor` is derived, and so knows a field by its position.
pub fn is_derived(visitor: &dyn Expected) -> bool {
    #[derive(Deserialize)]
    struct Sample {}

    let Err(Heard(derived)) = Sample::deserialize(Listener { is_key: false }) else { return false };
    derived.is_some() && Words::of(visitor) == derived
}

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
