//! Each rule, through every way to read and to write.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use ipld_core::ipld::Ipld;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::{self, *};
use serde_cbor_core::{
    Embedded, Error, Integer, NonFinite, Options, RawValue, Serializer, Simple, Tag, Value, with,
};
use serde_cbor_core_derive::cbor_struct;

use super::{BOTH, DAG_CBOR, DRISL, bytes, cid, relaxed, spelled};
use crate::support::model::Entries;
use crate::support::{decode, fault, hex, place};
use crate::{GENERAL, Maybe, writes, writes_bytes};

#[derive(Deserialize, Debug)]
struct Skipping {}

#[derive(Deserialize, Debug)]
struct Flattening {
    #[serde(flatten)]
    _rest: Skipping,
}

/// What each way to read says of `item`, alone and in a map, with the offset that the item has there.
fn readings(options: Options, item: &[u8]) -> Vec<(Result<(), Error>, usize)> {
    let field = &[hex("a1 6176"), item].concat();
    let inside = &[hex("82 a1 6176"), item, &[0]].concat();
    vec![
        (options.validate(item), 0),
        (options.from_slice::<Value>(item).map(drop), 0),
        (options.from_slice::<Ipld>(item).map(drop), 0),
        (options.from_slice::<IgnoredAny>(item).map(drop), 0),
        (options.from_slice::<RawValue>(item).map(drop), 0),
        (options.from_reader::<_, Ipld>(item).map(drop), 0),
        (options.take_from_reader::<_, Value>(item).map(drop), 0),
        (options.sequence::<Value>(item).next().unwrap().map(drop), 0),
        (options.from_slice::<Skipping>(field).map(drop), 3),
        (options.from_slice::<Flattening>(field).map(drop), 3),
        (options.validate(inside), 4),
    ]
}

#[track_caller]
fn reads(options: Options, item: &str) {
    for (way, (outcome, _)) in readings(options, bytes(item)).into_iter().enumerate() {
        outcome.unwrap_or_else(|error| panic!("{item}, way {way}: {error}"));
    }
}

/// Checks that every way to read refuses `item` at `offset`, in words that name the rule.
#[track_caller]
fn unreadable(options: Options, item: &str, (kind, offset): (ErrorKind, usize), rule: &str) {
    for (way, (outcome, start)) in readings(options, bytes(item)).into_iter().enumerate() {
        let error = outcome.expect_err(&format!("{item}, way {way}"));
        assert_eq!(place(&error), (kind, start + offset), "{item}, way {way}: {error}");
        assert!(error.to_string().contains(rule), "{item}, way {way}: {error}");
    }
    let swallowed = options.from_slice::<[Maybe<bool>; 1]>(bytes(&format!("81 {item}")));
    assert_eq!(swallowed.unwrap_err().kind(), kind, "{item}");
}

/// Checks that every output refuses `value`, alone and inside others, in words that name the rule.
#[track_caller]
pub fn disallowed<T: Serialize>(options: Options, value: &T, rule: &str) {
    #[track_caller]
    fn each_output<T: Serialize>(options: Options, value: &T, rule: &str) {
        let mut vec = vec![7];
        let outcomes = [
            options.to_vec(value).map(drop),
            options.append_to_vec(value, &mut vec),
            options.to_slice(value, &mut [0; 400]).map(drop),
            options.to_writer(Vec::new(), value),
            options.encoded_len(value).map(drop),
            value.serialize(&mut Serializer::with_options(options)),
        ];
        for (output, outcome) in outcomes.into_iter().enumerate() {
            let error = outcome.expect_err(&format!("{rule}, output {output}"));
            assert!(error.kind() == Disallowed && error.to_string().contains(rule), "{error:?}");
        }
        assert_eq!(vec, [7]);
    }
    each_output(options, value, rule);
    each_output(options, &Entries(vec![("b", None), ("a", Some([value]))]), rule);
    each_output(options, &Embedded(value), rule);
}

