//! A time on the wire: its tag, and the seconds in tag 1, converted to and from counts of a smaller
//! unit by integer arithmetic.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::bridge::marked;
use crate::bridge::{self, AfterPeek, Ahead};
use crate::error::{Error, ErrorKind, Fault, Result};
use crate::types::Tag;
use crate::wire::rules::float;
use crate::wire::rules::integer::{Int, is_bignum_tag};
use crate::wire::rules::preset::SELF_DESCRIBED;

/// A time's `T`, inside tag `N` if `IS_TAGGED`. Options that coerce read it with or without that
/// tag, but not with another in its place, which may count in other units or from another day.
pub struct TimeTag<const N: u64, T, const IS_TAGGED: bool = true>(pub T);

impl<'de, const N: u64, T: Deserialize<'de>, const IS_TAGGED: bool> Deserialize<'de>
    for TimeTag<N, T, IS_TAGGED>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let reader = PhantomData::<Self>;
        if bridge::is_ours::<D::Error>() {
            bridge::peek(deserializer, reader)
        } else {
            reader.read(None, deserializer)
        }
    }
}

impl<'de, const N: u64, T: Deserialize<'de>, const IS_TAGGED: bool> AfterPeek<'de>
    for PhantomData<TimeTag<N, T, IS_TAGGED>>
{
    type Value = TimeTag<N, T, IS_TAGGED>;

    fn read<D: Deserializer<'de>>(
        self,
        ahead: Option<Ahead>,
        item: D,
    ) -> Result<Self::Value, D::Error> {
        let is_tagged = match ahead {
            Some(Ahead { coerces: true, tag: Some(SELF_DESCRIBED) }) => {
                return Tag::<SELF_DESCRIBED, _>::deserialize(item).map(|tag| tag.0);
            }
            Some(Ahead { coerces: true, tag }) => tag.is_some_and(|tag| !is_bignum_tag(tag)),
            _ => IS_TAGGED,
        };
        if is_tagged {
            Tag::<N, T>::deserialize(item).map(|tag| TimeTag(tag.0))
        } else {
            T::deserialize(item).map(TimeTag)
        }
    }
}

/// A number of seconds, as the wire has it.
#[derive(Clone, Copy)]
pub enum Seconds {
    Whole(i128),
    /// The bits of a binary64.
    Float(u64),
}

#[cold]
pub fn out_of_range() -> Error {
    Error::new(ErrorKind::OutOfRange, "the time is out of the range of its type")
}

/// `value / 2^shift`, to the nearest and ties to even.
fn round(value: u128, shift: u32) -> u128 {
    match shift {
        0 => value,
        1..128 => {
            let (kept, dropped, half) =
                (value >> shift, value & ((1 << shift) - 1), 1 << (shift - 1));
            kept + u128::from(dropped > half || dropped == half && kept & 1 == 1)
        }
        _ => u128::from(shift == 128 && value > 1 << 127),
    }
}

/// `size * 2^exponent`, to the nearest integer, and negated if `minus`.
pub fn scale(minus: bool, size: u128, exponent: i128) -> Option<i128> {
    let shift = u32::try_from(exponent.unsigned_abs()).unwrap_or(u32::MAX);
    let size = match exponent {
        ..=0 => round(size, shift),
        _ => size.checked_mul(1u128.checked_shl(shift)?)?,
    };
    Int::from_sign_and_size(minus, size).to()
}

impl Seconds {
    /// `count / per_second`: an integer if it is whole, or else the nearest float, which may be whole.
    pub fn nearest(count: i128, per_second: u64) -> Self {
        let (size, per_second) = (count.unsigned_abs(), u128::from(per_second));
        if size % per_second == 0 {
            return Self::Whole(count / per_second as i128);
        }
        // The quotient has far more than 53 bits, so its last can stand for the remainder.
        let zeros = size.leading_zeros();
        let quotient =
            ((size << zeros) / per_second) | u128::from((size << zeros) % per_second != 0);
        let excess = quotient.ilog2() - 52;
        let bits = float::compose(round(quotient, excess), i128::from(excess) - i128::from(zeros));
        let bits = u64::from(count < 0) << 63 | bits.unwrap_or(float::QUIET_NAN);
        float::to_whole(bits).and_then(Int::to).map_or(Self::Float(bits), Self::Whole)
    }

    /// The nearest count of units, ties to even.
    pub fn count(self, per_second: u64) -> Result<i128> {
        let count = match self {
            Self::Whole(seconds) => seconds.checked_mul(per_second.into()),
            Self::Float(bits) if float::is_finite(bits) => {
                let (size, exponent) = float::decompose(bits);
                scale(
                    bits & float::SIGN != 0,
                    u128::from(size) * u128::from(per_second),
                    exponent.into(),
                )
            }
            Self::Float(_) => {
                return Err(Error::new(ErrorKind::OutOfRange, "a time must be finite"));
            }
        };
        count.ok_or_else(out_of_range)
    }
}

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Whole(seconds) => match (u64::try_from(seconds), i64::try_from(seconds)) {
                (Ok(seconds), _) => serializer.serialize_u64(seconds),
                (_, Ok(seconds)) => serializer.serialize_i64(seconds),
                // serde's buffer for a flattened variant has no `i128`.
                _ => {
                    let int = Int::from(seconds);
                    marked::serialize_bignum(serializer, int.negative, &int.argument.to_be_bytes())
                }
            },
            Self::Float(bits) => serializer.serialize_f64(f64::from_bits(bits)),
        }
    }
}

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if bridge::is_ours::<D::Error>() {
            bridge::ask(deserializer, bridge::ANY, SecondsVisitor)
        } else {
            deserializer.deserialize_any(SecondsVisitor)
        }
    }
}

struct SecondsVisitor;

impl<'de> Visitor<'de> for SecondsVisitor {
    type Value = Seconds;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number of seconds")
    }

    fn visit_u64<E: de::Error>(self, seconds: u64) -> Result<Seconds, E> {
        Ok(Seconds::Whole(seconds.into()))
    }

    fn visit_i64<E: de::Error>(self, seconds: i64) -> Result<Seconds, E> {
        Ok(Seconds::Whole(seconds.into()))
    }

    fn visit_f64<E: de::Error>(self, seconds: f64) -> Result<Seconds, E> {
        Ok(Seconds::Float(seconds.to_bits()))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Seconds, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, seq: A) -> Result<Seconds, A::Error> {
        let seconds = marked::read_bignum(seq, &self, Int::from_digits)?.and_then(Int::to);
        seconds.map(Seconds::Whole).ok_or_else(|| Fault::de(ErrorKind::OutOfRange, out_of_range()))
    }
}
