//! Items to bytes: the encoder, the map writer, and the outputs.

#[cfg(feature = "alloc")]
pub(crate) mod buffer;
pub(crate) mod encoder;
pub(crate) mod fields;
mod gather;
pub(crate) mod map;
#[cfg(feature = "alloc")]
pub(crate) mod moves;
mod notes;
pub(crate) mod output;
#[cfg(feature = "alloc")]
pub(crate) mod permutations;
pub(crate) mod slice;
#[cfg(feature = "std")]
pub(crate) mod writer;
