//! Variants that are the enum's whole item: those of `cbor_enum(types)`, and `#[cbor(other)]`.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::{Disallowed, TypeMismatch};
use serde_cbor_core::{Embedded, Indefinite, Integer, Options, RawValueBuf, Received, Value};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::protocol_cases::Pay;
use crate::support::{decode, fault, hex};
use crate::{CDE, GENERAL, LINK, Untagged, cid};

/// Any content, so that each enum is compiled for few types.
type Any<'a> = &'a dyn erased_serde::Serialize;

macro_rules! open_enum {
    ($name:ident ($($form:tt)*) $($known:tt)*) => {
        #[cbor_enum($($form)*)]
        #[derive(Serialize, Deserialize, PartialEq, Debug)]
        enum $name<T> {
            $($known)*
            #[cbor(other)]
            Other(T),
        }
    };
}

open_enum!(Key () #[cbor(key = 1)] Unit, #[cbor(key = -2)] Item(u8), A,);
open_enum!(First (array) #[cbor(key = 1)] Unit, A(u8),);
open_enum!(Field (field = 1) #[cbor(key = 1)] Unit, A { a: u8 },);
open_enum!(Name (field = "t") #[cbor(key = 1)] Unit, A { a: u8 },);
open_enum!(Tags (tags) #[cbor(tag = 7)] Item(u8),);
open_enum!(Types (types)
    #[cbor(type = "null")] Null,
    #[cbor(type = "integer")] Integer(T),
    #[cbor(type = "bytes")] Bytes(T),
    #[cbor(type = "array")] Array(T),
    #[cbor(tag = 7)] Tagged(T),
);

/// Each of the items is kept by `other` and written back, or is claimed, and then `other` refuses it.
macro_rules! check_other {
    ($name:ident, $kept:expr, $claimed:expr) => {
        for (items, is_kept) in [(&$kept[..], true), (&$claimed[..], false)] {
            for item in items {
                let (value, raw) = (decode::<Value>(CDE, item), decode::<RawValueBuf>(CDE, item));
                let read = CDE.from_slice::<$name<Value>>(hex(item)).ok();
                let buffered = CDE.from_slice(hex(item)).map(|Untagged::Only(read)| read).ok();
                assert_eq!(buffered, read, "{item}");
                assert_eq!(read == Some($name::Other(value.clone())), is_kept, "{item}");
                assert_eq!(matches!(read, Some($name::Other(_))), is_kept, "{item}");
                let received = decode::<Received<Value>>(CDE, item);
                for written in [
                    CDE.to_vec(&$name::Other(value.clone())),
                    CDE.to_vec(&$name::<Any>::Other(&value)),
                    CDE.to_vec(&$name::<Any>::Other(&raw)),
                    CDE.to_vec(&$name::<Any>::Other(&received)),
                    CDE.to_vec(&$name::Other(raw.clone())),
                ] {
                    let expected = if is_kept { Ok(hex(item).to_vec()) } else { Err(Disallowed) };
                    assert_eq!(written.map_err(|error| error.kind()), expected, "{item}");
                }
            }
        }
    };
}

#[test]
fn other_keeps_what_no_key_claims() {
    let kept = [
        "00",
        "390100",
        "6142",
        "4142",
        "f6",
        "f93c00",
        "8101",
        "a0",
        "a1 00 01",
        "a2 0100 2100",
        "c7 01",
        "c7 a1 2100",
        "a1 c701 00",
        "a1 8101 00",
        "c2 49 010000000000000000",
        "f7",
        "654f74686572",
        "3b ffffffffffffffff",
    ];
    check_other!(Key, kept, ["01", "21", "6141", "a1 21 00", "a1 21 f6", "a1 01 00", "a1 6141 00"]);
}

#[test]
fn other_keeps_what_no_first_element_claims() {
    let kept =
        ["01", "80", "8100", "82 00 01", "81 8101", "81 c701", "c7 8101", "a1 0101", "81 4142"];
    check_other!(First, kept, ["8101", "82 01 00", "82 6141 00", "81 6141"]);
}

#[test]
fn other_keeps_what_no_deciding_field_claims() {
    let kept =
        ["01", "a0", "a1 0100", "a1 0001", "a2 0001 0102", "a1 01 8101", "c7 a1 0101", "82 0101"];
    check_other!(Field, kept, ["a1 0101", "a2 0000 0101", "a1 01 6141", "a2 01 6141 6161 00"]);
    let kept = ["a1 6174 00", "a1 4174 01", "a1 6161 a1 6174 01", "a1 6174 c701", "a1 6174 f93c00"];
    check_other!(Name, kept, ["a1 6174 01", "a2 6161 00 6174 6141"]);
}

#[test]
fn other_keeps_what_no_tag_or_type_claims() {
    check_other!(Tags, ["07", "c6 01", "c6 c7 01", "81 c701", "f7"], ["c7 01", "c7 f6"]);
    let kept = ["f5", "f7", "f0", "f93c00", "6161", "a0", "c6 01", "d818 4101"];
    let claimed = ["f6", "00", "20", "c2 49 010000000000000000", "40", "80", "c7 f6"];
    check_other!(Types, kept, claimed);
}

#[test]
fn content_must_have_the_type_of_its_variant() {
    let written = |options: Options, value: Types<Any>| {
        options.to_vec(&value).map(hex::encode).map_err(|error| error.kind())
    };
    let wide = Integer::from(1u128 << 64);
    assert_eq!(written(CDE, Types::Integer(&wide)).unwrap(), "c249010000000000000000");
    assert_eq!(written(CDE, Types::Integer(&(1u128 << 64))).unwrap(), "c249010000000000000000");
    assert_eq!(written(CDE, Types::Integer(&Some(1))).unwrap(), "01");
    assert_eq!(written(CDE, Types::Bytes(&Embedded(1))).unwrap(), "4101");
    assert_eq!(written(CDE, Types::Tagged(&1)).unwrap(), "c701");
    assert_eq!(written(GENERAL, Types::Array(&Indefinite([1]))).unwrap(), "9f01ff");
    for wrong in [
        Types::Integer(&"1" as Any),
        Types::Integer(&None::<u8>),
        Types::Integer(&1.5),
        Types::Bytes(&vec![1u8]),
        Types::Bytes(&wide),
        Types::Array(&Indefinite(BTreeMap::from([(1, 1)]))),
        Types::Other(&Indefinite([1])),
        Types::Other(&Embedded(1)),
        Types::Other(&()),
    ] {
        assert_eq!(written(GENERAL, wrong), Err(Disallowed));
    }
}

#[test]
fn a_label_is_seen_inside_any_content() {
    #[cbor_struct]
    #[derive(Serialize)]
    struct Keyed {
        #[cbor(key = 1)]
        kind: u8,
    }
    #[cbor_struct(array)]
    #[derive(Serialize)]
    struct Listed {
        kind: u8,
    }
    #[derive(Serialize)]
    struct Plain {
        t: u8,
    }
    for kind in [1, 2] {
        let (map, raw) = (BTreeMap::from([(1, kind)]), RawValueBuf::new([kind]).unwrap());
        let raw_key = BTreeMap::from([(decode::<Received<u8>>(CDE, "01"), kind)]);
        let results = [
            GENERAL.to_vec(&Field::<Any>::Other(&Keyed { kind })),
            GENERAL.to_vec(&Field::Other(Keyed { kind })),
            GENERAL.to_vec(&Field::<Any>::Other(&Indefinite(&map))),
            GENERAL.to_vec(&Field::<Any>::Other(&BTreeMap::from([(1, &raw)]))),
            GENERAL.to_vec(&Field::<Any>::Other(&raw_key)),
            GENERAL.to_vec(&Field::<Any>::Other(&crate::Flattened { rest: &map })),
            GENERAL.to_vec(&Name::<Any>::Other(&Plain { t: kind })),
            GENERAL.to_vec(&First::<Any>::Other(&Listed { kind })),
            GENERAL.to_vec(&First::Other(Listed { kind })),
            GENERAL.to_vec(&First::<Any>::Other(&Indefinite([kind]))),
            GENERAL.to_vec(&First::<Any>::Other(&[&raw])),
            GENERAL.to_vec(&First::<Any>::Other(&[Some(u128::from(kind))])),
            GENERAL.to_vec(&Key::<Any>::Other(&Integer::from(kind))),
            GENERAL.to_vec(&Key::<Any>::Other(&BTreeMap::from([(kind, 0)]))),
        ];
        let expected = (kind == 1).then_some(Disallowed);
        assert_eq!(results.map(|result| result.err().map(|error| error.kind())), [expected; 14]);
    }
}

#[test]
fn a_variant_may_hold_its_own_enum_with_no_container_between() {
    #[cbor_enum(types)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Nest {
        #[cbor(type = "null")]
        End,
        #[cbor(type = "bytes")]
        Wrapped(Embedded<Box<Nest>>),
    }
    let input = "47 46 45 44 43 42 41 f6";
    assert_eq!(CDE.to_vec(&decode::<Nest>(CDE, input)).unwrap(), hex(input));
}

#[test]
fn an_embedded_item_is_no_label() {
    assert_eq!(CDE.to_vec(&First::Other([Embedded(1)])).unwrap(), hex("81 4101"));
}

#[test]
fn a_buffer_does_not_guess_whether_bytes_are_a_name() {
    assert_eq!(decode::<Key<Value>>(CDE, "4141"), Key::Other(Value::Bytes(b"A".into())));
    assert!(CDE.from_slice::<Untagged<Key<Value>>>(hex("4141")).is_err());
}

#[cfg(feature = "dcbor")]
#[test]
fn a_whole_float_is_an_integer_under_dcbor() {
    for (float, is_whole) in [(1.0, true), (1.5, false)] {
        let contents: [Any; 5] = [
            &Types::<Any>::Other(&float),
            &Key::<Any>::Other(&float),
            &First::<Any>::Other(&[float]),
            &Field::<Any>::Other(&BTreeMap::from([(1, float)])),
            &Key::<Any>::Other(&crate::support::model::Entries(vec![(float, 0)])),
        ];
        for (index, content) in contents.into_iter().enumerate() {
            assert!(CDE.to_vec(content).is_ok());
            let refusal = Options::DCBOR.to_vec(content).err().map(|error| error.kind());
            assert_eq!(refusal, is_whole.then_some(Disallowed), "{index}");
        }
    }
}

#[test]
fn a_cid_is_a_link_under_dag_cbor_and_bytes_elsewhere() {
    let dag = Options::DAG_CBOR;
    assert_eq!(dag.to_vec(&Types::Other(cid())).unwrap(), hex(LINK));
    assert_eq!(decode::<Types<cid::Cid>>(dag, LINK), Types::Other(cid()));
    assert_eq!(dag.to_vec(&Types::Bytes(cid())).unwrap_err().kind(), Disallowed);
    assert_eq!(dag.to_vec(&Types::Array(cid())).unwrap_err().kind(), Disallowed);
    for value in [Types::Other(cid()), Types::Bytes(cid())] {
        if let Ok(bytes) = CDE.to_vec(&value) {
            assert_eq!(CDE.from_slice::<Types<cid::Cid>>(&bytes).unwrap(), value);
        }
    }
}

#[test]
fn a_type_chooses_once_and_its_content_is_read_strictly() {
    assert_eq!(fault::<Types<u8>>(CDE, "19 0100").1, 0);
    assert_eq!(fault::<Types<u8>>(CDE, "c7 6161"), (TypeMismatch, 1));
    assert!(CDE.from_slice::<Types<u8>>(hex("18 01")).is_err());
    assert_eq!(decode::<Types<u8>>(GENERAL, "c2 41 01"), Types::Integer(1));
    assert_eq!(decode::<Key<Value>>(GENERAL, "18 01"), Key::Unit);
    assert_eq!(decode::<Key<Value>>(GENERAL, "c2 41 01"), Key::Unit);
    assert_eq!(decode::<Key<Value>>(GENERAL, "7f 6141 ff"), Key::A);
    assert_eq!(decode::<Key<Value>>(GENERAL, "bf 21 05 ff"), Key::Item(5));
    assert_eq!(decode::<First<Value>>(GENERAL, "9f 1801 ff"), First::Unit);
    assert_eq!(decode::<Field<Value>>(GENERAL, "bf 1801 c24101 ff"), Field::Unit);
}

#[test]
fn a_portable_link_is_written_and_read_by_the_ipld_crates() {
    #[cbor_enum(types, portable)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Node {
        #[cbor(type = "bytes")]
        Bytes(serde_bytes::ByteBuf),
        Link(cid::Cid),
    }
    #[cbor_struct(tag = 42, portable)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Link(serde_bytes::ByteBuf);

    #[track_caller]
    fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, item: &str) {
        assert_eq!(Options::DAG_CBOR.to_vec(&value).unwrap(), hex(item));
        assert_eq!(serde_ipld_dagcbor::to_vec(&value).unwrap(), hex(item));
        assert_eq!(serde_ipld_dagcbor::from_slice::<T>(hex(item)).unwrap(), value);
        let ipld = ipld_core::serde::to_ipld(&value).unwrap();
        assert_eq!(ipld, serde_ipld_dagcbor::from_slice(hex(item)).unwrap());
        assert_eq!(ipld_core::serde::from_ipld::<T>(ipld).unwrap(), value);
    }
    pairs(Node::Link(cid()), LINK);
    pairs(Node::Bytes(cid().to_bytes().into()), "44 01550000");
    pairs(Link(hex("0001550000").to_vec().into()), LINK);
}

#[test]
fn our_items_are_right_or_an_error_in_ipld() {
    use ipld_core::ipld::Ipld;
    use ipld_core::serde::{from_ipld, to_ipld};
    use serde_cbor_core::{Simple, Tag};

    #[cbor_struct(array, portable)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Items(Integer, Simple, Tag<42, serde_bytes::ByteBuf>);

    let block = hex(&format!("83 05 f6 {LINK}"));
    let items: Items = Options::DAG_CBOR.from_slice(block).unwrap();
    assert_eq!(serde_ipld_dagcbor::to_vec(&items).unwrap(), block);
    assert_eq!(serde_ipld_dagcbor::from_slice::<Items>(block).unwrap(), items);
    let ipld = Ipld::List(vec![Ipld::Integer(5), Ipld::Null, Ipld::Link(cid())]);
    assert_eq!(to_ipld(&items).unwrap(), ipld);
    assert_eq!(from_ipld::<Items>(ipld.clone()).unwrap(), items);

    let link: Value = decode(CDE, LINK);
    assert_eq!(to_ipld(&link).unwrap(), Ipld::Link(cid()));
    assert!(from_ipld::<Value>(Ipld::Link(cid())).map_or(true, |value| value == link));
    for item in ["d821 6161", "f7", "c2 49 010000000000000000"] {
        let value: Value = decode(CDE, item);
        assert!(to_ipld(&value).is_err() && serde_ipld_dagcbor::to_vec(&value).is_err(), "{item}");
    }

    // What earlier releases wrote there: ["T", 1, 5] and ["T", 2, h'05'].
    let (tag, integer) = (hex("83 6154 01 05"), hex("83 6154 02 4105"));
    assert_eq!(serde_ipld_dagcbor::from_slice::<Tag<1, u8>>(tag).unwrap(), Tag(5));
    assert_eq!(serde_ipld_dagcbor::from_slice::<Integer>(integer).unwrap(), Integer::from(5));
}

#[test]
fn a_portable_type_writes_none_of_its_keys_twice() {
    type Entries = BTreeMap<&'static str, u8>;

    #[cbor_enum(field = "t", portable)]
    #[derive(Serialize)]
    enum Claims {
        Whole(Entries),
        Flat {
            exp: u8,
            #[serde(flatten)]
            more: Entries,
        },
    }
    let is_written = |claims: Claims| {
        let by_ipld = ipld_core::serde::to_ipld(&claims).is_ok();
        [CDE.to_vec(&claims).is_ok(), by_ipld, ciborium::into_writer(&claims, Vec::new()).is_ok()]
    };
    for (key, in_whole, in_flat) in [("t", false, false), ("exp", true, false), ("a", true, true)] {
        assert_eq!(is_written(Claims::Whole([(key, 9)].into())), [in_whole; 3], "{key}");
        assert_eq!(
            is_written(Claims::Flat { exp: 1, more: [(key, 9)].into() }),
            [in_flat; 3],
            "{key}"
        );
    }
}

#[test]
fn a_portable_struct_does_not_write_serdes_tag_twice() {
    #[cbor_struct(portable)]
    #[derive(Serialize)]
    #[serde(tag = "t")]
    struct Open {
        #[serde(flatten)]
        more: BTreeMap<&'static str, u8>,
    }
    let written = |key| {
        let mut bytes = Vec::new();
        ciborium::into_writer(&Open { more: [(key, 9)].into() }, &mut bytes).ok().map(|()| bytes)
    };
    assert_eq!(written("u").unwrap(), hex("bf 6174 644f70656e 6175 09 ff"));
    assert_eq!(written("t"), None);
}

#[test]
fn a_portable_enum_refuses_a_repeated_deciding_key() {
    #[cbor_enum(field = 1, portable)]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Kind {
        #[cbor(key = 4)]
        A,
        #[cbor(key = 5)]
        B,
    }
    assert_eq!(ciborium::from_reader::<Kind, _>(hex("a2 0105 0204")).unwrap(), Kind::B);
    assert!(ciborium::from_reader::<Kind, _>(hex("a2 0105 0104")).is_err());
}

#[test]
fn a_portable_array_refuses_more_elements_from_serde_value() {
    #[cbor_struct(array, portable)]
    #[derive(Deserialize, PartialEq, Debug)]
    struct One {
        a: u8,
    }
    let read = |input| decode::<serde_value::Value>(CDE, input).deserialize_into::<One>().ok();
    assert_eq!((read("81 01"), read("82 01 02")), (Some(One { a: 1 }), None));
}

#[test]
fn a_portable_enum_reads_either_form_from_serde_value() {
    #[cbor_enum(array, portable)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Order {
        #[cbor(key = 1)]
        Wait,
        #[cbor(key = 0)]
        Send(Pay, Types<String>, Value),
    }
    #[cbor_enum(tag = 7, portable)]
    #[derive(Deserialize)]
    enum Sealed {
        #[cbor(key = 1)]
        A,
    }
    // Inside CBOR, neither are the keys positions, nor is the text a variant's name.
    let list = Value::Array(vec![1.into()]);
    let send = Order::Send(Pay { from: 1, to: 2 }, Types::Other("Null".into()), list);
    for order in [Order::Wait, send] {
        let trees: [serde_value::Value; 3] = [
            CDE.from_slice(&CDE.to_vec(&order).unwrap()).unwrap(),
            serde_json::from_str(&serde_json::to_string(&order).unwrap()).unwrap(),
            serde_value::to_value(&order).unwrap(),
        ];
        for tree in trees {
            assert_eq!(tree.deserialize_into::<Order>().unwrap(), order);
        }
    }
    assert!(decode::<serde_value::Value>(CDE, "01").deserialize_into::<Sealed>().is_err());
}
