//! What the test binaries share. It needs no feature of the crate.
#![allow(dead_code)]

pub mod model;
mod random;

use std::fmt::Debug;

use serde::Deserialize;
use serde_cbor_core::{Error, ErrorKind, Options};

pub use self::random::Random;

/// Hex, with any spaces. The bytes are leaked so that tests can borrow from them freely.
pub fn hex(text: &str) -> &'static [u8] {
    hex::decode(text.replace(' ', "")).unwrap().leak()
}

pub fn decode<T: Deserialize<'static>>(options: Options, text: &str) -> T {
    options.from_slice(hex(text)).unwrap_or_else(|error| panic!("{text}: {error:?}"))
}

pub fn refusal<T: Deserialize<'static> + Debug>(options: Options, text: &str) -> Error {
    options.from_slice::<T>(hex(text)).expect_err(text)
}

/// The kind and the offset of an error.
pub fn place(error: &Error) -> (ErrorKind, usize) {
    (error.kind(), error.offset().unwrap_or_else(|| panic!("no offset: {error}")))
}

pub fn fault<T: Deserialize<'static> + Debug>(options: Options, text: &str) -> (ErrorKind, usize) {
    place(&refusal::<T>(options, text))
}

/// The rows of a table with a header.
pub fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}

/// The folder of public corpora. A test that needs it fails without it.
pub fn corpus_folder() -> std::path::PathBuf {
    let folder =
        std::path::PathBuf::from(std::env::var_os("CBOR_CORPORA").expect("CBOR_CORPORA is set"));
    assert!(folder.is_dir(), "CBOR_CORPORA names no folder");
    folder
}
