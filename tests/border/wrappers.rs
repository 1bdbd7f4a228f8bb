//! Wrappers that replace the error type: erased-serde, and typetag with its own buffer.

use std::any::Any;
use std::fmt::Debug;
use std::time::{Duration, SystemTime};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{
    Decimal, Embedded, Integer, MaybeTag, Options, RawValueBuf, Simple, Tag, Value, cbor, with,
};

use crate::support::{decode, hex};
use crate::{CDE, LENIENT, LINK, cid, erased};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(transparent)]
struct Epoch(#[serde(with = "with::epoch_time")] SystemTime);

fn epoch() -> Epoch {
    Epoch(SystemTime::UNIX_EPOCH + Duration::from_secs(1_363_896_240))
}

#[test]
fn our_types_keep_their_cbor_forms_behind_erased_serde() {
    #[track_caller]
    fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
        for options in [CDE, CDE.human_readable(true), LENIENT.human_readable(true)] {
            let hidden = &value as &dyn erased_serde::Serialize;
            assert_eq!(options.to_vec(hidden).unwrap(), hex(expected));
            assert_eq!(erased::<T>(options, expected).as_ref(), Ok(&value));
        }
    }
    pairs(Tag::<7, _>(1), "c7 01");
    pairs(MaybeTag { number: Some(7), content: 1 }, "c7 01");
    pairs(Embedded(5), "41 05");
    pairs(Integer::from(1u128 << 64), "c2 49 010000000000000000");
    pairs(Simple::UNDEFINED, "f7");
    pairs(Decimal::new(27315, -2).unwrap(), "c4 82 21 196ab3");
    pairs(epoch(), "c1 1a514b67b0");
    pairs(cbor!([{"a": Tag::<7, _>([Simple::UNDEFINED])}]), "81 a1 6161 c7 81 f7");
    assert!(erased::<Tag<7, u8>>(CDE.human_readable(true), "01").is_err());
}

#[test]
fn a_text_format_behind_erased_serde_keeps_the_plain_forms() {
    let value = (Tag::<7, _>(u128::MAX), Embedded(Some(5)));
    let hidden = &value as &dyn erased_serde::Serialize;
    let json = serde_json::to_string(hidden).unwrap();
    assert_eq!(json, format!("[{},5]", u128::MAX));
    assert_eq!(ron::to_string(&Tag::<7, _>(1) as &dyn erased_serde::Serialize).unwrap(), "1");
    let mut parser = serde_json::Deserializer::from_str(&json);
    let read = erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut parser));
    assert_eq!(value, read.unwrap());
}

#[test]
fn serdes_buffer_behind_erased_serde_tells_a_tag_from_none() {
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Either {
        Tagged(Tag<7, u8>),
        Plain(u8),
    }
    assert_eq!(erased(CDE, "c7 01"), Ok(Either::Tagged(Tag(1))));
    assert_eq!(erased(CDE, "01"), Ok(Either::Plain(1)));
}

#[typetag::serde(tag = "type")]
trait Object: Any + Debug {}

/// Objects whose one field sorts before `type`.
macro_rules! objects {
    ($($name:ident($type:ty))*) => {$(
        #[derive(Serialize, Deserialize, PartialEq, Debug)]
        struct $name {
            a: $type,
        }

        #[typetag::serde]
        impl Object for $name {}
    )*};
}

objects!(A(Tag<7, u8>) B(cid::Cid) C(Value) D(Embedded<u8>) E(Epoch) F(RawValueBuf) G(Integer));

/// typetag writes this through a serializer that claims to be human-readable.
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Bare(Tag<7, u8>);

#[typetag::serde]
impl Object for Bare {}

#[test]
fn a_field_in_front_of_typetags_tag_round_trips() {
    #[track_caller]
    fn pairs<T: Object + PartialEq>(options: Options, object: T, item: &str, name: &str) {
        let input = format!("a2 6161 {item} 6474797065 61{}", hex::encode(name));
        assert_eq!(options.to_vec(&object as &dyn Object).unwrap(), hex(&input));
        let read: Box<dyn Any> = decode::<Box<dyn Object>>(options, &input);
        assert_eq!(read.downcast_ref(), Some(&object));
    }
    for options in [CDE, LENIENT, CDE.human_readable(true)] {
        pairs(options, A { a: Tag(1) }, "c701", "A");
        pairs(options, C { a: cbor!([Tag::<7, _>(1), Simple::UNDEFINED]) }, "82 c701 f7", "C");
        pairs(options, D { a: Embedded(5) }, "4105", "D");
        pairs(options, E { a: epoch() }, "c1 1a514b67b0", "E");
        pairs(options, G { a: Integer::from(1u128 << 64) }, "c2 49 010000000000000000", "G");
    }
    let dag = Options::DAG_CBOR;
    pairs(dag, B { a: cid() }, LINK, "B");
    pairs(dag, C { a: decode(dag, LINK) }, LINK, "C");
    pairs(dag, C { a: Value::Bytes(cid().to_bytes()) }, "44 01550000", "C");
    assert!(CDE.from_slice::<Box<dyn Object>>(hex("a2 6161 8101 6474797065 6146")).is_err());
}

#[test]
fn one_object_does_not_change_how_the_next_is_read() {
    let objects: Vec<Box<dyn Object>> = vec![Box::new(A { a: Tag(1) }), Box::new(Bare(Tag(2)))];
    let read: Vec<Box<dyn Object>> = CDE.from_slice(&CDE.to_vec(&objects).unwrap()).unwrap();
    assert_eq!(format!("{read:?}"), format!("{objects:?}"));

    let json = r#"{"a": 1, "type": "A"}"#;
    assert_eq!(
        format!("{:?}", serde_json::from_str::<Box<dyn Object>>(json).unwrap()),
        "A { a: Tag(1) }"
    );
}

#[test]
fn an_error_behind_typetag_keeps_its_kind_its_offset_and_its_path() {
    let input = hex("81 a2 6474797065 6141 6161 c7 6178");
    let error = Options::GENERAL.from_slice::<Vec<Box<dyn Object>>>(input).unwrap_err();
    assert_eq!(error.kind(), serde_cbor_core::ErrorKind::TypeMismatch);
    assert_eq!((error.offset(), error.path()), (Some(12), Some("[0].a")));
}
