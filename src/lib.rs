//! Deterministic CBOR for serde: equal values give equal bytes.
//!
//! [`to_vec_cde`] writes CBOR Common Deterministic Encoding (CDE), and [`from_slice`] refuses
//! anything else. Those bytes meet RFC 8949 4.2.1. [`Options`] has the presets for other rules.
//!
//! ```
//! use serde::{Deserialize, Serialize};
//! use serde_cbor_core::{from_slice, to_vec_cde};
//!
//! #[derive(Serialize, Deserialize, PartialEq, Debug)]
//! struct Point { y: i32, x: i32 }
//!
//! let bytes = to_vec_cde(&Point { y: -1, x: 1 })?;
//! assert_eq!(bytes, b"\xa2\x61x\x01\x61y\x20");
//! assert_eq!(from_slice::<Point>(&bytes)?, Point { y: -1, x: 1 });
//! # Ok::<(), serde_cbor_core::Error>(())
//! ```
//!
//! # Where to go from there
//!
//! Start with the [guide](manual::guide) and the [recipes](manual::recipes). The module [`manual`]
//! has all the pages.
//!
//! | To | Use |
//! |---|---|
//! | read what other software wrote, or write another serialization | [`Options`], [`canonicalize`] |
//! | work without a schema | [`Value`], [`cbor!`] |
//! | have tags, big integers or simple values in a struct | [`Tag`], [`MaybeTag`], [`Integer`], [`Simple`] |
//! | keep, look inside or embed encoded bytes | [`RawValue`], [`Embedded`] |
//! | send on what was received, or write a form that a protocol asks for | [`Received`], [`Indefinite`], and [Received bytes](manual::received) |
//! | give sets, times and numbers one encoding | [`with`], [`Decimal`] |
//! | have integer keys, or fields by position | [`cbor_struct`](manual::protocol_structs), in the crate `serde_cbor_core_derive` |
//! | choose an enum's variant by a number, a field, a tag or a type | [`cbor_enum`](manual::protocol_enums), in the same crate |
//! | read many items from a slice, a file or a socket | [`stream`], [`take_from_reader`] |
//! | move from ciborium or serde_cbor | [`Options::LEGACY`], and [Moving from another crate](manual::migrating) |
//! | talk WebAuthn, COSE, ISO mdoc or dCBOR | [Presets](manual::presets) |
//! | write blocks for IPFS and Filecoin, or the AT Protocol | `Options::DAG_CBOR` or `Options::DRISL`, and [DAG-CBOR and DRISL](manual::dag_cbor) |
//! | encode without a heap | [`to_slice`] |
//! | see what some bytes are | [`diag`] |
//!
//! # What serde hides
//!
//! A `HashSet` has no order unless it has [`with::sorted_set`]. `Some(None)` encodes as `None`.
//! Unknown fields and defaults let several inputs give one value, unless you use
//! [`from_slice_exact`]. Under `flatten` and in untagged and internally tagged enums, serde decodes
//! from a buffer of its own, which is looser about types. [Pitfalls](manual::pitfalls) has
//! each remedy.
//!
//! # Cargo features
//!
//! A feature adds API, and never changes a byte.
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | readers, writers, `SystemTime`, `HashSet`; implies `alloc` |
//! | `alloc` | all else that needs a heap, and paths and details in errors |
//! | `dcbor` | `Options::DCBOR` |
//! | `dag-cbor` | `Options::DAG_CBOR` and `Options::DRISL`, with links; needs no heap |
//! | `tokio` | `stream::Codec` |
//! | `date-time` | `with::date_time`, `Value::as_date_time` |
//! | `chrono`, `jiff`, `time` | those crates' types in the time adapters |
//! | `uuid`, `num-bigint`, `rust_decimal` | `with::uuid`, `with::bigint`, `with::decimal` |
//! | `cli` | the `cbor-cde` command |

#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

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
mod foreign;
#[cfg(feature = "alloc")]
mod number;
mod options;
#[cfg(all(for_speed, feature = "alloc"))]
mod precompiled;
mod requests;
mod ser;
pub mod stream;
mod time;
mod types;
#[cfg(feature = "alloc")]
mod value;
mod wire;
pub mod with;

pub use de::{Deserializer, from_slice, take_from_slice, validate};
#[cfg(feature = "alloc")]
pub use de::{canonicalize, from_slice_exact};
#[doc(hidden)]
pub use error::Remedy as __Remedy;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "alloc")]
pub use number::{BigFloat, Decimal, Integer, Rational};
pub use options::{NonFinite, Options};
#[cfg(all(for_speed, feature = "alloc"))]
#[doc(hidden)]
pub use precompiled::round_trip as __precompiled;
#[cfg(feature = "std")]
pub use ser::to_writer;
#[cfg(feature = "alloc")]
pub use ser::{Serializer, to_vec, to_vec_cde};
pub use ser::{encoded_len, to_slice};
#[cfg(feature = "std")]
pub use stream::reader::from_reader;
pub use stream::sequence::sequence;
#[cfg(feature = "std")]
pub use stream::take::take_from_reader;
pub use time::FixedTime;
pub use types::{AnyTag, Embedded, Indefinite, MaybeTag, RawKey, RawValue, Simple, Tag};
#[cfg(feature = "alloc")]
pub use types::{EmbeddedSeq, RawValueBuf, Received};
#[cfg(feature = "alloc")]
pub use value::{Map, Value, from_value, map, to_value};

/// The manual, which is also in the folder `docs` of the source. Start with the
/// [guide](manual::guide).
///
/// This module exists only in the documentation, and has nothing to import.
#[cfg(any(all(doc, not(doctest)), all(doctest, feature = "std")))]
#[cfg_attr(docsrs, doc(auto_cfg = false))]
pub mod manual {
    // A doc test has its line in the page only if the page is the whole doc comment.
    macro_rules! pages {
        ($($(#[cfg($tested:meta)])? $name:ident $path:literal)*) => {$(
            $(#[cfg(any(not(doctest), $tested))])?
            #[doc = include_str!($path)]
            #[cfg_attr(not(doctest), doc = include_str!("manual_links.html"))]
            pub mod $name {}
        )*};
    }

    #[cfg(doctest)]
    pages! { readme "../README.md" }

    pages! {
        command "../docs/command.md"
        conformance "../docs/conformance.md"
        #[cfg(feature = "dag-cbor")]
        dag_cbor "../docs/dag-cbor.md"
        diagnostic_notation "../docs/diagnostic-notation.md"
        embedded "../docs/embedded.md"
        guide "../docs/guide.md"
        limits "../docs/limits.md"
        migrating "../docs/migrating.md"
        numbers_and_time "../docs/numbers-and-time.md"
        pitfalls "../docs/pitfalls.md"
        presets "../docs/presets.md"
        protocol_enums "../docs/protocol-enums.md"
        protocol_structs "../docs/protocol-structs.md"
        received "../docs/received.md"
        #[cfg(feature = "date-time")]
        recipes "../docs/recipes.md"
        streams "../docs/streams.md"
        values "../docs/values.md"
        wire_format "../docs/wire-format.md"
    }
}
