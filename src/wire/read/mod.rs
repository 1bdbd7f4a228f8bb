//! Bytes to tokens.

pub(crate) mod cursor;
#[cfg(feature = "alloc")]
pub(crate) mod hole;
mod linked;
pub(crate) mod token;
