//! The subjects of `tests/suite` in which byte order or the width of a `usize` could show.

#[path = "../support/mod.rs"]
mod support;

#[path = "../suite"]
mod subjects {
    pub mod adapters;
    pub mod checks;
    pub mod decode;
    pub mod diag;
    pub mod golden;
    pub mod lenient;
    pub mod long_streams;
    pub mod numbers;
}

use subjects::checks::*;
use subjects::*;

#[test]
fn this_machine_has_32_bits_and_is_big_endian() {
    assert_eq!(1usize.to_ne_bytes()[..], [0, 0, 0, 1]);
}
