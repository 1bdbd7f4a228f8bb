//! What the benchmarks share: the data, and the way of timing.

pub mod choices;
pub mod links;
pub mod mechanisms;
pub mod protocol;
pub mod timing;
pub mod workloads;
