//! Other crates' visitors. Each name that `src/foreign/` relies on has a test here that fails
//! when a compiler or a crate changes it.

use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::time::Duration;

use ciborium::Value as Ciborium;
use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Integer, Options, Simple, Tag, Value, cbor};
use serde_cbor_core_derive::cbor_struct;
use serde_json::json;

use crate::support::{decode, fault, hex, refusal};
use crate::{CDE, GENERAL, LENIENT};

const LEGACY: Options = Options::LEGACY;
const UNUSUAL: [&str; 5] =
    ["c11a514b67b0", "3bffffffffffffffff", "c249010000000000000000", "f7", "f0"];

#[derive(Deserialize, PartialEq, Debug)]
#[serde(untagged)]
enum Buffered<T> {
    Only(T),
}

fn erased<T: DeserializeOwned>(options: Options, input: &str) -> Result<T, String> {
    let mut ours = serde_cbor_core::Deserializer::with_options(hex(input), options);
    let value = erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut ours));
    value.map_err(|error| error.to_string()).inspect(|_| ours.end().unwrap())
}

/// Reads directly, through serde_path_to_error and through erased-serde, which must agree.
#[track_caller]
fn every_way<T: DeserializeOwned + PartialEq + Debug>(options: Options, input: &str) -> T {
    let value: T = decode(options, input);
    let mut ours = serde_cbor_core::Deserializer::with_options(hex(input), options);
    assert_eq!(serde_path_to_error::deserialize::<_, T>(&mut ours).unwrap(), value);
    assert_eq!(erased::<T>(options, input).unwrap(), value);
    value
}

#[test]
fn ciboriums_value_gets_what_ciborium_gives_it() {
    let long = format!("c251{}", "01".repeat(17));
    let padded = format!("c351{}07", "00".repeat(16));
    for item in
        UNUSUAL[..3].iter().chain(&["d9d9f7 c6 a1 c700 80", "c24101", "c25f4101ff", &long, &padded])
    {
        for (input, options) in [(item.to_string(), LEGACY), (format!("82 {item} 00"), GENERAL)] {
            let expected: Ciborium = ciborium::from_reader(hex(&input)).unwrap();
            assert_eq!(every_way::<Ciborium>(options, &input), expected, "{input}");
        }
    }
    assert_eq!(fault::<Ciborium>(GENERAL, "81 f7"), (TypeMismatch, 1));
    assert_eq!(fault::<Ciborium>(LENIENT, "81 f0"), (TypeMismatch, 1));
    assert_eq!(decode::<Ciborium>(LENIENT, "f7"), Ciborium::Null);
}

#[test]
fn any_other_visitor_gets_an_error_that_names_value() {
    struct Transcoded;
    impl<'de> Deserialize<'de> for Transcoded {
        fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            let result = serde_transcode::transcode(from, serde_json::value::Serializer);
            result.map(|_| Self).map_err(serde::de::Error::custom)
        }
    }
    for input in UNUSUAL.map(|item| format!("81 {item}")) {
        let messages = [
            refusal::<serde_json::Value>(CDE, &input).to_string(),
            refusal::<serde_cbor::Value>(CDE, &input).to_string(),
            CDE.from_slice::<Transcoded>(hex(&input)).err().unwrap().to_string(),
            erased::<serde_cbor::Value>(CDE, &input).unwrap_err(),
            erased::<Transcoded>(CDE, &input).err().unwrap(),
        ];
        assert!(messages.iter().all(|message| message.contains("crate's Value")), "{messages:#?}");
    }
}

#[test]
fn lenient_gives_any_other_visitor_the_item_without_its_tags() {
    assert_eq!(every_way::<serde_json::Value>(LENIENT, "82 c105 f7"), json!([5, null]));
    assert_eq!(
        decode::<serde_json::Value>(LENIENT, "c6 c7 a1 c66161 d845420001"),
        json!({"a": [256]})
    );
    let least = serde_cbor::Value::Integer(-1 << 64);
    assert_eq!(decode::<serde_cbor::Value>(LENIENT, "3bffffffffffffffff"), least);
    assert_eq!(fault::<serde_json::Value>(LENIENT, "81 d81900"), (Disallowed, 1));
    assert_eq!(fault::<serde_json::Value>(LENIENT.max_depth(2), "c6 c6 80"), (DepthLimit, 2));
}

