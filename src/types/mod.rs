//! Types for what serde's data model lacks, to use in derived structs and enums.

pub(crate) mod by_tag;
pub(crate) mod bytes;
mod embedded;
pub(crate) mod integer;
mod maybe_tag;
pub(crate) mod peek;
mod raw;
mod simple;
mod tag;
pub(crate) mod tagged;

pub use self::maybe_tag::MaybeTag;
pub use self::tag::{AnyTag, Tag};
pub use self::{embedded::Embedded, raw::RawValue, simple::Simple};
#[cfg(feature = "alloc")]
pub use self::{embedded::EmbeddedSeq, raw::RawValueBuf};
