//! What the test binaries share. It needs no feature of the crate.
#![allow(dead_code)]

pub mod model;

use std::fmt::Debug;

use serde::Deserialize;
use serde_cbor_core::{Error, ErrorKind, Options};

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

/// SplitMix64, so that every run tests the same cases.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.bits() as usize % bound
    }

    /// A number of any size, small ones as often as large ones.
    pub fn sized(&mut self) -> u64 {
        self.bits() >> self.below(64)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for index in 1..items.len() {
            items.swap(index, self.below(index + 1));
        }
    }
}

/// The folder of public corpora. A test that needs it fails without it.
pub fn corpus_folder() -> std::path::PathBuf {
    let folder =
        std::path::PathBuf::from(std::env::var_os("CBOR_CORPORA").expect("CBOR_CORPORA is set"));
    assert!(folder.is_dir(), "CBOR_CORPORA names no folder");
    folder
}
