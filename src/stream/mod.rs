//! CBOR sequences (RFC 8742): items one after another, in a slice, a reader or a socket.
//!
//! An end between items is the sequence's end, and an end inside one is
//! [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd). Offsets count from the stream's start.
//! To write a sequence, encode its items one after another.
//!
//! [Streams](crate::manual::streams) says which reader suits which source.
//!
//! # Beyond 4 GiB
//!
//! A stream may have any length on any machine, because `to_writer`, the `position` methods and the
//! byte in an error's message count in `u64`. On a 32-bit machine, the `offset` methods give
//! `usize::MAX` from 4 GiB on, so cut a file by `position`. On such a machine, reading a single
//! item of that size is [`SizeLimit`](crate::ErrorKind::SizeLimit), whatever `max_item_size` is.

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
