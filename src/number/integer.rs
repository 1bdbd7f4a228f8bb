//! Integers of any size.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::natural::Natural;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::rules::integer::{self, Int};

/// An integer of any size. From -2^64 to 2^64-1 it takes no heap, and encodes without a tag.
///
/// Needs the feature `alloc`.
///
/// It carries a value and converts it; arithmetic is for other crates. It is ordered by value.
///
/// ```
/// use serde_cbor_core::{Integer, to_vec};
///
/// let big: Integer = "18446744073709551616".parse()?;
/// assert_eq!(to_vec(&big)?, [0xc2, 0x49, 1, 0, 0, 0, 0, 0, 0, 0, 0]);
/// assert_eq!(u128::try_from(&big)?, 1 << 64);
/// assert!(u64::try_from(&big).is_err());
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(pub(crate) Repr);

/// A negative value is `-1 - argument`, as on the wire. Each value has one representation.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Repr {
    Small { negative: bool, argument: u64 },
    Big { negative: bool, digits: Box<[u8]> },
}

impl Integer {
    /// The integer with this sign and this big-endian absolute value.
    pub fn from_sign_and_magnitude(is_negative: bool, magnitude: &[u8]) -> Self {
        Self::from_size(is_negative, Natural::from_be_bytes(magnitude))
    }

    /// The absolute value, big-endian and without leading zeros.
    pub fn magnitude(&self) -> Vec<u8> {
        integer::trim(&self.size().to_be_bytes()).to_vec()
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        let (Repr::Small { negative, .. } | Repr::Big { negative, .. }) = self.0;
        negative
    }

    #[inline]
    pub(crate) const fn small(negative: bool, argument: u64) -> Self {
        Self(Repr::Small { negative, argument })
    }

    /// The integer that tag 2, or tag 3 if `negative`, stands for.
    pub(crate) fn from_digits(negative: bool, digits: &[u8]) -> Self {
        match integer::small(digits) {
            Some(argument) => Self::small(negative, argument),
            None => Self(Repr::Big { negative, digits: integer::trim(digits).into() }),
        }
    }

    pub(crate) fn from_size(minus: bool, mut size: Natural) -> Self {
        let negative = minus && !size.is_zero();
        if negative {
            size.decrement();
        }
        Self::from_digits(negative, &size.to_be_bytes())
    }

    /// Calls `take` with the content that a bignum of this value would have.
    pub(crate) fn with_digits<R>(&self, take: impl FnOnce(&[u8]) -> R) -> R {
        match &self.0 {
            Repr::Small { argument, .. } => take(integer::trim(&argument.to_be_bytes())),
            Repr::Big { digits, .. } => take(digits),
        }
    }

    /// The absolute value.
    pub(crate) fn size(&self) -> Natural {
        let mut size = self.with_digits(Natural::from_be_bytes);
        size.mul_add(1, self.is_negative().into());
        size
    }

    pub(crate) fn int(&self) -> Option<Int> {
        match self.0 {
            Repr::Small { negative, argument } => Some(Int { negative, argument: argument.into() }),
            Repr::Big { negative, ref digits } => Int::from_digits(negative, digits),
        }
    }

    pub(crate) fn from_int(int: Int) -> Self {
        match u64::try_from(int.argument) {
            Ok(argument) => Self::small(int.negative, argument),
            Err(_) => Self::from_digits(int.negative, &int.argument.to_be_bytes()),
        }
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::small(false, 0)
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_argument = match (&self.0, &other.0) {
            (Repr::Small { argument: a, .. }, Repr::Small { argument: b, .. }) => a.cmp(b),
            _ => self.with_digits(|a| other.with_digits(|b| (a.len(), a).cmp(&(b.len(), b)))),
        };
        let by_sign = other.is_negative().cmp(&self.is_negative());
        by_sign.then(if self.is_negative() { by_argument.reverse() } else { by_argument })
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! primitives {
    ($wide:ty: $($type:ty)*) => {$(
        impl From<$type> for Integer {
            #[inline]
            fn from(value: $type) -> Self {
                Self::from_int(Int::from(value as $wide))
            }
        }

        impl TryFrom<&Integer> for $type {
            type Error = Error;

            fn try_from(integer: &Integer) -> Result<Self> {
                let message = concat!("the integer does not fit ", stringify!($type));
                integer.int().and_then(Int::to).ok_or_else(|| Error::new(ErrorKind::OutOfRange, message))
            }
        }

        impl TryFrom<Integer> for $type {
            type Error = Error;

            fn try_from(integer: Integer) -> Result<Self> {
                Self::try_from(&integer)
            }
        }
    )*};
}

primitives!(u128: u8 u16 u32 u64 u128 usize);
primitives!(i128: i8 i16 i32 i64 i128 isize);
