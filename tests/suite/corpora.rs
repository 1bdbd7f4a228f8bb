//! Public test data, read from the folder that `CBOR_CORPORA` names.

use std::fmt::Debug;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use coset::{AsCborValue, CborSerializable, TaggedCborSerializable};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::InvalidUtf8;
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

pub struct Row {
    pub name: String,
    pub bytes: &'static [u8],
    pub verdict: String,
    /// None for an item that is not valid.
    pub cde: Option<&'static [u8]>,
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

pub fn corpus(name: &str) -> Vec<Row> {
    read(corpus_folder().join(name).join("items.tsv"))
}

/// Runs `check` on every row of every corpus, with stack for the deep ones.
pub fn each_row(check: fn(&Row)) {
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
fn every_well_formed_row_printed_gives_its_own_bytes() {
    each_row(|row| {
        let has_bad_text = GENERAL.validate(row.bytes).is_err_and(|e| e.kind() == InvalidUtf8);
        for shows_embedded in [false, true] {
            let notation = Notation::with_options(CDE).embedded(shows_embedded);
            let mut text = String::new();
            let bytes =
                notation.print(row.bytes, &mut text).and_then(|()| notation.to_bytes(&text));
            let expected = (row.verdict != "malformed" && !has_bad_text).then_some(row.bytes);
            assert_eq!(bytes.ok().as_deref(), expected, "{}", row.name);
        }
    });
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_specifications_notation_gives_the_bytes_it_spells() {
    #[derive(Deserialize)]
    struct Example {
        name: String,
        diag: String,
        hex: String,
    }
    let json = std::fs::read(corpus_folder().join("ietf-notation/examples.json")).unwrap();
    let examples: Vec<Example> = serde_json::from_slice(&json).unwrap();
    assert_eq!(examples.len(), 112);
    for Example { name, diag, hex: expected } in examples {
        let bytes =
            Notation::new().to_bytes(&diag).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(bytes, hex(&expected), "{name}");
    }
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

/// As `==`, but floats are equal by their bits. ciborium's conversions make a NaN quiet.
fn same(ours: &ciborium::Value, theirs: &ciborium::Value) -> bool {
    use ciborium::Value::{Array, Float, Map, Tag};
    let bits = |float: &f64| float.to_bits() | u64::from(float.is_nan()) << 51;
    match (ours, theirs) {
        (Float(a), Float(b)) => bits(a) == bits(b),
        (Tag(m, a), Tag(n, b)) => m == n && same(a, b),
        (Array(a), Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)),
        (Map(a), Map(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(&a.0, &b.0) && same(&a.1, &b.1))
        }
        _ => ours == theirs,
    }
}

/// Whether a valid item has `undefined` in it.
fn has_undefined(mut bytes: &[u8]) -> bool {
    while let Some(&first) = bytes.split_off_first() {
        let (width, small) = match first & 31 {
            info @ 24..28 => (1 << (info - 24), 0),
            31 => (0, 0),
            info => (0, u64::from(info)),
        };
        let digits = bytes.split_off(..width).unwrap();
        let argument = digits.iter().fold(small, |sum, &digit| sum << 8 | u64::from(digit));
        match first {
            0xf7 => return true,
            0x40..0x80 => bytes = &bytes[argument as usize..],
            _ => {}
        }
    }
    false
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_valid_row_gives_the_value_that_ciborium_gives() {
    static COMPARED: AtomicUsize = AtomicUsize::new(0);
    each_row(|row| {
        let Some(cde) = row.cde else { return };
        let mut ours = GENERAL.from_slice::<ciborium::Value>(row.bytes);
        if has_undefined(row.bytes) {
            assert!(ours.is_err(), "{}: {ours:?}", row.name);
            ours = Options::LEGACY.max_depth(600).from_slice(row.bytes);
        }
        match (ours, ciborium::de::from_reader_with_recursion_limit(row.bytes, 600)) {
            (Ok(ours), Ok(theirs)) => {
                assert!(same(&ours, &theirs), "{}: {ours:?}, not {theirs:?}", row.name);
                COMPARED.fetch_add(1, Ordering::Relaxed);
            }
            (Err(error), Ok(_)) => panic!("{}: {error}", row.name),
            (Ok(ours), Err(_)) => {
                let mut written = Vec::new();
                ciborium::into_writer(&ours, &mut written).unwrap();
                assert_eq!(CDE.canonicalize(&written).unwrap(), cde, "{}", row.name);
            }
            (Err(_), Err(_)) => {}
        }
    });
    assert!(COMPARED.load(Ordering::Relaxed) > 1700, "{COMPARED:?}");
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn coset_reads_the_cose_examples_through_our_decoder() {
    /// Whether coset takes the row for a `T`, which it must do alike from bytes and from us.
    fn reads<T>(row: &Row) -> bool
    where
        T: AsCborValue + CborSerializable + TaggedCborSerializable + PartialEq + Debug,
    {
        let value = GENERAL.from_slice(row.bytes);
        let (content, theirs) = match value.unwrap_or_else(|e| panic!("{}: {e}", row.name)) {
            ciborium::Value::Tag(number, content) => {
                ((number == T::TAG).then_some(*content), T::from_tagged_slice(row.bytes))
            }
            untagged => (Some(untagged), T::from_slice(row.bytes)),
        };
        let ours = content.and_then(|content| T::from_cbor_value(content).ok());
        assert_eq!(ours, theirs.ok(), "{}", row.name);
        ours.is_some()
    }
    let rows = corpus("cose-examples");
    let counts = [
        reads::<coset::CoseSign>,
        reads::<coset::CoseSign1>,
        reads::<coset::CoseMac>,
        reads::<coset::CoseMac0>,
        reads::<coset::CoseEncrypt>,
        reads::<coset::CoseEncrypt0>,
    ]
    .map(|reads| rows.iter().filter(|row| reads(row)).count());
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
    assert!(counts.iter().sum::<usize>() > 250, "{counts:?}");
}
