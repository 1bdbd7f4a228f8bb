//! The rules of the encoding, without state. Each is stated here once.

pub(crate) mod dag;
pub(crate) mod dcbor;
pub(crate) mod float;
pub(crate) mod head;
pub(crate) mod integer;
pub(crate) mod keyed;
pub(crate) mod order;
pub(crate) mod preset;
#[cfg(feature = "alloc")]
pub(crate) mod repeats;
pub(crate) mod typed_array;
pub(crate) mod utf8;

/// A build for size with no heap, as firmware is, does without some short paths, and some remedies.
pub(crate) const IS_SMALLEST_BUILD: bool = cfg!(all(for_size, not(feature = "alloc")));

#[cfg(test)]
#[path = "../../../tests/unit/rules.rs"]
mod tests;
