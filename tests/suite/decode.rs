use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::net::Ipv4Addr;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{
    Error, Value, canonicalize, from_reader, from_slice, from_slice_exact, take_from_slice,
    validate,
};

use crate::support::model::items;
use crate::support::{Random, decode, fault, hex, place, refusal, rows};
use crate::{CDE, GENERAL, presets};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct P {
    x: u8,
}

#[derive(Deserialize, PartialEq, Debug)]
enum E {
    U,
    N(u8),
}

#[test]
fn the_drafts_rejections_have_their_kind_and_offset() {
    let table: Vec<_> = rows(include_str!("../data/rejections.tsv")).collect();
    assert_eq!(table.len(), 21);
    for row in table {
        let bytes = hex(row[0]);
        let errors = [
            validate(bytes).unwrap_err(),
            refusal::<Value>(CDE, row[0]),
            refusal::<IgnoredAny>(CDE, row[0]),
        ];
        for (kind, offset) in errors.iter().map(place) {
            assert_eq!([format!("{kind:?}"), offset.to_string()], row[1..3], "{}", row[0]);
        }
        assert_eq!(canonicalize(bytes).map(hex::encode).unwrap_or_default(), row[3]);
    }
}

#[test]
fn messages_say_what_where_and_the_remedy() {
    let messages = [
        (
            refusal::<Value>(CDE, "a2 6162 00 6161 01"),
            "map key \"a\" must come before \"b\" (byte 4); Options::GENERAL reads non-deterministic CBOR",
        ),
        (
            refusal::<Value>(CDE, "a1 20 81 1805"),
            "a head is longer than needed (byte 3, in [-1][0]); Options::GENERAL reads non-deterministic CBOR",
        ),
        (
            refusal::<f64>(CDE, "04"),
            "expected f64, found the integer 4 (byte 0); Options::LENIENT reads an integer as a float",
        ),
        (
            refusal::<Vec<u8>>(CDE, "42 c8c9"),
            "expected a sequence, found a byte string (byte 0); a byte string needs serde_bytes, or Options::LENIENT",
        ),
        (
            refusal::<P>(CDE, "a1 6178 190100"),
            "the integer 256 does not fit u8 exactly (byte 3, in x)",
        ),
        (refusal::<P>(CDE, "a0"), "missing field `x` (byte 0)"),
        (
            refusal::<E>(CDE, "62 1b0a"),
            "unknown variant \"\\u001b\\n\", expected `U` or `N` (byte 0)",
        ),
        (
            refusal::<bool>(CDE, "f5 00"),
            "bytes follow the item (byte 1); take_from_slice and sequence read one item of several",
        ),
    ];
    for (error, message) in messages {
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn text_from_the_input_is_cut_short() {
    let long = format!("792710{}", "0a".repeat(10_000));
    for error in [
        refusal::<E>(CDE, &long),
        refusal::<u8>(CDE, &long),
        refusal::<Value>(CDE, &format!("a1{long}1800")),
    ] {
        assert!(error.to_string().len() < 250 && !error.to_string().contains('\n'), "{error}");
    }
}

#[test]
fn the_error_is_small_and_converts() {
    fn is_shareable<T: Send + Sync + std::error::Error + 'static>(_: &T) -> bool {
        size_of::<T>() == size_of::<usize>()
    }
    let error: Error = refusal::<u8>(CDE, "18");
    assert!(is_shareable(&error));
    assert_eq!(std::io::Error::from(error).kind(), std::io::ErrorKind::UnexpectedEof);
    assert_eq!(
        std::io::Error::from(refusal::<u8>(CDE, "f5")).kind(),
        std::io::ErrorKind::InvalidData
    );
}

#[test]
fn repeated_keys_are_compared_by_their_shortest_form() {
    assert_eq!(fault::<BTreeMap<u8, bool>>(CDE, "a2 07 f4 07 f5"), (DuplicateKey, 3));
    for (input, offset) in [
        ("a2 07 f4 1807 f5", 3),
        ("a3 02 00 01 00 c24102 00", 5),
        ("a2 6161 00 7f6161ff 00", 4),
        ("a2 a201000200 00 a202000100 00", 7),
    ] {
        assert_eq!(fault::<Value>(GENERAL, input), (DuplicateKey, offset));
        assert_eq!(place(&GENERAL.validate(hex(input)).unwrap_err()), (DuplicateKey, offset));
        assert_eq!(place(&canonicalize(hex(input)).unwrap_err()), (DuplicateKey, offset));
    }
    assert_eq!(fault::<P>(GENERAL, "a3 6178 01 6161 00 6178 02"), (DuplicateKey, 7));
    assert_eq!(decode::<BTreeMap<Value, u8>>(CDE, "a3 00 00 f90000 00 f98000 00").len(), 3);
}

#[test]
fn skipped_fields_are_checked() {
    #[derive(Deserialize, Debug)]
    struct S {
        #[allow(dead_code)]
        a: u8,
    }
    assert_eq!(fault::<S>(CDE, "a2 6161 01 6162 1805"), (NonShortestHead, 6));
    for (field, kind, offset) in [
        ("62c0ae", InvalidUtf8, 6),
        ("a2 6000 6000", DuplicateKey, 9),
        ("c000", InvalidTagContent, 6),
        ("fc", Malformed, 6),
    ] {
        for options in presets() {
            let is_excluded = crate::is_dag(options) && kind == InvalidTagContent;
            let kind = if is_excluded { Disallowed } else { kind };
            assert_eq!(fault::<S>(options, &format!("a2 6161 01 6162 {field}")), (kind, offset));
        }
    }
}

#[test]
fn each_type_takes_only_its_own_initial_bytes() {
    /// The initial bytes whose smallest item `T` reads.
    fn accepted<T: DeserializeOwned + Debug>() -> Vec<u8> {
        let accepts = |&initial: &u8| {
            let input =
                [&[initial][..], &[0x1f, 0x31, 0x31, 0x31, 0x31, 0x31, 0x31, 0x31], &[0x31; 40]]
                    .concat();
            let result = take_from_slice::<T>(&input);
            let is_valid = take_from_slice::<IgnoredAny>(&input).is_ok();
            assert!(result.as_ref().map_or_else(|error| error.offset().is_some(), |_| is_valid));
            result.is_ok()
        };
        (0..=255).filter(accepts).collect()
    }
    assert_eq!(accepted::<bool>(), [0xf4, 0xf5]);
    assert_eq!(accepted::<()>(), [0xf6]);
    assert_eq!(accepted::<u8>(), Vec::from_iter(0..=0x18));
    assert_eq!(accepted::<u64>(), Vec::from_iter(0..=0x1b));
    assert_eq!(accepted::<i128>(), Vec::from_iter((0..=0x1b).chain(0x20..=0x3b)));
    assert_eq!(accepted::<f32>(), [0xf9, 0xfa]);
    assert_eq!(accepted::<f64>(), [0xf9, 0xfa, 0xfb]);
    assert_eq!(accepted::<char>(), [0x61]);
    assert_eq!(accepted::<String>(), Vec::from_iter(0x60..=0x78));
    assert_eq!(accepted::<ByteBuf>(), Vec::from_iter(0x40..=0x58));
    assert_eq!(accepted::<Vec<i8>>(), [0x80, 0x98]);
    assert_eq!(accepted::<BTreeMap<i8, i8>>(), [0xa0]);
    assert_eq!(accepted::<Option<bool>>(), [0xf4, 0xf5, 0xf6]);
    assert_eq!((accepted::<P>(), accepted::<E>()), (vec![], vec![]));
}

#[test]
fn other_shapes_are_refused() {
    assert_eq!(fault::<P>(CDE, "81 05"), (TypeMismatch, 0));
    assert_eq!(fault::<Vec<String>>(CDE, "81 00"), (TypeMismatch, 1));
    assert_eq!(fault::<u8>(CDE, "d9 03e8 05"), (TypeMismatch, 0));
    assert_eq!(fault::<u8>(CDE, "20"), (OutOfRange, 0));
    assert_eq!(fault::<i128>(CDE, &format!("c250{}", "ff".repeat(16))), (OutOfRange, 0));
    assert_eq!(fault::<f32>(CDE, "fb 3fd3333333333333"), (OutOfRange, 0));
    assert_eq!(fault::<(u8,)>(CDE, "82 01 02"), (LengthMismatch, 0));
    assert_eq!(fault::<(u8,)>(GENERAL, "9f 01 02 ff"), (LengthMismatch, 0));
    assert_eq!(fault::<(u8, u8)>(CDE, "81 01"), (LengthMismatch, 0));
    assert_eq!(fault::<E>(CDE, "a1 6155 f6"), (TypeMismatch, 0));
    assert_eq!(fault::<E>(CDE, "614e"), (TypeMismatch, 0));
    assert_eq!(fault::<E>(CDE, "a1 01 05"), (TypeMismatch, 1));
    assert_eq!(fault::<E>(CDE, "a2 614e 01 6155 f6"), (LengthMismatch, 0));
    assert_eq!(fault::<E>(GENERAL, "bf 614e 01 6155 f6 ff"), (LengthMismatch, 0));
    assert_eq!(decode::<E>(GENERAL, "bf 7f614eff 01 ff"), E::N(1));

    #[derive(Deserialize, Debug)]
    #[serde(tag = "t")]
    enum Internal {
        A,
    }
    assert_eq!(fault::<Internal>(CDE, "a1 6174 00"), (TypeMismatch, 3));
}

#[test]
fn a_key_that_is_not_text_matches_no_field() {
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    struct Closed {
        #[allow(dead_code)]
        x: u8,
    }
    for key in ["00", "4178", "8100", "c66178", "f6"] {
        assert_eq!(decode::<P>(GENERAL, &format!("a2 {key} 09 6178 01")), P { x: 1 });
        assert_eq!(
            refusal::<P>(CDE, &format!("a1 {key} 09")).to_string(),
            "missing field `x` (byte 0)"
        );
        assert_eq!(fault::<Closed>(GENERAL, &format!("a2 {key} 09 6178 01")), (Custom, 1));
    }
}

#[test]
fn flatten_keeps_scalar_keys_and_refuses_the_others() {
    #[derive(Deserialize, Debug)]
    struct Flat {
        #[serde(flatten)]
        rest: HashMap<Value, u8>,
    }
    assert_eq!(decode::<Flat>(CDE, "a5 00 00 20 00 4161 00 6161 00 f5 00").rest.len(), 5);
    for key in ["80", "a0", "c600", "f7", "3bffffffffffffffff"] {
        assert_eq!(fault::<Flat>(CDE, &format!("a1 {key} 00")), (TypeMismatch, 1));
    }
}

#[test]
fn values_at_the_edges_decode() {
    assert_eq!(decode::<i128>(CDE, "3b c000000000000000"), -13835058055282163713);
    assert_eq!(decode::<f64>(CDE, "f9 4400"), 4.0);
    assert_eq!(decode::<f32>(CDE, "fa7f800001").to_bits(), 0x7f80_0001);
    assert_eq!(decode::<f64>(CDE, "f97dff").to_bits(), 0x7ff7_fc00_0000_0000);
    assert_eq!(decode::<u8>(GENERAL, "c2 42 0007"), 7);
    assert_eq!(take_from_slice::<bool>(hex("f5 ff")).unwrap(), (true, hex("ff")));
}

#[test]
fn strings_are_borrowed() {
    #[derive(Deserialize)]
    struct S<'a> {
        b: &'a [u8],
        s: &'a str,
    }
    let input = hex("a2 6162 4101 6173 626f6b");
    let value: S = from_slice(input).unwrap();
    assert!(std::ptr::eq(value.b, &input[4..5]) && std::ptr::eq(value.s.as_bytes(), &input[8..]));
}

