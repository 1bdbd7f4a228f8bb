//! The other crates that get special treatment.

pub(crate) mod serde_json;
pub(crate) mod visitor;
