//! Types for what serde's data model lacks, to use in derived structs and enums.

pub(crate) mod by_tag;
pub(crate) mod bytes;
mod embedded;
mod indefinite;
pub(crate) mod integer;
mod maybe_tag;
pub(crate) mod peek;
mod raw;
#[cfg(feature = "alloc")]
mod received;
mod simple;
mod tag;
pub(crate) mod tagged;

pub use self::indefinite::Indefinite;
pub use self::maybe_tag::MaybeTag;
pub use self::raw::{RawKey, RawValue};
pub use self::tag::{AnyTag, Tag};
pub use self::{embedded::Embedded, simple::Simple};
#[cfg(feature = "alloc")]
pub use self::{embedded::EmbeddedSeq, raw::RawValueBuf, received::Received};
