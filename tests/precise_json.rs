//! The tests of serde_json's types alone, which CI builds with `serde_json/arbitrary_precision`.

#[allow(dead_code)]
#[path = "suite/checks.rs"]
mod checks;
#[path = "suite/json.rs"]
mod json;
mod support;

use checks::*;
