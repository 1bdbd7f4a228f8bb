//! Every workload's structs through this crate. `bulk` measures its compile time and its code.

#[path = "../round_trips.rs"]
mod round_trips;
#[allow(dead_code)]
#[path = "../workloads.rs"]
mod workloads;

use serde::Serialize;
use serde::de::DeserializeOwned;

fn round_trip<T: Serialize + DeserializeOwned>(input: &[u8]) -> Option<Vec<u8>> {
    serde_cbor_core::to_vec(&serde_cbor_core::from_slice::<T>(input).ok()?).ok()
}

fn main() -> std::io::Result<()> {
    round_trips::main()
}