/// Checks that `item` is valid CBOR, whose value `options` refuse in both directions.
#[track_caller]
fn excluded(options: Options, item: &str, offset: usize, rule: &str) {
    for options in [options, relaxed(options)] {
        unreadable(options, item, (Disallowed, offset), rule);
        disallowed(options, &GENERAL.from_slice::<Value>(bytes(item)).unwrap(), rule);
        disallowed(options, &RawValue::new(bytes(item)).unwrap(), rule);
        let error = options.canonicalize(bytes(item)).unwrap_err();
        assert_eq!(place(&error), (Disallowed, offset), "{item}");
        assert!(error.to_string().contains(rule), "{item}: {error}");
    }
}

#[track_caller]
fn allowed(options: Options, item: &str) {
    reads(options, item);
    let item = bytes(item);
    writes_bytes(options, &options.from_slice::<Value>(item).unwrap(), item);
    writes_bytes(options, &options.from_slice::<Ipld>(item).unwrap(), item);
    writes_bytes(options, &RawValue::new(item).unwrap(), item);
    assert_eq!(options.canonicalize(item).unwrap(), item);
}

#[track_caller]
fn pairs<T: Serialize + Deserialize<'static> + PartialEq + Debug>(value: T, item: &str) {
    for options in BOTH {
        writes(options, &value, &spelled(item));
        assert_eq!(decode::<T>(options, &spelled(item)), value);
    }
}

const TEXT_KEYS: &str = "keys must be text";

#[test]
fn keys_are_sorted_shortest_first() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct S {
        aa: u8,
        b: u8,
        a: u8,
    }
    let sorted = "a3 6161 03 6162 02 626161 01";
    pairs(S { aa: 1, b: 2, a: 3 }, sorted);
    pairs(BTreeMap::from([("aa", 1), ("b", 2), ("a", 3)]), sorted);
    for options in BOTH {
        allowed(options, "a3 60 00 6161 a0 626161 00");
        unreadable(options, "a2 626161 00 6162 00", (UnsortedKeys, 5), "must come before");
        for options in [options, relaxed(options)] {
            assert_eq!(fault::<Ipld>(options, "a2 6161 00 6161 00"), (DuplicateKey, 4));
            assert_eq!(fault::<Skipping>(options, "a2 6161 00 6161 00"), (DuplicateKey, 4));
            let repeated = Entries(vec![("a", 0), ("b", 0), ("a", 0)]);
            assert_eq!(crate::unwritable(options, &repeated), DuplicateKey);
        }
    }
}

#[test]
fn a_key_that_is_not_text_is_refused_wherever_it_sorts() {
    let before_text = ["00", "20", "40", "4161"];
    let after_text =
        ["80", "816161", "a0", "a1616100", "81a1616100", "LINK", "f4", "f6", "fb3ff199999999999a"];
    for options in BOTH {
        for key in before_text.into_iter().chain(after_text) {
            excluded(options, &format!("a1 {key} 00"), 1, TEXT_KEYS);
            excluded(options, &format!("a2 6161 00 {key} 00"), 4, TEXT_KEYS);
            excluded(options, &format!("a2 {key} 00 6161 00"), 1, TEXT_KEYS);
            for (outcome, _) in readings(options, bytes(&format!("a2 {key} 00 f5 00"))) {
                assert!(outcome.unwrap_err().to_string().contains(TEXT_KEYS));
            }
        }
    }
}

