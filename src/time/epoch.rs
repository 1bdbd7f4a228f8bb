//! A time as seconds since 1970, to and from nanoseconds.

use super::clock::{NANOS_PER_SECOND, Nanos};
use super::seconds::{Seconds, out_of_range};
use crate::error::Result;
use crate::wire::rules::float;

/// A float stands for the shortest decimal that gives it, so that a millisecond comes back as it
/// was written. Where that has more than nine places, this is the nearest nanosecond.
pub fn seconds_to_nanos(seconds: Seconds) -> Result<i128> {
    let shortest = match seconds {
        Seconds::Float(bits) if float::is_finite(bits) && float::to_whole(bits).is_none() => {
            shortest_nanos(f64::from_bits(bits))
        }
        _ => None,
    };
    shortest.map_or_else(|| seconds.count(NANOS_PER_SECOND), Ok)
}

fn shortest_nanos(seconds: f64) -> Option<i128> {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format_finite(seconds.abs());
    let (number, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = number.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let zeros = u32::try_from(9 - places + exponent.parse::<i32>().ok()?).ok()?;
    let digits = number.bytes().filter(u8::is_ascii_digit);
    let size = digits.fold(0, |size, digit| size * 10 + i128::from(digit - b'0'));
    size.checked_mul(10i128.checked_pow(zeros)?)
        .map(|size| if seconds < 0.0 { -size } else { size })
}

pub fn to_seconds(nanos: i128) -> Seconds {
    Seconds::nearest(nanos, NANOS_PER_SECOND)
}

pub fn from_seconds<T: Nanos>(seconds: Seconds) -> Result<T> {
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
    ///
    /// Needs the feature `std`.
    pub fn as_epoch_time(&self) -> Option<std::time::SystemTime> {
        let number =
            self.as_tag().filter(|(number, _)| *number == 1).map_or(self, |(_, content)| content);
        let seconds =
            number.as_i128().map(Seconds::Whole).or(number.as_float_bits().map(Seconds::Float))?;
        from_seconds(seconds).ok()
    }
}
