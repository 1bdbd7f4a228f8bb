//! The crate `cid`, whose `Cid` is a newtype of a private name around the CID's bytes. Under DAG-CBOR
//! that newtype is a link.
//!
//! The name is how `cid` talks to every IPLD codec. If it changes, a `Cid` is what any newtype around
//! bytes is: it is written as a byte string, and reading it from a link is an error.
//!
//! The type's path only chooses a remedy. If it changes, an `Ipld` that meets a link outside DAG-CBOR
//! gets the advice for any other tag.

pub const NEWTYPE: &str = "$__private__serde__identifier__for__cid";

/// Whether `T` is a `Cid`.
#[inline]
pub fn is_cid<T>() -> bool {
    core::any::type_name::<T>().starts_with("cid::cid::Cid<")
}
