//! Types for what serde's data model lacks, to use in derived structs and enums.

#[cfg(feature = "alloc")]
mod big_float;
#[cfg(feature = "alloc")]
mod decimal;
mod embedded;
mod fixed_time;
pub(crate) mod marked;
#[cfg(feature = "alloc")]
mod rational;
mod raw;
#[cfg(feature = "alloc")]
mod scaled;
pub(crate) mod seconds;
mod simple;
pub(crate) mod tag;

pub use self::tag::{AnyTag, Tag};
#[cfg(feature = "alloc")]
pub use self::{
    big_float::BigFloat, decimal::Decimal, embedded::EmbeddedSeq, rational::Rational,
    raw::RawValueBuf,
};
pub use self::{embedded::Embedded, fixed_time::FixedTime, raw::RawValue, simple::Simple};
