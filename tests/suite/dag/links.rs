//! The types that hold a link, read straight from the decoder.

use std::fmt::Debug;

use cid::Cid;
use ipld_core::ipld;
use ipld_core::ipld::Ipld;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteArray, ByteBuf, Bytes};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{AnyTag, Deserializer, Embedded, MaybeTag, RawValue, Tag, Value};
use serde_cbor_core_derive::cbor_struct;

use super::rules::disallowed;
use super::{BOTH, DAG_CBOR, DRISL, bytes, cid, cid_bytes, content, spelled};
use crate::support::{decode, fault, refusal};
use crate::{CDE, Maybe, presets, writes, writes_bytes};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Wrapped<T>(T);

#[track_caller]
fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, item: &str) {
    let item = bytes(item);
    for options in BOTH {
        writes_bytes(options, &value, item);
        assert_eq!(options.from_slice_exact::<T>(item).unwrap(), value);
        assert_eq!(options.from_reader::<_, T>(item).unwrap(), value);
        let mut decoder = Deserializer::with_options(item, options);
        assert_eq!(serde_path_to_error::deserialize::<_, T>(&mut decoder).unwrap(), value);
    }
}

#[test]
fn a_cid_is_a_link() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Edge {
        To(Cid),
        Between { from: Cid, to: Option<Cid> },
    }
    pairs(cid(), "LINK");
    pairs(Wrapped(Box::new(cid())), "LINK");
    pairs([Some(cid()), None, Some(cid())], "83 LINK f6 LINK");
    pairs(Edge::To(cid()), "a1 62546f LINK");
    pairs(
        Edge::Between { from: cid(), to: None },
        "a1 674265747765656e a2 62746f f6 6466726f6d LINK",
    );
    pairs(Embedded(cid()), "5829 LINK");
}

#[test]
fn ipld_keeps_links_and_bytes_apart() {
    pairs(Ipld::Link(cid()), "LINK");
    pairs(Wrapped(Ipld::Link(cid())), "LINK");
    pairs(Ipld::Bytes(cid_bytes().into()), "PLAIN");
    pairs(
        ipld!({"aa": [cid(), Ipld::Bytes(cid_bytes().into()), null], "b": -1.5}),
        "a2 6162 fbbff8000000000000 626161 83 LINK PLAIN f6",
    );
}

#[test]
fn values_and_tags_hold_a_link_with_its_zero() {
    let buf = || ByteBuf::from(content());
    pairs(Value::Tag(42, Box::new(Value::Bytes(content().into()))), "LINK");
    pairs(Tag::<42, _>(buf()), "LINK");
    pairs(Tag::<42, _>(Wrapped(buf())), "LINK");
    pairs(Tag::<42, _>(Some(buf())), "LINK");
    pairs(Tag::<42, _>(ByteArray::<37>::new(content().try_into().unwrap())), "LINK");
    pairs(AnyTag { number: 42, content: Value::Bytes(content().into()) }, "LINK");
    pairs(MaybeTag { number: Some(42), content: buf() }, "LINK");
    pairs(ciborium::Value::Tag(42, Box::new(content().into())), "LINK");
    assert_eq!(decode::<Tag<42, &Bytes>>(DRISL, &spelled("LINK")).0, content());

    let raw: AnyTag<RawValue> = decode(DRISL, &spelled("LINK"));
    writes(DRISL, &raw, &spelled("LINK"));
    for item in ["00", "5900 25 00 01551220 DIGEST", "LINK"] {
        let raw = Tag::<42, _>(RawValue::new(bytes(item)).unwrap());
        disallowed(DRISL, &raw, "must hold a byte string");
    }
    disallowed(DRISL, &Tag::<42, _>(Bytes::new(cid_bytes())), "must start with a zero");
    disallowed(DRISL, &Tag::<42, _>(content().to_vec()), "must hold a byte string");
    disallowed(DRISL, &Tag::<42, _>(cid()), "must hold a byte string");
}

#[test]
fn protocol_structs_hold_links() {
    #[cbor_struct(array)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Actor {
        code: Cid,
        nonce: u64,
    }
    #[cbor_struct(tag = 42)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Link(ByteBuf);

    pairs(Actor { code: cid(), nonce: 1 }, "82 LINK 01");
    pairs(Link(content().to_vec().into()), "LINK");
}

