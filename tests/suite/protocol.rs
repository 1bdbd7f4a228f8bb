use std::marker::PhantomData;

use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Map, Options, Tag, Value, cbor, to_vec};
use serde_cbor_core_derive::cbor_struct;

use crate::support::{decode, fault, place, refusal};
use crate::{CDE, LENIENT, pairs, travels, unwritable, writes};

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
#[serde(rename_all = "camelCase")]
struct Claims {
    short_note: u8,
    #[cbor(key = -1)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    health: Option<u8>,
    #[cbor(key = 500)]
    #[serde(rename = "iss", alias = "from")]
    issuer: String,
    #[serde(skip)]
    cache: u8,
}

const NOTE: &str = "6973686f72744e6f7465";

fn claims() -> Claims {
    Claims { short_note: 1, health: Some(2), issuer: "a".into(), cache: 0 }
}

#[test]
fn integer_keys_sort_beside_text_keys() {
    pairs(claims(), &format!("a3 1901f4 6161 20 02 {NOTE} 01"));
    pairs(Claims { health: None, ..claims() }, &format!("a2 1901f4 6161 {NOTE} 01"));
    writes(Options::LENGTH_FIRST, &claims(), &format!("a3 20 02 1901f4 6161 {NOTE} 01"));
    travels(claims());

    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Extremes {
        #[serde(skip)]
        cache: (),
        #[cbor(key = -9223372036854775808)]
        least: u8,
        #[cbor(key = 0x7fff_ffff_ffff_ffff)]
        most: u8,
        #[cfg(any())]
        #[cbor(key = 0x7fff_ffff_ffff_ffff)]
        absent: u8,
    }
    pairs(
        Extremes { cache: (), least: 1, most: 2 },
        "a2 1b7fffffffffffffff 02 3b7fffffffffffffff 01",
    );
}

#[test]
fn json_has_the_names() {
    let json = r#"{"shortNote":1,"health":2,"iss":"a"}"#;
    assert_eq!(serde_json::to_string(&claims()).unwrap(), json);
    assert_eq!(serde_json::from_str::<Claims>(&json.replace("iss", "from")).unwrap(), claims());
    assert_eq!(serde_json::to_string(&sign1()).unwrap(), r#"{"first":1,"second":2,"third":3}"#);
}

#[test]
fn a_keyed_field_answers_to_its_integer_only() {
    for key in [
        cbor!("iss"),
        cbor!("issuer"),
        cbor!("from"),
        cbor!("500"),
        cbor!("\0iss (key 500)"),
        cbor!(2),
        cbor!([500]),
        cbor!(Tag::<6, _>(500)),
    ] {
        let error =
            serde_cbor_core::from_value::<Claims>(cbor!({key: "a", "shortNote": 1})).unwrap_err();
        assert_eq!(error.to_string(), "missing field `iss (key 500)` (byte 0)");
    }
}

#[test]
fn paths_use_the_fields_name() {
    let error = refusal::<Vec<Claims>>(CDE, "81 a1 20 f5");
    assert_eq!((place(&error), error.path()), ((TypeMismatch, 3), Some("[0].health")));
    assert_eq!(refusal::<Sign1>(CDE, "d2 82 01 f5").path(), Some("second"));

    #[cbor_struct]
    #[derive(Serialize)]
    struct Holder {
        #[cbor(key = 1)]
        list: Vec<Tag<0, u8>>,
    }
    assert_eq!(to_vec(&Holder { list: vec![Tag(1)] }).unwrap_err().path(), Some("list[0]"));
}

#[test]
fn unknown_keys_can_be_denied() {
    #[cbor_struct]
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    struct Closed {
        #[cbor(key = 1)]
        #[allow(dead_code)]
        one: u8,
    }
    assert_eq!(
        refusal::<Closed>(CDE, "a2 00 00 01 00").to_string(),
        "unknown field \"<key 0>\", expected `one (key 1)` (byte 1)"
    );
}

#[test]
fn flatten_keeps_unknown_keys() {
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Header {
        #[cbor(key = 1)]
        alg: i8,
        #[serde(flatten)]
        rest: Map,
    }
    let rest = Map::from([
        (cbor!(0), cbor!(Tag::<6, _>(0))),
        (cbor!(-2), cbor!(1)),
        (cbor!("alg"), cbor!(2)),
        (Value::Bytes(b"alg".into()), cbor!(3)),
    ]);
    pairs(Header { alg: -7, rest }, "a5 00 c600 01 26 21 01 43616c67 03 63616c67 02");
    assert_eq!(unwritable(CDE, &Header { alg: 0, rest: Map::from([(1, 0)]) }), DuplicateKey);
    assert_eq!(fault::<Header>(CDE, "a2 01 00 80 00"), (TypeMismatch, 3));

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Outer {
        #[serde(flatten)]
        claims: Claims,
        x: u8,
    }
    pairs(Outer { claims: claims(), x: 3 }, &format!("a4 1901f4 6161 20 02 6178 03 {NOTE} 01"));
}

#[cbor_struct(array, tag = 18)]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Sign1 {
    first: u8,
    #[serde(skip)]
    cache: u8,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    second: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    third: Option<u8>,
}

fn sign1() -> Sign1 {
    Sign1 { first: 1, cache: 0, second: Some(2), third: Some(3) }
}

