//! Times and durations: their forms on the wire, and the types that hold them.

#[cfg(feature = "alloc")]
pub(crate) mod clock;
#[cfg(feature = "alloc")]
pub(crate) mod epoch;
mod fixed;
#[cfg(feature = "alloc")]
pub(crate) mod map;
pub(crate) mod seconds;
pub(crate) mod tag;
#[cfg(feature = "date-time")]
pub(crate) mod text;

pub use self::fixed::FixedTime;