#[test]
fn errors_have_the_offset_and_the_path_of_their_item() {
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    struct O<T> {
        v: Vec<T>,
    }
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    struct I {
        n: u8,
    }
    let error = refusal::<O<I>>(CDE, "a1 6176 82 a1616e01 a1616e6178");
    assert_eq!((place(&error), error.path()), ((TypeMismatch, 11), Some("v[1].n")));
    let error = refusal::<O<std::num::NonZeroU8>>(CDE, "a1 6176 82 01 00");
    assert_eq!((place(&error), error.path()), ((OutOfRange, 5), Some("v[1]")));
    let error = refusal::<O<E>>(CDE, "a1 6176 81 a1 614e f5");
    assert_eq!((place(&error), error.path()), ((TypeMismatch, 7), Some("v[0].N")));
    assert_eq!(validate(hex("a1 63612062 81 f818")).unwrap_err().path(), Some("[\"a b\"][0]"));
}

#[test]
fn every_prefix_ends_unexpectedly() {
    let mut random = Random(3);
    for item in items(3, 400) {
        let bytes = item.sloppy(&mut random);
        for length in (0..bytes.len()).step_by(1 + bytes.len() / 60) {
            let prefix = &bytes[..length];
            let errors = [
                GENERAL.validate(prefix).err(),
                GENERAL.from_slice::<Value>(prefix).err(),
                canonicalize(prefix).err(),
            ];
            assert_eq!(errors.map(|error| place(&error.unwrap())), [(UnexpectedEnd, length); 3]);
        }
    }
}

