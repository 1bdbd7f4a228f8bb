//! The types that hold a time, each as a count of nanoseconds, so that they all give the same bytes.

use core::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::seconds::out_of_range;
use crate::error::{Error, Result};
use crate::foreign::Format;
use crate::requests;
use crate::value::{Value, from_value};

pub const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A length of time, or the time since 1970 without leap seconds.
pub trait Nanos: Serialize + DeserializeOwned {
    fn to_nanos(&self) -> i128;
    fn from_nanos(nanos: i128) -> Option<Self>;
}

/// A point in time.
pub trait Instant: Nanos {}

/// A length of time.
pub trait Span: Nanos {}

/// Whole seconds, rounded down, and the nanoseconds after them.
pub fn split(nanos: i128) -> (i128, u32) {
    (nanos.div_euclid(NANOS_PER_SECOND.into()), nanos.rem_euclid(NANOS_PER_SECOND.into()) as u32)
}

pub fn from_nanos<T: Nanos>(nanos: i128) -> Result<T> {
    T::from_nanos(nanos).ok_or_else(out_of_range)
}

#[cfg(any(feature = "chrono", feature = "date-time"))]
fn join(seconds: i64, nanos: i64) -> i128 {
    i128::from(seconds) * i128::from(NANOS_PER_SECOND) + i128::from(nanos)
}

/// Serializes what `to_wire` makes of a time, or in another format its form there.
pub fn write<T: Nanos, W: Serialize, S: Serializer>(
    time: &T,
    serializer: S,
    to_wire: impl FnOnce(i128) -> Result<W>,
) -> Result<S::Ok, S::Error> {
    match Format::of_serializer(&serializer)? {
        Format::Ours | Format::Ciborium => {
            to_wire(time.to_nanos()).map_err(Error::into_ser)?.serialize(serializer)
        }
        Format::Text => time.serialize(serializer),
        Format::Binary => {
            serializer.serialize_newtype_struct(requests::FOREIGN, &time.to_nanos().to_be_bytes())
        }
    }
}

/// The reverse of [`write`].
pub fn read<'de, T: Nanos, W: DeserializeOwned, D: Deserializer<'de>>(
    deserializer: D,
    from_wire: impl FnOnce(W) -> Result<T>,
) -> Result<T, D::Error> {
    let from_binary = |bytes: [u8; 16]| from_nanos(i128::from_be_bytes(bytes));
    let time = match Format::of_deserializer(&deserializer)? {
        Format::Ours => from_wire(W::deserialize(deserializer)?),
        Format::Text => return T::deserialize(deserializer),
        Format::Binary => from_binary(Deserialize::deserialize(deserializer)?),
        // Files that were written through ciborium may have the form for other binary formats.
        Format::Ciborium => match Value::deserialize(deserializer)? {
            array @ Value::Array(_) => from_value(array).and_then(from_binary),
            item => from_value(item).and_then(from_wire),
        }
        .map_err(Error::unplaced),
    };
    time.map_err(Error::into_de)
}

macro_rules! times {
    ($($(#[$cfg:meta])* $class:ident $type:ty: |$time:ident| $to:expr, |$nanos:ident| $from:expr;)*) => {$(
        $(#[$cfg])*
        impl Nanos for $type {
            fn to_nanos(&self) -> i128 {
                let $time = self;
                $to
            }

            fn from_nanos($nanos: i128) -> Option<Self> {
                $from
            }
        }

        $(#[$cfg])*
        impl $class for $type {}
    )*};
}

times! {
    Span Duration: |time| time.as_nanos() as i128, |nanos| {
        let (seconds, nanos) = split(nanos);
        Some(Self::new(seconds.try_into().ok()?, nanos))
    };

    #[cfg(feature = "std")]
    Instant std::time::SystemTime: |time| match time.duration_since(Self::UNIX_EPOCH) {
        Ok(after) => after.to_nanos(),
        Err(before) => -before.duration().to_nanos(),
    }, |nanos| {
        let size = <Duration as Nanos>::from_nanos(nanos.checked_abs()?)?;
        if nanos < 0 { Self::UNIX_EPOCH.checked_sub(size) } else { Self::UNIX_EPOCH.checked_add(size) }
    };

    #[cfg(feature = "chrono")]
    Instant chrono::DateTime<chrono::Utc>: |time| chrono_to_nanos(time), |nanos| chrono_from_nanos(nanos);

    #[cfg(feature = "chrono")]
    Instant chrono::DateTime<chrono::FixedOffset>: |time| chrono_to_nanos(time), |nanos| {
        Some(chrono_from_nanos(nanos)?.fixed_offset())
    };

    #[cfg(feature = "chrono")]
    Span chrono::TimeDelta: |time| join(time.num_seconds(), time.subsec_nanos().into()), |nanos| {
        let (seconds, nanos) = split(nanos);
        Self::new(seconds.try_into().ok()?, nanos)
    };

    #[cfg(feature = "jiff")]
    Instant jiff::Timestamp: |time| time.as_nanosecond(), |nanos| {
        (Self::MIN.to_nanos()..=Self::MAX.to_nanos()).contains(&nanos).then(|| Self::from_nanosecond(nanos).ok())?
    };

    #[cfg(feature = "jiff")]
    Span jiff::SignedDuration: |time| time.as_nanos(), |nanos| {
        split_signed(nanos).map(|(seconds, nanos)| Self::new(seconds, nanos))
    };

    #[cfg(feature = "time")]
    Instant time::OffsetDateTime: |time| time.unix_timestamp_nanos(), |nanos| {
        split_signed(nanos).and_then(|_| Self::from_unix_timestamp_nanos(nanos).ok())
    };

    #[cfg(feature = "time")]
    Instant time::UtcDateTime: |time| time.unix_timestamp_nanos(), |nanos| {
        split_signed(nanos).and_then(|_| Self::from_unix_timestamp_nanos(nanos).ok())
    };

    #[cfg(feature = "time")]
    Span time::Duration: |time| time.whole_nanoseconds(), |nanos| {
        split_signed(nanos).map(|(seconds, nanos)| Self::new(seconds, nanos))
    };
}

/// Seconds and nanoseconds of the same sign, if the seconds fit.
#[cfg(any(feature = "jiff", feature = "time"))]
fn split_signed(nanos: i128) -> Option<(i64, i32)> {
    let per_second = i128::from(NANOS_PER_SECOND);
    Some(((nanos / per_second).try_into().ok()?, (nanos % per_second) as i32))
}

/// A leap second counts as the second after it, as in POSIX.
#[cfg(any(feature = "chrono", feature = "date-time"))]
pub fn chrono_to_nanos<Zone: chrono::TimeZone>(time: &chrono::DateTime<Zone>) -> i128 {
    join(time.timestamp(), time.timestamp_subsec_nanos().into())
}

#[cfg(any(feature = "chrono", feature = "date-time"))]
pub fn chrono_from_nanos(nanos: i128) -> Option<chrono::DateTime<chrono::Utc>> {
    let (seconds, nanos) = split(nanos);
    chrono::DateTime::from_timestamp(seconds.try_into().ok()?, nanos)
}
