//! ron shows a variant's name in `deserialize_any` only to serde's own buffer. Any other visitor sees a
//! unit variant as null. So what a protocol struct keeps for its flattened fields goes through that buffer.
//!
//! If the crate's name changes, an enum in such a field is an error, and in an `Option` it is `None`.

/// Whether `E` is ron's error.
#[inline]
pub fn is_error<E>() -> bool {
    core::any::type_name::<E>().starts_with("ron::")
}

/// A `T` that is read from serde's buffer.
#[cfg(feature = "alloc")]
#[derive(serde::Deserialize)]
#[serde(untagged)]
pub enum Buffered<T> {
    Only(T),
}