#[test]
fn deep_nesting_is_an_error_on_every_path() {
    for opening in ["c6", "81", "a100", "a1"] {
        let input = format!("{}00", opening.repeat(100_000));
        let offset = 256 * opening.len() / 2;
        assert_eq!(place(&validate(hex(&input)).unwrap_err()), (DepthLimit, offset));
        assert_eq!(place(&canonicalize(hex(&input)).unwrap_err()), (DepthLimit, offset));
        assert_eq!(
            place(&serde_cbor_core::diag::to_string(hex(&input)).unwrap_err()),
            (DepthLimit, offset)
        );
        assert_eq!(fault::<Value>(CDE, &input), (DepthLimit, offset));
    }
}

#[test]
fn exact_decoding_refuses_what_the_type_would_not_write() {
    assert_eq!(from_slice_exact::<P>(hex("a1 6178 01")).unwrap(), P { x: 1 });
    assert_eq!(
        place(&from_slice_exact::<Vec<P>>(hex("82 a1617801 a2 6178 01 6179 02")).unwrap_err()),
        (NotExact, 5)
    );
}

#[test]
fn an_inexact_item_has_a_path_and_a_reordered_set_its_own_remedy() {
    let unknown = from_slice_exact::<Vec<P>>(hex("82 a1617801 a2 6178 01 6179 02")).unwrap_err();
    assert_eq!(unknown.path(), Some("[1]"));
    assert!(unknown.to_string().contains("from_slice accepts"), "{unknown}");

    type Sets = std::collections::BTreeMap<char, std::collections::BTreeSet<u8>>;
    let reordered = from_slice_exact::<Sets>(hex("a1 6172 83 01 03 02")).unwrap_err();
    assert_eq!((place(&reordered), reordered.path()), ((NotExact, 5), Some("r[1]")));
    assert!(reordered.to_string().ends_with("a set needs with::sorted_set"), "{reordered}");
}

