use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{
    AnyTag, Embedded, EmbeddedSeq, Integer, MaybeTag, Options, RawValue, RawValueBuf, Simple, Tag,
    Value, cbor, from_reader, to_vec,
};

use crate::support::model::Entries;
use crate::support::{decode, fault, hex, refusal};
use crate::{CDE, GENERAL, LENIENT, pairs, travels, unwritable, writes};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(untagged)]
enum Buffered<T> {
    Only(T),
}

#[test]
fn a_tag_is_real_in_cbor_and_bare_in_json() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct S {
        u: Tag<32, String>,
    }
    let value = || S { u: Tag("a:b".into()) };
    pairs(value(), "a1 6175 d820 63613a62");
    writes(CDE.human_readable(true), &value(), "a1 6175 d820 63613a62");
    assert_eq!(serde_json::to_string(&value()).unwrap(), r#"{"u":"a:b"}"#);
    assert_eq!(serde_json::from_str::<S>(r#"{"u":"a:b"}"#).unwrap(), value());
    assert_eq!(serde_json::to_string(&AnyTag { number: 6, content: 1 }).unwrap(), "1");
    travels(value());
    travels(AnyTag { number: u64::MAX, content: Tag::<6, _>(Simple::UNDEFINED) });
    travels(Simple::new(20).unwrap());
    pairs(BTreeMap::from([(Tag::<6, i8>(-1), 0u8), (Tag(1), 0)]), "a2 c601 00 c620 00");
}

#[test]
fn a_wrong_or_missing_tag_names_the_numbers() {
    assert_eq!(
        refusal::<Tag<32, u8>>(CDE, "d821 00").to_string(),
        "expected tag 32, found tag 33 (byte 0)"
    );
    assert_eq!(
        refusal::<Tag<32, u8>>(CDE, "00").to_string(),
        "expected tag 32, found the integer 0 (byte 0)"
    );
    assert_eq!(fault::<(u8, Tag<32, u8>)>(CDE, "82 00 d821 00"), (TypeMismatch, 2));
    assert_eq!(fault::<AnyTag<u8>>(CDE, "f7"), (TypeMismatch, 0));
}

#[test]
fn bignum_tags_are_not_tags() {
    let bignum = "c249010000000000000000";
    assert_eq!(unwritable(CDE, &Tag::<2, _>(serde_bytes::Bytes::new(&[1; 9]))), TypeMismatch);
    assert_eq!(unwritable(CDE, &AnyTag { number: 3, content: 0 }), TypeMismatch);
    assert_eq!(fault::<Tag<2, Value>>(CDE, bignum).0, TypeMismatch);
    assert_eq!(fault::<AnyTag<Value>>(CDE, bignum).0, TypeMismatch);
    assert!(CDE.from_slice::<Buffered<AnyTag<Value>>>(hex(bignum)).is_err());
}

#[test]
fn tags_survive_serdes_buffer() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum E {
        A { d: Tag<1, u8> },
    }
    pairs(E::A { d: Tag(5) }, "a2 6164 c105 6174 6141");
    assert_eq!(fault::<E>(CDE, "a2 6164 05 6174 6141").0, TypeMismatch);
    assert_eq!(
        decode::<E>(CDE, "a3 6164 c105 6174 6141 6178 83 c600 f7 3bffffffffffffffff"),
        E::A { d: Tag(5) }
    );

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Inner {
        V { d: Tag<1, u8> },
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Flat {
        #[serde(flatten)]
        inner: Inner,
    }
    pairs(Flat { inner: Inner::V { d: Tag(5) } }, "a1 6156 a1 6164 c105");

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct W(Value);
    pairs(Buffered::Only(W(cbor!(Tag::<1, _>(5)))), "c1 05");
}

#[test]
fn an_array_and_a_tag_cannot_pose_as_each_other() {
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    struct W<T>(T);
    let array = "83 6154 01 05";
    assert!(CDE.from_slice::<Buffered<Tag<1, u8>>>(hex(array)).is_err());
    assert_eq!(decode::<Buffered<Value>>(CDE, array), Buffered::Only(cbor!(["T", 1, 5])));
    assert!(CDE.from_slice::<Buffered<W<Vec<Value>>>>(hex("c1 05")).is_err());
    assert!(CDE.from_slice::<Buffered<u8>>(hex("c1 05")).is_err());
}

#[test]
fn ciboriums_tag_types_are_real_tags() {
    use ciborium::tag::{Accepted, Captured, Required};
    pairs(Required::<u8, 6>(1), "c6 01");
    pairs(Captured(Some(6), 1u8), "c6 01");
    pairs(Captured(None, 1u8), "01");
    assert_eq!(decode::<Accepted<u8, 6>>(CDE, "01"), Accepted(1));
    assert!(CDE.from_slice::<Required<u8, 6>>(hex("c7 01")).is_err());
    writes(CDE, &ciborium::Value::Tag(2, Box::new(vec![0u8, 7].into())), "07");
}

#[test]
fn a_raw_value_keeps_what_was_received() {
    let (raw, _): (RawValue, u8) = decode(GENERAL, "82 9f1805ff 00");
    assert_eq!(raw.as_bytes(), hex("9f1805ff"));
    assert_eq!(
        from_reader::<_, Vec<RawValueBuf>>(hex("81 c105")).unwrap()[0].as_bytes(),
        hex("c105")
    );
    assert_eq!(fault::<(RawValue,)>(CDE, "81 1805"), (NonShortestHead, 1));
    assert!(CDE.from_slice::<Buffered<RawValueBuf>>(hex("4100")).is_err());
    let owned = raw.into_owned();
    assert_eq!(
        postcard::from_bytes::<RawValueBuf>(&postcard::to_allocvec(&owned).unwrap()).unwrap(),
        owned
    );
    for input in ["", "0000", "62c0ae", "a2 0100 0100"] {
        assert!(RawValue::new(hex(input)).is_err());
    }
}

#[test]
fn a_raw_value_is_written_only_in_the_options_form() {
    let raw = |text| RawValue::new(hex(text)).unwrap();
    writes(
        CDE,
        &Entries(vec![(raw("6161"), raw("c105")), (raw("01"), raw("80"))]),
        "a2 01 80 6161 c105",
    );
    writes(Options::ORDINARY, &raw("a2 0200 0100"), "a2 0200 0100");
    assert_eq!(unwritable(GENERAL, &raw("a2 0200 0100")), UnsortedKeys);
    assert_eq!(unwritable(LENIENT, &raw("1805")), NonShortestHead);
    assert_eq!(unwritable(Options::DETERMINISTIC, &raw("f9fe00")), Disallowed);
    assert_eq!(unwritable(CDE.max_depth(2), &[raw("818100")]), DepthLimit);
    assert_eq!(unwritable(CDE, &Tag::<0, _>(raw("00"))), InvalidTagContent);
}

#[test]
fn embedded_items_follow_the_outer_options() {
    let map = BTreeMap::from([(-1i16, 0u8), (500, 0)]);
    pairs(Embedded(map.clone()), "47 a2 1901f4 00 20 00");
    writes(Options::LENGTH_FIRST, &Embedded(&map), "47 a2 20 00 1901f4 00");
    pairs(Tag::<24, _>(Embedded("a".repeat(30))), &format!("d818 5820 781e{}", "61".repeat(30)));
    pairs(EmbeddedSeq(vec![1u8, 2]), "42 0102");
    pairs(EmbeddedSeq::<u8>(vec![]), "40");
    assert_eq!(fault::<(Embedded<u8>,)>(CDE, "81 42 1805"), (NonShortestHead, 2));
    assert_eq!(decode::<Embedded<u8>>(GENERAL, "42 1805"), Embedded(5));
    assert_eq!(decode::<Embedded<String>>(GENERAL, "5f 4161 4162 ff"), Embedded("b".into()));
    assert_eq!(decode::<Embedded<&str>>(CDE, "42 6162"), Embedded("b"));
    assert_eq!(fault::<Embedded<u8>>(CDE, "42 0102"), (TrailingBytes, 2));
    assert_eq!(fault::<(Embedded<u16>, u8)>(CDE, "82 42 1901 00").0, UnexpectedEnd);
    assert_eq!(fault::<Embedded<u8>>(CDE, "40").0, UnexpectedEnd);
    let error = CDE.from_slice::<Embedded<String>>(hex("42 6869")).unwrap_err().to_string();
    assert!(error.contains("the content of a byte string"), "{error}");
    assert_eq!(fault::<Embedded<[u8; 1]>>(CDE.max_depth(1), "42 8100"), (DepthLimit, 1));
    assert_eq!(unwritable(CDE.max_depth(1), &Embedded([0])), DepthLimit);
    assert_eq!(serde_json::to_string(&(Embedded(1), EmbeddedSeq(vec![2]))).unwrap(), "[1,[2]]");
    travels((Embedded(map), EmbeddedSeq(vec![Tag::<6, u8>(1)])));
}

#[test]
fn recursion_through_embedded_items_and_serdes_buffer_ends() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum E {
        Leaf(u8),
        Wrap(Embedded<Box<E>>),
    }
    let nested = |depth| {
        (0..depth).fold(vec![0], |inner, _| to_vec(serde_bytes::Bytes::new(&inner)).unwrap())
    };
    assert!(CDE.from_slice::<E>(&nested(3000)).is_err());
    let expected = (0..16).fold(E::Leaf(0), |inner, _| E::Wrap(Embedded(Box::new(inner))));
    assert_eq!(CDE.from_slice::<E>(&nested(16)).unwrap(), expected);

    #[derive(Serialize, Deserialize, Debug)]
    #[serde(tag = "t")]
    enum T {
        A { n: Option<Embedded<Box<T>>> },
    }
    let deep =
        (0..40).fold(T::A { n: None }, |inner, _| T::A { n: Some(Embedded(Box::new(inner))) });
    assert_eq!(CDE.from_slice::<T>(&to_vec(&deep).unwrap()).unwrap_err().kind(), DepthLimit);
    assert!(GENERAL.from_slice::<Buffered<Embedded<u8>>>(hex("42 1805")).is_err());
}

fn maybe<T>(number: impl Into<Option<u64>>, content: T) -> MaybeTag<T> {
    MaybeTag { number: number.into(), content }
}

#[test]
fn a_tag_or_none_is_kept_as_it_was() {
    fn keeps<T>(content: T, expected: &str)
    where
        T: Serialize + serde::de::DeserializeOwned + Clone + PartialEq + std::fmt::Debug,
    {
        for (number, head) in [(None, ""), (Some(6), "c6"), (Some(55799), "d9d9f7")] {
            let (value, expected) = (maybe(number, content.clone()), format!("{head}{expected}"));
            assert_eq!(decode::<MaybeTag<T>>(LENIENT, &expected), value);
            assert_eq!(decode::<MaybeTag<T>>(Options::LEGACY, &expected), value);
            pairs(value.clone(), &expected);
            travels([value]);
        }
    }
    #[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
    enum E {
        A,
        B(u8),
    }
    keeps(5u8, "05");
    keeps(None::<u8>, "f6");
    keeps(Vec::<u8>::new(), "80");
    keeps(("T".to_owned(), 1u8, 5u8), "83 6154 01 05");
    keeps(vec![maybe(7, 1u8), maybe(None, 2)], "82 c701 02");
    keeps(
        BTreeMap::from([(maybe(None, 1u8), E::A), (maybe(7, 1), E::B(2))]),
        "a2 01 6141 c701 a1614202",
    );
    keeps(E::A, "6141");
    keeps(E::B(2), "a1 6142 02");
    keeps(Simple::UNDEFINED, "f7");
    keeps(Embedded(1u8), "4101");
    keeps(Integer::from(1u128 << 64), "c249010000000000000000");
    keeps(Integer::from(-1i128 << 64), "3bffffffffffffffff");

    travels(maybe(6, 5u8));
    travels(maybe(None, 5u8));
    travels(maybe(6, maybe(7, Tag::<8, u8>(1))));
    pairs(maybe(6, maybe(7, Tag::<8, u8>(1))), "c6 c7 c8 01");
    pairs(maybe(None, 1u128 << 64), "c249010000000000000000");
    assert_eq!(decode::<Buffered<MaybeTag<&str>>>(CDE, "c6 6161"), Buffered::Only(maybe(6, "a")));
    assert_eq!(decode::<Vec<MaybeTag<u8>>>(LENIENT, "41 c6"), [maybe(None, 0xc6)]);
    assert_eq!(fault::<MaybeTag<u8>>(CDE, "c6 c7 01"), (TypeMismatch, 1));
    assert_eq!(unwritable(CDE, &maybe(2, serde_bytes::Bytes::new(&[1; 9]))), TypeMismatch);
}

#[test]
fn a_tag_or_none_may_hold_its_own_type() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Tree(Vec<MaybeTag<Tree>>);
    let tree = || Tree(vec![maybe(6, Tree(vec![maybe(None, Tree(vec![]))]))]);
    pairs(tree(), "81 c6 81 80");
    travels(tree());
}

