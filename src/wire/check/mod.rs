//! Whole items: validating, skipping, checking keys, and rewriting.

#[cfg(feature = "alloc")]
pub(crate) mod canonical;
pub(crate) mod distinct;
pub(crate) mod keys;
pub(crate) mod scan;
