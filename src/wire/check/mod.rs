//! Whole items: validating, skipping, checking keys, and rewriting.

#[cfg(feature = "alloc")]
pub(crate) mod canonical;
mod distinct;
pub(crate) mod keys;
pub(crate) mod scan;

use super::write::encoder::{DistinctKeys, Encoder};
use super::write::output::Output;
use crate::options::Options;

/// An encoder, with the check of keys that it needs if it leaves maps unsorted.
#[inline]
pub fn encoder<O: Output>(out: O, options: Options) -> Encoder<O> {
    Encoder::over(out, options, (!options.sorts).then_some(distinct::check as DistinctKeys))
}
