//! Deterministic CBOR for serde.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[doc(hidden)]
#[path = "protocol/mod.rs"]
pub mod __protocol;
mod de;
#[cfg(feature = "alloc")]
pub mod diag;
mod error;
mod marker;
mod options;
mod ser;
pub mod stream;
mod types;
#[cfg(feature = "alloc")]
mod value;
mod wire;
pub mod with;

pub use de::{Deserializer, from_slice, take_from_slice, validate};
#[cfg(feature = "alloc")]
pub use de::{canonicalize, from_slice_exact};
pub use error::{Error, ErrorKind, Result};
pub use options::{NonFinite, Options};
#[cfg(feature = "std")]
pub use ser::to_writer;
#[cfg(feature = "alloc")]
pub use ser::{Serializer, to_vec, to_vec_cde};
pub use ser::{encoded_len, to_slice};
#[cfg(feature = "std")]
pub use stream::reader::from_reader;
pub use stream::sequence::sequence;
pub use types::{AnyTag, Embedded, FixedTime, RawValue, Simple, Tag};
#[cfg(feature = "alloc")]
pub use types::{BigFloat, Decimal, EmbeddedSeq, Rational, RawValueBuf};
#[cfg(feature = "alloc")]
pub use value::{Integer, Map, Value, from_value, map, to_value};
