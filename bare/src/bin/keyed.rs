//! The same for a protocol struct, with a protocol enum in it.

#![no_std]
#![no_main]

use serde::{Deserialize, Serialize};
use serde_cbor_core::{from_slice, to_slice};
use serde_cbor_core_bare::{Reading, reading};

#[serde_cbor_core_derive::cbor_struct(tag = 61)]
#[derive(Serialize, Deserialize, PartialEq)]
struct Keyed<'a> {
    #[cbor(key = -1)]
    sensor: &'a str,
    #[cbor(key = 1)]
    id: u16,
    #[cbor(key = 2)]
    #[serde(borrow)]
    source: Source<'a>,
}

/// In key order, the deciding field is not the first.
#[serde_cbor_core_derive::cbor_enum(field = 1)]
#[derive(Serialize, Deserialize, PartialEq)]
enum Source<'a> {
    #[cbor(key = 5)]
    Clock,
    #[cbor(key = 6)]
    Probe {
        #[cbor(key = 0)]
        name: &'a str,
    },
}

const EXPECTED: &[u8] = b"\xd8\x3d\xa3\x01\x19\x01\xf4\x02\xa2\x00\x62t1\x01\x06\x20\x62t1";

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let Reading { sensor, id, .. } = reading();
    let keyed = Keyed { sensor, id, source: Source::Probe { name: sensor } };
    let mut buffer = [0; EXPECTED.len()];
    let holds = to_slice(&keyed, &mut buffer).is_ok_and(|bytes| bytes == EXPECTED)
        && from_slice::<Keyed<'_>>(&buffer).is_ok_and(|decoded| decoded == keyed);
    i32::from(!holds)
}
