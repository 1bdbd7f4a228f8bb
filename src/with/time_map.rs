//! The map inside tags 1001 and 1002 (RFC 9581 3).

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::clock::{NANOS_PER_SECOND, split};
use crate::error::{Error, ErrorKind, Result};
use crate::types::seconds::{self, Seconds, out_of_range};
use crate::types::{BigFloat, Decimal};
use crate::value::{Integer, Map, Value};

const SECONDS: i8 = 1;
const DECIMAL: i8 = 4;
const BIG_FLOAT: i8 = 5;
const TIMESCALE: i8 = -1;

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
        read(&Map::deserialize(deserializer)?).map_err(Error::into_de)
    }
}

fn invalid(message: &'static str) -> Error {
    Error::new(ErrorKind::TypeMismatch, message)
}

fn read(map: &Map) -> Result<TimeMap> {
    let (mut base, mut fraction): (Option<i128>, Option<i128>) = (None, None);
    for (key, value) in map {
        let repeated = match (key.as_i8(), key.as_integer()) {
            (Some(key @ (SECONDS | DECIMAL | BIG_FLOAT)), _) => {
                base.replace(base_nanos(key, value)?)
            }
            (Some(key @ (-3 | -6 | -9 | -12 | -15 | -18)), _) => {
                fraction.replace(decimal_nanos(&Decimal::new(u64::try_from(value)?, key)?)?)
            }
            (_, Some(key)) if !key.is_negative() => {
                return Err(Error::detailed(
                    ErrorKind::Disallowed,
                    format_args!("the time has the unknown critical key {key}"),
                ));
            }
            (_, None) if key.as_str().is_none() => {
                return Err(invalid("a time's keys must be integers or text"));
            }
            _ => None,
        };
        if repeated.is_some() {
            return Err(invalid("a time must have one base time and at most one fraction"));
        }
    }
    let base = base.ok_or_else(|| invalid("a time must have a base time, under key 1, 4 or 5"))?;
    if fraction.is_some() && map.get(SECONDS).and_then(Value::as_i128).is_none() {
        return Err(invalid("a time with a fraction must have an integer under key 1"));
    }
    let nanos = base.checked_add(fraction.unwrap_or(0)).ok_or_else(out_of_range)?;
    Ok(TimeMap { nanos, is_utc: map.get(TIMESCALE).is_none_or(|scale| scale.as_u8() == Some(0)) })
}

fn base_nanos(key: i8, value: &Value) -> Result<i128> {
    if key == SECONDS {
        let seconds = value
            .as_float_bits()
            .map_or_else(|| value.try_into().map(Seconds::Whole), |bits| Ok(Seconds::Float(bits)));
        return seconds?.count(NANOS_PER_SECOND);
    }
    let [exponent, mantissa] = <&[Value]>::try_from(value)? else {
        return Err(invalid("a time's key 4 or 5 must hold an exponent and a mantissa"));
    };
    let (mantissa, exponent) = (Integer::try_from(mantissa)?, i128::try_from(exponent)?);
    if key == DECIMAL {
        return decimal_nanos(&Decimal::new(mantissa, exponent)?);
    }
    let number = BigFloat::new(mantissa, exponent)?;
    let mantissa = i128::try_from(number.mantissa())?;
    let size = mantissa.unsigned_abs().checked_mul(NANOS_PER_SECOND.into());
    size.and_then(|size| seconds::scale(mantissa < 0, size, number.exponent()))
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
