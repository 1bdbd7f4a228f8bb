//! `Deserialize` impls that swallow errors.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Embedded, Options, Tag, Value};

use crate::support::model::items;
use crate::support::{Random, decode, fault, hex};
use crate::{CDE, GENERAL, LENIENT, Maybe};

#[derive(Deserialize, PartialEq, Debug)]
struct S {
    a: u32,
}

#[derive(Deserialize, PartialEq, Debug)]
enum E {
    A,
    B(Vec<S>),
}

#[test]
fn decoding_goes_on_after_the_item() {
    #[track_caller]
    fn passes<T: DeserializeOwned + PartialEq + fmt::Debug>(options: Options, item: &str) {
        assert_eq!(decode::<(Maybe<T>, u8)>(options, &format!("82 {item} 07")), (Maybe(None), 7));
        assert_eq!(decode::<Maybe<T>>(options, item), Maybe(None));
    }
    assert_eq!(
        decode::<Vec<Maybe<S>>>(CDE, "82 a0 a1616101"),
        [Maybe(None), Maybe(Some(S { a: 1 }))]
    );
    passes::<Vec<Vec<S>>>(CDE, "82 82 a2 6161 f5 6162 8100 a0 80");
    passes::<(u8,)>(GENERAL, "9f 01 02 ff");
    passes::<E>(CDE, "a1 6142 82 a0 00");
    passes::<E>(CDE, "a1 6143 8100");
    passes::<E>(CDE, "a2 6141 00 6142 00");
    passes::<Tag<6, S>>(CDE, "c7 a1616101");
    passes::<Tag<2, u8>>(CDE, "8100");
    passes::<Embedded<S>>(CDE, "42 a0 00");
    passes::<ciborium::tag::Required<u8, 6>>(CDE, "8100");
    passes::<serde_json::Value>(CDE, "82 c6 8100 00");
    passes::<BTreeMap<u8, u8>>(CDE, "a2 6161 00 6162 00");
    passes::<serde_bytes::ByteBuf>(LENIENT, "c6 83 01 f5 02");
    passes::<[u8; 1]>(LENIENT, "42 0102");
}

#[test]
fn a_fault_of_the_encoding_is_never_swallowed() {
    for (input, kind, offset) in [
        ("81 82 f5 1805", NonShortestHead, 3),
        ("81 82 1805 f5", NonShortestHead, 2),
        ("81 82 f5 a2 0200 0100", UnsortedKeys, 6),
        ("81 82 f5 61ff", InvalidUtf8, 3),
        ("81 83 f5 00", UnexpectedEnd, 4),
    ] {
        assert_eq!(fault::<Vec<Maybe<Vec<u8>>>>(CDE, input), (kind, offset), "{input}");
    }
    assert_eq!(fault::<Maybe<S>>(GENERAL, "a3 6162 00 6161 f5 6162 00"), (DuplicateKey, 7));
    assert_eq!(fault::<Maybe<Embedded<(u8, u8)>>>(CDE, "44 82 f5 1805"), (NonShortestHead, 3));
    assert_eq!(fault::<Maybe<Embedded<u8>>>(GENERAL, "5f 41f5 41ff ff"), (Malformed, 0));
}

/// Keeps the elements or entries that can be read, by going on after the access has failed.
#[derive(PartialEq, Debug)]
struct Readable<const WHOLE_ENTRIES: bool>(Vec<u8>);

impl<'de, const WHOLE_ENTRIES: bool> Deserialize<'de> for Readable<WHOLE_ENTRIES> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Vec::new()))
    }
}

impl<'de, const WHOLE_ENTRIES: bool> Visitor<'de> for Readable<WHOLE_ENTRIES> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array or a map")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<Self, A::Error> {
        while let Some(element) = seq.next_element::<S>().transpose() {
            self.0.extend(element.ok().map(|element| element.a as u8));
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while WHOLE_ENTRIES && let Some(entry) = map.next_entry::<u8, u8>().transpose() {
            self.0.extend(entry.ok().map(|entry| entry.1));
        }
        while let Some(key) = map.next_key::<u8>().transpose() {
            if key.is_ok() {
                self.0.push(map.next_value()?);
            }
        }
        Ok(self)
    }
}

#[test]
fn a_visitor_may_go_on_after_its_access_has_failed() {
    assert_eq!(decode::<Readable<true>>(GENERAL, "9f a0 a1616101 8100 a1616102 ff").0, [1, 2]);
    assert_eq!(decode::<Readable<true>>(GENERAL, "a4 6161 8100 01 f5 8100 00 02 07").0, [7]);
    assert_eq!(fault::<Readable<true>>(GENERAL, "a2 6161 00 6161 00"), (DuplicateKey, 4));
    assert_eq!(fault::<Readable<true>>(GENERAL, "9f a0 fc"), (Malformed, 2));
    // This one takes a value for a key.
    assert!(GENERAL.take_from_slice::<Readable<false>>(hex("a2 6161 01 02 03")).is_err());
}

#[test]
fn whatever_is_swallowed_the_verdict_is_that_of_validate() {
    type Picky = Maybe<Vec<Maybe<BTreeMap<Maybe<i8>, (Maybe<E>, Tag<6, Vec<u8>>)>>>>;
    let mut random = Random(14);
    for item in items(14, 3000) {
        let mut input = [&[0x82], &item.sloppy(&mut random)[..], &[0x07]].concat();
        if random.below(2) == 0 {
            let index = 1 + random.below(input.len() - 1);
            input[index] = random.bits() as u8;
        }
        for options in [CDE, GENERAL, LENIENT, Options::LEGACY] {
            let expected =
                options.from_slice::<(IgnoredAny, Value)>(&input).ok().map(|pair| pair.1);
            assert_eq!(
                options.from_slice::<(Picky, Value)>(&input).ok().map(|pair| pair.1),
                expected
            );
            let read = options.from_slice::<(Maybe<BTreeMap<Value, Maybe<S>>>, Value)>(&input);
            assert_eq!(read.ok().map(|pair| pair.1), expected);
        }
    }
}

#[test]
fn a_swallowed_fault_is_the_error_whatever_is_read_next() {
    let kind = |input| CDE.from_slice::<(Maybe<S>, u8)>(hex(input)).unwrap_err().kind();
    assert_eq!(kind("82 a2 6161 80 6161 80 07"), DuplicateKey);
    assert_eq!(kind("82 a3 6161 80 6163 01 6162 01 07"), UnsortedKeys);
    assert_eq!(kind("82 a1 6161 81 1801 07"), NonShortestHead);
}
