//! What works without a heap. CI also runs this with `--no-default-features`.

mod support;

use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{
    Embedded, FixedTime, Options, RawValue, Tag, encoded_len, from_slice, sequence, to_slice,
    validate,
};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};
use support::model::{Entries, Item, items};
use support::{Random, fault, hex};

#[test]
fn nested_shuffled_maps_are_sorted_in_a_buffer_of_exactly_their_length() {
    let mut random = Random(16);
    let mut keys: Vec<i128> = (-1000..1000).collect();
    random.shuffle(&mut keys);
    let large = Item::Map(
        keys.into_iter()
            .map(|key| (Item::Integer(key), Item::random(&mut random, 0)))
            .filter(|(_, value)| value.cde().len() < 40)
            .collect(),
        false,
    );
    for item in items(16, 2000).chain([large]) {
        let mut buffer = vec![0; encoded_len(&item).unwrap()];
        assert!(*to_slice(&item, &mut buffer).unwrap() == item.cde());
        validate(&buffer).unwrap();
        assert!(
            *Options::LENGTH_FIRST.to_slice(&item, &mut buffer).unwrap() == item.length_first()
        );
        assert_eq!(to_slice(&item, &mut buffer[1..]).unwrap_err().kind(), BufferFull);
    }
}

#[test]
fn a_repeated_key_is_found() {
    for options in [Options::CDE, Options::ORDINARY] {
        assert_eq!(
            options
                .to_slice(&Entries(vec![(2, 0), (1, 0), (2, 0)]), &mut [0; 9])
                .unwrap_err()
                .kind(),
            DuplicateKey
        );
    }
    assert_eq!(
        Options::ORDINARY.to_slice(&Entries(vec![(2, 0), (1, 0)]), &mut [0; 9]).unwrap(),
        hex("a2 0200 0100")
    );
}

#[cbor_struct(optional_tag = 18)]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Reading<'a> {
    unit: Tag<6, &'a str>,
    #[cbor(key = -1)]
    #[serde(borrow)]
    raw: RawValue<'a>,
    #[cbor(key = 1)]
    at: Embedded<FixedTime>,
}

#[test]
fn tags_raw_items_and_protocol_structs_work() {
    let reading = Reading {
        unit: Tag("C"),
        raw: RawValue::new(&[0x80]).unwrap(),
        at: Embedded(FixedTime::new(1 << 30, 0).unwrap()),
    };
    let expected = hex("d2 a3 01 46c11a40000000 20 80 64756e6974 c66143");
    assert_eq!(to_slice(&reading, &mut [0; 30]).unwrap(), expected);
    assert_eq!(from_slice::<Reading>(expected).unwrap(), reading);
    assert_eq!(
        sequence::<Reading>(&[expected, &expected[1..]].concat()).map(Result::unwrap).count(),
        2
    );
}

#[test]
fn protocol_enums_work() {
    macro_rules! forms {
        ($(($($form:tt)*) $choose:ident $expected:literal;)*) => {$({
            #[cbor_enum($($form)*)]
            #[derive(Serialize, Deserialize, PartialEq, Debug)]
            enum Source<'a> {
                #[cbor($choose = 6)]
                Probe { a: &'a str },
            }
            let source = Source::Probe { a: "b" };
            assert_eq!(to_slice(&source, &mut [0; 9]).unwrap(), hex($expected));
            assert_eq!(support::decode::<Source>(Options::CDE, $expected), source);
        })*};
    }
    forms! {
        () key "a1 06 a1 6161 6162"; (array) key "82 06 6162"; (field = "t") key "a2 6161 6162 6174 06";
        (tags) tag "c6 a1 6161 6162";
    }
}

#[test]
fn errors_keep_their_kind_and_offset() {
    assert_eq!(fault::<[u8; 2]>(Options::CDE, "82 00 1805"), (NonShortestHead, 2));
    assert_eq!(fault::<[u8; 2]>(Options::CDE, "82 00 f5"), (TypeMismatch, 2));
    assert_eq!(fault::<[Tag<6, u8>; 1]>(Options::CDE, "81 c700"), (TypeMismatch, 1));
    assert_eq!(fault::<[FixedTime; 1]>(Options::CDE, "81 c100"), (OutOfRange, 1));
    assert_eq!(fault::<RawValue>(Options::GENERAL, "a2 0100 0100"), (DuplicateKey, 3));
    Options::GENERAL.validate(hex("bf 01 1805 02 9f fa3fc00000 ff ff")).unwrap();
}

