//! Writing a protocol type.

mod checked;
mod deciding;
mod fields;
mod flatten;
mod labels;
pub(super) mod target;
mod way;
