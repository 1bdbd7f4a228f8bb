//! The numbers draft's 32.32 fixed-point timestamp.

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use super::{seconds::Seconds, tag::TimeTag};
use crate::error::{Error, ErrorKind, Fault};
use crate::foreign::Format;
use crate::requests;
use crate::types::{MaybeTag, Tag};

const PER_SECOND: u64 = 1 << 32;
/// The draft's range starts at 2^30 seconds. From there on a `FixedTime` holds every float exactly.
const EARLIEST: u64 = 1 << 62;
/// The latest time that a binary64 holds below 2^32 seconds.
const LATEST_FLOAT: u64 = u64::MAX << 11;

/// A time as 32 bits of seconds since 1970 and 32 bits of a second's fraction, as tag 1.
///
/// It converts with integer arithmetic only, and needs no heap. Its range is the draft's: from 2^30
/// seconds (January 2004) to just below 2^32 (February 2106). A whole second is written as an
/// integer, and any other time as the nearest float in the range, at most 2^-21 seconds away.
///
/// ```
/// use serde_cbor_core::{FixedTime, from_slice};
///
/// // 1(1363896240.5)
/// let time: FixedTime = from_slice(b"\xc1\xfb\x41\xd4\x52\xd9\xec\x20\x00\x00")?;
/// assert_eq!((time.seconds(), time.fraction()), (1_363_896_240, 1 << 31));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// `LENIENT` also reads the number without its tag, except inside serde's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FixedTime(u64);

impl FixedTime {
    /// The time `seconds + fraction / 2^32`, unless it is before 2^30 seconds.
    pub const fn new(seconds: u32, fraction: u32) -> Option<Self> {
        Self::from_bits((seconds as u64) << 32 | fraction as u64)
    }

    /// The time `bits / 2^32`, unless it is before 2^30 seconds.
    pub const fn from_bits(bits: u64) -> Option<Self> {
        if bits >= EARLIEST { Some(Self(bits)) } else { None }
    }

    /// The seconds in the high half, and the fraction in the low one.
    pub const fn to_bits(self) -> u64 {
        self.0
    }

    /// The whole seconds since 1970.
    pub const fn seconds(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The fraction of a second, in units of 2^-32.
    pub const fn fraction(self) -> u32 {
        self.0 as u32
    }
}

impl Serialize for FixedTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Binary {
            return serializer.serialize_newtype_struct(requests::FOREIGN, &self.0);
        }
        Tag::<1, _>(Seconds::nearest(self.0.min(LATEST_FLOAT).into(), PER_SECOND))
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for FixedTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let of_seconds = |seconds: Seconds| -> Result<Option<u64>, D::Error> {
            Ok(seconds.count(PER_SECOND).map_err(Error::into_de)?.try_into().ok())
        };
        let bits = match Format::of_deserializer(&deserializer)? {
            Format::Binary => Some(u64::deserialize(deserializer)?),
            Format::Ciborium => match MaybeTag::deserialize(deserializer)? {
                MaybeTag { number: Some(1), content } => of_seconds(content)?,
                // Files that were written through ciborium may have the form for other formats.
                MaybeTag { number: None, content: Seconds::Whole(bits) } => bits.try_into().ok(),
                _ => return Err(Fault::de(ErrorKind::TypeMismatch, "expected tag 1")),
            },
            _ => of_seconds(TimeTag::<1, Seconds>::deserialize(deserializer)?.0)?,
        };
        let message = "the time is out of FixedTime's range, 2^30 to 2^32 seconds";
        bits.and_then(Self::from_bits).ok_or_else(|| Fault::de(ErrorKind::OutOfRange, message))
    }
}