fn reversed(count: u8) -> String {
    (0..count)
        .rev()
        .fold(format!("b8{count:02x}"), |map, key| format!("{map} 18{:02x} 00", key + 24))
}

#[test]
fn an_unsorted_map_of_up_to_64_entries_is_read() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct S {
        a: u8,
        b: u8,
    }
    assert_eq!(support::decode::<S>(Options::GENERAL, "a2 6162 02 6161 01"), S { a: 1, b: 2 });
    assert_eq!(
        support::decode::<S>(Options::LENIENT, "c6 bf 6162 02 00 9fff 6161 01 ff"),
        S { a: 1, b: 2 }
    );
    Options::GENERAL.validate(hex(&format!("a2 01 {0} 00 {0}", reversed(64)))).unwrap();
    let sorted = (24..200).fold("b8b0".to_owned(), |map, key| format!("{map} 18{key:02x} 1800"));
    Options::GENERAL.validate(hex(&sorted)).unwrap();
    assert_eq!(fault::<S>(Options::GENERAL, "a3 6162 02 6161 01 6162 03"), (DuplicateKey, 7));
    assert_eq!(
        fault::<RawValue>(Options::GENERAL, "bf 02 bf0000ff 01 00 02 00 ff"),
        (DuplicateKey, 8)
    );
}

#[cfg(not(feature = "alloc"))]
#[test]
fn a_check_that_needs_a_heap_is_an_error_that_says_so() {
    for (input, kind) in [
        (&*reversed(65), UnsortedKeys),
        ("a1 1801 00", NonShortestHead),
        ("7f6161ff", IndefiniteLength),
    ] {
        let error = Options::GENERAL.validate(hex(input)).unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.to_string().ends_with("that needs a heap: enable the `alloc` feature"));
    }
}

#[test]
fn a_tag_or_none_is_kept() {
    use serde_cbor_core::MaybeTag;

    let items = [Some(6), None].map(|number| MaybeTag { number, content: "a" });
    assert_eq!(to_slice(&items, &mut [0; 6]).unwrap(), hex("82 c66161 6161"));
    assert_eq!(from_slice::<[MaybeTag<&str>; 2]>(hex("82 c66161 6161")).unwrap(), items);
}

#[test]
fn a_missing_field_is_named() {
    let refusal = |input| from_slice::<Reading>(hex(input)).unwrap_err();
    for (input, name, message) in [
        ("a0", "unit", "missing field `unit` (byte 0)"),
        ("a1 64756e6974 c66143", "raw", "missing field `raw (key -1)` (byte 0)"),
    ] {
        let error = refusal(input);
        assert_eq!((error.kind(), error.missing_field()), (Custom, Some(name)));
        assert_eq!(error.to_string(), message);
    }
    let embedded = from_slice::<Embedded<Reading>>(hex("41 a0")).unwrap_err();
    assert_eq!(embedded.missing_field(), Some("unit"));
    assert_eq!(refusal("00").missing_field(), None);
    assert_eq!(refusal("").missing_field(), None);

    let words = if cfg!(feature = "alloc") { 1 } else { 7 };
    assert_eq!(size_of::<serde_cbor_core::Error>(), words * size_of::<usize>());
}

#[cfg(feature = "dag-cbor")]
mod dag {
    use cid::Cid;
    use serde_bytes::Bytes;

