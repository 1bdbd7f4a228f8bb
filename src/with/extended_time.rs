//! A point in time as tag 1001 (RFC 9581), exactly.
//!
//! It takes the same types as [`epoch_time`](super::epoch_time). It writes the seconds under key 1,
//! and any fraction under the coarsest of the keys -3, -6 and -9 that holds it.
//!
//! It reads a base time under key 1, 4 or 5, and every fraction key. A decimal fraction finer than
//! a nanosecond is `OutOfRange`; a binary one is rounded. Other elective keys are ignored. A
//! critical key, and a timescale other than UTC, are `Disallowed`.

use super::clock::time_adapter;
use super::time_map::TimeMap;
use crate::error::{Error, ErrorKind};
use crate::types::Tag;

time_adapter!(Instant, |nanos| Ok(Tag::<1001, _>(TimeMap { nanos, is_utc: true })), |tag: Tag<
    1001,
    TimeMap,
>| {
    let not_utc = || Error::new(ErrorKind::Disallowed, "the time is on another timescale than UTC");
    tag.0.is_utc.then_some(tag.0.nanos).ok_or_else(not_utc)
});
