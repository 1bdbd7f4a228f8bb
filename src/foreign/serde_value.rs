//! serde-value's tree claims to be human-readable, whether it was filled from JSON or from CBOR. It is known
//! by its error type, and a `portable` enum then tells the two forms apart by the item.
//!
//! If the crate's name changes, such an enum reads only its named form there, and most CBOR is an error.

/// Whether `E` is serde-value's error.
#[inline]
pub fn is_error<E>() -> bool {
    core::any::type_name::<E>().starts_with("serde_value::")
}
