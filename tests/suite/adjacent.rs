//! Adjacently tagged enums, whose content key may sort before their tag.

use std::net::Ipv4Addr;

use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Options, RawValueBuf};

use crate::support::{decode, fault, hex, refusal};
use crate::{CDE, GENERAL, Maybe, pairs};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(tag = "type", content = "data")]
enum E {
    Ip(Ipv4Addr),
    N(u128),
    F(f64),
    R(RawValueBuf),
    S { x: Option<u8> },
    U,
    In(Box<E>),
}

const DATA: &str = "6464617461";
const TYPE: &str = "6474797065";

fn item(data: &str, variant: &str) -> String {
    format!("a2 {DATA} {data} {TYPE} {variant}")
}

#[test]
fn the_content_is_read_by_our_decoder() {
    pairs(E::Ip([1, 2, 3, 4].into()), &item("8401020304", "624970"));
    pairs(E::N(1 << 64), &item("c249010000000000000000", "614e"));
    pairs(E::R(RawValueBuf::new([0x80]).unwrap()), &item("80", "6152"));
    pairs(E::U, &format!("a1 {TYPE} 6155"));
    pairs((E::In(Box::new(E::N(1))), 7), &format!("82 {} 07", item(&item("01", "614e"), "62496e")));

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t", content = "c", deny_unknown_fields)]
    enum Closed {
        N(u128),
    }
    pairs(Closed::N(5), "a2 6163 05 6174 614e");
    assert_eq!(fault::<Closed>(CDE, "a3 6163 05 6174 614e 6178 00").1, 8);
    let mut ours = serde_cbor_core::Deserializer::from_slice(hex("a2 6163 05 6174 614e"));
    assert_eq!(serde_path_to_error::deserialize::<_, Closed>(&mut ours).unwrap(), Closed::N(5));
}

#[test]
fn it_is_read_as_strictly_as_any_field() {
    let error = refusal::<E>(CDE, &item("04", "6146"));
    assert_eq!((error.kind(), error.offset(), error.path()), (TypeMismatch, Some(6), Some("data")));
    assert_eq!(decode::<E>(CDE, &item("a1 00 01", "6153")), E::S { x: None });
    assert_eq!(decode::<E>(Options::LEGACY, &item("a1 00 01", "6153")), E::S { x: Some(1) });
    assert_eq!(fault::<E>(CDE, &item("1805", "614e")), (NonShortestHead, 6));
    assert_eq!(fault::<E>(CDE, &format!("a2 {TYPE} 614e {DATA} 05")), (UnsortedKeys, 8));
    assert_eq!(
        refusal::<E>(CDE, &format!("a1 {DATA} 05")).to_string(),
        "missing field `type` (byte 0)"
    );
}

#[test]
fn any_valid_form_of_the_map_is_read_and_checked() {
    let sloppy = format!("bf 00 00 7f{DATA}ff a2 617a 00 6178 1801 01 00 {TYPE} 6153 6161 00 ff");
    let read: (E, u8) = decode(GENERAL, &format!("82 {sloppy} 07"));
    assert_eq!(read, (E::S { x: Some(1) }, 7));
    for extra in [format!("{DATA} 06"), format!("{TYPE} 614e"), "1800 00".into()] {
        let input = format!("a4 00 00 {DATA} 05 {TYPE} 614e {extra}");
        assert_eq!(fault::<E>(GENERAL, &input).0, DuplicateKey);
    }
    let items = format!("82 {} {}", item("f5", "614e"), item("05", "614e"));
    assert_eq!(decode::<Vec<Maybe<E>>>(CDE, &items), [Maybe(None), Maybe(Some(E::N(5)))]);
}
