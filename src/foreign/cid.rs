//! The crate `cid`, whose `Cid` is a newtype of a private name around the CID's bytes. Under DAG-CBOR
//! that newtype is a link.
//!
//! The name is how `cid` talks to every IPLD codec. If it changes, a `Cid` is what any newtype around
//! bytes is: it is written as a byte string, and reading it from a link is an error.

pub const NEWTYPE: &str = "$__private__serde__identifier__for__cid";
