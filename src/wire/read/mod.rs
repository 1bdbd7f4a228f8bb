//! Bytes to tokens.

pub(crate) mod cursor;
mod dag;
#[cfg(feature = "alloc")]
pub(crate) mod detached;
pub(crate) mod linked;
pub(crate) mod pass;
pub(crate) mod token;
