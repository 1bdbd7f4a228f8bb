//! A point in time as tag 1: seconds since 1970.
//!
//! It takes `SystemTime` and, with their crates' features, chrono's `DateTime<Utc>` and
//! `DateTime<FixedOffset>`, jiff's `Timestamp`, and time's `OffsetDateTime` and `UtcDateTime`. An
//! offset is not kept.
//!
//! A whole second is an exact integer. Any other time is the nearest `f64`, ties to even, and an
//! integer if that is whole. **This loses precision**: up to 120 nanoseconds until 2038, and twice
//! as much until 2106. Reading rounds to the nearest nanosecond. [`extended_time`](super::extended_time)
//! loses nothing.

use super::clock::{NANOS_PER_SECOND, time_adapter};
use crate::types::Tag;
use crate::types::seconds::Seconds;

time_adapter!(
    Instant,
    |nanos| Ok(Tag::<1, _>(Seconds::nearest(nanos, NANOS_PER_SECOND))),
    |tag: Tag<1, Seconds>| tag.0.count(NANOS_PER_SECOND)
);

/// The same number without its tag, as CWT and CBOR::Core have it.
pub mod untagged {
    use super::{NANOS_PER_SECOND, Seconds, time_adapter};

    time_adapter!(
        Instant,
        |nanos| Ok(Seconds::nearest(nanos, NANOS_PER_SECOND)),
        |seconds: Seconds| seconds.count(NANOS_PER_SECOND)
    );
}

#[cfg(feature = "std")]
impl crate::value::Value {
    /// The time in a finite number of seconds since 1970, with or without tag 1, to the nearest
    /// nanosecond.
    pub fn as_epoch_time(&self) -> Option<std::time::SystemTime> {
        let number =
            self.as_tag().filter(|(number, _)| *number == 1).map_or(self, |(_, content)| content);
        let seconds =
            number.as_i128().map(Seconds::Whole).or(number.as_float_bits().map(Seconds::Float))?;
        super::clock::Nanos::from_nanos(seconds.count(NANOS_PER_SECOND).ok()?)
    }
}
