//! The rows for `to_vec`, strict `from_slice`, and the calls that need no type.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hint::black_box;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{Options, Value, canonicalize, from_slice, to_vec_cde, validate};
use serde_cbor_core_benches::timing::Job;
use serde_cbor_core_benches::workloads::json;

use crate::peers;
use crate::table::{OURS, Table};

impl Table {
    pub fn encode<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        job: &str,
        workload: &str,
        value: &T,
        peers: &[peers::Encoder<T>],
    ) {
        let mut jobs: Vec<Job<'_>> = Vec::new();
        for &(name, encode) in peers {
            assert_eq!(&Options::LENIENT.from_slice::<T>(&encode(value)).unwrap(), value, "{name}");
            jobs.push(Job::new(name, move || encode(black_box(value))));
        }
        self.row(
            job,
            workload,
            Job::new(OURS, || to_vec_cde(black_box(value)).unwrap()),
            jobs,
            None,
        );
    }

    pub fn decode<'de, T: Deserialize<'de> + PartialEq + Debug + Clone + 'de>(
        &self,
        workload: &str,
        value: &T,
        inputs: &'de Inputs,
        peers: Vec<peers::Decoder<'de, T>>,
    ) {
        let cde = &inputs[OURS][..];
        assert_eq!(&from_slice::<T>(cde).unwrap(), value);
        let ours = Job::new(OURS, || from_slice::<T>(black_box(cde)).ok());
        let floor = Job::new("clone", || black_box(value).clone());
        self.row("decode", workload, ours, decoding(value, inputs, peers), Some(floor));
    }

    pub fn typed<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
        &self,
        workload: &str,
        value: &T,
        is_sorted_too: bool,
    ) {
        self.encode("encode", workload, value, &peers::unsorted_encoders());
        if is_sorted_too {
            self.encode("encode, sorted", workload, value, &peers::sorting_encoders());
        }
        self.decode(workload, value, &inputs(value), peers::decoders());
    }

    pub fn untyped(&self, workload: &str, document: &str) {
        let json: serde_json::Value = json(document);
        let cde = to_vec_cde(&json).unwrap();
        assert_eq!(from_slice::<serde_json::Value>(&cde).unwrap(), json);
        self.row(
            "validate",
            workload,
            Job::new(OURS, || validate(black_box(&cde)).unwrap()),
            peers::skips(&cde),
            None,
        );

        let wide = serde_ipld_dagcbor::to_vec(&json).unwrap();
        let value: Value = from_slice(&cde).unwrap();
        let ours = Job::new(OURS, || from_slice::<Value>(black_box(&cde)).unwrap());
        self.row(
            "decode to Value",
            workload,
            ours,
            peers::values(&cde, &wide),
            Some(Job::new("clone", || value.clone())),
        );

        // serde_json's maps are in the order of their text, which is not CDE's.
        let unsorted = &serde_cbor::to_vec(&json).unwrap();
        assert_eq!(canonicalize(unsorted).unwrap(), cde);
        let peers = peers::rewriters().map(|(name, rewrite)| {
            assert_eq!(rewrite(unsorted), cde, "{name}");
            Job::new(name, move || rewrite(black_box(unsorted)))
        });
        self.row(
            "canonicalize",
            workload,
            Job::new(OURS, || canonicalize(black_box(unsorted)).unwrap()),
            peers.into(),
            None,
        );
    }

    /// Times both directions of `value` against another declaration of the same data.
    pub fn beside<T, U>(&self, workload: &str, value: &T, name: &'static str, other: &U)
    where
        T: Serialize + DeserializeOwned + PartialEq + Debug,
        U: Serialize + DeserializeOwned + PartialEq + Debug,
    {
        let bytes = to_vec_cde(other).unwrap();
        assert_eq!(&from_slice::<U>(&bytes).unwrap(), other);
        let encode = Job::new(name, || to_vec_cde(black_box(other)).unwrap());
        let decode = Job::new(name, || from_slice::<U>(black_box(&bytes)).ok());
        self.against(workload, value, encode, decode);
    }

    /// Times both directions of `value` against two jobs that are not other libraries'.
    pub fn against<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        workload: &str,
        value: &T,
        encode: Job<'_>,
        decode: Job<'_>,
    ) {
        let bytes = to_vec_cde(value).unwrap();
        assert_eq!(&from_slice::<T>(&bytes).unwrap(), value);
        self.row(
            "encode",
            workload,
            Job::new(OURS, || to_vec_cde(black_box(value)).unwrap()),
            vec![encode],
            None,
        );
        self.row(
            "decode",
            workload,
            Job::new(OURS, || from_slice::<T>(black_box(&bytes)).ok()),
            vec![decode],
            None,
        );
    }
}

/// What each library writes for a value.
pub type Inputs = HashMap<&'static str, Vec<u8>>;

pub fn inputs<T: Serialize>(value: &T) -> Inputs {
    let theirs = peers::unsorted_encoders().map(|(name, encode)| (name, encode(value)));
    theirs.into_iter().chain([(OURS, to_vec_cde(value).unwrap())]).collect()
}

/// A peer that cannot read CDE, for its short floats, decodes what it wrote itself.
pub fn decoding<'de, T: PartialEq + Debug + 'de>(
    value: &T,
    inputs: &'de Inputs,
    peers: Vec<peers::Decoder<'de, T>>,
) -> Vec<Job<'de>> {
    let cde = &inputs[OURS][..];
    let job = |(name, decode): peers::Decoder<'de, T>| {
        let input = if decode(cde).as_ref() == Some(value) { cde } else { &inputs[name][..] };
        assert_eq!(decode(input).as_ref(), Some(value), "{name}");
        Job::new(name, move || decode(black_box(input)))
    };
    peers.into_iter().map(job).collect()
}
