//! `Received`: a value with the bytes that it came from.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::stream::Reader;
use serde_cbor_core::{Embedded, Options, RawValue, Received, Tag, Value, to_vec_cde, with};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::corpora::each_row;
use crate::support::model::{Entries, items};
use crate::support::{Random, decode, fault, hex, place, refusal};
use crate::{CDE, GENERAL, LENIENT, Maybe, presets, unwritable, writes, writes_bytes};

#[path = "../support/kept.rs"]
pub mod kept;

fn received(text: &str) -> Received<Value> {
    decode(GENERAL, text)
}

#[derive(Serialize)]
pub struct Set<T: Serialize>(#[serde(with = "with::sorted_set")] pub BTreeSet<T>);

#[test]
fn it_is_written_exactly_under_the_options_that_would_read_it() {
    let random = &mut Random(5);
    for item in items(5, 300) {
        for input in [item.cde(), item.unsorted(), item.length_first(), item.sloppy(random)] {
            assert!(kept::passes_on(GENERAL, GENERAL, &input));
            assert_eq!(kept::passes_on(GENERAL, CDE, &input), input == item.cde());
            for options in presets() {
                kept::passes_on(GENERAL, options, &input);
            }
            let value: Received<Value> = GENERAL.from_slice(&input).unwrap();
            let expected = [hex("a2 00"), &input, &[1], &input].concat();
            writes_bytes(GENERAL, &Entries(vec![(1, &value), (0, &value)]), &expected);
        }
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_valid_row_comes_out_byte_for_byte_and_under_cde_only_the_cde_rows() {
    each_row(|row| {
        let (general, cde) = (GENERAL.max_depth(600), CDE.max_depth(600));
        let (is_valid, is_cde) = (row.verdict.ends_with("cde"), row.verdict == "cde");
        assert_eq!(kept::passes_on(general, general, row.bytes), is_valid, "{}", row.name);
        assert_eq!(kept::passes_on(general, cde, row.bytes), is_cde, "{}", row.name);
        assert_eq!(kept::passes_on(cde, cde, row.bytes), is_cde, "{}", row.name);
    });
}

#[test]
fn the_error_names_options_that_write_it() {
    for (input, kind, switched) in [
        ("1805", NonShortestHead, CDE.allow_long_numbers(true)),
        ("fa3fc00000", NonShortestFloat, CDE.full_width_floats(true)),
        ("9fff", IndefiniteLength, CDE.allow_indefinite_lengths(true)),
        ("a2 0100 0000", UnsortedKeys, Options::ORDINARY),
    ] {
        let value = [received(input)];
        assert_eq!(unwritable(CDE, &value), kind);
        let error = to_vec_cde(&value).unwrap_err();
        assert_eq!(error.path(), Some("[0]"));
        assert!(error.to_string().contains("Options::GENERAL writes it"), "{error}");
        writes(GENERAL, &value, &format!("81 {input}"));
        writes(switched, &value, &format!("81 {input}"));
    }
    assert_eq!(unwritable(Options::ORDINARY, &received("f97e01")), Disallowed);
    assert_eq!(unwritable(GENERAL.max_depth(2), &[received("8180")]), DepthLimit);
    assert_eq!(unwritable(GENERAL, &Tag::<0, _>(received("01"))), InvalidTagContent);
}

#[test]
#[cfg(feature = "dag-cbor")]
fn under_dag_cbor_the_error_names_the_switch() {
    const DAG: Options = Options::DAG_CBOR;
    for (input, name, switched) in [
        ("f93e00", "allow_long_numbers writes", DAG.allow_long_numbers(true)),
        ("9fff", "allow_indefinite_lengths writes", DAG.allow_indefinite_lengths(true)),
        ("a2 616200 616100", "allow_unsorted_maps writes", DAG.allow_unsorted_maps(true)),
    ] {
        assert!(DAG.to_vec(&received(input)).unwrap_err().to_string().contains(name));
        writes(switched, &received(input), input);
    }
    writes(DAG, &Tag::<42, _>(received("45 0001550000")), "d82a 45 0001550000");
    assert_eq!(unwritable(DAG, &Entries(vec![(received("01"), 0)])), Disallowed);
}

#[test]
fn a_raw_value_keeps_its_rule_and_its_error_names_received() {
    let error = GENERAL.to_vec(&RawValue::new(hex("1805")).unwrap()).unwrap_err();
    assert_eq!(error.kind(), NonShortestHead);
    assert!(error.to_string().contains("Received"), "{error}");
}

#[test]
fn a_key_or_a_member_is_written_only_in_its_deterministic_form() {
    for options in [CDE, GENERAL, Options::ORDINARY] {
        for input in ["1805", "9fff", "a2 0100 0000", "81 fa3fc00000"] {
            let key = received(input);
            assert_eq!(unwritable(options, &Entries(vec![(&key, 0)])), Disallowed);
            assert_eq!(
                options.encoded_len(&Entries(vec![(&key, 0)])).unwrap_err().kind(),
                Disallowed
            );
            let nested = (&key, Entries(vec![([1], 0)]));
            assert_eq!(unwritable(options, &Entries(vec![(nested, 0)])), Disallowed);
            assert_eq!(unwritable(options, &Set([key].into())), Disallowed);
        }
    }
    let (five, long) = (received("05"), received("1805"));
    writes(
        GENERAL,
        &Entries(vec![(received("8100"), &long), (five.clone(), &long)]),
        "a2 05 1805 8100 1805",
    );
    assert_eq!(unwritable(GENERAL, &Entries(vec![(&five, 0), (&five, 1)])), DuplicateKey);
    // A byte string has one form, whatever it holds.
    writes(GENERAL, &Set([Embedded(long.clone())].into()), "81 42 1805");
    assert_eq!(unwritable(CDE, &Set([Embedded(long)].into())), NonShortestHead);

    let read: BTreeMap<Received<u8>, u8> = decode(GENERAL, "a1 1805 00");
    assert_eq!(read.keys().next().unwrap().as_bytes(), hex("1805"));
    assert_eq!(fault::<BTreeMap<Received<u8>, u8>>(GENERAL, "a2 1805 00 05 00"), (DuplicateKey, 4));
}

#[test]
fn it_is_compared_by_its_bytes() {
    let (short, long) = (received("05"), received("1805"));
    assert!(*short == *long && short != long && short < long && short == received("05"));
    assert_eq!(HashSet::from([short.clone(), short, long]).len(), 2);
}

#[test]
fn a_sender_makes_one_from_a_value_or_from_bytes() {
    let entries = || Entries(vec![(2, 0), (1, 0)]);
    assert_eq!(Received::from_value(entries(), CDE).unwrap().as_bytes(), hex("a2 0100 0200"));
    let ordinary = Received::from_value(entries(), Options::ORDINARY).unwrap();
    assert_eq!(ordinary.as_bytes(), hex("a2 0200 0100"));
    assert_eq!(ordinary.into_inner().0, entries().0);

    let made = |text, options| Received::<u8>::from_bytes(hex(text), options);
    assert_eq!(made("1805", GENERAL).unwrap(), decode(GENERAL, "1805"));
    let faults = ["1805", "05 00", "", "60"].map(|text| place(&made(text, CDE).unwrap_err()));
    assert_eq!(
        faults,
        [(NonShortestHead, 0), (TrailingBytes, 1), (UnexpectedEnd, 0), (TypeMismatch, 0)]
    );
}

#[test]
fn it_works_inside_and_around_tags_and_embedded_items() {
    type Nest<'a> = Received<Tag<24, Received<Embedded<Received<(&'a str, Received<u8>)>>>>>;
    const INPUT: &str = "d90018 5806 9f 6161 1805 ff";
    let nest: Nest<'_> = decode(GENERAL, INPUT);
    let pair = &nest.0.0;
    assert_eq!((nest.0.as_bytes(), pair.as_bytes()), (&hex(INPUT)[3..], &hex(INPUT)[5..]));
    assert_eq!((pair.0, *pair.1, pair.1.as_bytes()), ("a", 5, hex("1805")));
    writes(GENERAL, &nest, INPUT);
    writes(GENERAL, &Tag::<24, _>(Embedded(pair)), "d818 46 9f 6161 1805 ff");
    assert_eq!(unwritable(CDE, &Embedded(pair)), IndefiniteLength);

    let chunked: Embedded<Received<u8>> = decode(GENERAL, "5f 4118 4105 ff");
    assert_eq!(chunked.0.as_bytes(), hex("1805"));
}

#[test]
fn it_works_inside_and_around_protocol_types() {
    #[cbor_struct]
    #[derive(Serialize, Deserialize)]
    struct Body {
        #[cbor(key = 0)]
        fee: Received<u8>,
        #[cbor(key = 1)]
        kind: Received<Kind>,
    }
    #[cbor_enum(field = 1)]
    #[derive(Serialize, Deserialize)]
    enum Kind {
        #[cbor(key = 5)]
        Stake {
            #[cbor(key = 0)]
            amount: Received<u8>,
        },
    }
    #[cbor_struct(array)]
    #[derive(Serialize, Deserialize)]
    struct Transaction {
        body: Received<Body>,
        witnesses: Vec<u8>,
    }

    const BODY: &str = "bf 01 a2 00 1807 01 05 00 1802 ff";
    let mut transaction: Transaction = decode(GENERAL, &format!("82 {BODY} 80"));
    let Kind::Stake { amount } = &*transaction.body.kind;
    assert_eq!((**amount, amount.as_bytes()), (7, hex("1807")));
    writes(GENERAL, &*transaction.body.kind, "a2 00 1807 01 05");
    writes(GENERAL, &*transaction.body, "a2 00 1802 01 a2 00 1807 01 05");
    transaction.witnesses.push(9);
    writes(GENERAL, &transaction, &format!("82 {BODY} 8109"));
}

#[test]
fn it_is_read_from_readers() {
    let input = hex("9f 1805 ff 1806");
    let mut reader = Reader::with_options(std::io::BufReader::with_capacity(1, input), GENERAL);
    let read: Vec<Received<Value>> = reader.items().map(Result::unwrap).collect();
    assert_eq!(read.iter().map(Received::as_bytes).collect::<Vec<_>>(), [&input[..4], &input[4..]]);
    assert_eq!(GENERAL.from_reader::<_, Received<Value>>(&input[..4]).unwrap(), read[0]);
    assert_eq!(GENERAL.take_from_reader::<_, Received<Value>>(input).unwrap(), read[0]);
}

#[test]
fn its_value_is_read_as_it_would_be_alone() {
    let error = refusal::<Vec<Received<Vec<u8>>>>(CDE, "82 80 82 00 60");
    assert_eq!((place(&error), error.path()), ((TypeMismatch, 4), Some("[1][1]")));
    assert_eq!(decode::<Option<Received<u8>>>(CDE, "f6"), None);

    let coerced: Received<f64> = decode(LENIENT, "c6 04");
    assert_eq!((*coerced, coerced.as_bytes()), (4.0, hex("c6 04")));
    let packed: Received<Vec<u8>> = decode(LENIENT, "42 0102");
    assert_eq!((&packed[..], packed.as_bytes()), (&[1, 2][..], hex("42 0102")));
    assert_eq!(fault::<Vec<Received<u8>>>(LENIENT, "42 0102"), (TypeMismatch, 0));
    assert_eq!(fault::<Vec<Received<u16>>>(LENIENT, "d841 42 0102").0, TypeMismatch);
}

#[test]
fn a_swallowed_error_leaves_the_whole_item_or_none() {
    let (first, second): (Received<Maybe<Vec<ByteBuf>>>, u8) = decode(CDE, "82 82 00 40 07");
    assert_eq!((first.as_bytes(), &first.0, second), (hex("82 00 40"), &None, 7));

    let mut deserializer = serde_cbor_core::Deserializer::from_slice(hex("82 1800 00"));
    let error = Received::<Maybe<Vec<u8>>>::deserialize(&mut deserializer).unwrap_err();
    assert_eq!(place(&error), (NonShortestHead, 1));
}

#[test]
fn a_type_that_contains_itself_without_reading_is_stopped() {
    #[derive(Deserialize, Debug)]
    #[serde(transparent)]
    struct Endless(#[allow(dead_code)] Received<Box<Endless>>);

    assert_eq!(fault::<Endless>(CDE, "00"), (DepthLimit, 0));
}