#[test]
fn a_tag_or_none_in_other_formats() {
    assert_eq!(serde_json::to_string(&[maybe(6, 1), maybe(None, 2)]).unwrap(), "[1,2]");
    assert_eq!(serde_json::from_str::<MaybeTag<u8>>("1").unwrap(), maybe(None, 1));
    assert!(postcard::to_allocvec(&maybe(2, 0)).is_err());
    assert!(postcard::from_bytes::<MaybeTag<u8>>(&[2, 0]).is_err());

    let (value, expected) = ([maybe(6, 1u8), maybe(None, 2)], "82 c601 02");
    let mut bytes = Vec::new();
    ciborium::into_writer(&value, &mut bytes).unwrap();
    assert_eq!(bytes, hex(expected));
    assert_eq!(ciborium::from_reader::<[MaybeTag<u8>; 2], _>(hex(expected)).unwrap(), value);

    fn erased<T: serde::de::DeserializeOwned>(input: &str) -> erased_serde::Result<T> {
        let mut ours = serde_cbor_core::Deserializer::from_slice(hex(input));
        erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut ours))
    }
    writes(CDE, &value as &dyn erased_serde::Serialize, expected);
    assert_eq!(erased::<[MaybeTag<u8>; 2]>(expected).unwrap(), value);
    assert!(erased::<MaybeTag<Value>>("c249010000000000000000").is_err());
}

