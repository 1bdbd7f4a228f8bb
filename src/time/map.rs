//! The map inside tags 1001 and 1002 (RFC 9581 3).

use core::fmt;

use serde::de::{MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::clock::{NANOS_PER_SECOND, split};
use super::epoch::seconds_to_nanos;
use super::seconds::{self, Seconds, out_of_range};
use crate::error::{Error, ErrorKind, Result};
use crate::number::Integer;
use crate::number::{BigFloat, Decimal};
use crate::value::Value;

const SECONDS: i8 = 1;
const DECIMAL: i8 = 4;
const BIG_FLOAT: i8 = 5;
const CRITICAL_TIMESCALE: i8 = 13;
const TIMESCALES: [i8; 3] = [-1, -13, CRITICAL_TIMESCALE];

const UTC: u8 = 0;
const TAI: u8 = 1;

pub struct TimeMap {
    pub nanos: i128,
    pub is_utc: bool,
}

impl Serialize for TimeMap {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (seconds, nanos) = split(self.nanos);
        let mut map = serializer.serialize_map(Some(1 + usize::from(nanos != 0)))?;
        map.serialize_entry(&SECONDS, &Seconds::Whole(seconds))?;
        let units: [(i8, u32); 3] = [(-3, 1_000_000), (-6, 1_000), (-9, 1)];
        if let Some((key, unit)) =
            units.into_iter().find(|(_, unit)| nanos != 0 && nanos % unit == 0)
        {
            map.serialize_entry(&key, &(nanos / unit))?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for TimeMap {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Parts::default())
    }
}

/// What the entries so far have said.
#[derive(Default)]
struct Parts {
    base: Option<i128>,
    /// Whether the base is an integer under key 1.
    takes_fraction: bool,
    fraction: Option<i128>,
    is_utc: Option<bool>,
}

impl<'de> Visitor<'de> for Parts {
    type Value = TimeMap;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<TimeMap, A::Error> {
        while let Some(key) = map.next_key::<Value>()? {
            // A `Value` would not show that an exponent was a bignum.
            let added = match key.as_i8() {
                Some(DECIMAL) => {
                    self.set_base(decimal_nanos(&map.next_value_seed(Decimal::UNTAGGED)?))
                }
                Some(BIG_FLOAT) => {
                    self.set_base(big_float_nanos(&map.next_value_seed(BigFloat::UNTAGGED)?))
                }
                _ => self.add(&key, &map.next_value()?),
            };
            added.map_err(Error::into_de)?;
        }
        self.finish().map_err(Error::into_de)
    }
}

impl Parts {
    fn set_base(&mut self, nanos: Result<i128>) -> Result<()> {
        set_once(&mut self.base, nanos?, "a time must have only one base time")
    }

    fn add(&mut self, key: &Value, value: &Value) -> Result<()> {
        match (key.as_i8(), key.as_integer()) {
            (Some(SECONDS), _) => {
                let seconds = match value.as_float_bits() {
                    Some(bits) => Seconds::Float(bits),
                    None => Seconds::Whole(value.try_into()?),
                };
                self.takes_fraction = matches!(seconds, Seconds::Whole(_));
                self.set_base(seconds_to_nanos(seconds))
            }
            (Some(key @ (-3 | -6 | -9 | -12 | -15 | -18)), _) => {
                let nanos = decimal_nanos(&Decimal::new(u64::try_from(value)?, key)?)?;
                set_once(&mut self.fraction, nanos, "a time must have at most one fraction")
            }
            (Some(key), _) if TIMESCALES.contains(&key) => {
                let scale = value.as_u8();
                set_once(
                    &mut self.is_utc,
                    scale == Some(UTC),
                    "a time must have at most one timescale",
                )?;
                if key == CRITICAL_TIMESCALE && !matches!(scale, Some(UTC | TAI)) {
                    let message = "the time has an unknown timescale under the critical key 13";
                    return Err(Error::new(ErrorKind::Disallowed, message));
                }
                Ok(())
            }
            (_, Some(key)) if !key.is_negative() => Err(Error::detailed(
                ErrorKind::Disallowed,
                format_args!("the time has the unknown critical key {key}"),
            )),
            (_, None) if key.as_str().is_none() => {
                Err(invalid("a time's keys must be integers or text"))
            }
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<TimeMap> {
        let base = self
            .base
            .ok_or_else(|| invalid("a time must have a base time, under key 1, 4 or 5"))?;
        if self.fraction.is_some() && !self.takes_fraction {
            return Err(invalid("a time with a fraction must have an integer under key 1"));
        }
        let nanos = base.checked_add(self.fraction.unwrap_or(0)).ok_or_else(out_of_range)?;
        Ok(TimeMap { nanos, is_utc: self.is_utc.unwrap_or(true) })
    }
}

fn invalid(message: &'static str) -> Error {
    Error::new(ErrorKind::TypeMismatch, message)
}

fn set_once<T>(part: &mut Option<T>, value: T, message: &'static str) -> Result<()> {
    part.replace(value).map_or(Ok(()), |_| Err(invalid(message)))
}

/// The nearest nanosecond, ties to even, from a mantissa of any size.
fn big_float_nanos(seconds: &BigFloat) -> Result<i128> {
    let mut size = seconds.mantissa().size();
    size.mul_add(NANOS_PER_SECOND, 0);
    // Rounding needs two bits below the nanosecond, if the second also stands for all the rest.
    let most_bits = 8 * seconds.mantissa().with_digits(<[u8]>::len) as i128 + 64;
    let excess = (-seconds.exponent() - 2).clamp(0, most_bits);
    let is_inexact = size.trailing_zeros().is_some_and(|zeros| i128::from(zeros) < excess);
    size.shift_right(excess as u64);
    let size = u128::try_from(Integer::from_size(false, size)).map_err(|_| out_of_range())?;
    let minus = seconds.mantissa().is_negative();
    seconds::scale(minus, size | u128::from(is_inexact), seconds.exponent() + excess)
        .ok_or_else(out_of_range)
}

fn decimal_nanos(seconds: &Decimal) -> Result<i128> {
    seconds.to_fixed_point(9).ok_or_else(|| match seconds.exponent() {
        ..-9 => Error::new(
            ErrorKind::OutOfRange,
            "the time is finer than a nanosecond, which its type cannot hold",
        ),
        _ => out_of_range(),
    })
}
