//! What the `bulk` programs do: they encode and decode every workload's structs, each with the
//! `round_trip` of its own library.

use crate::round_trip;
use crate::workloads::{Canada, Catalog, Envelope, Request, Timeline, Token, Triangle};

/// Takes an item from standard input as each type, and prints the length that it is written with.
pub fn main() -> std::io::Result<()> {
    let mut input = Vec::new();
    std::io::Read::read_to_end(&mut std::io::stdin(), &mut input)?;
    let outputs = [
        round_trip::<Timeline>(&input),
        round_trip::<Catalog>(&input),
        round_trip::<Canada>(&input),
        round_trip::<Vec<Request>>(&input),
        round_trip::<Vec<Triangle>>(&input),
        round_trip::<Token>(&input),
        round_trip::<std::collections::HashMap<String, u64>>(&input),
        round_trip::<Envelope>(&input),
    ];
    println!("{:?}", outputs.map(|output| output.map(|bytes| bytes.len())));
    Ok(())
}
