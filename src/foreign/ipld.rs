//! `Ipld` and serde_ipld_dagcbor, which have no tag but a link's. They are known by their error types, also
//! under serde's buffer and its `flatten`, which claim to be human-readable.
//!
//! If a crate's name changes, our tags are arrays to it, as they are to postcard. Under the buffer a
//! `portable` type then takes its named form, as it does in JSON. Reading one form as the other is an error,
//! except where both are the same.

use serde::{Serialize, Serializer};

use super::cid;
use crate::error::{ErrorKind, Fault};
use crate::requests::capture::capture_link;
use crate::requests::is_our_error;
use crate::wire::rules::dag;

/// Whether `E` is the error of one of those crates.
#[inline]
pub fn is_error<E>() -> bool {
    let name = core::any::type_name::<E>();
    !is_our_error::<E>()
        && (name.starts_with("ipld_core::") || name.starts_with("serde_ipld_dagcbor::"))
}

/// Writes a link if the format is IPLD. Any other tag, and any other format, is an error.
pub fn serialize_tag<S: Serializer, V: Serialize + ?Sized>(
    to: S,
    number: u64,
    content: &V,
) -> Result<S::Ok, S::Error> {
    let link = |bytes: &[u8]| {
        let cid =
            dag::cid_in(bytes).ok().filter(|_| number == dag::LINK && is_error::<S::Error>())?;
        Some(to.serialize_newtype_struct(cid::NEWTYPE, serde_bytes::Bytes::new(cid)))
    };
    capture_link(content, link)
        .flatten()
        .unwrap_or_else(|| Err(unwritable(format_args!("tag {number}"))))
}

/// The error for an item that the format does not have.
#[cold]
pub fn unwritable<E: serde::ser::Error>(item: core::fmt::Arguments<'_>) -> E {
    let message = format_args!("this format has no way to write {item}: use this crate's encoder");
    Fault::ser(ErrorKind::TypeMismatch, message)
}
