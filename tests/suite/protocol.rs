use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Integer, Map, Options, Simple, Tag, Value, cbor, to_vec};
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

/// Reads `T` under serde's buffer.
#[derive(Deserialize, PartialEq, Debug)]
#[serde(tag = "t")]
enum Buffered<T> {
    A { v: T },
}

fn buffered(item: &str) -> String {
    format!("a2 6174 6141 6176 {item}")
}

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Token<R> {
    #[cbor(key = 4)]
    #[serde(skip_serializing_if = "Option::is_none")]
    expires: Option<u8>,
    #[cbor(key = 5)]
    #[serde(skip)]
    never: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    n: Option<u8>,
    #[serde(flatten)]
    rest: R,
}

fn token<R>(expires: Option<u8>, rest: R) -> Token<R> {
    Token { expires, never: 0, n: None, rest }
}

#[test]
fn flattened_text_is_never_a_keyed_field() {
    let forged = || Map::from([("\0expires (key 4)", 99)]);
    for options in crate::presets() {
        assert_eq!(unwritable(options, &token(None, forged())), Disallowed);
        let kind = if crate::is_dag(options) { Disallowed } else { DuplicateKey };
        assert_eq!(unwritable(options, &token(Some(1), forged())), kind);
        assert_eq!(
            unwritable(options, &token(None, Map::from([("\0never (key 5)", 1)]))),
            Disallowed
        );
        assert_eq!(unwritable(options, &token(None, outer(inner(), forged()))), Disallowed);
        assert_eq!(unwritable(options, &outer(token(None, forged()), Map::new())), Disallowed);
    }
    pairs(token(Some(1), Map::from([("\0", 2)])), "a2 04 01 6100 02");

    let name = hex::encode("\0expires (key 4)");
    for key in [format!("70 {name}"), format!("50 {name}"), "41 6e".into()] {
        assert_eq!(fault::<Token<Map>>(CDE, &format!("a1 {key} 01")), (TypeMismatch, 1));
    }
    // The inner struct neither reads its private name nor keeps it from the map.
    let (name, rest) = (hex::encode("\0one (key 1)"), Map::from([("\0one (key 1)", 9)]));
    pairs(outer(inner(), rest), &format!("a4 01 01 02 02 6174 03 6c {name} 09"));
}

#[test]
fn a_field_may_have_the_name_that_errors_give_a_key() {
    #[cbor_struct]
    #[derive(Deserialize, PartialEq, Debug, Default)]
    #[serde(default)]
    struct Odd {
        #[cbor(key = 1)]
        one: u8,
        #[serde(rename = "<key 2>")]
        two: u8,
        #[serde(rename = "<a key that is not text>")]
        other: u8,
    }
    for key in ["02", "40", "80", "c600", "f5", "f7"] {
        assert_eq!(decode::<Odd>(CDE, &format!("a1 {key} 07")), Odd::default());
    }
    assert_eq!(decode::<Odd>(CDE, "a1 67 3c6b657920323e 07").two, 7);
}

#[test]
fn a_tagged_key_is_unknown_or_passed_over_and_a_reference_is_refused() {
    for key in ["d819 00", "d81d 00", "c6 d819 00", "c6 c7 d81d 00"] {
        let input = format!("a2 01 01 {key} 03");
        for options in [CDE, LENIENT] {
            assert_eq!(refusal::<Inner>(options, &input).kind(), Disallowed);
            assert_eq!(refusal::<Token<Map>>(options, &input).kind(), Disallowed);
            assert_eq!(refusal::<Buffered<Inner>>(options, &buffered(&input)).kind(), Disallowed);
        }
    }
    let input = "a3 01 01 c6 6174 03 c6 c7 01 05";
    assert_eq!(decode::<Inner>(CDE, input), Inner { one: 1, t: None });
    assert_eq!(refusal::<Inner>(LENIENT, input).kind(), DuplicateKey);
    assert_eq!(decode::<Inner>(LENIENT, "a2 c6 6174 03 c6 c7 01 01"), inner());
    assert_eq!(decode::<Token<Map>>(LENIENT, "a1 c6 04 01"), token(Some(1), Map::new()));
}

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Inner {
    #[cbor(key = 1)]
    one: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    t: Option<u8>,
}

fn inner() -> Inner {
    Inner { one: 1, t: Some(3) }
}

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Outer<A, B> {
    #[serde(flatten)]
    a: A,
    #[cbor(key = 2)]
    two: u8,
    #[serde(flatten)]
    b: B,
}

fn outer<A, B>(a: A, b: B) -> Outer<A, B> {
    Outer { a, two: 2, b }
}