#[test]
fn a_missing_field_is_named_from_inside_an_embedded_item_and_serdes_buffer() {
    #[derive(Deserialize, Debug)]
    struct Inner {
        #[serde(rename = "a\nb")]
        _id: u8,
    }
    #[derive(Deserialize, Debug)]
    #[serde(tag = "t")]
    enum Outer {
        A {
            #[serde(rename = "e")]
            _inner: Embedded<[Inner; 1]>,
        },
    }
    for (error, name) in [
        (refusal::<Embedded<Inner>>(CDE, "41 a0"), "a\nb"),
        (refusal::<Embedded<Inner>>(GENERAL, "5f 41bf 41ff ff"), "a\nb"),
        (refusal::<Outer>(CDE, "a2 6165 4281a0 6174 6141"), "a\nb"),
        (refusal::<Outer>(CDE, "a1 6174 6141"), "e"),
        (refusal::<Outer>(CDE, "a0"), "t"),
    ] {
        assert_eq!((error.kind(), error.missing_field()), (Custom, Some(name)));
        assert!(error.to_string().starts_with(&format!("missing field `{}`", name.escape_debug())));
    }
}

#[test]
fn tags_without_an_adapter_are_carried() {
    use std::time::{Duration, SystemTime, UNIX_EPOCH};

    use serde_cbor_core::{Map, from_value, to_value};

    crate::adapters::adapted! {
        Start(SystemTime) "serde_cbor_core::with::extended_time";
        Length(Duration) "serde_cbor_core::with::duration";
    }

    // RFC 8746, Figures 2 to 4.
    let matrix = |elements: [u16; 6]| (vec![2u64, 3], elements.to_vec());
    pairs(Tag::<40, _>(matrix([2, 4, 8, 4, 16, 256])), "d828 82 820203 86 0204080410 190100");
    pairs(Tag::<1040, _>(matrix([2, 4, 4, 16, 8, 256])), "d90410 82 820203 86 0204041008 190100");
    pairs(Tag::<41, _>(vec![true, false]), "d829 82 f5 f4");

    // 1003([{1: 5}, null, {1: 2}])
    let input = "d903eb 83 a10105 f6 a10102";
    let period = decode::<Tag<1003, Vec<Option<Map>>>>(CDE, input);
    writes(CDE, &period, input);
    let [Some(start), None, Some(length)] = &period.0[..] else { panic!("{period:?}") };
    let start: Start = from_value(to_value(&Tag::<1001, _>(start)).unwrap()).unwrap();
    let length: Length = from_value(to_value(&Tag::<1002, _>(length)).unwrap()).unwrap();
    assert_eq!((start.0, length.0), (UNIX_EPOCH + Duration::from_secs(5), Duration::from_secs(2)));
}
