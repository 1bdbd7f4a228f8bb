//! A point in time as tag 1001 (RFC 9581), exactly.
//!
//! Needs the feature `alloc`, and `std` for `SystemTime`.
//!
//! It takes the same types as [`epoch_time`](super::epoch_time). It writes the seconds under key 1,
//! and any fraction under the coarsest of the keys -3, -6 and -9 that holds it.
//!
//! It reads a base time under key 1, 4 or 5, and every fraction key. A decimal fraction finer than
//! a nanosecond is `OutOfRange`; a bigfloat is rounded, and a float is read as `epoch_time` does.
//! A timescale other than UTC, under key -1, -13 or 13, is `Disallowed`, and so is any other
//! critical key. Other elective keys are ignored.
//!
//! A key is critical if a reader must understand it, and elective otherwise, as a time zone hint
//! is. At most one of the three keys for the timescale may be present.
//!
//! Half a second before 1970 is written as `1001({1: -1, -3: 500})`.

use super::field::time_adapter;
use crate::error::{Error, ErrorKind, Result};
use crate::time::clock::{Nanos, from_nanos};
use crate::time::map::TimeMap;
use crate::time::tag::TimeTag;
use crate::types::Tag;

time_adapter!(Instant, |nanos| Ok(Tag::<1001, _>(TimeMap { nanos, is_utc: true })), from_map);

fn from_map<T: Nanos>(TimeTag(map): TimeTag<1001, TimeMap>) -> Result<T> {
    if !map.is_utc {
        return Err(Error::new(ErrorKind::Disallowed, "the time is on another timescale than UTC"));
    }
    from_nanos(map.nanos)
}
