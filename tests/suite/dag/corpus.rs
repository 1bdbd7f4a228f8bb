//! Public test data, read from `dag-cbor/` in the folder that `CBOR_CORPORA` names.

use std::collections::BTreeMap;

use cid::Cid;
use cid::multibase::Base;
use ipld_core::ipld::Ipld;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{Options, Value};
use sha2::{Digest, Sha256};

use super::archive::car;
use super::{BOTH, DAG_CBOR, DRISL};
use crate::support::{corpus_folder, hex, rows};
use crate::{GENERAL, writes_bytes};

fn file(name: &str) -> Vec<u8> {
    std::fs::read(corpus_folder().join("dag-cbor").join(name)).unwrap()
}

fn passes(options: Options, kind: &str, item: &[u8]) -> bool {
    let rewritten = [
        options.from_slice::<Value>(item).and_then(|value| options.to_vec(&value)),
        options.from_slice::<Ipld>(item).and_then(|ipld| options.to_vec(&ipld)),
        options.validate(item).and_then(|()| options.canonicalize(item)),
    ];
    match kind {
        "roundtrip" => rewritten.iter().all(|bytes| bytes.as_deref().ok() == Some(item)),
        "invalid_in" => {
            options.validate(item).is_err()
                && options.from_slice::<Value>(item).is_err()
                && options.from_slice::<Ipld>(item).is_err()
        }
        "invalid_out" => {
            let value: Value = GENERAL.from_slice(item).unwrap();
            options.to_vec(&value).is_err() && options.canonicalize(item).is_err()
        }
        _ => panic!("{kind}"),
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_dasl_cases() {
    let table = String::from_utf8(file("dasl.tsv")).unwrap();
    assert_eq!(rows(&table).count(), 92);
    let failures = |options, is_meant: fn(&str) -> bool| {
        let meant = rows(&table).filter(|row| row[3].split(',').any(is_meant));
        let failed = meant.filter(|row| !passes(options, row[2], hex(row[1])));
        failed.map(|row| (row[0], row[2])).collect::<Vec<_>>()
    };
    assert_eq!(failures(DRISL, |_| true), []);
    // DAG-CBOR writes it as 0.0.
    assert_eq!(
        failures(DAG_CBOR, |tag| tag == "basic" || tag == "dag-cbor"),
        [("negative zero", "invalid_out")]
    );
}

#[track_caller]
fn keeps_its_hash<T: Serialize + DeserializeOwned>(options: Options, block: &[u8], cid: &Cid) {
    let value: T = options.from_slice(block).unwrap();
    writes_bytes(options, &value, block);
    assert_eq!(cid.hash().code(), 0x12);
    assert_eq!(&Sha256::digest(options.to_vec(&value).unwrap())[..], cid.hash().digest());
}

#[derive(Serialize, Deserialize)]
struct Open {
    #[serde(flatten)]
    fields: BTreeMap<String, Ipld>,
}

/// Reads the AT Protocol's JSON, which has objects for links and bytes.
fn from_json(json: &serde_json::Value) -> Ipld {
    match json {
        _ if json["$link"].is_string() => {
            Ipld::Link(json["$link"].as_str().unwrap().parse().unwrap())
        }
        _ if json["$bytes"].is_string() => {
            Ipld::Bytes(Base::Base64.decode(json["$bytes"].as_str().unwrap()).unwrap())
        }
        serde_json::Value::Array(items) => Ipld::List(items.iter().map(from_json).collect()),
        serde_json::Value::Object(map) => {
            Ipld::Map(map.iter().map(|(key, value)| (key.clone(), from_json(value))).collect())
        }
        serde_json::Value::Number(number) => Ipld::Integer(number.as_i64().unwrap().into()),
        _ => Ipld::deserialize(json).unwrap(),
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_at_protocol_records() {
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "$type", rename_all = "lowercase", rename_all_fields = "camelCase")]
    enum Typed {
        Blob { r#ref: Cid, mime_type: String, size: u64 },
    }
    #[derive(Serialize, Deserialize)]
    struct Second {
        c: Typed,
        b: serde_bytes::ByteBuf,
        a: Cid,
    }

    let records: Vec<serde_json::Value> = serde_json::from_slice(&file("atproto.json")).unwrap();
    assert_eq!(records.len(), 3);
    for (index, record) in records.iter().enumerate() {
        let block = &Base::Base64.decode(record["cbor_base64"].as_str().unwrap()).unwrap();
        let cid = &record["cid"].as_str().unwrap().parse().unwrap();
        for options in BOTH {
            assert_eq!(options.from_slice::<Ipld>(block).unwrap(), from_json(&record["json"]));
            keeps_its_hash::<Ipld>(options, block, cid);
            keeps_its_hash::<Value>(options, block, cid);
            keeps_its_hash::<Open>(options, block, cid);
            if index == 1 {
                keeps_its_hash::<Second>(options, block, cid);
            }
        }
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_blocks_of_both_archives() {
    for (name, count) in [("carv1-basic.car", 2), ("hamt.car", 36)] {
        let file = file(name);
        let mut archive = car::Archive::open(&file[..]).unwrap();
        let mut checked = 0;
        while let Some((cid, block)) = archive.block().unwrap() {
            if cid.codec() == car::DAG_CBOR {
                keeps_its_hash::<Ipld>(DAG_CBOR, &block, &cid);
                keeps_its_hash::<Value>(DAG_CBOR, &block, &cid);
                assert_eq!(DAG_CBOR.canonicalize(&block).unwrap(), block);
                checked += 1;
            }
        }
        assert_eq!(checked, count, "{name}");
    }
}
