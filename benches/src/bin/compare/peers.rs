//! Each library's fastest way to do each job. Every encoder writes a new vector.

use std::hint::black_box;

use cbor4ii::core::dec::Decode;
use cbor4ii::core::utils::SliceReader;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_cbor_core_benches::timing::Job;

pub type Encoder<T> = (&'static str, fn(&T) -> Vec<u8>);
pub type Decoder<'de, T> = (&'static str, fn(&'de [u8]) -> Option<T>);

pub fn unsorted_encoders<T: Serialize>() -> [Encoder<T>; 5] {
    [
        ("ciborium", |value| {
            let mut bytes = Vec::new();
            ciborium::into_writer(value, &mut bytes).unwrap();
            bytes
        }),
        ("serde_cbor", |value| serde_cbor::to_vec(value).unwrap()),
        ("cbor4ii", |value| cbor4ii::serde::to_vec(Vec::new(), value).unwrap()),
        ("minicbor-serde", |value| minicbor_serde::to_vec(value).unwrap()),
        ("cbor2", |value| cbor2::to_vec(value).unwrap()),
    ]
}

pub fn sorting_encoders<T: Serialize>() -> [Encoder<T>; 3] {
    [
        ("cbor2", |value| cbor2::to_canonical_vec(value).unwrap()),
        ("cbor-core", |value| cbor_core::Value::serialized(value).unwrap().encode()),
        ("serde_ipld_dagcbor", |value| serde_ipld_dagcbor::to_vec(value).unwrap()),
    ]
}

pub fn borrowing_decoders<'de, T: Deserialize<'de>>() -> Vec<Decoder<'de, T>> {
    vec![
        ("serde_cbor", |bytes| serde_cbor::from_slice(bytes).ok()),
        ("cbor4ii", |bytes| cbor4ii::serde::from_slice(bytes).ok()),
        ("minicbor-serde", |bytes| minicbor_serde::from_slice(bytes).ok()),
        ("cbor2", |bytes| cbor2::from_slice(bytes).ok()),
    ]
}

pub fn decoders<'de, T: DeserializeOwned>() -> Vec<Decoder<'de, T>> {
    let mut decoders = borrowing_decoders();
    decoders.push(("ciborium", |bytes| ciborium::from_reader(bytes).ok()));
    decoders
}

/// Decoding to each library's own value type. cbor-core's borrows its strings.
/// `wide` has the same values with no short floats, for the peer that cannot read those.
pub fn values<'a>(bytes: &'a [u8], wide: &'a [u8]) -> Vec<Job<'a>> {
    let readable = |reads: fn(&[u8]) -> bool| if reads(bytes) { bytes } else { wide };
    let for_cbor4ii =
        readable(|bytes| cbor4ii::core::Value::decode(&mut SliceReader::new(bytes)).is_ok());
    let for_ipld =
        readable(|bytes| serde_ipld_dagcbor::from_slice::<ipld_core::ipld::Ipld>(bytes).is_ok());
    vec![
        Job::new("ciborium", move || {
            ciborium::from_reader::<ciborium::Value, _>(black_box(bytes)).unwrap()
        }),
        Job::new("serde_cbor", move || {
            serde_cbor::from_slice::<serde_cbor::Value>(black_box(bytes)).unwrap()
        }),
        Job::new("cbor2", move || cbor2::from_slice::<cbor2::Value>(black_box(bytes)).unwrap()),
        Job::new("cbor-core", move || cbor_core::Value::decode(black_box(bytes)).unwrap()),
        Job::new("cbor4ii", move || {
            cbor4ii::core::Value::decode(&mut SliceReader::new(black_box(for_cbor4ii))).unwrap()
        }),
        Job::new("serde_ipld_dagcbor", move || {
            serde_ipld_dagcbor::from_slice::<ipld_core::ipld::Ipld>(black_box(for_ipld)).unwrap()
        }),
    ]
}

pub fn skips(bytes: &[u8]) -> Vec<Job<'_>> {
    vec![
        Job::new("ciborium", move || {
            ciborium::from_reader::<IgnoredAny, _>(black_box(bytes)).unwrap()
        }),
        Job::new("serde_cbor", move || {
            serde_cbor::from_slice::<IgnoredAny>(black_box(bytes)).unwrap()
        }),
        Job::new("cbor2", move || cbor2::validate_slice(black_box(bytes)).unwrap()),
        Job::new("minicbor", move || minicbor::Decoder::new(black_box(bytes)).skip().unwrap()),
        Job::new("cbor4ii", move || {
            cbor4ii::core::dec::IgnoredAny::decode(&mut SliceReader::new(black_box(bytes))).unwrap()
        }),
    ]
}

/// Decoding to a value, and encoding that in order.
pub fn rewriters() -> [Encoder<Vec<u8>>; 2] {
    [
        ("cbor2", |bytes| {
            cbor2::to_canonical_vec(&cbor2::from_slice::<cbor2::Value>(bytes).unwrap()).unwrap()
        }),
        ("cbor-core", |bytes| {
            let options =
                cbor_core::DecodeOptions::new().strictness(cbor_core::Strictness::LENIENT);
            options.decode(bytes).unwrap().encode()
        }),
    ]
}