#[test]
fn the_mark_is_no_data_after_a_users_newtype() {
    #[derive(Deserialize, Debug)]
    struct Meta<T>(#[allow(dead_code)] T);
    for input in UNUSUAL {
        assert!(CDE.from_slice::<Buffered<Meta<serde_json::Value>>>(hex(input)).is_err());
        assert!(CDE.from_slice::<Buffered<Meta<(String, u64, Value)>>>(hex(input)).is_err());
        assert!(CDE.from_slice::<Buffered<serde_cbor::Value>>(hex(input)).is_err());
    }
}

#[test]
fn tags_work_under_every_buffer_and_wrapper() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Forgiving(#[serde(with = "serde_with::As::<serde_with::DefaultOnError>")] Tag<6, u8>);
    #[derive(Deserialize, PartialEq, Debug)]
    struct First(
        #[serde(with = "serde_with::As::<serde_with::PickFirst<(serde_with::Same,)>>")] Tag<6, u8>,
    );
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum Internal {
        A(Value),
    }
    for options in [CDE, LENIENT] {
        assert_eq!(decode::<Forgiving>(options, "c605"), Forgiving(Tag(5)));
        assert_eq!(decode::<First>(options, "c605"), First(Tag(5)));
        let expected = cbor!([Tag::<6, _>(Simple::UNDEFINED), -1i128 << 64]);
        let input = "82 c6f7 3bffffffffffffffff";
        assert_eq!(every_way::<Value>(options, input), expected);
        assert_eq!(
            every_way::<(Tag<6, Simple>, Integer)>(options, input).0,
            Tag(Simple::UNDEFINED)
        );
        assert_eq!(decode::<Buffered<Value>>(options, input), Buffered::Only(expected));
        let Internal::A(keyed) = decode(options, "a2 6174 6141 c600 c701");
        assert_eq!(keyed, cbor!({Tag::<6, _>(0): Tag::<7, _>(1)}));
    }
    assert_eq!(erased::<Buffered<Vec<serde::de::IgnoredAny>>>(CDE, "82 c605 f7").map(drop), Ok(()));
}

#[test]
fn a_visitor_can_pass_the_newtype_on_to_one_of_our_types() {
    #[derive(PartialEq, Debug)]
    struct Passed<T>(T);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Passed<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            struct Pass<T>(std::marker::PhantomData<T>);
            impl<'de, T: Deserialize<'de>> Visitor<'de> for Pass<T> {
                type Value = Passed<T>;
                fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                    f.write_str("a tag")
                }
                fn visit_newtype_struct<D: Deserializer<'de>>(
                    self,
                    d: D,
                ) -> Result<Passed<T>, D::Error> {
                    T::deserialize(d).map(Passed)
                }
            }
            deserializer.deserialize_any(Pass(std::marker::PhantomData))
        }
    }
    assert_eq!(
        every_way::<[Passed<Tag<6, u8>>; 2]>(CDE, "82 c605 c607"),
        [Passed(Tag(5)), Passed(Tag(7))]
    );
    assert_eq!(every_way::<Passed<Value>>(CDE, "c6 f7").0, cbor!(Tag::<6, _>(Simple::UNDEFINED)));
    assert_eq!(decode::<Passed<Integer>>(CDE, UNUSUAL[1]).0, Integer::from(-1i128 << 64));
    assert_eq!(decode::<Buffered<Passed<Tag<6, u8>>>>(CDE, "c605"), Buffered::Only(Passed(Tag(5))));
}

