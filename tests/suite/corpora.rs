//! Public test data, read from the folder that `CBOR_CORPORA` names.

use std::fmt::Debug;
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::diag::Notation;
use serde_cbor_core::{Map, Options, Value, from_slice, to_vec_cde};
use serde_cbor_core_derive::cbor_struct;

use crate::support::{corpus_folder, hex, rows};

#[path = "../../examples/webauthn.rs"]
#[allow(dead_code)]
mod webauthn;
#[path = "../../benches/src/workloads.rs"]
#[allow(dead_code)]
mod workloads;

// Three rows nest about 510 deep.
const CDE: Options = Options::CDE.max_depth(600);
const GENERAL: Options = Options::GENERAL.max_depth(600);

struct Row {
    name: String,
    bytes: &'static [u8],
    verdict: String,
    /// None for an item that is not valid.
    cde: Option<&'static [u8]>,
    #[cfg_attr(not(feature = "dcbor"), allow(dead_code))]
    diag: String,
}

fn read(path: PathBuf) -> Vec<Row> {
    let row = |row: Vec<&str>| Row {
        name: row[0].into(),
        bytes: hex(row[1]),
        verdict: row[2].into(),
        cde: [("cde", row[1]), ("not-cde", row[3])]
            .iter()
            .find(|(verdict, _)| *verdict == row[2])
            .map(|(_, cde)| hex(cde)),
        diag: row[4].into(),
    };
    rows(&std::fs::read_to_string(path).unwrap()).map(row).collect()
}

fn corpus(name: &str) -> Vec<Row> {
    read(corpus_folder().join(name).join("items.tsv"))
}

/// Runs `check` on every row of every corpus, with stack for the deep ones.
fn each_row(check: fn(&Row)) {
    let tables =
        corpus_folder().read_dir().unwrap().map(|entry| entry.unwrap().path().join("items.tsv"));
    let rows: Vec<Row> = tables.filter(|path| path.exists()).flat_map(read).collect();
    assert_eq!(rows.len(), 2042);
    std::thread::Builder::new()
        .stack_size(16 << 20)
        .spawn(move || rows.iter().for_each(check))
        .unwrap()
        .join()
        .unwrap();
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_row_gets_its_verdict_and_its_cde_form() {
    each_row(|row| {
        assert_eq!(CDE.validate(row.bytes).is_ok(), row.verdict == "cde", "{}", row.name);
        assert_eq!(GENERAL.validate(row.bytes).is_ok(), row.cde.is_some(), "{}", row.name);
        assert_eq!(CDE.canonicalize(row.bytes).ok().as_deref(), row.cde, "{}", row.name);
        let rewritten = |options: Options| {
            options.from_slice::<Value>(row.bytes).and_then(|value| CDE.to_vec(&value)).ok()
        };
        assert_eq!(rewritten(GENERAL).as_deref(), row.cde, "{}", row.name);
        assert_eq!(
            rewritten(CDE).as_deref(),
            row.cde.filter(|_| row.verdict == "cde"),
            "{}",
            row.name
        );
    });
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_valid_row_printed_and_parsed_gives_its_cde_form() {
    each_row(|row| {
        let (notation, mut text) = (Notation::with_options(CDE), String::new());
        assert_eq!(
            notation.print(row.bytes, &mut text).is_ok(),
            row.verdict != "malformed",
            "{}",
            row.name
        );
        assert_eq!(
            notation.annotate(row.bytes, &mut String::new()).is_ok(),
            row.verdict != "malformed",
            "{}",
            row.name
        );
        if let Some(cde) = row.cde {
            assert_eq!(CDE.to_vec(&notation.parse(&text).unwrap()).unwrap(), cde, "{}", row.name);
        }
    });
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_serialization_examples_are_accepted_as_named() {
    let rows = corpus("serialization-examples");
    assert!(rows.len() > 80);
    for row in rows {
        let strictest = ["deterministic", "preferred-plus", "general"]
            .iter()
            .position(|name| row.name.ends_with(name))
            .unwrap();
        let accepted = [Options::DETERMINISTIC, Options::ORDINARY, GENERAL]
            .map(|options| options.validate(row.bytes).is_ok());
        assert_eq!(accepted, [0, 1, 2].map(|level| level >= strictest), "{}", row.name);
    }
}

#[cfg(feature = "dcbor")]
#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_dcbor_vectors_hold() {
    let rows = corpus("dcbor-vectors");
    assert_eq!(rows.len(), 52);
    for row in rows {
        let is_valid = row.name.starts_with("valid/");
        assert_eq!(Options::DCBOR.validate(row.bytes).is_ok(), is_valid, "{}", row.name);
        assert!(
            !is_valid
                || Options::DCBOR.to_vec(&row.diag.parse::<Value>().unwrap()).unwrap() == row.bytes,
            "{}",
            row.name
        );
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_json_documents_round_trip_and_ciborium_reads_them() {
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str) {
        let value: T = workloads::json(name);
        let bytes = to_vec_cde(&value).unwrap();
        assert!(from_slice::<T>(&bytes).unwrap() == value);
        assert!(ciborium::from_reader::<T, _>(&bytes[..]).unwrap() == value);
        assert!(cbor_core::Value::decode(&bytes).unwrap().encode() == bytes);
    }
    check::<workloads::Timeline>("twitter");
    check::<workloads::Catalog>("citm_catalog");
    check::<workloads::Canada>("canada");
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_attestation_object_is_read_down_to_its_key() {
    let rows = corpus("webauthn");
    assert_eq!(rows.len(), 30);
    for [object, key] in rows.as_chunks().0 {
        let attestation: webauthn::AttestationObject = from_slice(object.bytes).unwrap();
        assert_eq!(to_vec_cde(&attestation).ok().as_deref(), object.cde);
        assert_eq!(
            to_vec_cde(&webauthn::credential(attestation.auth_data).unwrap().key).ok().as_deref(),
            key.cde,
            "{}",
            key.name
        );
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_tagged_sign1_is_read_and_written_in_cde() {
    #[cbor_struct]
    #[derive(Serialize, Deserialize)]
    struct Header {
        #[cbor(key = 4)]
        #[serde(skip_serializing_if = "Option::is_none")]
        key_id: Option<ByteBuf>,
        #[serde(flatten)]
        rest: Map,
    }
    #[cbor_struct(array, tag = 18)]
    #[derive(Serialize, Deserialize)]
    struct Sign1 {
        protected: ByteBuf,
        unprotected: Header,
        payload: Option<ByteBuf>,
        signature: ByteBuf,
    }
    let rows: Vec<Row> =
        corpus("cose-examples").into_iter().filter(|row| row.bytes[0] == 0xd2).collect();
    assert!(rows.len() > 10);
    for row in rows {
        let message: Sign1 =
            GENERAL.from_slice(row.bytes).unwrap_or_else(|error| panic!("{}: {error}", row.name));
        assert_eq!(to_vec_cde(&message).ok().as_deref(), row.cde, "{}", row.name);
    }
}
