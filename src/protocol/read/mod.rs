//! Reading a protocol type: first its form and its tag, and then its fields or its variant.

pub(super) mod choice;
mod deciding;
#[cfg(feature = "std")]
mod either;
pub(super) mod fields;
mod flatten;
mod forms;
mod label;
mod look;
mod probe;
pub(super) mod record;
mod source;
pub(super) mod whole;
