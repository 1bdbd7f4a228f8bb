//! Bytes to tokens.

pub(crate) mod cursor;
#[cfg(feature = "alloc")]
pub(crate) mod hole;
pub(crate) mod linked;
pub(crate) mod token;
