use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;

use coset::{CborSerializable, CoseKeyBuilder, iana};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{
    Embedded, Integer, Map, Options, RawValue, RawValueBuf, Tag, Value, cbor, from_slice, to_vec,
};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::golden::{GOLDEN, columns};
use crate::support::{decode, fault, hex, place, refusal, rows};
use crate::{CDE, GENERAL, LENIENT, Maybe, presets, travels};

// These use one output, since each is compiled for every variant. The golden test uses them all.

#[track_caller]
fn writes<T: Serialize>(options: Options, value: &T, expected: &str) {
    assert_eq!(hex::encode(options.to_vec(value).unwrap()), hex::encode(hex(expected)));
}

#[track_caller]
fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
    writes(CDE, &value, expected);
    assert_eq!(decode::<T>(CDE, expected), value);
}

#[track_caller]
fn unwritable<T: Serialize>(options: Options, value: &T) -> serde_cbor_core::ErrorKind {
    options.to_vec(value).unwrap_err().kind()
}

/// Reads `T` from serde's buffer, and keeps its error.
#[derive(Deserialize, Debug)]
struct Buffered<T> {
    #[serde(flatten)]
    inner: Inner<T>,
}

#[derive(Deserialize, Debug)]
struct Inner<T> {
    v: T,
}

fn buffered<T: Deserialize<'static>>(text: &str) -> serde_cbor_core::Result<T> {
    from_slice(hex(&format!("a1 6176 {text}"))).map(|outer: Buffered<T>| outer.inner.v)
}

/// Checks that `value` and `expected` turn into each other, under every preset and serde's buffer.
#[track_caller]
fn agrees<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(value: T, expected: &str) {
    pairs(value.clone(), expected);
    // DAG-CBOR has no integer keys, and a test of its own.
    for options in presets().into_iter().filter(|options| options.validate(&[0xa1, 0, 0]).is_ok()) {
        assert_eq!(options.from_slice::<T>(&options.to_vec(&value).unwrap()).unwrap(), value);
    }
    assert_eq!(buffered::<T>(expected).unwrap(), value);
}

/// Checks an error's message, and that serde's buffer refuses the input too.
#[track_caller]
fn refuses<T: Deserialize<'static> + Debug>(text: &str, message: &str) {
    assert_eq!(refusal::<T>(CDE, text).to_string(), message);
    buffered::<T>(text).expect_err(text);
}

macro_rules! shapes {
    ($name:ident($($form:tt)*), $choose:ident, $($key:meta)?) => {
        #[cbor_enum($($form)*)]
        #[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug, Clone)]
        enum $name {
            #[cbor($choose = 5)]
            Point,
            #[cbor($choose = 6)]
            Square(u8),
            #[cbor($choose = 7)]
            Line(u8, String),
            #[cbor($choose = 8)]
            Circle { filled: bool, $(#[$key])? radius: u8 },
            #[cbor($choose = 9, array)]
            Box { width: u8, height: u8 },
        }
    };
}

shapes!(ByKey(), key, cbor(key = -1));
shapes!(ByFirst(array), key,);
shapes!(ByTag(tags), tag, cbor(key = -1));

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug, Clone)]
#[serde(deny_unknown_fields)]
struct Side {
    #[cbor(key = 0)]
    length: u8,
}

#[cbor_enum(field = 1)]
#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug, Clone)]
enum ByField {
    #[cbor(key = 5)]
    Point,
    #[cbor(key = 6)]
    Square(Side),
    #[cbor(key = 8)]
    Circle {
        filled: bool,
        #[cbor(key = -1)]
        radius: u8,
    },
    Open(BTreeMap<i8, u8>),
}

const FILLED: &str = "6666696c6c6564";

#[test]
fn a_key_chooses() {
    agrees(ByKey::Point, "05");
    agrees(ByKey::Square(1), "a1 06 01");
    agrees(ByKey::Line(1, "a".into()), "a1 07 82 01 6161");
    agrees(ByKey::Circle { filled: true, radius: 2 }, &format!("a1 08 a2 20 02 {FILLED} f5"));
    agrees(ByKey::Box { width: 1, height: 2 }, "a1 09 82 01 02");
    travels(ByKey::Circle { filled: true, radius: 2 });
    assert_eq!(decode::<ByKey>(GENERAL, "bf 1806 01 ff"), ByKey::Square(1));

    let expected = "expected 5 or 6 or 7 or 8 or 9";
    refuses::<ByKey>("04", &format!("unknown variant 4, {expected} (byte 0)"));
    refuses::<ByKey>("a1 20 00", &format!("unknown variant -1, {expected} (byte 1)"));
    refuses::<ByKey>("65506f696e74", &format!("unknown variant \"Point\", {expected} (byte 0)"));
    refuses::<ByKey>(
        "06",
        "this variant has content: expected a map, found its key alone (byte 0)",
    );
    refuses::<ByKey>(
        "a1 05 f6",
        "this variant has no content: expected its key alone, found a map (byte 2, in Point)",
    );
    refuses::<ByKey>("a0", "the map of an enum must have one entry (byte 0)");
    refuses::<ByKey>("a2 06 01 0a 00", "the map of an enum must have one entry (byte 0)");
    assert_eq!(fault::<ByKey>(GENERAL, "bf 06 01 0a 00 ff"), (LengthMismatch, 0));
    assert_eq!(fault::<ByKey>(GENERAL, "bf ff"), (LengthMismatch, 0));
    assert_eq!(fault::<ByKey>(CDE, "1805"), (NonShortestHead, 0));
    assert_eq!(fault::<ByKey>(CDE, "c6 05"), (TypeMismatch, 0));
    assert_eq!(decode::<ByKey>(LENIENT, "c6 05"), ByKey::Point);
    assert_eq!(decode::<ByKey>(LENIENT, "c6 a1 06 01"), ByKey::Square(1));
    assert_eq!(fault::<ByKey>(CDE, "a1 1806 01"), (NonShortestHead, 1));
    assert_eq!(fault::<ByKey>(CDE, "a1 06"), (UnexpectedEnd, 2));
    let line = ByKey::Line(1, "a".into());
    writes(CDE.max_depth(2), &line, "a1 07 82 01 6161");
    assert_eq!(unwritable(CDE.max_depth(1), &line), DepthLimit);
    assert_eq!(decode::<ByKey>(CDE.max_depth(2), "a1 07 82 01 6161"), line);
    assert_eq!(fault::<ByKey>(CDE.max_depth(1), "a1 07 82 01 6161"), (DepthLimit, 2));
}