#[test]
fn types_whose_keys_are_not_text_are_refused() {
    #[cbor_struct]
    #[derive(Serialize, Deserialize, Debug)]
    struct Keyed {
        #[cbor(key = 1)]
        one: u8,
    }
    #[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug)]
    enum Name {
        A,
        B(u8),
    }
    for options in BOTH {
        disallowed(options, &Keyed { one: 0 }, TEXT_KEYS);
        disallowed(options, &BTreeMap::from([(1u8, 0)]), TEXT_KEYS);
        disallowed(options, &BTreeMap::from([(-1i64, 0)]), TEXT_KEYS);
        disallowed(options, &BTreeMap::from([(cid(), 0)]), TEXT_KEYS);
        disallowed(options, &BTreeMap::from([(Name::B(0), 0)]), TEXT_KEYS);
        disallowed(options, &BTreeMap::from([(Embedded("a"), 0)]), TEXT_KEYS);
        disallowed(options, &BTreeMap::from([(BTreeMap::from([("a", 0)]), 0)]), TEXT_KEYS);
        assert_eq!(fault::<Keyed>(options, "a1 01 00"), (Disallowed, 1));
        assert_eq!(fault::<Skipping>(options, "a1 01 00"), (Disallowed, 1));
        assert_eq!(fault::<Skipping>(options, "a1 f6 00"), (Disallowed, 1));
        assert_eq!(fault::<Flattening>(options, "a1 f6 00"), (Disallowed, 1));
        assert_eq!(fault::<BTreeMap<u8, u8>>(options, "a1 01 00"), (Disallowed, 1));
        assert_eq!(fault::<BTreeMap<bool, u8>>(options, "a1 f4 00"), (Disallowed, 1));
        assert_eq!(fault::<Name>(options, "a1 01 00"), (Disallowed, 1));
        writes(options, &Entries(vec![(format_args!("{}", 1), 0)]), "a1 6131 00");
    }
    pairs(BTreeMap::from([(Name::A, 0)]), "a1 6141 00");
    pairs(BTreeMap::from([('a', 0)]), "a1 6161 00");
    pairs(BTreeMap::from([(Some("a"), 0)]), "a1 6161 00");
}

#[test]
fn the_members_of_a_sorted_set_need_not_be_text() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(bound = "T: Ord + Serialize + serde::de::DeserializeOwned")]
    struct Set<T>(#[serde(with = "with::sorted_set")] BTreeSet<T>);

    pairs(Set([-1, 0, 24].into()), "83 00 1818 20");
    pairs(Set([cid()].into()), "81 LINK");
    for options in BOTH {
        assert_eq!(fault::<Set<i8>>(options, "82 20 00"), (UnsortedKeys, 2));
        assert_eq!(fault::<Set<bool>>(options, "82 f5 f4"), (UnsortedKeys, 2));
        assert_eq!(fault::<Set<i8>>(options, "82 00 00"), (DuplicateKey, 2));
    }
}

#[test]
fn integers_fit_a_head() {
    pairs(u128::from(u64::MAX), "1b ffffffffffffffff");
    pairs(-1i128 << 64, "3b ffffffffffffffff");
    pairs(Integer::from(-1i128 << 64), "3b ffffffffffffffff");
    pairs(Ipld::Integer(-1 << 64), "3b ffffffffffffffff");
    pairs(Ipld::Integer(i128::from(i64::MIN) - 1), "3b 8000000000000000");
    pairs(Ipld::Integer(u64::MAX.into()), "1b ffffffffffffffff");
    for options in BOTH {
        excluded(options, "c2 49 010000000000000000", 0, "no bignums");
        excluded(options, "c3 49 010000000000000000", 0, "no bignums");
        disallowed(options, &(1u128 << 64), "no bignums");
        disallowed(options, &((-1i128 << 64) - 1), "no bignums");
        disallowed(options, &Ipld::Integer(1 << 64), "no bignums");
        assert_eq!(fault::<u128>(options, "c2 49 010000000000000000"), (Disallowed, 0));
        // A small bignum has a tag, so it is not just a long form.
        unreadable(relaxed(options), "c2 41 01", (Disallowed, 0), "no bignums");
        assert_eq!(fault::<u8>(relaxed(options), "c2 41 01"), (Disallowed, 0));
        assert_eq!(options.canonicalize(hex("c2 41 01")).unwrap(), [1]);
    }
}

