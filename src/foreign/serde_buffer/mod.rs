//! serde's buffer, which `flatten` and untagged and tagged enums are read through.
//!
//! With `alloc`, its private types are learned from serde. Without, serde may have no
//! buffer to learn from, and they are known by name.
//!
//! serde's words for an error and for what its visitors expect are stated here. If they change, an
//! error loses its remedy, and the copies of the buffer in other crates become unknown visitors.

#[cfg(feature = "alloc")]
mod learned;
#[cfg(not(feature = "alloc"))]
mod named;

use serde::de::{Expected, Unexpected};

#[cfg(feature = "alloc")]
pub use self::learned::{holds_buffer, is_adjacent_key, is_buffer, reads_buffer};
#[cfg(not(feature = "alloc"))]
pub use self::named::{holds_buffer, is_adjacent_key, is_buffer, reads_buffer};
use super::words::says;
use crate::error::{Error, Remedy};

/// Whether `visitor` says what the buffer's does. So do the buffer's copies, and serde-value.
pub fn talks_like_buffer(visitor: &dyn Expected) -> bool {
    says(visitor, "any value")
}

/// Whether `error` is how a buffer refuses an enum, which no other visitor says.
pub fn is_refusal_of_enum(error: &Error) -> bool {
    error.message() == "untagged and internally tagged enums do not support enum input"
}

/// Adds the remedy if `error` is that the buffer has no 128-bit integers.
pub fn with_remedy_for_wide_integer(error: Error) -> Error {
    let messages = ["i128 is not supported", "u128 is not supported"];
    let is_wide = cfg!(feature = "alloc") && messages.contains(&error.message());
    if is_wide { error.remedy(Remedy::Int128Adapter) } else { error }
}

/// Whether an address was `found` in its compact form, where the buffer claims to be human-readable.
pub fn is_compact_address(found: Unexpected<'_>, expected: &dyn Expected) -> bool {
    let addresses: &[&str] = match found {
        Unexpected::Seq => {
            &["IPv4 address", "IPv6 address", "IPv4 socket address", "IPv6 socket address"]
        }
        Unexpected::Map => &["IP address", "socket address"],
        _ => &[],
    };
    addresses.iter().any(|address| says(expected, address))
}
