//! The same program with no CBOR. `bulk` takes its code from that of the others.

#[path = "../round_trips.rs"]
mod round_trips;
#[allow(dead_code)]
#[path = "../workloads.rs"]
mod workloads;

fn round_trip<T>(input: &[u8]) -> Option<Vec<u8>> {
    Some(input.get(size_of::<T>()..)?.to_vec())
}

fn main() -> std::io::Result<()> {
    round_trips::main()
}