#[test]
fn a_fallback_may_follow_a_wrong_type_but_not_a_broken_rule() {
    #[derive(PartialEq, Debug)]
    struct OrDefault(Vec<u8>);
    impl<'de> Deserialize<'de> for OrDefault {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(Vec::deserialize(deserializer).unwrap_or_default()))
        }
    }
    let items = decode::<Vec<OrDefault>>(CDE, "83 6161 a10102 8107");
    assert_eq!(items, [OrDefault(vec![]), OrDefault(vec![]), OrDefault(vec![7])]);
    for input in ["82 81 1805", "81 a2 02 00 01 00", "9b ffffffffffffffff", "9f"] {
        assert!(
            GENERAL
                .allow_long_numbers(false)
                .allow_unsorted_maps(false)
                .from_slice::<Vec<OrDefault>>(hex(input))
                .is_err(),
            "{input}"
        );
    }
}

#[test]
fn human_readable_lets_an_address_through_serdes_buffer() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Host {
        A(Ipv4Addr),
    }
    let (host, options) = (Host::A(Ipv4Addr::new(1, 2, 3, 4)), CDE.human_readable(true));
    assert_eq!(options.from_slice::<Host>(&options.to_vec(&host).unwrap()).unwrap(), host);
    assert!(CDE.from_slice::<Host>(&CDE.to_vec(&host).unwrap()).is_err());
}