#[test]
fn legacy_reads_the_old_crates_shapes() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct P {
        #[serde(alias = "a", alias = "z")]
        x: u8,
        y: Option<u8>,
    }
    #[derive(Deserialize, PartialEq, Debug)]
    enum E {
        A,
        B(u8, u8),
    }
    #[derive(Deserialize, PartialEq, Debug)]
    struct Flat<T> {
        #[serde(flatten)]
        inner: T,
    }
    for input in ["82 01 02", "9f 01 02 ff", "a2 00 01 01 02"] {
        assert_eq!(every_way::<P>(LEGACY, input), P { x: 1, y: Some(2) });
        assert!(LENIENT.from_slice::<P>(hex(input)).is_err());
    }
    for options in [LENIENT, LEGACY] {
        assert_eq!(every_way::<P>(options, "a2 4178 01 4179 02"), P { x: 1, y: Some(2) });
    }
    assert_eq!(fault::<P>(LEGACY, "a2 00 01 6178 02").0, DuplicateKey);
    assert_eq!(decode::<[Duration; 2]>(LEGACY, "82 820102 a200010102"), [Duration::new(1, 2); 2]);
    assert_eq!(decode::<String>(LEGACY, "41 61"), "a");
    assert_eq!(fault::<String>(LEGACY, "41 ff").0, TypeMismatch);
    assert_eq!(decode::<[E; 4]>(LEGACY, "84 a16141f6 00 4141 826141f6"), [E::A, E::A, E::A, E::A]);
    assert_eq!(decode::<[E; 2]>(LEGACY, "82 8361420102 a101820102"), [E::B(1, 2), E::B(1, 2)]);
    assert_eq!(decode::<Flat<P>>(LEGACY, "a2 6178 c101 6179 f7").inner, P { x: 1, y: None });
    assert_eq!(decode::<Flat<BTreeMap<u8, u8>>>(LEGACY, "a1 c601 02").inner, [(1, 2)].into());
}

#[test]
fn in_a_protocol_struct_an_integer_key_is_never_a_position() {
    #[cbor_struct]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Keyed {
        #[cbor(key = 5)]
        first: Option<u8>,
    }
    #[cbor_struct(tag = 6)]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Named {
        first: Option<u8>,
    }
    assert_eq!(decode::<Keyed>(LEGACY, "a1 00 01"), Keyed { first: None });
    assert_eq!(decode::<Named>(LEGACY, "c6 a1 00 01"), Named { first: None });
}

#[test]
fn a_key_that_is_not_text_fills_no_field_whatever_its_name() {
    #[derive(Deserialize, Debug)]
    struct Odd {
        #[serde(rename = "<a key that is not text>")]
        #[allow(dead_code)]
        field: u8,
    }
    assert_eq!(fault::<Odd>(CDE, "a1 00 01"), (TypeMismatch, 1));
}

#[test]
fn legacy_gives_serde_withs_buffer_big_integers_as_ciborium_does() {
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(bound = "T: DeserializeOwned + Default")]
    struct Forgiving<T>(#[serde(with = "serde_with::As::<serde_with::DefaultOnError>")] T);

    for (input, number) in
        [("c249010000000000000000", 1 << 64), ("3b8000000000000000", -1 - (1 << 63))]
    {
        assert_eq!(ciborium::from_reader::<Forgiving<i128>, _>(hex(input)).unwrap().0, number);
        assert_eq!(decode::<Forgiving<i128>>(Options::LEGACY, input).0, number);
        for options in [CDE, Options::LEGACY] {
            assert_eq!(decode::<Forgiving<Option<Integer>>>(options, input).0, Some(number.into()));
            assert_eq!(decode::<Forgiving<Option<Value>>>(options, input).0, Some(number.into()));
        }
    }
}

#[test]
fn legacy_says_when_it_has_skipped_a_tag_that_the_type_needs() {
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum Internal {
        A { a: Tag<6, u8> },
    }
    let input = "a2 6161 c601 6174 6141";
    let error = Options::LEGACY.from_slice::<Internal>(hex(input)).unwrap_err().to_string();
    assert!(error.contains("Options::LENIENT keeps them"), "{error}");
    assert_eq!(decode::<Internal>(LENIENT, input), Internal::A { a: Tag(1) });
}
