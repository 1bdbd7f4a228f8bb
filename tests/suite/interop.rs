//! Data that ciborium and serde_cbor wrote with their defaults.

use std::collections::HashMap;

use serde::{Deserialize, Serialize, Serializer};

use crate::{CDE, GENERAL};

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
enum External {
    Unit,
    Newtype(f32),
    Tuple(u8, char),
    Struct { second: i64, first: Option<()> },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(tag = "type")]
enum Internal {
    Unit,
    Struct { a: f64 },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Unit,
    Tuple(u8, String),
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(untagged)]
enum Untagged {
    Number(i32),
    Struct { b: bool, a: External },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Marker;

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Everything {
    external: Vec<External>,
    internal: [Internal; 2],
    adjacent: [Adjacent; 2],
    untagged: [Untagged; 2],
    #[serde(serialize_with = "of_unknown_length")]
    unknown: Vec<u16>,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    wide: (i128, u128),
    marker: Marker,
    #[serde(flatten)]
    rest: HashMap<String, u8>,
}

fn of_unknown_length<S: Serializer>(items: &[u16], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(items.iter().filter(|_| true))
}

fn everything(wide: (i128, u128)) -> Everything {
    let structure = External::Struct { second: -5, first: None };
    Everything {
        external: vec![
            External::Unit,
            External::Newtype(0.1),
            External::Tuple(1, 'é'),
            structure.clone(),
        ],
        internal: [Internal::Unit, Internal::Struct { a: 1.5 }],
        adjacent: [Adjacent::Unit, Adjacent::Tuple(1, "x".into())],
        untagged: [Untagged::Number(-1), Untagged::Struct { b: true, a: structure }],
        unknown: (0..300).collect(),
        bytes: vec![1, 2],
        wide,
        marker: Marker,
        rest: [("z".into(), 1), ("a".into(), 2)].into(),
    }
}

#[test]
fn ciboriums_output_is_read_and_it_reads_ours() {
    let (value, mut bytes) = (everything((i128::MIN, u128::MAX)), Vec::new());
    ciborium::into_writer(&value, &mut bytes).unwrap();
    assert!(CDE.validate(&bytes).is_err());
    assert_eq!(GENERAL.from_slice::<Everything>(&bytes).unwrap(), value);
    let ours = CDE.to_vec(&value).unwrap();
    assert_eq!(CDE.canonicalize(&bytes).unwrap(), ours);
    assert_eq!(ciborium::from_reader::<Everything, _>(&ours[..]).unwrap(), value);
}

#[test]
fn serde_cbors_output_is_read() {
    // It has no bignums.
    let value = everything((-1 << 64, u64::MAX.into()));
    assert_eq!(
        GENERAL.from_slice::<Everything>(&serde_cbor::to_vec(&value).unwrap()).unwrap(),
        value
    );
}
