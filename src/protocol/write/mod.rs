//! Writing a protocol type.

mod checked;
mod deciding;
mod fields;
mod flatten;
mod labels;
mod target;
mod way;

pub use self::target::{Target, With, Write, WriteWith, write, write_tagged};
