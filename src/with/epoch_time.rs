//! A point in time as tag 1: seconds since 1970.
//!
//! Needs the feature `alloc`, and `std` for `SystemTime`.
//!
//! It takes `SystemTime` and, with their crates' features, chrono's `DateTime<Utc>` and
//! `DateTime<FixedOffset>`, jiff's `Timestamp`, and time's `OffsetDateTime` and `UtcDateTime`. An
//! offset is not kept.
//!
//! A whole second is an exact integer. Any other time is the nearest `f64`, ties to even, and an
//! integer if that is whole. **This loses precision**: up to 120 nanoseconds until 2038, and twice
//! as much until 2106. [`extended_time`](super::extended_time) loses nothing.
//!
//! A fraction is read as the shortest decimal that gives its float, if that has at most nine places,
//! and else to the nearest nanosecond. So milliseconds come back exactly, and so do microseconds
//! until 2242. A type's last instant is written rounded up, and read back as that instant.
//!
//! Milliseconds stay exact for more than 10,000 years. A type's range is taken in UTC, so an
//! `OffsetDateTime` that only its offset keeps inside the range is written, but is `OutOfRange` on
//! reading.
//!
//! `LENIENT` reads each time adapter's form with or without its tag, except inside serde's buffer.
//! A number or a map with another tag in place of its own, such as a count of days in tag 100, is
//! still an error.
//!
//! The time 2013-03-21T20:04:00Z is written as `c1 1a514b67b0`.

use super::field::time_adapter;
use crate::time::epoch::{from_seconds, to_seconds};
use crate::time::{seconds::Seconds, tag::TimeTag};
use crate::types::Tag;

time_adapter!(Instant, |nanos| Ok(Tag::<1, _>(to_seconds(nanos))), |tag: TimeTag<1, Seconds>| {
    from_seconds(tag.0)
});

/// The same number without its tag, as CWT and CBOR::Core have it.
pub mod untagged {
    use super::{Seconds, TimeTag, from_seconds, time_adapter, to_seconds};

    type Bare = TimeTag<1, Seconds, false>;

    time_adapter!(Instant, |nanos| Ok(to_seconds(nanos)), |bare: Bare| from_seconds(bare.0));
}
