//! The rules of the encoding, without state. Each is stated here once.

pub(crate) mod float;
pub(crate) mod head;
pub(crate) mod integer;
pub(crate) mod keyed;
pub(crate) mod order;
pub(crate) mod preset;
pub(crate) mod typed_array;
pub(crate) mod utf8;
