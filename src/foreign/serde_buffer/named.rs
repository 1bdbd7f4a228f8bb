//! Knows serde's private types without `alloc`: by their own names, in any module of serde.
//!
//! If a name changes, the buffer is an unknown visitor: a tag is an error, and `LENIENT` skips it.
//! An adjacently tagged enum's content is then read through the buffer if it comes first.

use core::any::type_name;

use serde::Deserializer;

#[inline(always)]
fn is_serdes(name: &str) -> bool {
    name.starts_with("serde::") || name.starts_with("serde_core::")
}

fn is_named(name: &str, names: [&str; 2]) -> bool {
    let own = name.split('<').next().and_then(|path| path.rsplit(':').next());
    is_serdes(name) && own.is_some_and(|own| names.contains(&own))
}

/// Whether `T` is the buffer, or a key of an internally tagged enum, which may be buffered.
#[inline]
pub fn is_buffer<T>() -> bool {
    is_serdes(type_name::<T>()) && is_named(type_name::<T>(), ["Content", "TagOrContent"])
}

/// Whether `T` is the buffer, alone or after the variant of an internally tagged enum.
pub fn holds_buffer<T>() -> bool {
    type_name::<T>().rsplit(", ").next().is_some_and(|last| is_named(last, ["Content"; 2]))
}

/// Whether `T` is a key of an adjacently tagged enum.
#[inline(always)]
pub fn is_adjacent_key<T>() -> bool {
    let name = type_name::<T>();
    is_serdes(name) && is_named(name, ["TagContentOtherField", "TagOrContentField"])
}

/// Whether `D` reads from the buffer.
#[inline]
pub fn reads_buffer<'de, D: Deserializer<'de>>() -> bool {
    let name = type_name::<D>();
    is_serdes(name) && is_named(name, ["ContentDeserializer", "ContentRefDeserializer"])
}
