//! Bytes to tokens.

pub(crate) mod cursor;
#[cfg(feature = "alloc")]
pub(crate) mod hole;
pub(crate) mod token;
