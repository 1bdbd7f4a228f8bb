//! A length of time as tag 1002 (RFC 9581), exactly, in the form of
//! [`extended_time`](super::extended_time).
//!
//! Needs the feature `alloc`.
//!
//! It takes `Duration` and, with their crates' features, chrono's `TimeDelta`, jiff's
//! `SignedDuration` and time's `Duration`. A negative one has its seconds rounded down.
//!
//! A duration may be on any timescale, but the critical key 13 may name only UTC or TAI.
//!
//! One nanosecond is written as `1002({1: 0, -9: 1})`.

use super::field::time_adapter;
use crate::time::clock::{Nanos, from_nanos};
use crate::time::map::TimeMap;
use crate::time::tag::TimeTag;
use crate::types::Tag;

time_adapter!(Span, |nanos| Ok(Tag::<1002, _>(TimeMap { nanos, is_utc: true })), from_map);

fn from_map<T: Nanos>(TimeTag(map): TimeTag<1002, TimeMap>) -> crate::Result<T> {
    from_nanos(map.nanos)
}
