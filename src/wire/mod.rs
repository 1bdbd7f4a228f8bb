//! CBOR without serde. Imports point from `check` to `write` to `read` to `rules`.

pub(crate) mod check;
pub(crate) mod read;
pub(crate) mod rules;
pub(crate) mod write;
