//! Items to bytes: the encoder, the map writer, and the outputs.

#[cfg(feature = "alloc")]
pub(crate) mod buffer;
pub(crate) mod counter;
pub(crate) mod encoder;
pub(crate) mod fields;
mod gather;
pub(crate) mod map;
#[cfg(feature = "alloc")]
pub(crate) mod moves;
mod notes;
mod orders;
pub(crate) mod output;
pub(crate) mod reorder;
pub(crate) mod slice;
mod stream;
#[cfg(feature = "std")]
pub(crate) mod writer;
