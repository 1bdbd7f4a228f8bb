//! Where this crate meets serde and other crates. It is a binary of its own, with few dependencies,
//! because `.ci/border` also builds it with other versions of serde and under another crate name.
#![allow(unexpected_cfgs, reason = "typetag names systems that are newer than the compiler")]

#[path = "../support/mod.rs"]
mod support;

mod buffers;
mod coercions;
mod errors;
mod forms;
mod protocol_cases;
mod protocol_choices;
mod protocol_flatten;
mod protocol_order;
mod protocol_routes;
mod protocol_table;
mod stack;
mod through_ciborium;
mod wrappers;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::Options;

const CDE: Options = Options::CDE;
const GENERAL: Options = Options::GENERAL;
const LENIENT: Options = Options::LENIENT;
const LEGACY: Options = Options::LEGACY;

/// The smallest link: version 1, raw bytes, the identity hash of nothing.
const LINK: &str = "d82a 45 0001550000";

fn cid() -> cid::Cid {
    support::hex("01550000").try_into().unwrap()
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(untagged)]
enum Untagged<T> {
    Only(T),
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(tag = "t")]
enum Internal<T> {
    A { a: T },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Field<T> {
    a: T,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Flattened<T> {
    #[serde(flatten)]
    rest: T,
}

/// Decodes behind erased-serde.
fn erased<T: DeserializeOwned>(options: Options, input: &str) -> Result<T, String> {
    let mut ours = serde_cbor_core::Deserializer::with_options(support::hex(input), options);
    let value = erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut ours));
    value.map_err(|error| error.to_string()).inspect(|_| ours.end().unwrap())
}
