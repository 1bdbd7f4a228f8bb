//! The stack that one level of nesting takes: how much a thread's resident memory grows on a very
//! deep item, over the depth. Linux only.

use std::hint::black_box;

use serde::{Deserialize, Serialize};
use serde_cbor_core::Options;

const DEPTH: usize = 20_000;
const OPTIONS: Options = Options::CDE.max_depth(DEPTH);

#[derive(Serialize, Deserialize)]
struct Node {
    next: Option<Box<Node>>,
    id: u8,
}

fn resident() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").expect("this is Linux");
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"))
        .expect("the status has RssAnon");
    line.trim().trim_end_matches(" kB").parse::<usize>().expect("it is in kB") << 10
}

/// Runs `job` on a new thread, whose stack has not been touched.
fn report(name: &str, job: impl FnOnce() + Send) {
    let measure = || {
        let before = resident();
        job();
        println!("| {name} | {} |", (resident() - before) / DEPTH);
    };
    std::thread::scope(|scope| {
        drop(
            std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, measure).unwrap(),
        )
    });
}

fn main() {
    let node = (1..DEPTH)
        .fold(Node { next: None, id: 0 }, |inner, _| Node { next: Some(Box::new(inner)), id: 0 });
    let mut bytes = [b"\xa2\x62id\x00\x64next".repeat(DEPTH), vec![0xf6]].concat();
    println!("| Job | Bytes a level |\n|---|--:|");
    report("`to_slice` of a struct", || {
        drop(black_box(OPTIONS.to_slice(&node, &mut bytes).unwrap().to_vec()))
    });
    report("`validate`, and skipping", || OPTIONS.validate(&bytes).unwrap());
    // Cut off, so that nothing is built on the heap.
    report("`from_slice` to a struct", || {
        assert!(OPTIONS.from_slice::<Node>(&bytes[..bytes.len() - 1]).is_err())
    });
    // Dropping it would recurse on this thread's small stack.
    std::mem::forget(node);
}
