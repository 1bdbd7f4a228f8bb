//! CBOR sequences (RFC 8742): items one after another, in a slice, a reader or a socket.
//!
//! An end between items is the sequence's end, and an end inside one is
//! [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd). Offsets count from the stream's start.
//! To write a sequence, encode its items one after another.

#[cfg(feature = "tokio")]
mod codec;
#[cfg(feature = "std")]
mod entered;
#[cfg(feature = "alloc")]
mod framer;
#[cfg(feature = "std")]
mod keys;
#[cfg(feature = "std")]
pub(crate) mod reader;
pub(crate) mod sequence;
#[cfg(feature = "std")]
mod source;
#[cfg(feature = "std")]
pub(crate) mod take;

#[cfg(feature = "tokio")]
pub use codec::Codec;
#[cfg(feature = "alloc")]
pub use framer::Framer;
#[cfg(feature = "std")]
pub use reader::{Items, Reader};
pub use sequence::Sequence;