#[test]
fn a_byte_string_is_no_link_and_a_link_no_byte_string() {
    for options in BOTH {
        for item in ["PLAIN", "5825 00 01551220 DIGEST", "84 01 1855 00 00", "60", "f6"] {
            let error = refusal::<Cid>(options, &spelled(item));
            assert!(error.kind() == TypeMismatch && error.to_string().contains("expected a link"));
            assert_eq!(fault::<Tag<42, ByteBuf>>(options, &spelled(item)), (TypeMismatch, 0));
        }
        let link = &spelled("LINK");
        assert_eq!(fault::<ByteBuf>(options, link), (TypeMismatch, 0));
        assert_eq!(fault::<Wrapped<&[u8]>>(options, link), (TypeMismatch, 0));
        assert_eq!(fault::<Vec<u8>>(options, link), (TypeMismatch, 0));
        assert_eq!(fault::<String>(options, link), (TypeMismatch, 0));
        assert_eq!(fault::<serde_json::Value>(options, link), (TypeMismatch, 0));
        assert_eq!(fault::<(Cid, ByteBuf)>(options, &spelled("82 LINK LINK")), (TypeMismatch, 42));

        let read: (Maybe<Cid>, Maybe<ByteBuf>, Cid) =
            decode(options, &spelled("83 PLAIN LINK LINK"));
        assert_eq!(read, (Maybe(None), Maybe(None), cid()));
    }
}

#[test]
fn a_digest_that_is_too_long_for_a_cid_is_an_error_only_there() {
    let item = &spelled("d82a 5846 00 01550041 DIGEST DIGEST 00");
    writes(DAG_CBOR, &decode::<Value>(DAG_CBOR, item), item);
    writes(DAG_CBOR, &decode::<cid::CidGeneric<65>>(DAG_CBOR, item), item);
    assert_eq!(fault::<Cid>(DAG_CBOR, item), (Custom, 0));
    assert_eq!(fault::<Ipld>(DAG_CBOR, item), (Custom, 0));
}

#[test]
fn under_the_other_presets_a_cid_is_its_bytes() {
    for options in presets().into_iter().filter(|options| !BOTH.contains(options)) {
        writes(options, &cid(), &spelled("PLAIN"));
        writes(options, &Ipld::Link(cid()), &spelled("PLAIN"));
        assert_eq!(decode::<Cid>(options, &spelled("PLAIN")), cid());
        assert!(options.from_slice::<Cid>(bytes("LINK")).is_err());
        // Tag 42 is one like any other.
        writes(options, &Tag::<42, _>(0), "d82a 00");
    }
    assert_eq!(fault::<Ipld>(CDE, &spelled("LINK")), (TypeMismatch, 0));
}

#[test]
fn a_link_passes_through_erased_serde() {
    fn erased<T: DeserializeOwned>(item: &str) -> T {
        let mut decoder = Deserializer::with_options(bytes(item), DRISL);
        erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut decoder))
            .unwrap()
    }
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Buffered<T> {
        Only(T),
    }

    writes(DRISL, &cid() as &dyn erased_serde::Serialize, &spelled("LINK"));
    assert_eq!(erased::<Cid>("LINK"), cid());
    for item in ["LINK", "PLAIN", "82 LINK PLAIN"] {
        let Buffered::<Ipld>::Only(ipld) = erased(item);
        let Buffered::<Value>::Only(value) = erased(item);
        writes(DRISL, &ipld, &spelled(item));
        writes(DRISL, &value, &spelled(item));
        writes(DRISL, &erased::<Ipld>(item), &spelled(item));
        writes(DRISL, &erased::<Value>(item), &spelled(item));
    }
}

#[test]
fn another_preset_sends_a_link_to_dag_cbor() {
    let link = "d82a45 0001550000";
    for error in [refusal::<Cid>(CDE, link), refusal::<Ipld>(CDE, link)] {
        assert!(error.to_string().contains("; Options::DAG_CBOR"), "{error}");
    }
    assert_eq!(decode::<Ipld>(DAG_CBOR, link), Ipld::Link(decode(DAG_CBOR, link)));
}