#[test]
fn a_reader_gives_what_a_slice_does() {
    assert_eq!(from_reader::<_, P>(hex("a1 6178 01")).unwrap(), P { x: 1 });
    for input in ["", "a1 6178", "a1 6178 01 00", "a1 6178 1801", "a1 6178 fc", "81 01"] {
        assert_eq!(place(&from_reader::<_, P>(hex(input)).unwrap_err()), fault::<P>(CDE, input));
    }
    assert_eq!(CDE.max_item_size(4).from_reader::<_, P>(hex("a1 6178 01")).unwrap(), P { x: 1 });
    assert_eq!(
        place(&CDE.max_item_size(3).from_reader::<_, P>(hex("a1 6178 01")).unwrap_err()),
        (SizeLimit, 0)
    );
}

#[test]
fn the_deserializer_works_under_other_crates() {
    let mut deserializer = serde_cbor_core::Deserializer::from_slice(hex("81 a1 6178 f5"));
    let error = serde_path_to_error::deserialize::<_, Vec<P>>(&mut deserializer).unwrap_err();
    assert_eq!((error.path().to_string(), error.inner().offset()), ("[0].x".into(), Some(4)));

    let mut deserializer = serde_cbor_core::Deserializer::from_slice(hex("82 c105 f7"));
    assert_eq!(
        serde_path_to_error::deserialize::<_, Value>(&mut deserializer).unwrap().to_string(),
        "[1(5), undefined]"
    );

    let (mut deserializer, mut json) =
        (serde_cbor_core::Deserializer::from_slice(hex("a1 6161 83 20 f6 f93e00")), Vec::new());
    serde_transcode::transcode(&mut deserializer, &mut serde_json::Serializer::new(&mut json))
        .unwrap();
    deserializer.end().unwrap();
    assert_eq!(json, br#"{"a":[-1,null,1.5]}"#);
}

#[test]
fn a_type_that_recurses_without_reading_is_stopped() {
    #[derive(Deserialize, Debug)]
    struct Chain(#[allow(dead_code)] Option<Box<Chain>>);
    #[derive(Deserialize, Debug)]
    #[serde(transparent)]
    struct Options(#[allow(dead_code)] Option<Box<Options>>);
    #[derive(Deserialize, Debug)]
    struct Newtypes(#[allow(dead_code)] Box<Newtypes>);
    assert_eq!(fault::<Chain>(CDE, "00"), (DepthLimit, 0));
    assert_eq!(fault::<Chain>(crate::LENIENT, "c6 f6").0, DepthLimit);
    assert_eq!(fault::<Vec<Options>>(CDE, "81 00"), (DepthLimit, 1));
    assert_eq!(fault::<Newtypes>(CDE, "00"), (DepthLimit, 0));
    let bytes = format!("5903e8 {}", "07".repeat(1000));
    assert_eq!(decode::<Vec<Option<Box<u8>>>>(crate::LENIENT, &bytes).len(), 1000);
}

#[test]
fn long_keys_inside_keys_are_compared_by_their_forms() {
    let long = format!("5864{}", "00".repeat(100));
    let [first, second] = [format!("a2 {long} 00 01 00"), format!("a2 1801 00 5f{long}ff 00")];
    let nested = |key: &str| format!("a2 a2 {key} 00 00 00 00 00 00");
    let input = format!("a2 {} 00 {} 00", nested(&first), nested(&second));
    assert_eq!(
        fault::<IgnoredAny>(GENERAL, &input),
        (DuplicateKey, 2 + hex(&nested(&first)).len())
    );
    GENERAL.validate(hex(&input.replace("1801", "1802"))).unwrap();
}

#[test]
fn an_item_may_be_in_128_options() {
    use serde::de::{DeserializeSeed, Visitor};

    /// Reads text inside this many options.
    struct Wrapped(usize);

    impl<'de> DeserializeSeed<'de> for Wrapped {
        type Value = String;

        fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
            match self.0 {
                0 => String::deserialize(deserializer),
                count => deserializer.deserialize_option(Self(count - 1)),
            }
        }
    }

    impl<'de> Visitor<'de> for Wrapped {
        type Value = String;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("an option")
        }

        fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
            self.deserialize(deserializer)
        }
    }

    let read = |count| {
        let mut deserializer = serde_cbor_core::Deserializer::from_slice(b"\x61a");
        Wrapped(count).deserialize(&mut deserializer)
    };
    assert_eq!(read(128).unwrap(), "a");
    assert_eq!(read(129).unwrap_err().kind(), DepthLimit);
}
