//! The same for a protocol struct.

#![no_std]
#![no_main]

use serde::{Deserialize, Serialize};
use serde_cbor_core::{from_slice, to_slice};
use serde_cbor_core_bare::reading;

#[serde_cbor_core_derive::cbor_struct(tag = 61)]
#[derive(Serialize, Deserialize, PartialEq)]
struct Keyed<'a> {
    #[cbor(key = -1)]
    sensor: &'a str,
    #[cbor(key = 1)]
    id: u16,
}

const EXPECTED: &[u8] = b"\xd8\x3d\xa2\x01\x19\x01\xf4\x20\x62t1";

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let (keyed, mut buffer) =
        (Keyed { sensor: reading().sensor, id: reading().id }, [0; EXPECTED.len()]);
    let holds = to_slice(&keyed, &mut buffer).is_ok_and(|bytes| bytes == EXPECTED)
        && from_slice::<Keyed<'_>>(&buffer).is_ok_and(|decoded| decoded == keyed);
    i32::from(!holds)
}
