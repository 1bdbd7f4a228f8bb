//! DAG-CBOR's bytes and verdicts, against serde_ipld_dagcbor.
#![no_main]

#[path = "../../tests/support/dag_peer.rs"]
mod dag_peer;

use arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    dag_peer::read(bytes);
    let mut input = Unstructured::new(bytes);
    dag_peer::Maker(|| input.arbitrary().unwrap_or(0)).round();
});