#[test]
fn an_array_has_its_fields_by_position() {
    pairs(sign1(), "d2 83 01 02 03");
    pairs(Sign1 { second: None, third: None, ..sign1() }, "d2 81 01");
    assert_eq!(unwritable(CDE, &Sign1 { second: None, ..sign1() }), LengthMismatch);
    assert_eq!(fault::<Sign1>(CDE, "d2 80"), (LengthMismatch, 1));
    assert_eq!(fault::<Sign1>(CDE, "d2 84 01 02 03 04"), (LengthMismatch, 1));
    assert_eq!(fault::<Sign1>(CDE, "d2 a0"), (TypeMismatch, 1));
    assert_eq!(fault::<Sign1>(CDE, "83 01 02 03"), (TypeMismatch, 0));
    travels(sign1());
}

#[test]
fn an_optional_tag_is_read_with_or_without() {
    #[cbor_struct(array, optional_tag = 18)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Array<T> {
        first: T,
        second: u8,
        third: u8,
    }
    #[cbor_struct(optional_tag = 18)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Keyed {
        #[cbor(key = 1)]
        one: u8,
    }
    #[cbor_struct(optional_tag = 18)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Newtype(Option<String>);

    #[track_caller]
    fn check<T: Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(
        value: T,
        content: &str,
    ) {
        #[derive(Deserialize, PartialEq, Debug)]
        struct Wrapped<T>(T);
        #[derive(Deserialize, PartialEq, Debug)]
        #[serde(untagged)]
        enum Buffered<T> {
            Only(Wrapped<T>),
        }
        writes(CDE, &value, &format!("d2 {content}"));
        for input in [content.to_owned(), format!("d2 {content}")] {
            let Buffered::<T>::Only(Wrapped(buffered)) = decode(CDE, &input);
            assert_eq!(
                [&buffered, &decode(CDE, &input), &decode(LENIENT, &format!("d9d9f7 {input}"))],
                [&value; 3]
            );
        }
        assert_eq!(
            refusal::<T>(CDE, &format!("d1 {content}")).to_string(),
            "expected tag 18, found tag 17 (byte 0)"
        );
        assert!(
            CDE.from_slice::<Buffered<T>>(crate::support::hex(&format!("d1 {content}"))).is_err()
        );
    }
    check(Array { first: "T".to_owned(), second: 18, third: 3 }, "83 6154 12 03");
    check(Array { first: Tag::<6, u8>(1), second: 2, third: 3 }, "83 c601 02 03");
    check(Array { first: None::<Claims>, second: 2, third: 3 }, "83 f6 02 03");
    check(Array { first: cbor!([{1: 2}]), second: 2, third: 3 }, "83 81a10102 02 03");
    check(Keyed { one: 1 }, "a1 01 01");
    check(Newtype(Some("a".into())), "6161");
}

#[test]
fn generics_lifetimes_and_adapters_work() {
    #[derive(PartialEq, Debug)]
    struct NotSerde;

    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Generic<'a, T, U, const N: u64>
    where
        T: Copy,
    {
        #[cbor(key = 1)]
        text: &'a str,
        #[cbor(key = 2)]
        #[serde(borrow, with = "serde_bytes")]
        bytes: std::borrow::Cow<'a, [u8]>,
        #[cbor(key = 3)]
        #[serde(default)]
        item: Tag<N, T>,
        #[serde(skip)]
        marker: PhantomData<U>,
    }
    let input = "a3 01 6161 02 4162 03 c605";
    let value: Generic<u8, NotSerde, 6> = decode(CDE, input);
    assert!(matches!(
        value,
        Generic { text: "a", bytes: std::borrow::Cow::Borrowed(b"b"), item: Tag(5), .. }
    ));
    writes(CDE, &value, input);

    #[cbor_struct(array)]
    #[derive(Default, serde::Serialize, serde::Deserialize, PartialEq, Debug)]
    #[serde(default)]
    struct Defaults<T> {
        first: T,
        second: Vec<Self>,
    }
    assert_eq!(decode::<Defaults<u8>>(CDE, "81 07"), Defaults { first: 7, second: vec![] });
}

#[path = "../../examples/cwt.rs"]
#[allow(dead_code)]
pub mod cwt;

#[test]
fn coset_reads_our_token_and_we_read_its() {
    use coset::cwt::{ClaimsSet, ClaimsSetBuilder, Timestamp};
    use coset::{
        CborSerializable, CoseSign1, CoseSign1Builder, HeaderBuilder, TaggedCborSerializable, iana,
    };
    use ed25519_dalek::{Signature, Signer, SigningKey, Verifier};

    let key = SigningKey::from_bytes(&[7; 32]);
    let expected = ClaimsSetBuilder::new()
        .issuer("coap://as.example.com".into())
        .subject("erikw".into())
        .expiration_time(Timestamp::WholeSeconds(1444064944))
        .cwt_id(vec![0x0b, 0x71])
        .build();

    let ours = CoseSign1::from_tagged_slice(&cwt::sign(&cwt::claims(), &key).unwrap()).unwrap();
    ours.verify_signature(b"", |signature, data| {
        key.verifying_key().verify(data, &Signature::from_slice(signature)?)
    })
    .unwrap();
    assert_eq!(ours.protected.header.alg, Some(coset::Algorithm::Assigned(iana::Algorithm::EdDSA)));
    assert_eq!(ClaimsSet::from_slice(&ours.payload.unwrap()).unwrap(), expected);

    let mut theirs = CoseSign1Builder::new()
        .protected(HeaderBuilder::new().algorithm(iana::Algorithm::EdDSA).build())
        .payload(expected.to_vec().unwrap())
        .create_signature(b"", |data| key.sign(data).to_bytes().into())
        .build()
        .to_tagged_vec()
        .unwrap();
    assert_eq!(cwt::verify(&theirs, &key.verifying_key()).unwrap(), cwt::claims());
    theirs[20] ^= 1;
    assert!(cwt::verify(&theirs, &key.verifying_key()).is_err());
}
