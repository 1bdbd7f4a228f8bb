//! `Ipld` and serde_ipld_dagcbor, under serde's buffer and its `flatten`. Those claim to be
//! human-readable, so only the error type tells a `portable` type to keep its CBOR shape there.
//!
//! If a crate's name changes, such a type takes its named form there, as it does in JSON. Reading one
//! form as the other is an error, except where both are the same.

/// Whether `E` is the error of one of those crates.
#[inline]
pub fn is_error<E>() -> bool {
    let name = core::any::type_name::<E>();
    name.starts_with("ipld_core::") || name.starts_with("serde_ipld_dagcbor::")
}
