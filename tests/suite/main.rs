//! The tests of the library, by subject, in one binary.

#[path = "../support/mod.rs"]
mod support;

mod adapters;
mod adjacent;
mod checks;
mod corpora;
#[cfg(feature = "dag-cbor")]
mod dag;
mod decode;
mod diag;
mod encode;
mod enums;
mod fields;
mod foreign;
mod golden;
mod interop;
mod json;
mod legacy;
mod lenient;
mod long_streams;
mod numbers;
mod presets;
mod protocol;
mod python;
mod remedies;
mod stream;
mod swallowed;
mod tags;
mod time;
mod value;
mod writer;

use checks::*;
