//! Workloads for what the others leave out: enums, integer keys, `flatten`, borrowed fields and
//! typed arrays.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_cbor_core_derive::cbor_struct;

use crate::workloads::{Random, Token};

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub enum Command {
    Stop,
    Wait(u32),
    Move(i32, i32),
    Say { text: String, to: u16, urgent: bool },
}

pub fn commands(r: &mut Random, count: usize) -> Vec<Command> {
    let mut command = |_| match r.bits() % 4 {
        0 => Command::Stop,
        1 => Command::Wait(r.bits() as u32 % 5000),
        2 => Command::Move(r.bits() as i16 as i32, r.bits() as i16 as i32),
        _ => Command::Say {
            text: r.word(4, 30),
            to: r.bits() as u16,
            urgent: r.bits().is_multiple_of(2),
        },
    };
    (0..count).map(&mut command).collect()
}

/// An internally tagged enum.
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
#[serde(tag = "type")]
pub enum Change {
    Create { id: u32, name: String, owner: u64 },
    Rename { id: u32, from: String, to: String },
    Delete { id: u32, forever: bool },
}

pub fn changes(r: &mut Random, count: usize) -> Vec<Change> {
    let mut change = |_| {
        let id = r.bits() as u32 >> 8;
        match r.bits() % 3 {
            0 => Change::Create { id, name: r.word(4, 20), owner: r.bits() >> 24 },
            1 => Change::Rename { id, from: r.word(4, 20), to: r.word(4, 20) },
            _ => Change::Delete { id, forever: r.bits().is_multiple_of(2) },
        }
    };
    (0..count).map(&mut change).collect()
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Item {
    pub name: String,
    #[serde(flatten)]
    pub stock: Stock,
    pub id: u32,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Stock {
    pub warehouse: String,
    pub count: u32,
}

pub fn items(r: &mut Random, count: usize) -> Vec<Item> {
    let mut item = |_| {
        let stock = Stock { warehouse: r.word(5, 9), count: r.bits() as u32 % 1000 };
        Item { name: r.word(8, 20), stock, id: r.bits() as u32 }
    };
    (0..count).map(&mut item).collect()
}

pub fn readings(r: &mut Random, count: usize) -> Vec<BTreeMap<u8, u32>> {
    (0..count).map(|_| (1..9).map(|key| (key, r.bits() as u32 >> 12)).collect()).collect()
}

pub fn index(r: &mut Random, count: usize) -> BTreeMap<u32, u32> {
    (0..count).map(|_| (r.bits() as u32 >> 8, r.bits() as u32 >> 12)).collect()
}

/// [`Request`](crate::workloads::Request), with its text borrowed.
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct BorrowedRequest<'a> {
    pub address: [u8; 4],
    pub identity: &'a str,
    pub user: &'a str,
    pub date: &'a str,
    pub request: &'a str,
    pub code: u16,
    pub size: u64,
}

/// [`Token`], with CWT's integer keys and one private one.
#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct KeyedToken {
    #[cbor(key = 1)]
    pub issuer: String,
    #[cbor(key = 2)]
    pub subject: String,
    #[cbor(key = 3)]
    pub audience: String,
    #[cbor(key = 4)]
    pub expires: u64,
    #[cbor(key = 5)]
    pub not_before: u64,
    #[cbor(key = 6)]
    pub issued_at: u64,
    #[cbor(key = 10)]
    #[serde(with = "serde_bytes")]
    pub nonce: Vec<u8>,
    #[cbor(key = 9)]
    pub scopes: Vec<String>,
    #[cbor(key = -70000)]
    pub ratio: f64,
}

impl From<Token> for KeyedToken {
    fn from(token: Token) -> Self {
        let Token {
            issuer,
            subject,
            audience,
            expires,
            not_before,
            issued_at,
            nonce,
            scopes,
            ratio,
        } = token;
        Self { issuer, subject, audience, expires, not_before, issued_at, nonce, scopes, ratio }
    }
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Samples(#[serde(with = "serde_cbor_core::with::typed_array")] pub Vec<f32>);
