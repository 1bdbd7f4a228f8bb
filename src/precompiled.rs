//! Compiles the slow paths for the commonest types once, with this crate.
//!
//! They are generic, so a release build would compile them again in each crate that uses them. rustc
//! instead takes this crate's copy of a function that is never inlined, if there is one.

use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::error::Result;

type Integers = (u8, u16, u32, u64, usize, i8, i16, i32, i64);
type Options = (Option<String>, Option<bool>, Option<u32>, Option<u64>, Option<i32>, Option<i64>);

#[derive(Serialize, Deserialize)]
struct Common<'a> {
    integers: Integers,
    options: Options,
    others: (bool, f32, f64, String),
    bytes: &'a [u8],
}

/// Nothing calls it, so the linker leaves it out.
#[inline(never)]
pub fn round_trip(bytes: &[u8]) -> Result<Vec<u8>> {
    crate::ser::to_vec(&crate::de::from_slice::<Common<'_>>(bytes)?)
}
