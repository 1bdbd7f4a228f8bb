//! Links under serde's buffer: with `flatten`, and in tagged and untagged enums.

use std::collections::BTreeMap;
use std::fmt::Debug;

use cid::Cid;
use ipld_core::ipld;
use ipld_core::ipld::Ipld;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::NotExact;
use serde_cbor_core::{AnyTag, EmbeddedSeq, Integer, Map, MaybeTag, Result, Tag, Value};
use serde_cbor_core_derive::cbor_struct;

use super::{DAG_CBOR, DRISL, bytes, cid, cid_bytes, content, relaxed};
use crate::{CDE, writes_bytes};

#[derive(Serialize, Deserialize)]
struct Field<T> {
    v: T,
}

#[derive(Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    rest: T,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "$type")]
enum Internal<T> {
    A { v: T },
}

/// The content sorts before the tag.
#[derive(Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent<T> {
    A(T),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged<T> {
    Only(T),
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Wrapped<T>(T);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(transparent)]
struct Transparent<T>(T);

/// Reads `item` in each place, and checks that what was read is written back the same.
fn in_each_place<T: Serialize + DeserializeOwned>(item: &str) -> Vec<Result<T>> {
    fn read<P: Serialize + DeserializeOwned>(input: String) -> Result<P> {
        let input = bytes(&input);
        let read = DAG_CBOR.from_slice::<P>(input)?;
        writes_bytes(DAG_CBOR, &read, input);
        if DRISL.validate(input).is_ok() {
            writes_bytes(DRISL, &DRISL.from_reader::<_, P>(input).unwrap(), input);
        }
        Ok(read)
    }
    let typed = format!("a2 6176 {item} 652474797065 6141");
    vec![
        read(format!("a1 6176 {item}")).map(|Flattened { rest: Field { v } }| v),
        read(format!("a1 6176 {item}"))
            .map(|map: Flattened<BTreeMap<String, T>>| map.rest.into_values().next().unwrap()),
        read(typed.clone()).map(|Internal::A { v }| v),
        read(format!("a2 6163 {item} 6174 6141")).map(|Adjacent::A(v)| v),
        read(item.into()).map(|Untagged::Only(v)| v),
        // One buffer fills another.
        read(typed).map(|Untagged::Only(Internal::A { v: Untagged::Only(v) })| v),
    ]
}

#[track_caller]
fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, item: &str) {
    for (place, read) in in_each_place::<T>(item).into_iter().enumerate() {
        assert_eq!(read.as_ref().map_err(ToString::to_string), Ok(&value), "place {place}");
    }
}

#[track_caller]
fn refuses<T: Serialize + DeserializeOwned + Debug>(item: &str) {
    for (place, read) in in_each_place::<T>(item).into_iter().enumerate() {
        assert!(read.is_err(), "place {place}: {read:?}");
    }
}

fn link() -> Value {
    Value::Tag(42, Box::new(Value::Bytes(content().into())))
}

#[test]
fn cid_and_ipld_work_in_every_place() {
    pairs(cid(), "LINK");
    pairs(Wrapped(cid()), "LINK");
    pairs(vec![Some(cid()), None], "82 LINK f6");
    pairs(Ipld::Link(cid()), "LINK");
    pairs(Some(Ipld::Link(cid())), "LINK");
    pairs(Ipld::Bytes(cid_bytes().into()), "PLAIN");
    pairs(
        Wrapped(ipld!({"a": [cid(), Ipld::Bytes(cid_bytes().into()), null, 1.5, i64::MIN]})),
        "a1 6161 85 LINK PLAIN f6 fb3ff8000000000000 3b7fffffffffffffff",
    );
}

#[test]
fn values_and_tags_work_in_every_place() {
    let buf = || ByteBuf::from(content());
    pairs(link(), "LINK");
    pairs(Value::Bytes(cid_bytes().into()), "PLAIN");
    pairs(Wrapped(Value::Array(vec![link(), Value::Bytes(cid_bytes().into())])), "82 LINK PLAIN");
    pairs(Map::from([("a", link())]), "a1 6161 LINK");
    pairs(Tag::<42, _>(buf()), "LINK");
    pairs(Tag::<42, _>(Wrapped(buf())), "LINK");
    pairs(Tag::<42, _>(Some(buf())), "LINK");
    pairs(AnyTag { number: 42, content: Value::Bytes(content().into()) }, "LINK");
    pairs(MaybeTag { number: Some(42), content: buf() }, "LINK");
    pairs(MaybeTag { number: None, content: ByteBuf::from(cid_bytes()) }, "PLAIN");
    pairs(Value::from(-1i128 << 64), "3b ffffffffffffffff");
}

