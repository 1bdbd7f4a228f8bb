//! Trees of every kind through every output, against the naive encoder. Under `cfg(fuzzing)` the
//! sizes at which the encoder changes its method are small enough for these to cross them.
#![no_main]

#[path = "../../tests/support/large.rs"]
mod large;
#[path = "../../tests/support/model.rs"]
#[allow(dead_code)]
mod model;
#[path = "../../tests/support/random.rs"]
mod random;
#[path = "../../tests/support/shapes.rs"]
mod shapes;

use arbitrary::Unstructured;
use large::{PRESETS, Preset};
use random::Random;
use serde_cbor_core::Options;
use shapes::Maker;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = Unstructured::new(bytes);
    let mut below = |bound| input.choose_index(bound).unwrap();
    let gated = [
        Preset::dcbor(Options::DCBOR),
        Preset::dag_cbor(Options::DAG_CBOR),
        Preset::drisl(Options::DRISL),
    ];
    let presets = [&PRESETS[..], &gated].concat();
    let preset = presets[below(presets.len())];
    let mut random = Random(below(256) as u64);
    let (size, depth) = (below(256) << below(4), below(5));
    let mut node = Maker(below).node(size, depth);
    // The encoder remembers orders, so a fault may need the same value to have gone before.
    for _ in 0..2 {
        large::check(&mut node, preset, &mut random).unwrap();
    }
});
