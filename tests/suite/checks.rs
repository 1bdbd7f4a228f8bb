//! The presets and assertions that the subjects share.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_cbor_core::{ErrorKind, Options};

use crate::support::{self, hex};

pub const CDE: Options = Options::CDE;
pub const GENERAL: Options = Options::GENERAL;
pub const LENIENT: Options = Options::LENIENT;

pub const PRESETS: &[(&str, Options)] = &[
    ("CDE", CDE),
    ("DETERMINISTIC", Options::DETERMINISTIC),
    ("ORDINARY", Options::ORDINARY),
    ("GENERAL", GENERAL),
    ("LENIENT", LENIENT),
    ("LEGACY", Options::LEGACY),
    ("LENGTH_FIRST", Options::LENGTH_FIRST),
    #[cfg(feature = "dcbor")]
    ("DCBOR", Options::DCBOR),
    #[cfg(feature = "dag-cbor")]
    ("DAG_CBOR", Options::DAG_CBOR),
    #[cfg(feature = "dag-cbor")]
    ("DRISL", Options::DRISL),
];

pub fn presets() -> Vec<Options> {
    PRESETS.iter().map(|&(_, options)| options).collect()
}

/// Whether `options` are a preset that refuses integer keys and tags before it looks further.
pub fn is_dag(options: Options) -> bool {
    PRESETS.iter().any(|&(name, preset)| preset == options && ["DAG_CBOR", "DRISL"].contains(&name))
}

/// Swallows any error.
#[derive(PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Maybe<T>(pub Option<T>);

impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for Maybe<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(T::deserialize(deserializer).ok()))
    }
}

/// Checks that every way of encoding gives `expected`.
#[track_caller]
pub fn writes_bytes<T: Serialize + ?Sized>(options: Options, value: &T, expected: &[u8]) {
    assert_eq!(hex::encode(options.to_vec(value).unwrap()), hex::encode(expected));
    assert_eq!(options.encoded_len(value).unwrap(), expected.len());
    assert_eq!(options.to_slice(value, &mut vec![0; expected.len()]).unwrap(), expected);
    let mut written = vec![7];
    options.to_writer(&mut written, value).unwrap();
    options.append_to_vec(value, &mut written).unwrap();
    assert!(written == [&[7], expected, expected].concat());
}

#[track_caller]
pub fn writes<T: Serialize + ?Sized>(options: Options, value: &T, expected: &str) {
    writes_bytes(options, value, hex(expected));
}

/// Checks that `value` and `expected` turn into each other.
#[track_caller]
pub fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
    writes(CDE, &value, expected);
    assert_eq!(support::decode::<T>(CDE, expected), value);
}

/// The kind of error that every way of encoding bytes gives.
#[track_caller]
pub fn unwritable<T: Serialize + ?Sized>(options: Options, value: &T) -> ErrorKind {
    let kind = options.to_vec(value).unwrap_err().kind();
    assert_eq!(options.to_slice(value, &mut vec![0; 1 << 16]).unwrap_err().kind(), kind);
    assert_eq!(options.to_writer(Vec::new(), value).unwrap_err().kind(), kind);
    kind
}

/// Checks that `value` survives serde's buffer, and postcard.
#[track_caller]
pub fn travels<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    #[derive(Serialize, serde::Deserialize, PartialEq, Debug)]
    struct Wrapped<T>(T);
    #[derive(Serialize, serde::Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Untagged<T> {
        Only(T),
    }

    assert_eq!(postcard::from_bytes::<T>(&postcard::to_allocvec(&value).unwrap()).unwrap(), value);
    let bytes = CDE.to_vec(&value).unwrap();
    let Untagged::<T>::Only(bare) = CDE.from_slice(&bytes).unwrap();
    let Untagged::<Wrapped<Option<T>>>::Only(wrapped) = CDE.from_slice(&bytes).unwrap();
    assert_eq!(bare, value);
    assert_eq!(wrapped, Wrapped(Some(value)));
}
