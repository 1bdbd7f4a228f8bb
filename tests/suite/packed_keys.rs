//! Protocol types in serde_cbor, whose packed format has positions where they have keys.

use serde::{Deserialize, Serialize};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::support::hex;

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Pay {
    #[cbor(key = 1)]
    from: Option<u8>,
    #[cbor(key = 0)]
    to: Option<u8>,
    #[cbor(key = 9)]
    kind: Option<Kind>,
}

#[cbor_enum]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Kind {
    #[cbor(key = -7)]
    Known,
    #[cbor(key = 5)]
    #[serde(other)]
    Unknown,
}

#[test]
fn the_packed_format_goes_by_position() {
    let (pay, packed) =
        (Pay { from: Some(1), to: Some(2), kind: Some(Kind::Known) }, "a3 0001 0102 0200");
    assert_eq!(serde_cbor::ser::to_vec_packed(&pay).unwrap(), hex(packed));
    assert_eq!(serde_cbor::from_slice::<Pay>(hex(packed)).unwrap(), pay);
    assert_eq!(serde_cbor::from_slice::<Kind>(hex("05")).unwrap(), Kind::Unknown);
}

#[test]
fn a_key_that_is_no_position_is_not_passed_over() {
    for input in ["a1 09 00", "a1 20 00", "a1 02 26"] {
        assert!(serde_cbor::from_slice::<Pay>(hex(input)).is_err(), "{input}");
    }
}
