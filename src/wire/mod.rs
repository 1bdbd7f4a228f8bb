//! CBOR without serde. Each rule of the encoding is stated here once.

#[cfg(feature = "alloc")]
pub(crate) mod buffer;
#[cfg(feature = "alloc")]
pub(crate) mod canon;
pub(crate) mod cursor;
pub(crate) mod describe;
mod distinct;
pub(crate) mod encoder;
pub(crate) mod float;
pub(crate) mod head;
#[cfg(feature = "alloc")]
pub(crate) mod hole;
pub(crate) mod in_place;
pub(crate) mod integer;
pub(crate) mod keys;
pub(crate) mod map;
#[cfg(feature = "alloc")]
mod moves;
pub(crate) mod order;
pub(crate) mod output;
#[cfg(feature = "alloc")]
mod permutations;
pub(crate) mod rules;
pub(crate) mod scan;
pub(crate) mod token;
pub(crate) mod typed_array;
pub(crate) mod utf8;
#[cfg(feature = "std")]
pub(crate) mod writer;
