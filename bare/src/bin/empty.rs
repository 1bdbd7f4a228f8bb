//! The program without any CBOR, whose size is subtracted from the others'.

#![no_std]
#![no_main]

use serde_cbor_core_bare::reading;

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    i32::from(reading() != reading())
}
