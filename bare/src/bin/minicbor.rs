//! The round trip through minicbor-serde, which neither sorts nor checks, to compare sizes with.

#![no_std]
#![no_main]

use serde_cbor_core_bare::{Reading, reading};

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let mut buffer = [0; 64];
    if minicbor_serde::to_slice(reading(), &mut buffer).is_err() {
        return 1;
    }
    if minicbor_serde::from_slice::<Reading<'_>>(&buffer).is_ok_and(|decoded| decoded == reading())
    {
        0
    } else {
        3
    }
}
