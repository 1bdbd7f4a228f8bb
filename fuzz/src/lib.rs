//! What the fuzz targets share.

pub mod types;
pub mod whole;

use serde::Serialize;
use serde_cbor_core::{NonFinite, Options};

/// Every preset, and each switch on its own.
pub const OPTIONS: [Options; 16] = [
    Options::CDE,
    Options::DETERMINISTIC,
    Options::ORDINARY,
    Options::GENERAL,
    Options::LENIENT,
    Options::LEGACY,
    Options::LENGTH_FIRST,
    Options::DCBOR,
    Options::DAG_CBOR,
    Options::DRISL,
    Options::CDE.allow_long_numbers(true).max_depth(4),
    Options::LENGTH_FIRST.allow_unsorted_maps(true),
    Options::DCBOR.allow_indefinite_lengths(true),
    Options::DAG_CBOR.allow_long_numbers(true).allow_indefinite_lengths(true),
    Options::DRISL.allow_unsorted_maps(true),
    Options::CDE.non_finite(NonFinite::Reject),
];

/// The encoding of `value`, once every way of encoding has agreed on it and `options` have read it.
pub fn encode_every_way<T: Serialize>(options: Options, value: &T) -> Option<Vec<u8>> {
    let mut written = Vec::new();
    let to_writer = options.to_writer(&mut written, value);
    let Ok(bytes) = options.to_vec(value) else {
        let room = options.encoded_len(value).unwrap_or(1 << 16);
        assert!(to_writer.is_err() && options.to_slice(value, &mut vec![0; room]).is_err());
        return None;
    };
    assert!(to_writer.is_ok() && written == bytes);
    assert_eq!(options.encoded_len(value).unwrap(), bytes.len());
    assert_eq!(options.to_slice(value, &mut vec![0; bytes.len()]).unwrap(), bytes);
    options.validate(&bytes).unwrap();
    Some(bytes)
}