#[test]
fn a_catch_all_gets_what_no_flattened_struct_claims() {
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct NoKeys<A, B> {
        #[serde(flatten)]
        a: A,
        #[serde(flatten)]
        b: B,
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Plain {
        u: u8,
    }
    let rest = || Map::from([(cbor!(-1), cbor!(Tag::<6, _>(0))), (cbor!("one"), cbor!(5))]);
    let bytes = "a5 01 01 02 02 20 c600 6174 03 636f6e65 05";
    pairs(outer(inner(), rest()), bytes);
    pairs(outer(rest(), inner()), bytes);
    pairs(outer(Box::new(inner()), Value::Map(rest())), bytes);
    pairs(outer(NoKeys { a: rest(), b: () }, NoKeys { a: (), b: inner() }), bytes);
    pairs(NoKeys { a: rest(), b: outer((), Box::new(inner())) }, bytes);
    pairs(outer(inner(), BTreeMap::from([(9u8, 9u8)])), "a4 01 01 02 02 09 09 6174 03");
    pairs(outer(Map::new(), token(Some(4), inner())), "a4 01 01 02 02 04 04 6174 03");
    pairs(outer(Map::from([(9, 9)]), Plain { u: 1 }), "a3 02 02 09 09 6175 01");
    assert_eq!(
        decode::<Buffered<Outer<Inner, Map>>>(CDE, &buffered(bytes)),
        Buffered::A { v: outer(inner(), rest()) }
    );
    // A key that two structs have reaches both.
    assert_eq!(
        decode::<Outer<Inner, Inner>>(CDE, "a3 01 01 02 02 6174 03"),
        outer(inner(), inner())
    );
}

#[test]
fn a_flattened_option_claims_its_keys_only_if_it_is_there() {
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Holder<'a> {
        #[serde(flatten)]
        inner: Option<Box<Outer<Inner, ()>>>,
        #[serde(flatten, borrow, with = "Self")]
        rest: BTreeMap<u8, &'a str>,
    }
    impl<'a> Holder<'a> {
        fn serialize<S: serde::Serializer>(
            map: &BTreeMap<u8, &str>,
            to: S,
        ) -> Result<S::Ok, S::Error> {
            map.serialize(to)
        }
        fn deserialize<'de: 'a, D: serde::Deserializer<'de>>(
            from: D,
        ) -> Result<BTreeMap<u8, &'a str>, D::Error> {
            BTreeMap::deserialize(from)
        }
    }
    for (inner, rest, bytes) in [
        (Some(Box::new(outer(inner(), ()))), (9, "a"), "a4 01 01 02 02 09 6161 6174 03"),
        (None, (9, "a"), "a1 09 6161"),
        (None, (1, "a"), "a1 01 6161"),
    ] {
        let value = Holder { inner, rest: BTreeMap::from([rest]) };
        writes(CDE, &value, bytes);
        assert_eq!(decode::<Holder>(CDE, bytes), value);
    }
}

#[test]
fn an_optional_tag_leaves_other_tags_to_the_content() {
    #[cbor_struct(optional_tag = 61)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Cwt<T>(T);

    #[track_caller]
    fn check<T: DeserializeOwned + PartialEq + Debug>(content: T, bytes: &str) {
        let value = Cwt(content);
        for input in [bytes.to_owned(), format!("d83d {bytes}")] {
            let Buffered::<Cwt<T>>::A { v } = decode(CDE, &buffered(&input));
            let described = decode(LENIENT, &format!("d9d9f7 {input}"));
            assert_eq!(
                [&v, &decode(CDE, &input), &decode(LENIENT, &input), &described],
                [&value; 4]
            );
        }
    }
    check(Tag::<18, u8>(0), "d2 00");
    check(Some(Tag::<18, u8>(0)), "d2 00");
    check(sign1(), "d2 83 01 02 03");
    check(cbor!(Tag::<18, u8>(0)), "d2 00");
    check(cbor!([Tag::<18, u8>(0), 1, 2]), "83 d200 01 02");
    check(Integer::from(1u128 << 64), "c2 49 010000000000000000");
    check(Integer::from(-1i128 << 64), "3b ffffffffffffffff");
    check(Simple::UNDEFINED, "f7");
    check(Value::Simple(Simple::UNDEFINED), "f7");

    let message = |error: serde_cbor_core::Error| error.to_string();
    assert_eq!(message(refusal::<Cwt<u8>>(CDE, "d1 00")), "expected tag 61, found tag 17 (byte 0)");
    assert_eq!(
        message(refusal::<Cwt<Tag<18, u8>>>(CDE, "d1 00")),
        "expected tag 18, found tag 17 (byte 0)"
    );
    assert_eq!(fault::<Cwt<Tag<18, u8>>>(CDE, "d2 f5"), (TypeMismatch, 1));
    assert_eq!(
        decode::<Buffered<Cwt<Tag<18, &str>>>>(CDE, &buffered("d2 6161")),
        Buffered::A { v: Cwt(Tag("a")) }
    );

    #[cbor_struct(array, optional_tag = 61)]
    #[derive(Deserialize, PartialEq, Debug)]
    struct List {
        next: Option<Box<Self>>,
    }
    let v = List { next: Some(Box::new(List { next: None })) };
    assert_eq!(decode::<Buffered<List>>(CDE, &buffered("81 d83d 81 f6")), Buffered::A { v });
    assert_eq!(refusal::<Buffered<List>>(CDE, &buffered("a1 646e657874 f6")).kind(), TypeMismatch);
}

#[test]
fn attributes_may_name_self_and_a_struct_may_be_packed() {
    trait Known {}
    impl<T> Known for Limits<T> {}

    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(bound(serialize = "T: Serialize, Self: Known"))]
    struct Limits<T> {
        #[cbor(key = 1)]
        #[serde(default = "Self::usual", skip_serializing_if = "Self::is_usual")]
        most: u8,
        unit: T,
    }
    impl<T> Limits<T> {
        fn usual() -> u8 {
            7
        }
        fn is_usual(most: &u8) -> bool {
            *most == 7
        }
    }
    pairs(Limits { most: 7, unit: 0 }, "a1 64756e6974 00");
    pairs(Limits { most: 8, unit: 0 }, "a2 01 08 64756e6974 00");

    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone, Copy)]
    #[repr(C, packed)]
    struct Packed {
        #[cbor(key = 1)]
        small: u8,
        #[cbor(key = 2)]
        #[serde(skip_serializing_if = "Option::is_none")]
        large: Option<u32>,
    }
    pairs(Packed { small: 1, large: Some(2) }, "a2 01 01 02 02");
    pairs(Packed { small: 1, large: None }, "a1 01 01");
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
