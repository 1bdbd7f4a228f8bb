//! The bytes that every release must keep. `golden.tsv` has a value, one valid encoding of it in
//! the order given, and its bytes under each preset. A separate script computed them,
//! the last two columns with the Python package dag-cbor and the specifications' rules for `-0.0` and
//! for DASL CIDs.

use serde_cbor_core::{Options, diag};

use crate::support::{hex, rows};
use crate::{CDE, GENERAL, LENIENT};

pub const GOLDEN: &str = include_str!("../data/golden.tsv");

fn shown(result: Result<Vec<u8>, impl Sized>) -> String {
    result.map_or_else(|_| "refused".into(), hex::encode)
}

/// Each preset, with the column of its bytes.
pub fn columns() -> Vec<(Options, usize)> {
    vec![
        (CDE, 2),
        (GENERAL, 2),
        (LENIENT, 2),
        (Options::LEGACY, 2),
        (Options::DETERMINISTIC, 3),
        (Options::ORDINARY, 4),
        (Options::LENGTH_FIRST, 5),
        #[cfg(feature = "dcbor")]
        (Options::DCBOR, 6),
        #[cfg(feature = "dag-cbor")]
        (Options::DAG_CBOR, 7),
        #[cfg(feature = "dag-cbor")]
        (Options::DRISL, 8),
    ]
}

#[test]
fn every_preset_writes_its_golden_bytes() {
    assert!(rows(GOLDEN).count() >= 101);
    for (row, (options, column)) in
        rows(GOLDEN).flat_map(|row| columns().into_iter().map(move |column| (row.clone(), column)))
    {
        assert_eq!(shown(options.canonicalize(hex(row[1]))), row[column], "{}", row[0]);
        // A `Value` has no order of its own to keep.
        if options != Options::ORDINARY {
            assert_eq!(
                shown(options.to_vec(&diag::parse(row[0]).unwrap())),
                row[column],
                "{}",
                row[0]
            );
        }
        assert!(row[column] == "refused" || options.validate(hex(row[column])).is_ok());
    }
}

// `tests/machines` does without the other encoders, which are slow to build.
#[cfg(not(target_arch = "powerpc"))]
#[test]
fn other_encoders_agree_with_the_golden_bytes() {
    let lenient = cbor_core::DecodeOptions::new().strictness(cbor_core::Strictness::LENIENT);
    for row in rows(GOLDEN) {
        assert_eq!(hex::encode(lenient.decode(hex(row[1])).unwrap().encode()), row[2]);
        if row[6] != "refused" {
            assert_eq!(
                hex::encode(dcbor::CBOR::try_from_data(hex(row[6])).unwrap().to_cbor_data()),
                row[6]
            );
        }
        for block in row[7..].iter().filter(|&&block| block != "refused") {
            let ipld: ipld_core::ipld::Ipld = serde_ipld_dagcbor::from_slice(hex(block)).unwrap();
            assert_eq!(shown(serde_ipld_dagcbor::to_vec(&ipld)), *block);
        }
        // These two have other rules for NaNs, for simple values, and for the two zeros as keys.
        if !["float'", "simple", "-0.0:"].iter().any(|part| row[0].contains(part)) {
            let mut ordinary = Vec::new();
            ciborium::into_writer(
                &ciborium::from_reader::<ciborium::Value, _>(hex(row[1])).unwrap(),
                &mut ordinary,
            )
            .unwrap();
            assert_eq!(hex::encode(ordinary), row[4]);
            let value: cbor2::Value = cbor2::from_slice(hex(row[1])).unwrap();
            assert_eq!(
                shown(cbor2::to_canonical_vec_with(&value, cbor2::KeyOrder::LengthFirst)),
                row[5]
            );
        }
    }
}
