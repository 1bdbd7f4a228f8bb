//! Encodes an out-of-order struct, checks the bytes and decodes them. Exits with 0 if all holds.

#![no_std]
#![no_main]

use serde_cbor_core::{from_slice, to_slice};
use serde_cbor_core_bare::{Reading, reading};

const EXPECTED: &[u8] =
    b"\xa4\x62id\x19\x01\xf4\x65flags\x82\xf5\xf4\x65value\x38\x27\x66sensor\x62t1";

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let mut buffer = [0; EXPECTED.len()];
    let Ok(bytes) = to_slice(&reading(), &mut buffer) else { return 1 };
    if bytes != EXPECTED {
        return 2;
    }
    if from_slice::<Reading<'_>>(bytes).is_ok_and(|decoded| decoded == reading()) { 0 } else { 3 }
}