#[test]
fn the_first_element_chooses() {
    agrees(ByFirst::Point, "81 05");
    agrees(ByFirst::Square(1), "82 06 01");
    agrees(ByFirst::Line(1, "a".into()), "83 07 01 6161");
    agrees(ByFirst::Circle { filled: true, radius: 2 }, "83 08 f5 02");
    agrees(ByFirst::Box { width: 1, height: 2 }, "82 09 82 01 02");
    travels(ByFirst::Line(1, "a".into()));
    assert_eq!(decode::<ByFirst>(GENERAL, "9f 06 01 ff"), ByFirst::Square(1));

    refuses::<ByFirst>(
        "81 04",
        "unknown variant 4, expected 5 or 6 or 7 or 8 or 9 (byte 1, in [0])",
    );
    for text in ["80", "82 05 00", "81 06", "83 06 01 01", "82 07 01", "84 08 f5 02 00"] {
        assert_eq!(fault::<ByFirst>(CDE, text), (LengthMismatch, 0), "{text}");
        assert_eq!(buffered::<ByFirst>(text).unwrap_err().kind(), LengthMismatch, "{text}");
    }
    assert_eq!(fault::<ByFirst>(CDE, "05"), (TypeMismatch, 0));
}

#[test]
fn a_field_chooses() {
    agrees(ByField::Point, "a1 01 05");
    agrees(ByField::Square(Side { length: 2 }), "a2 00 02 01 06");
    agrees(ByField::Circle { filled: true, radius: 2 }, &format!("a3 01 08 20 02 {FILLED} f5"));
    agrees(ByField::Open([(0, 1), (2, 3), (-1, 4)].into()), "a4 00 01 01 644f70656e 02 03 20 04");
    travels(ByField::Square(Side { length: 2 }));
    let circle = ByField::Circle { filled: true, radius: 2 };
    assert_eq!(decode::<ByField>(GENERAL, &format!("bf {FILLED} f5 20 02 1801 08 ff")), circle);
    assert_eq!(decode::<ByField>(CDE, "a3 00 80 01 05 02 a0"), ByField::Point);
    // Keys of every type come before it.
    let odd = "a9 40 00 f4 00 f6 00 f7 00 f93c00 00 8101 00 a10101 00 c601 06 01 05";
    assert_eq!(decode::<ByField>(GENERAL, odd), ByField::Point);

    let expected = "expected 5 or 6 or 8 or \"Open\"";
    refuses::<ByField>(
        "a2 00 00 01 04",
        &format!("unknown variant 4, {expected} (byte 4, in [1])"),
    );
    refuses::<ByField>("a1 00 05", "missing field `ByField (key 1)` (byte 0)");
    refuses::<ByField>("82 01 05", "expected a map with the key 1, found an array (byte 0)");
    assert_eq!(fault::<ByField>(CDE, "a2 01 06 00 02"), (UnsortedKeys, 3));
    assert_eq!(fault::<ByField>(CDE, "a2 00 1802 01 06"), (NonShortestHead, 2));
    assert_eq!(fault::<ByField>(CDE, "a2 00 02"), (UnexpectedEnd, 3));
    for options in [CDE, GENERAL, Options::LEGACY] {
        assert_eq!(
            fault::<ByField>(options, &format!("a4 01 08 01 05 20 02 {FILLED} f5")).0,
            DuplicateKey
        );
        assert_eq!(fault::<ByField>(options, "a2 01 644f70656e 01 05").0, DuplicateKey);
        assert_eq!(fault::<ByField>(options, "a2 01 05 01 06").0, DuplicateKey);
    }
    assert_eq!(unwritable(CDE, &ByField::Open([(1, 0)].into())), DuplicateKey);
}

#[test]
fn the_deciding_field_goes_in_any_struct_or_map() {
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    #[serde(deny_unknown_fields)]
    struct Plain {
        a: u8,
        z: u8,
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    struct Wrapper(Plain);
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        A(u8),
    }
    #[cbor_enum(field = "k")]
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    enum Holder<T> {
        #[serde(rename = "h")]
        Has(T),
    }

    agrees(Holder::Has(Plain { a: 1, z: 2 }), "a3 6161 01 616b 6168 617a 02");
    agrees(Holder::Has(Box::new(Wrapper(Plain { a: 1, z: 2 }))), "a3 6161 01 616b 6168 617a 02");
    agrees(Holder::Has(()), "a1 616b 6168");
    agrees(Holder::Has(Adjacent::A(1)), "a3 6163 01 616b 6168 6174 6141");
    agrees(Holder::Has(ByKey::Square(1)), "a2 06 01 616b 6168");
    assert_eq!(
        decode::<Holder<ByKey>>(GENERAL, "a2 616b 6168 06 01"),
        Holder::Has(ByKey::Square(1))
    );
    assert_eq!(fault::<Holder<ByKey>>(CDE, "a3 06 01 616b 6168 617a 00").0, LengthMismatch);
    agrees(Holder::Has(ByField::Square(Side { length: 2 })), "a3 00 02 01 06 616b 6168");
    pairs(Holder::Has(cbor!({ 1: Tag::<6, _>(0) })), "a2 01 c600 616b 6168");
    let tagged = Holder::Has(Map::from([(cbor!(1), cbor!(Tag::<6, _>(0)))]));
    assert_eq!(buffered::<Holder<Map>>("a2 01 c600 616b 6168").unwrap(), tagged);
    let nested = Holder::Has(ByField::Square(Side { length: 2 }));
    assert_eq!(decode::<Holder<ByField>>(GENERAL, "a3 616b 6168 01 06 00 02"), nested);
    let error = refusal::<Holder<ByField>>(CDE, "a3 00 f6 01 06 616b 6168");
    assert_eq!(error.path(), Some("h.Square.length"));

    assert_eq!(unwritable(CDE, &Holder::Has(1)), TypeMismatch);
    assert_eq!(unwritable(CDE, &Holder::Has([1])), TypeMismatch);
    assert_eq!(unwritable(CDE, &Holder::Has(Tag::<6, _>(Map::new()))), TypeMismatch);
    assert_eq!(unwritable(CDE, &Holder::Has(Embedded(Map::new()))), TypeMismatch);
    // Its bytes would have the deciding field in them.
    assert_eq!(fault::<Holder<RawValueBuf>>(CDE, "a1 616b 6168").0, TypeMismatch);
    assert_eq!(fault::<Holder<Vec<u8>>>(CDE, "a1 616b 6168").0, TypeMismatch);
    assert_eq!(refusal::<Holder<()>>(CDE, "a0").missing_field(), Some("k"));
}

