//! Every workload's structs through ciborium. `bulk` measures its compile time and its code.

#[path = "../round_trips.rs"]
mod round_trips;
#[allow(dead_code)]
#[path = "../workloads.rs"]
mod workloads;

use serde::Serialize;
use serde::de::DeserializeOwned;

fn round_trip<T: Serialize + DeserializeOwned>(input: &[u8]) -> Option<Vec<u8>> {
    let mut output = Vec::new();
    ciborium::into_writer(&ciborium::from_reader::<T, _>(input).ok()?, &mut output).ok()?;
    Some(output)
}

fn main() -> std::io::Result<()> {
    round_trips::main()
}
