//! A point in time as tag 1: seconds since 1970.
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

use super::field::time_adapter;
use crate::error::Result;
use crate::time::clock::{NANOS_PER_SECOND, Nanos, seconds_to_nanos};
use crate::time::seconds::{Seconds, TimeTag, out_of_range};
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

fn to_seconds(nanos: i128) -> Seconds {
    Seconds::nearest(nanos, NANOS_PER_SECOND)
}

fn from_seconds<T: Nanos>(seconds: Seconds) -> Result<T> {
    let nanos = seconds_to_nanos(seconds)?;
    T::from_nanos(nanos).or_else(|| edge_rounded_to(nanos)).ok_or_else(out_of_range)
}

/// The first or last instant of `T`, if writing rounds it to `nanos`, which `T` cannot hold.
/// It is found by bisection, since `SystemTime` does not name its own.
#[cold]
fn edge_rounded_to<T: Nanos>(nanos: i128) -> Option<T> {
    let (mut inside, mut outside) = (0i128, nanos);
    while outside.abs_diff(inside) > 1 {
        let middle = inside.midpoint(outside);
        if T::from_nanos(middle).is_some() { inside = middle } else { outside = middle }
    }
    T::from_nanos(inside)
        .filter(|edge| seconds_to_nanos(to_seconds(edge.to_nanos())).ok() == Some(nanos))
}

#[cfg(feature = "std")]
impl crate::value::Value {
    /// The time in a finite number of seconds since 1970, with or without tag 1, as
    /// [`with::epoch_time`](crate::with::epoch_time) reads it.
    pub fn as_epoch_time(&self) -> Option<std::time::SystemTime> {
        let number =
            self.as_tag().filter(|(number, _)| *number == 1).map_or(self, |(_, content)| content);
        let seconds =
            number.as_i128().map(Seconds::Whole).or(number.as_float_bits().map(Seconds::Float))?;
        from_seconds(seconds).ok()
    }
}