#[test]
fn a_text_field_chooses() {
    #[cbor_enum(field = "t")]
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    enum Event {
        A { z: u8, a: u8 },
    }

    let event = Event::A { z: 2, a: 1 };
    agrees(event.clone(), "a3 6161 01 6174 6141 617a 02");
    for text in ["a3 617a 02 6161 01 780174 6141", "bf 617a 02 7f6174ff 6141 6161 01 ff"] {
        assert_eq!(decode::<Event>(GENERAL, text), event);
    }
    // Bytes that spell the key do not decide.
    assert_eq!(decode::<Event>(CDE, "a4 4174 6142 6161 01 6174 6141 617a 02"), event);
    assert_eq!(refusal::<Event>(CDE, "a3 4174 6141 6161 01 617a 02").missing_field(), Some("t"));
    for options in [CDE, GENERAL] {
        let twice = "a4 6161 01 6174 6141 6174 6141 617a 02";
        assert_eq!(fault::<Event>(options, twice), (DuplicateKey, 8));
    }
    // What the look ahead passes over is still checked.
    assert_eq!(fault::<Event>(CDE, "a4 6161 01 61ff 00 6174 6141 617a 02"), (InvalidUtf8, 4));
    assert_eq!(fault::<Maybe<Event>>(CDE, "a2 61ff 00 6174 6142").0, InvalidUtf8);
    assert_eq!(fault::<Event>(CDE, "a3 617a 02 6174 6141 6161 01"), (UnsortedKeys, 4));
}

/// Plutus data, in part.
#[cbor_enum(tags)]
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
enum Data {
    #[cbor(tag = 121)]
    First(Vec<Data>),
    #[cbor(tag = 102)]
    Any(u64, Vec<Self>),
    Other(Value),
}

#[test]
fn a_tag_chooses() {
    let cases = [
        (ByTag::Point, "c5 80".into()),
        (ByTag::Square(1), "c6 01".into()),
        (ByTag::Line(1, "a".into()), "c7 82 01 6161".into()),
        (ByTag::Circle { filled: true, radius: 2 }, format!("c8 a2 20 02 {FILLED} f5")),
        (ByTag::Box { width: 1, height: 2 }, "c9 82 01 02".into()),
    ];
    for (value, text) in cases {
        pairs(value.clone(), &text);
        assert_eq!(decode::<ByTag>(LENIENT, &format!("d9d9f7 {text}")), value);
        travels(value);
    }
    let expected = "expected tag 5 or tag 6 or tag 7 or tag 8 or tag 9";
    refuses::<ByTag>("ca 00", &format!("unknown variant tag 10, {expected} (byte 0)"));
    refuses::<ByTag>("80", &format!("{expected}, found an array (byte 0)"));
    assert_eq!(fault::<ByTag>(CDE, "c5 81 00"), (LengthMismatch, 1));
    assert_eq!(fault::<ByTag>(CDE, "c5 f6"), (TypeMismatch, 1));
}

#[test]
fn the_variant_without_a_tag_takes_the_rest() {
    let big = Value::from("18446744073709551616".parse::<Integer>().unwrap());
    let cases = [
        (Data::Other(cbor!(1)), "01"),
        (Data::Other(cbor!([])), "80"),
        (Data::Other(cbor!([Tag::<121, _>(1)])), "81 d879 01"),
        (Data::Other(cbor!(Tag::<122, _>(1))), "d87a 01"),
        (Data::Other(big), "c2 49 010000000000000000"),
        (Data::First(vec![Data::First(vec![]), Data::Other(cbor!("a"))]), "d879 82 d87980 6161"),
        (Data::Any(7, vec![Data::Other(cbor!({}))]), "d866 82 07 81 a0"),
    ];
    for (value, text) in cases {
        pairs(value.clone(), text);
        assert_eq!(buffered::<Data>(text).unwrap(), value);
    }
    // A claimed tag is never tried as anything else.
    assert_eq!(refusal::<Data>(CDE, "d879 00").path(), Some("First"));

    #[cbor_enum(tags)]
    #[derive(Serialize)]
    enum Either<T> {
        #[cbor(tag = 6)]
        #[allow(dead_code)]
        Tagged,
        Bare(T),
    }
    assert_eq!(unwritable(CDE, &Data::Other(cbor!(Tag::<121, _>([0])))), Disallowed);
    assert_eq!(unwritable(CDE, &Either::Bare(Some(Tag::<6, _>(0)))), Disallowed);
    assert_eq!(unwritable(CDE, &Either::Bare(ByTag::Square(1))), Disallowed);
    assert_eq!(unwritable(CDE, &Either::Bare(RawValue::new(hex("c6 00")).unwrap())), Disallowed);
    assert_eq!(unwritable(CDE, &Either::Bare(ciborium::tag::Required::<_, 6>(0))), Disallowed);
    writes(CDE, &Either::Bare(ciborium::tag::Required::<_, 7>(6)), "c7 06");
    writes(CDE, &Either::Bare(ByTag::Point), "c5 80");
    writes(CDE, &Either::Bare(Embedded(Tag::<6, _>(0))), "42 c600");
}

