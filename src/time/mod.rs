//! Times and durations: their forms on the wire, and the types that hold them.

#[cfg(feature = "alloc")]
pub(crate) mod clock;
pub(crate) mod fixed;
#[cfg(feature = "alloc")]
pub(crate) mod map;
pub(crate) mod seconds;

pub use self::fixed::FixedTime;