#[test]
fn a_protocol_struct_holds_links_in_every_place() {
    #[cbor_struct(array)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Row {
        cid: Cid,
        ipld: Ipld,
        value: Value,
    }
    #[cbor_struct(optional_tag = 42)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Link(ByteBuf);

    pairs(Row { cid: cid(), ipld: Ipld::Link(cid()), value: link() }, "83 LINK LINK LINK");
    pairs(Link(content().to_vec().into()), "LINK");
}

#[test]
fn a_value_finds_a_link_through_a_wrapper_of_the_buffer() {
    fn tracked<'de, D: Deserializer<'de>>(buffer: D) -> Result<Value, D::Error> {
        serde_path_to_error::deserialize(buffer).map_err(|error| error.into_inner())
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(transparent)]
    struct Tracked(#[serde(deserialize_with = "tracked")] Value);

    pairs(Tracked(link()), "LINK");
    pairs(Tracked(Value::Bytes(cid_bytes().into())), "PLAIN");
}

#[test]
fn no_other_type_takes_a_link() {
    refuses::<ByteBuf>("LINK");
    refuses::<Vec<u8>>("LINK");
    refuses::<String>("LINK");
    refuses::<Integer>("LINK");
    refuses::<serde_json::Value>("LINK");
    refuses::<Wrapped<serde_json::Value>>("LINK");
    refuses::<Tag<6, ByteBuf>>("LINK");
    // The bytes of this CID are also four items.
    refuses::<EmbeddedSeq<u8>>("d82a 45 00 01000000");
    refuses::<Tag<42, ByteBuf>>("PLAIN");
    refuses::<Tag<42, ByteBuf>>("5825 00 01551220 DIGEST");
    refuses::<Cid>("5825 00 01551220 DIGEST");
}

#[test]
fn an_untagged_enum_tells_bytes_from_links_if_bytes_come_first() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Either {
        Bytes(ByteBuf),
        Link(Cid),
    }
    pairs(Either::Link(cid()), "LINK");
    pairs(Either::Bytes(cid_bytes().to_vec().into()), "PLAIN");
}

#[test]
fn a_historical_link_reaches_the_buffer() {
    for item in ["d9002a 590025 00 01551220 DIGEST", "d82a 5f 4100 PLAIN ff"] {
        let Untagged::<Cid>::Only(read) = relaxed(DRISL).from_slice(bytes(item)).unwrap();
        assert_eq!(read, cid());
    }
}

#[test]
fn under_another_preset_a_cid_is_bytes_and_tag_42_a_tag() {
    let Untagged::<(Cid, Value, Value, Tag<42, u8>)>::Only(read) =
        CDE.from_slice(bytes("84 PLAIN PLAIN LINK d82a00")).unwrap();
    assert_eq!(read, (cid(), Value::Bytes(cid_bytes().into()), link(), Tag(0)));
}

/// The buffer hands a newtype to whoever asks for one, and makes one up if it has none. `Cid` and
/// `Ipld` take a link only as one newtype around bytes, so the decoder has no other form to choose.
#[test]
fn what_the_buffer_cannot_tell_apart_is_as_in_serde_ipld_dagcbor_and_is_not_exact() {
    #[track_caller]
    fn confused<T: Serialize + DeserializeOwned + PartialEq + Debug>(item: &str) {
        let Untagged::<T>::Only(theirs) = serde_ipld_dagcbor::from_slice(bytes(item)).unwrap();
        let Untagged::<T>::Only(ours) = DAG_CBOR.from_slice(bytes(item)).unwrap();
        assert_eq!(ours, theirs);
        let exact = DAG_CBOR.from_slice_exact::<Untagged<T>>(bytes(item));
        assert_eq!(exact.err().map(|error| error.kind()), Some(NotExact));
    }
    confused::<Cid>("PLAIN");
    confused::<Cid>("84 01 1855 00 00");
    confused::<Wrapped<Ipld>>("LINK");
    confused::<Wrapped<Value>>("LINK");
    confused::<Wrapped<ByteBuf>>("LINK");

    pairs(Transparent(Ipld::Link(cid())), "LINK");
    pairs(Transparent(link()), "LINK");
    refuses::<Transparent<ByteBuf>>("LINK");
}

#[test]
fn the_buffer_has_no_room_for_an_ipld_integer_below_i64() {
    let input = bytes("a1 6176 3b8000000000000000");
    assert!(DAG_CBOR.from_slice::<Flattened<Field<Ipld>>>(input).is_err());
    assert!(serde_ipld_dagcbor::from_slice::<Flattened<Field<Ipld>>>(input).is_err());
}