#[test]
fn a_path_names_the_variant_and_the_field() {
    fn path<T: DeserializeOwned + Debug>(text: &str) -> String {
        refusal::<Vec<T>>(CDE, &format!("81 {text}")).path().unwrap().into()
    }
    assert_eq!(path::<ByKey>("a1 08 a1 20 f6"), "[0].Circle.radius");
    assert_eq!(path::<ByKey>("a1 07 82 01 01"), "[0].Line[1]");
    assert_eq!(path::<ByKey>("a1 09 82 01 f6"), "[0].Box.height");
    assert_eq!(path::<ByFirst>("83 08 f5 f6"), "[0].Circle.radius");
    assert_eq!(path::<ByFirst>("82 06 f6"), "[0].Square");
    assert_eq!(path::<ByFirst>("83 07 01 01"), "[0].Line.1");
    assert_eq!(path::<ByFirst>("82 09 82 01 f6"), "[0].Box.height");
    assert_eq!(path::<ByField>("a2 01 08 20 f6"), "[0].Circle.radius");
    assert_eq!(path::<ByField>("a2 00 f6 01 06"), "[0].Square.length");
    assert_eq!(path::<ByTag>("c8 a1 20 f6"), "[0].Circle.radius");
    assert_eq!(place(&refusal::<ByField>(CDE, "a2 01 08 20 f6")), (TypeMismatch, 4));

    macro_rules! unwritten {
        ($(($($form:tt)*) $choose:ident $(#[$key:meta])?;)*) => {$({
            #[cbor_enum($($form)*)]
            #[derive(Serialize)]
            enum Shape {
                #[cbor($choose = 8)]
                Circle { $(#[$key])? radius: Tag<2, u8> },
            }
            let error = to_vec(&Shape::Circle { radius: Tag(0) }).unwrap_err();
            assert_eq!(error.path(), Some("Circle.radius"));
        })*};
    }
    unwritten! {
        () key #[cbor(key = 2)]; (array) key; (field = 1) key #[cbor(key = 2)]; (field = 1) key;
        (tags) tag #[cbor(key = 2)];
    }
}

#[test]
fn an_error_leaves_the_decoder_after_the_enum() {
    fn second<T: DeserializeOwned + PartialEq + Debug>(bad: &[&str], good: &str) {
        for bad in bad {
            let expected = [Maybe(None), Maybe(Some(decode::<T>(CDE, good)))];
            assert_eq!(decode::<[Maybe<T>; 2]>(CDE, &format!("82 {bad} {good}")), expected);
        }
    }
    second::<ByKey>(&["04", "06", "a1 05 8100", "a1 04 8100", "a2 06 01 07 00", "c6 8100"], "05");
    second::<ByFirst>(&["82 04 8100", "82 05 00", "83 08 00 00", "a1 00 00"], "81 05");
    second::<ByField>(&["a2 01 04 02 8100", "a1 00 00", "a2 01 08 20 f6", "8100"], "a1 01 05");
    second::<ByTag>(&["ca 8100", "c6 8100", "8100", "a1 00 00"], "c5 80");
    // The look ahead ends at the unknown variant, and the order of the keys is still checked.
    assert_eq!(fault::<Maybe<ByField>>(CDE, "a2 01 04 00 00").0, UnsortedKeys);
}

#[test]
fn they_are_map_keys() {
    let keys = [(ByKey::Square(1), 0), (ByKey::Point, 1), (ByKey::Box { width: 1, height: 2 }, 2)];
    agrees(BTreeMap::from(keys), "a3 05 01 a10601 00 a109820102 02");
    agrees(BTreeMap::from([(ByFirst::Square(1), 0), (ByFirst::Point, 1)]), "a2 8105 01 820601 00");
    let keys = [(ByField::Square(Side { length: 2 }), 0), (ByField::Point, 1)];
    agrees(BTreeMap::from(keys), "a2 a10105 01 a200020106 00");
    pairs(BTreeMap::from([(ByTag::Square(1), 0), (ByTag::Point, 1)]), "a2 c580 01 c601 00");
    let twice = "a2 a200020106 00 a201060002 00";
    assert_eq!(fault::<BTreeMap<ByField, u8>>(GENERAL, twice), (DuplicateKey, 7));
}

#[test]
fn the_enum_has_a_tag_of_its_own() {
    shapes!(Tagged(tag = 61), key,);
    shapes!(Optional(array, optional_tag = 61), key,);
    shapes!(Tags(tags, optional_tag = 61), tag,);
    #[cbor_enum(field = 1, optional_tag = 61)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Field {
        #[cbor(key = 5)]
        Point,
    }

    pairs(Tagged::Point, "d83d 05");
    pairs(Optional::Square(1), "d83d 82 06 01");
    pairs(Tags::Square(1), "d83d c6 01");
    pairs(Field::Point, "d83d a1 01 05");
    travels((Tagged::Square(1), Optional::Square(1), Tags::Square(1), Field::Point));
    assert_eq!(fault::<Tagged>(CDE, "05"), (TypeMismatch, 0));
    let bare = (Optional::Square(1), Tags::Square(1), Field::Point);
    assert_eq!(decode::<(Optional, Tags, Field)>(CDE, "83 820601 c601 a10105"), bare);
    assert_eq!(buffered::<(Optional, Tags, Field)>("83 820601 c601 a10105").unwrap(), bare);
    refuses::<Optional>("d83e 8105", "expected tag 61, found tag 62 (byte 0)");
}

#[test]
fn other_formats_have_serdes_form() {
    fn json<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, text: &str) {
        assert_eq!(serde_json::to_string(&value).unwrap(), text);
        assert_eq!(serde_json::from_str::<T>(text).unwrap(), value);
    }
    let circle = r#"{"Circle":{"filled":true,"radius":2}}"#;
    json(ByKey::Circle { filled: true, radius: 2 }, circle);
    json(ByFirst::Circle { filled: true, radius: 2 }, circle);
    json(ByField::Circle { filled: true, radius: 2 }, circle);
    json(ByTag::Circle { filled: true, radius: 2 }, circle);
    json(ByTag::Point, r#""Point""#);
    json(ByKey::Box { width: 1, height: 2 }, r#"{"Box":{"width":1,"height":2}}"#);
    assert_eq!(postcard::to_allocvec(&ByKey::Square(9)).unwrap(), [1, 9]);
}

#[test]
fn other_skips_an_unknown_variant() {
    macro_rules! open {
        ($name:ident($($form:tt)*), $choose:ident) => {
            #[cbor_enum($($form)*)]
            #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
            #[serde(deny_unknown_fields)]
            enum $name {
                #[cbor($choose = 5)]
                Known,
                #[serde(other, rename = "?")]
                Unknown,
            }
        };
    }
    open!(Key(), key);
    open!(First(array), key);
    open!(Field(field = 1), key);
    open!(Tags(tags), tag);

    fn unknown<T: DeserializeOwned + PartialEq + Debug>(value: T, texts: &[&str]) {
        for text in texts {
            assert_eq!(decode::<T>(CDE, text), value);
            assert_eq!(buffered::<T>(text).unwrap(), value);
        }
    }
    unknown(Key::Unknown, &["06", "6161", "1bffffffffffffffff", "a1 06 82 c600 a0", "a1 6161 00"]);
    unknown(First::Unknown, &["81 06", "83 20 c600 a0"]);
    unknown(Field::Unknown, &["a1 01 06", "a3 00 80 01 6161 02 c600"]);
    unknown(Tags::Unknown, &["c6 8100", "00", "82 00 00", "f7"]);
    // It has lost the item, and a name would be another.
    for error in [
        to_vec(&Key::Unknown),
        to_vec(&First::Unknown),
        to_vec(&Field::Unknown),
        to_vec(&Tags::Unknown),
    ] {
        let error = error.unwrap_err();
        assert!(
            error.kind() == Disallowed && error.to_string().contains("#[cbor(other)]"),
            "{error}"
        );
    }
    assert_eq!(fault::<Key>(CDE, "a1 06 1800"), (NonShortestHead, 2));
    assert_eq!(fault::<First>(CDE, "82 06 1800"), (NonShortestHead, 2));
    // Neither is a variant of any name.
    for text in ["f6", "c6 00", "81 c600"] {
        assert_eq!(fault::<First>(CDE, text).0, TypeMismatch);
        assert_eq!(buffered::<First>(text).unwrap_err().kind(), TypeMismatch);
    }
    agrees(Field::Known, "a1 01 05");
    refuses::<Field>("a2 01 05 6161 00", "unknown field \"a\" (byte 3, in Known)");
}

#[test]
fn serdes_attributes_apply() {
    mod pair {
        use serde::{Deserialize, Deserializer, Serializer};

        pub fn serialize<S: Serializer>(a: &u8, b: &u8, to: S) -> Result<S::Ok, S::Error> {
            to.serialize_u8(a * 10 + b)
        }

        pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<(u8, u8), D::Error> {
            u8::deserialize(from).map(|both| (both / 10, both % 10))
        }
    }

    #[cbor_enum]
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone, Default)]
    #[serde(rename_all = "lowercase", rename_all_fields = "UPPERCASE", deny_unknown_fields)]
    enum Styled {
        #[serde(skip)]
        #[allow(dead_code)]
        Hidden(std::time::Instant),
        #[default]
        #[serde(alias = "z")]
        A,
        #[cfg(any())]
        #[cbor(key = 1)]
        Absent,
        #[cbor(key = 1)]
        #[serde(alias = "y")]
        B {
            #[serde(alias = "w")]
            x: u8,
            #[cbor(key = 1)]
            #[serde(default = "Self::seven", skip_serializing_if = "Self::is_seven")]
            count: u8,
            #[serde(skip)]
            cache: u8,
        },
        #[serde(rename = "r", rename_all = "lowercase")]
        C {
            r#type: u8,
        },
        D(#[serde(with = "serde_bytes")] Vec<u8>),
        #[serde(with = "pair")]
        E(u8, u8),
        F(#[serde(skip, default = "Self::seven")] u8),
        G(u8, #[serde(skip)] u8, #[serde(with = "serde_bytes")] Vec<u8>),
        #[cbor(array)]
        H(u8),
        #[cbor(array)]
        I,
    }

    impl Styled {
        fn seven() -> u8 {
            7
        }

        fn is_seven(count: &u8) -> bool {
            *count == 7
        }
    }

    agrees(Styled::A, "6161");
    agrees(Styled::B { x: 1, count: 7, cache: 0 }, "a1 01 a1 6158 01");
    agrees(Styled::B { x: 1, count: 2, cache: 0 }, "a1 01 a2 01 02 6158 01");
    agrees(Styled::C { r#type: 1 }, "a1 6172 a1 6474797065 01");
    agrees(Styled::D(vec![1]), "a1 6164 4101");
    agrees(Styled::E(1, 2), "a1 6165 0c");
    agrees(Styled::F(7), "6166");
    agrees(Styled::G(1, 0, vec![2]), "a1 6167 82 01 4102");
    agrees(Styled::H(1), "a1 6168 81 01");
    agrees(Styled::I, "a1 6169 80");
    assert_eq!(decode::<Styled>(CDE, "617a"), Styled::A);
    assert_eq!(decode::<Styled>(CDE, "a1 01 a1 6177 01"), Styled::B { x: 1, count: 7, cache: 0 });
    for unknown in ["a1 6162 a1 6158 01", "a1 6179 a1 6158 01", "a1 01 a2 02 00 6158 01"] {
        assert_eq!(fault::<Styled>(CDE, unknown).0, Custom);
    }
    assert_eq!(fault::<Styled>(CDE, "6668696464656e").0, Custom);
    assert_eq!(unwritable(CDE, &Styled::Hidden(std::time::Instant::now())), Custom);
}

#[test]
fn generic_helpers_see_a_fields_own_type() {
    fn is_default<T: Default + PartialEq>(value: &T) -> bool {
        *value == T::default()
    }
    #[cbor_enum(array)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[repr(u8)]
    enum Entry {
        #[cbor(key = 1)]
        Error {
            #[serde(with = "serde_cbor_core::with::int128")]
            wide: u128,
            #[serde(default, skip_serializing_if = "is_default")]
            count: u8,
        } = 7,
        #[cbor(key = 2)]
        Value(#[serde(with = "serde_cbor_core::with::int128")] i128),
    }

    pairs([Entry::Error { wide: 5, count: 0 }, Entry::Value(-1)], "82 820105 820220");
}

#[test]
fn an_integer_is_never_a_position() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Plain {
        a: Option<u8>,
    }
    #[cbor_enum]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Key {
        #[cbor(key = 5)]
        Fields { a: Option<u8> },
        #[cbor(key = 6)]
        Tuple(String, Value, u8),
    }
    #[cbor_enum(field = 1)]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Field {
        #[cbor(key = 5)]
        Fields { a: Option<u8> },
        #[cbor(key = 6)]
        Newtype(Plain),
    }

    assert_eq!(decode::<Key>(Options::LEGACY, "a1 05 a1 00 07"), Key::Fields { a: None });
    assert_eq!(decode::<Field>(Options::LEGACY, "a2 00 07 01 05"), Field::Fields { a: None });
    assert_eq!(fault::<Key>(Options::LEGACY, "a1 05 81 07").0, TypeMismatch);
    assert_eq!(fault::<Key>(Options::LEGACY, "a1 00 a0").0, Custom);
    assert_eq!(buffered::<Key>("a1 05 a1 00 07").unwrap(), Key::Fields { a: None });
    assert_eq!(buffered::<Field>("a2 00 07 01 06").unwrap(), Field::Newtype(Plain { a: None }));
    assert_eq!(buffered::<Key>("a1 06 c6 00").unwrap_err().kind(), TypeMismatch);
}

#[test]
fn flatten_works_inside_and_around() {
    #[cbor_enum(field = 1)]
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    enum Inside {
        #[cbor(key = 5)]
        Shared {
            #[cbor(key = 2)]
            #[serde(skip_serializing_if = "Option::is_none")]
            id: Option<u8>,
            #[serde(flatten)]
            rest: Map,
            #[serde(flatten)]
            side: Side,
        },
    }
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    struct Around<T, R> {
        #[cbor(key = 2)]
        id: u8,
        #[serde(flatten)]
        shape: T,
        #[serde(flatten)]
        rest: R,
    }

    let (rest, side) = (Map::from([(3, 4)]), Side { length: 9 });
    let inside = Inside::Shared { id: Some(7), rest: Map::new(), side: side.clone() };
    agrees(inside, "a3 00 09 01 05 02 07");
    let forged = Map::from([("\0id (key 2)", 0)]);
    let forged = Inside::Shared { id: None, rest: forged, side: side.clone() };
    assert_eq!(unwritable(CDE, &forged), Disallowed);

    agrees(Around { id: 7, shape: ByKey::Square(1), rest }, "a3 02 07 03 04 06 01");
    agrees(Around { id: 7, shape: ByField::Square(side), rest: () }, "a3 00 09 01 06 02 07");
    assert_eq!(fault::<Around<ByKey, Map>>(CDE, "a3 02 07 06 01 09 820102").0, LengthMismatch);
    assert_eq!(fault::<Around<ByKey, Map>>(CDE, "a2 02 07 03 04").0, Custom);
}

#[test]
fn generic_enums_borrow() {
    trait Family {
        type Member;
    }
    #[derive(PartialEq, Debug)]
    struct Numbers;
    impl Family for Numbers {
        type Member = u8;
    }

    #[cbor_enum(field = 1)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Field<'a, 'b, F: Family, const N: usize, T = u8>
    where
        T: Copy,
    {
        #[cbor(key = 5)]
        Text {
            #[cbor(key = 0)]
            before: &'a str,
            #[cbor(key = 2)]
            #[serde(borrow)]
            after: Cow<'b, str>,
        },
        #[cbor(key = 6)]
        Member { m: F::Member, t: Option<T> },
        #[serde(skip)]
        #[allow(dead_code)]
        Unused(PhantomData<[F; N]>),
    }
    #[cbor_enum(array)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum First<'a, T> {
        #[cbor(key = 0)]
        Text(#[serde(borrow)] Cow<'a, str>),
        #[cbor(key = 1)]
        #[serde(borrow)]
        Raw(RawValue<'a>),
        #[cbor(key = 2)]
        #[serde(bound(serialize = "T: Serialize", deserialize = "T: DeserializeOwned"))]
        More(T, Option<Box<Self>>),
    }

    #[cbor_enum]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Lasting<T> {
        Text { text: &'static str, t: T },
        Pair(T, T),
    }
    #[cbor_enum]
    #[derive(Serialize, Deserialize, Debug)]
    enum Never {}

    assert_eq!(decode::<Lasting<u8>>(CDE, "a1 6450616972 820102"), Lasting::Pair(1, 2));
    assert_eq!(fault::<Never>(CDE, "00"), (Custom, 0));
    type Mine<'a> = Field<'a, 'a, Numbers, 1>;
    let text = "a3 00 6161 01 05 02 6162";
    writes(CDE, &Mine::Text { before: "a", after: "b".into() }, text);
    for read in [decode::<Mine>(CDE, text), buffered(text).unwrap()] {
        assert!(matches!(read, Field::Text { before: "a", after: Cow::Borrowed("b") }));
    }
    assert_eq!(decode::<Mine>(CDE, "a2 01 06 616d 02"), Field::Member { m: 2, t: None });
    assert!(matches!(decode::<First<u8>>(CDE, "82 00 6161"), First::Text(Cow::Borrowed("a"))));
    let raw = First::Raw(RawValue::new(hex("c6 00")).unwrap());
    let more = First::More(7, Some(Box::new(raw)));
    writes(CDE, &more, "83 02 07 82 01 c600");
    assert_eq!(decode::<First<u8>>(CDE, "83 02 07 82 01 c600"), more);
}

#[test]
fn content_is_read_once_and_within_the_depth() {
    thread_local!(static READS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    fn counted<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Box<Chain>, D::Error> {
        READS.set(READS.get() + 1);
        Box::deserialize(from)
    }
    #[cbor_enum(field = 1)]
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    enum Chain {
        #[cbor(key = 0)]
        End,
        #[cbor(key = 1)]
        Link {
            #[cbor(key = 0)]
            #[serde(deserialize_with = "counted")]
            next: Box<Chain>,
        },
    }

    let chain =
        |depth, end| format!("{} a1 01 {end} {}", "a2 00".repeat(depth), "01 01".repeat(depth));
    decode::<Chain>(CDE, &chain(60, "00"));
    assert_eq!(READS.replace(0), 60);
    assert_eq!(fault::<Chain>(CDE, &chain(60, "02")), (Custom, 122));
    assert_eq!(READS.get(), 60);
    decode::<Chain>(CDE.max_depth(3), &chain(2, "00"));
    assert_eq!(fault::<Chain>(CDE.max_depth(3), &chain(3, "00")).0, DepthLimit);
    assert_eq!(fault::<Chain>(CDE, &chain(100_000, "00")).0, DepthLimit);
}

#[test]
fn a_wrapped_decoder_reads_them() {
    let bytes = hex("84 a10601 820601 a200020106 c601");
    let mut deserializer = serde_cbor_core::Deserializer::from_slice(bytes);
    let read: (ByKey, ByFirst, ByField, ByTag) =
        serde_path_to_error::deserialize(&mut deserializer).unwrap();
    let side = Side { length: 2 };
    assert_eq!(
        read,
        (ByKey::Square(1), ByFirst::Square(1), ByField::Square(side), ByTag::Square(1))
    );
}

#[test]
fn the_array_form_is_minicbors_flat() {
    #[cbor_enum(array)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Ours {
        #[cbor(key = 0)]
        Always,
        #[cbor(key = 1)]
        All(Vec<Ours>),
        #[cbor(key = 3)]
        Some(u8, Vec<Ours>),
        #[cbor(key = 500)]
        Between {
            start: i64,
            #[serde(default, skip_serializing_if = "Option::is_none")]
            end: Option<u64>,
        },
    }
    #[derive(minicbor::Encode, minicbor::Decode, PartialEq, Debug)]
    #[cbor(flat)]
    enum Theirs {
        #[n(0)]
        Always,
        #[n(1)]
        All(#[n(0)] Vec<Theirs>),
        #[n(3)]
        Some(#[n(0)] u8, #[n(1)] Vec<Theirs>),
        #[n(500)]
        Between {
            #[n(0)]
            start: i64,
            #[n(1)]
            end: Option<u64>,
        },
    }

    macro_rules! both {
        ($($value:expr),*) => {$(
            let (ours, theirs) = ({ type E = Ours; $value }, { type E = Theirs; $value });
            assert_eq!(minicbor::decode::<Theirs>(&to_vec(&ours).unwrap()).unwrap(), theirs);
            pairs(ours, &hex::encode(minicbor::to_vec(&theirs).unwrap()));
        )*};
    }
    both!(
        E::Always,
        E::All(vec![]),
        E::Some(24, vec![E::Always, E::All(vec![E::Always])]),
        E::Between { start: -300, end: Some(1 << 40) },
        E::Between { start: 0, end: None }
    );
}

#[test]
fn a_cose_key_is_cosets() {
    #[cbor_enum(field = 1)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Key {
        #[cbor(key = 1)]
        Okp {
            #[cbor(key = -1)]
            curve: u8,
            #[cbor(key = -2)]
            x: ByteBuf,
        },
        #[cbor(key = 2)]
        Ec2 {
            #[cbor(key = 3)]
            algorithm: i8,
            #[cbor(key = -1)]
            curve: u8,
            #[cbor(key = -2)]
            x: ByteBuf,
            #[cbor(key = -3)]
            y: ByteBuf,
        },
        #[cbor(key = 4)]
        Symmetric {
            #[cbor(key = -1)]
            secret: ByteBuf,
            #[cbor(key = 2)]
            id: ByteBuf,
        },
    }

    let bytes = |byte| ByteBuf::from([byte; 32]);
    let okp = CoseKeyBuilder::new_okp_key()
        .param(-1, coset::cbor::Value::from(iana::EllipticCurve::Ed25519 as u8))
        .param(-2, coset::cbor::Value::Bytes(vec![1; 32]));
    let ec2 = CoseKeyBuilder::new_ec2_pub_key(iana::EllipticCurve::P_256, vec![1; 32], vec![2; 32]);
    let cases = [
        (Key::Okp { curve: 6, x: bytes(1) }, okp),
        (
            Key::Ec2 { algorithm: -7, curve: 1, x: bytes(1), y: bytes(2) },
            ec2.algorithm(iana::Algorithm::ES256),
        ),
        (
            Key::Symmetric { secret: bytes(3), id: bytes(4) },
            CoseKeyBuilder::new_symmetric_key(vec![3; 32]).key_id(vec![4; 32]),
        ),
    ];
    for (ours, theirs) in cases {
        let theirs = theirs.build();
        assert_eq!(coset::CoseKey::from_slice(&to_vec(&ours).unwrap()).unwrap(), theirs);
        pairs(ours, &hex::encode(theirs.to_vec().unwrap()));
    }
}

#[test]
fn every_form_writes_its_golden_bytes() {
    #[track_caller]
    fn golden<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, notation: &str) {
        let row = rows(GOLDEN).find(|row| row[0] == notation).expect(notation);
        for (options, column) in columns() {
            if row[column] == "refused" {
                assert_eq!(unwritable(options, &value), Disallowed);
                continue;
            }
            crate::writes(options, &value, row[column]);
            assert_eq!(decode::<T>(options, row[column]), value);
        }
    }
    golden([ByKey::Point, ByKey::Square(1)], "[5, {6: 1}]");
    golden(ByKey::Circle { filled: true, radius: 2 }, r#"{8: {"filled": true, -1: 2}}"#);
    golden([ByFirst::Point, ByFirst::Circle { filled: true, radius: 2 }], "[[5], [8, true, 2]]");
    golden(ByFirst::Box { width: 1, height: 2 }, "[9, [1, 2]]");
    golden([ByField::Point, ByField::Square(Side { length: 2 })], "[{1: 5}, {1: 6, 0: 2}]");
    golden(ByField::Open([(-1, 4), (100, 3)].into()), r#"{1: "Open", -1: 4, 100: 3}"#);
    golden([ByTag::Square(1), ByTag::Line(1, "a".into())], r#"[6(1), 7([1, "a"])]"#);
    golden((ByTag::Point, Data::Other(cbor!(1))), "[5([]), 1]");
}

#[cfg(feature = "dag-cbor")]
#[test]
fn dag_cbor_takes_the_forms_whose_map_keys_are_text() {
    const DAG: Options = Options::DAG_CBOR;

    #[track_caller]
    fn takes<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, text: &str) {
        writes(DAG, &value, text);
        assert_eq!(decode::<T>(DAG, text), value);
    }
    #[track_caller]
    fn excludes<T: Serialize + DeserializeOwned + Debug>(value: T) {
        assert_eq!(crate::unwritable(DAG, &value), Disallowed);
        assert_eq!(DAG.encoded_len(&value).unwrap_err().kind(), Disallowed);
        assert_eq!(fault::<T>(DAG, &hex::encode(to_vec(&value).unwrap())).0, Disallowed);
    }
    #[cbor_enum]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Named {
        A,
        B { x: u8 },
    }
    #[cbor_enum(field = "t")]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Typed {
        A {
            zz: u8,
            a: u8,
        },
        #[cbor(key = 5)]
        B,
    }
    #[cbor_enum(tags)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Linked<T> {
        #[cbor(tag = 42)]
        Link(ByteBuf),
        Other(T),
    }

    excludes(ByKey::Square(1));
    excludes(ByKey::Box { width: 1, height: 2 });
    excludes(ByField::Point);
    excludes(ByField::Square(Side { length: 2 }));
    excludes(ByTag::Square(1));
    takes([Named::A, Named::B { x: 1 }], "82 6141 a1 6142 a1 6178 01");
    takes(Typed::A { zz: 1, a: 2 }, "a3 6161 02 6174 6141 627a7a 01");
    // These integers are not keys of a map.
    takes((ByKey::Point, ByFirst::Square(1), Typed::B), "83 05 820601 a1 6174 05");

    let link = ByteBuf::from(hex("00 01550000"));
    takes([Linked::Link(link), Linked::Other(1)], "82 d82a 45 0001550000 01");
    let cid = ipld_core::cid::Cid::try_from(hex("01550000")).unwrap();
    assert_eq!(unwritable(DAG, &Linked::Other(cid)), Disallowed);
}

#[test]
fn a_tag_may_hold_its_own_type() {
    #[cbor_enum(tags)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Nested {
        #[cbor(tag = 125)]
        More(Box<Nested>),
        Number(u8),
    }
    #[cbor_struct(tag = 9)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Chain(Option<Box<Chain>>);

    let nested = || Nested::More(Box::new(Nested::More(Box::new(Nested::Number(1)))));
    pairs(nested(), "d87d d87d 01");
    assert_eq!(buffered::<Nested>("d87d d87d 01").unwrap(), nested());
    pairs(Chain(Some(Box::new(Chain(None)))), "c9 c9 f6");
}

#[test]
fn lenient_passes_over_a_tag_that_no_variant_can_take() {
    #[cbor_enum(tags)]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Amount {
        #[cbor(tag = 7)]
        Cents(u8),
    }
    assert_eq!(decode::<Amount>(LENIENT, "c9 c7 05"), Amount::Cents(5));
    assert_eq!(fault::<Amount>(GENERAL, "c9 c7 05"), (Custom, 0));
    assert_eq!(fault::<Amount>(LENIENT, "d81d c7 05"), (Custom, 0));
}

#[test]
fn a_flattened_unit_variant_comes_back() {
    #[cbor_enum]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Kind {
        #[cbor(key = 1)]
        Number(u8),
        Name,
    }
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Outer {
        x: u8,
        #[serde(flatten)]
        kind: Option<Kind>,
    }
    pairs(Outer { x: 1, kind: Some(Kind::Name) }, "a2 6178 01 644e616d65 f6");
}

#[cfg(feature = "dag-cbor")]
#[test]
fn a_link_keeps_its_tag_under_every_buffer() {
    #[cbor_enum(tags)]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Target {
        #[cbor(tag = 42)]
        Link(ByteBuf),
        Text(String),
    }
    #[cbor_enum(field = "t")]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Holder {
        A { a: Target, b: Value },
    }
    const LINK: &str = "d82a45 0001550000";
    let (dag, link) = (Options::DAG_CBOR, || Target::Link(hex("0001550000").to_vec().into()));
    assert_eq!(decode::<Buffered<Target>>(dag, &format!("a1 6176 {LINK}")).inner.v, link());
    let holder = format!("a1 6176 a3 6161 {LINK} 6162 {LINK} 6174 6141");
    let expected = Holder::A { a: link(), b: decode(dag, LINK) };
    assert_eq!(decode::<Buffered<Holder>>(dag, &holder).inner.v, expected);
}
