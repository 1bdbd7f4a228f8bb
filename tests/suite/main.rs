//! The tests of the library, by subject, in one binary.

#[path = "../support/mod.rs"]
mod support;

mod adapters;
mod adjacent;
mod by_type;
mod checks;
mod corpora;
#[cfg(feature = "dag-cbor")]
mod dag;
mod decode;
mod diag;
mod encode;
mod entered;
mod enums;
mod fields;
mod float_options;
mod foreign;
mod golden;
mod indefinite;
mod interop;
mod json;
mod legacy;
mod lenient;
mod long_streams;
mod lookups;
mod numbers;
mod packed_keys;
mod presets;
mod protocol;
mod python;
mod received;
mod remedies;
mod signed;
mod stream;
mod swallowed;
mod tags;
mod time;
mod value;
mod writer;

use checks::*;