    use super::*;

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Node<'a> {
        weight: f32,
        #[serde(borrow)]
        raw: Tag<42, &'a Bytes>,
        to: Cid,
    }

    #[test]
    fn links_and_wide_floats_are_written_and_read() {
        let content = format!("00 01711220 {}", "07".repeat(32));
        let to = Cid::try_from(&hex(&content)[1..]).unwrap();
        let node = Node { weight: 1.5, raw: Tag(Bytes::new(hex(&content))), to };
        let link = format!("d82a 5825 {content}");
        let block =
            hex(&format!("a3 62746f {link} 63726177 {link} 66776569676874 fb3ff8000000000000"));
        for options in [Options::DAG_CBOR, Options::DRISL] {
            let mut buffer = vec![0; options.encoded_len(&node).unwrap()];
            assert_eq!(options.to_slice(&node, &mut buffer).unwrap(), block);
            assert_eq!(options.from_slice::<Node>(block).unwrap(), node);
            options.validate(block).unwrap();
        }
        let old = Options::DRISL.allow_long_numbers(true).allow_unsorted_maps(true);
        let block =
            format!("a3 66776569676874 f93e00 62746f d9002a 590025 {content} 63726177 {link}");
        assert_eq!(support::decode::<Node>(old, &block), node);
    }

    #[test]
    fn each_rule_holds_in_both_directions() {
        for options in [Options::DAG_CBOR, Options::DRISL.allow_unsorted_maps(true)] {
            for (input, offset) in [
                ("a1 00 00", 1),
                ("a2 6161 00 f6 00", 4),
                ("a2 f6 00 6161 00", 1),
                ("81 f7", 1),
                ("f9 3e00", 0),
                ("fb 8000000000000000", 0),
                ("fb 7ff0000000000000", 0),
                ("c2 49 010000000000000000", 0),
                ("c6 00", 0),
                ("d82a 41 00", 0),
            ] {
                assert_eq!(fault::<RawValue>(options, input), (Disallowed, offset), "{input}");
            }
            let keyed = |key| Item::Map(vec![(key, Item::Integer(0))], true);
            for item in [
                keyed(Item::Integer(0)),
                keyed(keyed(Item::Text("a".into()))),
                Item::Simple(23),
                Item::Float(f64::NAN),
                Item::Integer(1 << 64),
                Item::Tag(6, Box::new(Item::Integer(0))),
                Item::Tag(42, Box::new(Item::Bytes(vec![0]))),
            ] {
                assert_eq!(options.to_slice(&item, &mut [0; 20]).unwrap_err().kind(), Disallowed);
                assert_eq!(options.encoded_len(&item).unwrap_err().kind(), Disallowed);
            }
        }
    }
}

#[cfg(feature = "alloc")]
#[test]
fn with_a_heap_a_coercion_is_advised_at_every_optimization_level() {
    let error = serde_cbor_core::from_slice::<u8>(b"\xf9\x40\x00").unwrap_err();
    assert!(error.to_string().ends_with("Options::LENIENT reads a whole float as an integer"));
}

#[test]
fn lookups_indefinite_lengths_and_full_width_floats_need_no_heap() {
    const OPTIONS: Options = Options::CDE.allow_indefinite_lengths(true).full_width_floats(true);
    let value = serde_cbor_core::Indefinite(Entries(vec![("b", [1f32]), ("a", [2.0])]));
    let mut buffer = [0; 18];
    OPTIONS.to_slice(&value, &mut buffer).unwrap();
    assert_eq!(buffer, hex("bf 6161 81fa40000000 6162 81fa3f800000 ff"));
    let item: RawValue = OPTIONS.from_slice(&buffer).unwrap();
    assert_eq!(item.get("b").and_then(|array| array.get(0)).unwrap().as_bytes(), hex("fa3f800000"));

    let error = OPTIONS.to_slice(&Entries(vec![(1f32, 0)]), &mut buffer).unwrap_err();
    assert_eq!(error.kind(), Disallowed);
}

#[test]
fn a_choice_by_type_and_an_unknown_variant_borrow() {
    #[cbor_enum(types)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Item<'a> {
        #[cbor(type = "null")]
        Null,
        #[cbor(type = "bytes")]
        Bytes(#[serde(with = "serde_bytes")] &'a [u8]),
        #[cbor(type = "text")]
        Text(&'a str),
        Rest(#[serde(borrow)] Key<'a>),
    }
    #[cbor_enum(field = 1)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Key<'a> {
        #[cbor(key = 4)]
        Known,
        #[cbor(other)]
        Unknown(#[serde(borrow)] RawValue<'a>),
    }
    let unknown = |item| Item::Rest(Key::Unknown(RawValue::new(hex(item)).unwrap()));
    let items =
        [Item::Null, Item::Bytes(b"a"), Item::Text("a"), Item::Rest(Key::Known), unknown("a10105")];
    let bytes = hex("85 f6 4161 6161 a10104 a10105");
    assert_eq!(from_slice::<[Item; 5]>(bytes).unwrap(), items);
    assert_eq!(to_slice(&items[..], &mut [0; 12]).unwrap(), bytes);
    for claimed in ["a10104", "6161"] {
        assert_eq!(to_slice(&unknown(claimed), &mut [0; 12]).unwrap_err().kind(), Disallowed);
    }
}
