//! What `LENIENT` and `LEGACY` add.

pub(super) mod packed;
pub(super) mod position;
