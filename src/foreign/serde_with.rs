//! serde_with has a copy of serde's buffer, for `DefaultOnError` and `PickFirst`. It also holds
//! 128-bit integers.
//!
//! It is known by the crate's name and by what its visitor says. If either changes, it is an unknown
//! visitor: a tag is an error, which those adapters swallow, and `LENIENT` skips it.

use core::any::type_name;

use serde::de::Expected;

use super::serde_buffer;

const CRATE: &str = "serde_with::";

/// Whether `visitor`, which makes the type called `name`, fills that buffer.
pub fn fills_buffer(name: &str, visitor: &dyn Expected) -> bool {
    name.starts_with(CRATE) && serde_buffer::talks_like_buffer(visitor)
}

/// Whether `D` reads from that buffer. The crate has no other deserializer.
#[inline]
pub fn reads_buffer<D>() -> bool {
    type_name::<D>().starts_with(CRATE)
}
