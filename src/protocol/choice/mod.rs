//! Protocol enums. The macro's output matches on the variant, and calls one form for each.

pub mod content;
pub mod field;
mod keys;
pub mod read;
pub mod unclaimed;
mod without;
pub mod write;

pub use self::keys::{Variants, unknown};
pub use super::label::Label;
