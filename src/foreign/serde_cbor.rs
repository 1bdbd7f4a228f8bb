//! serde_cbor's packed format has a field's position in place of its name. Under serde's buffer, which
//! claims to be human-readable, only the error type tells that an integer key is such a position.
//!
//! If the crate's name changes, a protocol type there refuses a key that could be a position.

/// Whether `E` is the error of serde_cbor, or of its fork serde_cbor_2.
#[inline]
pub fn is_error<E>() -> bool {
    let name = core::any::type_name::<E>();
    name.starts_with("serde_cbor::") || name.starts_with("serde_cbor_2::")
}
