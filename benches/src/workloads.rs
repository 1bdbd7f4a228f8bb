//! The workloads. Fields stand in the order that a person would write them, not in key order.

// Fields are named as the JSON documents name them.
#![allow(non_snake_case)]

use std::collections::{BTreeMap, HashMap};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

macro_rules! records {
    ($($name:ident { $($(#[$m:meta])* $f:ident : $t:ty),* $(,)? })*) => {$(
        #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
        pub struct $name { $($(#[$m])* pub $f: $t),* }
    )*};
}
include!("records.rs");

/// A xorshift generator, so that every run has the same data.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }
    pub fn word(&mut self, least: u64, most: u64) -> String {
        let length = least + self.bits() % (most - least + 1);
        (0..length).map(|_| (b'a' + (self.bits() % 26) as u8) as char).collect()
    }
    fn point(&mut self) -> Point {
        let mut unit = || (self.bits() >> 40) as f32 / (1 << 24) as f32;
        Point { x: unit(), y: unit(), z: unit() }
    }
}

pub fn log(r: &mut Random, count: usize) -> Vec<Request> {
    (0..count)
        .map(|_| Request {
            address: (r.bits() as u32).to_le_bytes(),
            identity: "-".into(),
            user: r.word(3, 9),
            date: r.word(24, 26),
            request: r.word(25, 60),
            code: [200, 200, 304, 404, 500][r.bits() as usize % 5],
            size: r.bits() % 100_000_000,
        })
        .collect()
}

pub fn mesh(r: &mut Random, count: usize) -> Vec<Triangle> {
    (0..count)
        .map(|_| Triangle { v0: r.point(), v1: r.point(), v2: r.point(), normal: r.point() })
        .collect()
}

pub fn table(r: &mut Random, count: usize) -> HashMap<String, u64> {
    (0..count).map(|_| (r.word(6, 20), r.bits() >> 40)).collect()
}

pub fn token(r: &mut Random) -> Token {
    Token {
        issuer: r.word(22, 22),
        subject: r.word(12, 12),
        audience: r.word(26, 26),
        expires: 1_800_003_600,
        not_before: 1_800_000_000,
        issued_at: 1_800_000_000,
        nonce: vec![7; 32],
        scopes: vec!["read".into(), "write".into()],
        ratio: 0.5,
    }
}

/// One large byte string under three structs, each of whose later fields sort before it.
pub fn envelope(r: &mut Random, size: usize) -> Envelope {
    let attachment =
        Attachment { payload: (0..size).map(|_| r.bits() as u8).collect(), name: r.word(8, 16) };
    let message = Message { attachment, subject: r.word(20, 40), id: r.bits() };
    Envelope { message, signer: r.word(12, 12), kind: 1 }
}

/// The text of one of the JSON documents in the folder that `CBOR_CORPORA` names.
pub fn json_text(name: &str) -> String {
    let folder = std::env::var("CBOR_CORPORA").expect("CBOR_CORPORA names the folder of corpora");
    let path = std::path::Path::new(&folder).join("json").join(name).with_extension("json");
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn json<T: DeserializeOwned>(name: &str) -> T {
    serde_json::from_str(&json_text(name)).expect("the document has its struct's shape")
}