#[test]
fn the_only_simple_values_are_false_true_and_null() {
    for options in BOTH {
        allowed(options, "83 f4 f5 f6");
        for item in ["e0", "f3", "f7", "f820", "f8ff"] {
            excluded(options, item, 0, "no simple values");
            assert_eq!(fault::<Simple>(options, item), (Disallowed, 0));
            assert_eq!(fault::<Option<u8>>(options, item), (Disallowed, 0));
        }
        disallowed(options, &Simple::new(23).unwrap(), "no simple values");
    }
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Half(#[serde(with = "with::float16")] half::f16);

#[test]
fn every_float_has_eight_bytes() {
    pairs(0.0f64, "fb 0000000000000000");
    pairs(1.5f64, "fb 3ff8000000000000");
    pairs(1.1f64, "fb 3ff199999999999a");
    pairs(5e-324f64, "fb 0000000000000001");
    pairs(1.5f32, "fb 3ff8000000000000");
    pairs(0.1f32, "fb 3fb99999a0000000");
    pairs(Half(half::f16::ONE), "fb 3ff0000000000000");
    for options in BOTH {
        allowed(options, "82 fb3ff0000000000000 fb7fefffffffffffff");
        writes(options, &serde_json::json!([1.0, 1]), "82 fb3ff0000000000000 01");
        for (short, wide) in
            [("f9 3e00", "fb3ff8000000000000"), ("fa 3dcccccd", "fb3fb99999a0000000")]
        {
            unreadable(options, short, (Disallowed, 0), "eight bytes");
            disallowed(options, &RawValue::new(hex(short)).unwrap(), "eight bytes");
            assert_eq!(fault::<f32>(options, short), (Disallowed, 0));
            assert_eq!(fault::<f64>(options, short), (Disallowed, 0));
            assert_eq!(fault::<Half>(options, short), (Disallowed, 0));
            assert_eq!(options.canonicalize(hex(short)).unwrap(), hex(wide));
        }
        assert_eq!(fault::<f32>(options, "fb 3ff199999999999a"), (OutOfRange, 0));
        assert_eq!(fault::<f64>(options, "01"), (TypeMismatch, 0));
    }
}

#[test]
fn nan_and_the_infinities_are_refused() {
    const RULE: &str = "no NaN and no infinity";
    let items = "f97c00 f9fc00 f97e00 f97d00 fa7f800000 fa7fc00001 fb7ff0000000000000 \
        fbfff0000000000000 fb7ff8000000000000 fb7ff0000000000001 fbffffffffffffffff";
    for options in [DAG_CBOR, DRISL, DAG_CBOR.non_finite(NonFinite::Simple)] {
        for item in items.split(' ') {
            excluded(options, item, 0, RULE);
            assert_eq!(fault::<f32>(relaxed(options), item), (Disallowed, 0));
            assert_eq!(fault::<f64>(relaxed(options), item), (Disallowed, 0));
        }
        for float in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            disallowed(options, &float, RULE);
            disallowed(options, &f64::from(float), RULE);
            disallowed(options, &Half(half::f16::from_f32(float)), RULE);
        }
    }
}

#[test]
fn negative_zero_is_written_as_zero_or_refused_and_never_read() {
    const ZERO: &str = "fb 0000000000000000";
    writes(DAG_CBOR, &-0.0f64, ZERO);
    writes(DAG_CBOR, &-0.0f32, ZERO);
    writes(DAG_CBOR, &Value::Float(-0.0), ZERO);
    disallowed(DRISL, &-0.0f64, "no -0.0");
    disallowed(DRISL, &-0.0f32, "no -0.0");
    for item in ["f9 8000", "fa 80000000", "fb 8000000000000000"] {
        assert_eq!(DAG_CBOR.canonicalize(hex(item)).unwrap(), hex(ZERO));
        excluded(DRISL, item, 0, "no -0.0");
        disallowed(DAG_CBOR, &RawValue::new(hex(item)).unwrap(), "no -0.0");
        for options in [DAG_CBOR, relaxed(DAG_CBOR)] {
            unreadable(options, item, (Disallowed, 0), "no -0.0");
            assert_eq!(fault::<f32>(options, item), (Disallowed, 0));
            assert_eq!(fault::<f64>(options, item), (Disallowed, 0));
        }
    }
}

#[test]
fn the_only_tag_is_42() {
    #[derive(Serialize)]
    struct Epoch(#[serde(with = "with::epoch_time")] std::time::SystemTime);
    #[derive(Serialize)]
    struct Shorts(#[serde(with = "with::typed_array")] Vec<u16>);

    const RULE: &str = "no tag but 42";
    for options in BOTH {
        for item in ["c0 6161", "c1 00", "d818 4100", "d829 4100", "d9d9f7 00", "d92a00 LINK"] {
            excluded(options, item, 0, RULE);
        }
        disallowed(options, &Tag::<6, _>(0), RULE);
        disallowed(options, &ciborium::tag::Required::<_, 6>(0), RULE);
        disallowed(options, &Epoch(std::time::UNIX_EPOCH), RULE);
        disallowed(options, &Shorts(vec![1]), RULE);
        assert_eq!(fault::<Tag<6, u8>>(options, "c6 00"), (Disallowed, 0));
        assert_eq!(fault::<ciborium::Value>(options, "c6 00"), (Disallowed, 0));
        assert_eq!(fault::<cid::Cid>(options, "c6 00"), (Disallowed, 0));
    }
}

/// Tag 42 around the bytes `content`.
fn link(content: &str) -> String {
    let content = bytes(content).to_vec();
    format!("d82a {}", hex::encode(crate::support::model::Item::Bytes(content).cde()))
}

#[test]
fn a_link_is_a_zero_and_one_cid() {
    for options in BOTH {
        for content in ["00", "6100", "80", "f6", "LINK"] {
            excluded(options, &format!("d82a {content}"), 0, "must hold a byte string");
        }
        for content in ["", "01551220 DIGEST", "01 01551220 DIGEST"] {
            excluded(options, &link(content), 0, "must start with a zero");
        }
    }
    for cid in [
        "",
        "01",
        "0155",
        "015512",
        "01551220",
        "01551221 DIGEST",
        "01551220 DIGEST 00",
        "1220 DIGEST 00",
        "1220 00",
        "1221 DIGEST 00",
        // Versions 0 and 2 spelled out.
        "00701220 DIGEST",
        "02551220 DIGEST",
        // Varints that are padded, unfinished, or longer than nine bytes.
        "8100 551220 DIGEST",
        "01 d500 1220 DIGEST",
        "0155 9200 20 DIGEST",
        "015512 a000 DIGEST",
        "015512 80",
        "01 80808080808080808001 0000",
    ] {
        let item = link(&format!("00 {cid}"));
        excluded(DAG_CBOR, &item, 0, "one well-formed CID");
        excluded(DRISL, &item, 0, "DASL CIDs");
        assert_eq!(fault::<cid::Cid>(DAG_CBOR, &item), (Disallowed, 0));
    }
}

#[test]
fn drisl_takes_only_dasl_cids() {
    for prefix in ["01551220", "01711220", "01551e20", "01711e20"] {
        BOTH.into_iter()
            .for_each(|options| allowed(options, &link(&format!("00 {prefix} DIGEST"))));
    }
    for cid in [
        "1220 DIGEST",
        "01701220 DIGEST",
        "0171 a0e402 20 DIGEST",
        "01551340 DIGEST DIGEST",
        "01551201 00",
        "01550000",
        "01 ffffffffffffffff7f 0000",
    ] {
        let item = link(&format!("00 {cid}"));
        allowed(DAG_CBOR, &item);
        excluded(DRISL, &item, 0, "DASL CIDs");
        disallowed(DRISL, &cid::Cid::try_from(bytes(cid)).unwrap(), "DASL CIDs");
        assert_eq!(fault::<cid::Cid>(DRISL, &item), (Disallowed, 0));
    }
}

#[test]
fn each_switch_reads_its_own_historical_forms() {
    type Switch = fn(Options, bool) -> Options;
    let switches: [(&str, Switch); 3] = [
        ("allow_long_numbers", Options::allow_long_numbers),
        ("allow_unsorted_maps", Options::allow_unsorted_maps),
        ("allow_indefinite_lengths", Options::allow_indefinite_lengths),
    ];
    let cases = [
        (0, "1801", "01", (NonShortestHead, 0)),
        (0, "a1 780161 00", "a1 6161 00", (NonShortestHead, 1)),
        (0, "d9002a 5825 00 01551220 DIGEST", "LINK", (NonShortestHead, 0)),
        (0, "d82a 590025 00 01551220 DIGEST", "LINK", (NonShortestHead, 2)),
        (0, "f9 3e00", "fb 3ff8000000000000", (Disallowed, 0)),
        (0, "fa 3fc00000", "fb 3ff8000000000000", (Disallowed, 0)),
        (1, "a2 626161 LINK 6162 00", "a2 6162 00 626161 LINK", (UnsortedKeys, 45)),
        (2, "9f LINK ff", "81 LINK", (IndefiniteLength, 0)),
        (2, "a1 7f6161ff 00", "a1 6161 00", (IndefiniteLength, 1)),
        (2, "d82a 5f 4100 PLAIN ff", "LINK", (IndefiniteLength, 2)),
    ];
    for (options, (cure, old, today, fault)) in
        BOTH.into_iter().flat_map(|options| cases.map(|case| (options, case)))
    {
        for (index, (_, switch)) in switches.into_iter().enumerate() {
            let options = switch(options, true);
            assert_eq!(options.canonicalize(bytes(old)).unwrap(), bytes(today));
            assert!(options.to_vec(&RawValue::new(bytes(old)).unwrap()).is_err());
            if index == cure {
                reads(options, old);
                writes_bytes(options, &decode::<Ipld>(options, &spelled(old)), bytes(today));
                writes_bytes(options, &decode::<Value>(options, &spelled(old)), bytes(today));
            } else {
                unreadable(options, old, fault, switches[cure].0);
            }
        }
        if today == "LINK" {
            assert_eq!(decode::<cid::Cid>(relaxed(options), &spelled(old)), cid());
        }
    }
    assert_eq!(decode::<(f32, f64)>(relaxed(DRISL), "82 f93e00 fa3fc00000"), (1.5, 1.5));
    assert_eq!(fault::<Ipld>(relaxed(DRISL), "a2 6161 00 780161 00"), (DuplicateKey, 4));
}

#[test]
fn a_block_is_one_item() {
    for options in BOTH {
        assert_eq!(fault::<Ipld>(options, "00 00"), (TrailingBytes, 1));
        let link = bytes("LINK");
        for end in 0..link.len() {
            let cut = &link[..end];
            assert_eq!(options.validate(cut).unwrap_err().kind(), UnexpectedEnd);
            assert_eq!(options.from_slice::<cid::Cid>(cut).unwrap_err().kind(), UnexpectedEnd);
            assert_eq!(options.from_slice::<Ipld>(cut).unwrap_err().kind(), UnexpectedEnd);
            let full = options.to_slice(&cid(), &mut vec![0; end]).unwrap_err();
            assert_eq!(full.kind(), BufferFull);
        }
    }
}

#[test]
fn a_link_takes_a_level_of_depth_in_both_directions() {
    let (enough, short) = (DAG_CBOR.max_depth(2), DAG_CBOR.max_depth(1));
    let item = bytes("81 LINK");
    writes_bytes(enough, &[cid()], item);
    assert_eq!(enough.from_slice::<[cid::Cid; 1]>(item).unwrap(), [cid()]);
    assert_eq!(crate::unwritable(short, &[cid()]), DepthLimit);
    for outcome in [
        short.validate(item),
        short.canonicalize(item).map(drop),
        short.from_slice::<[cid::Cid; 1]>(item).map(drop),
        short.from_slice::<Ipld>(item).map(drop),
        short.from_slice::<Value>(item).map(drop),
        short.from_slice::<Flattening>(bytes("a1 6176 LINK")).map(drop),
    ] {
        assert_eq!(outcome.unwrap_err().kind(), DepthLimit);
    }
}
