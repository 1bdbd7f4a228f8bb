//! The elements of a typed array, as its tag describes them (RFC 8746 2.1).

use super::float::{self, BINARY16, BINARY32, INFINITY};
use super::integer::Int;
use super::preset::Number;

/// The low bits of a tag from 64 to 87: float, signed, little-endian, and two for the size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Element(u8);

impl Element {
    /// What a plain byte string holds.
    pub const BYTE: Self = Self(0);

    pub fn of_tag(number: u64) -> Option<Self> {
        match number {
            // Clamped bytes read like any others.
            68 => Some(Self::BYTE),
            64..88 => Some(Self(number as u8 - 64)),
            _ => None,
        }
    }

    /// In bytes.
    pub fn size(self) -> usize {
        1 << ((self.0 >> 4) + (self.0 & 3))
    }

    /// The value of one element. None for a binary128 that no binary64 equals.
    pub fn read(self, bytes: &[u8]) -> Option<Number> {
        let push = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        let bits =
            if self.0 & 4 == 0 { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) };
        let spare = 128 - 8 * bytes.len();
        Some(match (self.0 >> 3, bytes.len()) {
            (0, _) => Number::Integer(bits.into()),
            (1, _) => Number::Integer(Int::from((bits << spare) as i128 >> spare)),
            (_, 2) => Number::Float(BINARY16.widen(bits as u64)),
            (_, 4) => Number::Float(BINARY32.widen(bits as u64)),
            (_, 8) => Number::Float(bits as u64),
            _ => Number::Float(((bits >> 127) as u64) << 63 | narrow_binary128(bits)?),
        })
    }
}

/// Without its sign.
fn narrow_binary128(bits: u128) -> Option<u64> {
    let fraction = bits & ((1 << 112) - 1);
    match (bits >> 112 & 0x7fff) as i128 {
        0 => (fraction == 0).then_some(0),
        0x7fff => (fraction.trailing_zeros() >= 60).then_some(INFINITY | (fraction >> 60) as u64),
        biased => float::compose(fraction | 1 << 112, biased - 16383 - 112),
    }
}
