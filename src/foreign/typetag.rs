//! typetag puts the fields in front of an object's tag into its own copy of serde's buffer. It reads
//! them back behind erased-serde.
//!
//! The buffer is known by the crate's name and by what its visitor says. If either changes, it is an
//! unknown visitor: a tag in such a field is an error, and `LENIENT` skips it.

use serde::de::Expected;

use super::serde_buffer;

const CRATE: &str = "typetag::";

/// Whether `T` is one of typetag's types.
#[cfg(feature = "std")]
#[inline]
pub fn owns<T>() -> bool {
    core::any::type_name::<T>().starts_with(CRATE)
}

/// Whether `visitor`, which makes the type called `name`, fills that buffer.
pub fn fills_buffer(name: &str, visitor: &dyn Expected) -> bool {
    name.starts_with(CRATE) && serde_buffer::talks_like_buffer(visitor)
}
