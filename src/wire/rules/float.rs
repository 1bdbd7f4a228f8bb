//! Floats by their bits, so that NaN payloads survive and no floating-point unit is needed.
//! A float travels as the bits of a binary64.

use super::head::{DOUBLE, HALF, Head, SINGLE};
use super::integer::Int;

pub const SIGN: u64 = 1 << 63;
pub const INFINITY: u64 = 0x7ff << 52;
/// The NaN that encodes as `f97e00`.
pub const QUIET_NAN: u64 = 0x7ff8 << 48;

const fn low_bits(count: u32) -> u64 {
    (1 << count) - 1
}

/// An IEEE 754 format narrower than binary64, by the widths of its fields.
#[derive(Clone, Copy)]
pub struct Format {
    exponent: u32,
    fraction: u32,
}

pub const BINARY16: Format = Format { exponent: 5, fraction: 10 };
pub const BINARY32: Format = Format { exponent: 8, fraction: 23 };

impl Format {
    /// The same value as a binary64.
    #[inline]
    pub const fn widen(self, bits: u64) -> u64 {
        let sign = bits >> (self.exponent + self.fraction) << 63;
        let exponent = bits >> self.fraction & low_bits(self.exponent);
        let fraction = bits & low_bits(self.fraction);
        let rebias = 1023 - low_bits(self.exponent - 1);
        if exponent == low_bits(self.exponent) {
            sign | INFINITY | fraction << (52 - self.fraction)
        } else if exponent != 0 {
            sign | (exponent + rebias) << 52 | fraction << (52 - self.fraction)
        } else if fraction == 0 {
            sign
        } else {
            let top = fraction.ilog2();
            let exponent = rebias + 1 + top as u64 - self.fraction as u64;
            sign | exponent << 52 | fraction << (52 - top) & low_bits(52)
        }
    }

    /// The same value in this format, if no bit is lost.
    #[inline]
    pub const fn narrow(self, bits: u64) -> Option<u64> {
        let sign = bits >> 63 << (self.exponent + self.fraction);
        let dropped = 52 - self.fraction;
        let fraction = bits & low_bits(52);
        let exponent = (bits >> 52 & 0x7ff) as i64 - 1023 + low_bits(self.exponent - 1) as i64;
        if fraction & low_bits(dropped) != 0 {
            None
        } else if !is_finite(bits) {
            Some(sign | low_bits(self.exponent) << self.fraction | fraction >> dropped)
        } else if bits & !SIGN == 0 {
            Some(sign)
        } else if exponent >= low_bits(self.exponent) as i64 {
            None
        } else if exponent > 0 {
            Some(sign | (exponent as u64) << self.fraction | fraction >> dropped)
        } else {
            let significand = fraction | 1 << 52;
            let shift = dropped + (1 - exponent) as u32;
            if shift <= significand.trailing_zeros() {
                Some(sign | significand >> shift)
            } else {
                None
            }
        }
    }
}

pub const fn is_finite(bits: u64) -> bool {
    bits & INFINITY != INFINITY
}

pub const fn is_nan(bits: u64) -> bool {
    bits & !SIGN > INFINITY
}

/// Whether it is finite, infinite or the one plain NaN: CBOR::Core's simple floats.
pub const fn is_simple(bits: u64) -> bool {
    !is_nan(bits) || bits == QUIET_NAN
}

/// Whether the low bits alone show a finite binary64 that cannot shrink, as they do for most.
#[inline]
pub const fn is_plain_double(bits: u64) -> bool {
    bits & low_bits(29) != 0 && is_finite(bits)
}

/// The same for the bits of a binary32.
#[inline]
pub const fn is_plain_single(bits: u32) -> bool {
    bits & 0x1fff != 0 && bits & 0x7f80_0000 != 0x7f80_0000
}

/// The head of the narrowest float with this value.
#[inline]
pub const fn shortest(bits: u64) -> Head {
    if let Some(argument) = BINARY16.narrow(bits) {
        Head { initial: HALF, argument }
    } else if let Some(argument) = BINARY32.narrow(bits) {
        Head { initial: SINGLE, argument }
    } else {
        Head { initial: DOUBLE, argument: bits }
    }
}

/// The value of a float's head.
#[inline]
pub const fn value(head: Head) -> u64 {
    match head.initial {
        HALF => BINARY16.widen(head.argument),
        SINGLE => BINARY32.widen(head.argument),
        _ => head.argument,
    }
}

/// A binary64 that [`is_plain_double`], if the input starts with one, and the rest of the input.
#[inline]
pub fn read_plain_double(input: &[u8]) -> Option<(u64, &[u8])> {
    let (&[DOUBLE, bits @ ..], rest) = input.split_first_chunk::<9>()? else { return None };
    Some((u64::from_be_bytes(bits), rest)).filter(|&(bits, _)| is_plain_double(bits))
}

/// The same for any finite float in its narrowest width.
#[inline]
pub fn read_finite(input: &[u8]) -> Option<(u64, &[u8])> {
    let (bits, is_narrowest, rest) = match *input {
        [HALF, a, b, ref rest @ ..] => {
            (BINARY16.widen(u16::from_be_bytes([a, b]).into()), true, rest)
        }
        [SINGLE, a, b, c, d, ref rest @ ..] => {
            let bits = BINARY32.widen(u32::from_be_bytes([a, b, c, d]).into());
            (bits, BINARY16.narrow(bits).is_none(), rest)
        }
        _ => return read_plain_double(input),
    };
    (is_narrowest && is_finite(bits)).then_some((bits, rest))
}

/// The size of a finite float as `mantissa * 2^exponent`, with an odd mantissa or as `(0, 0)`.
pub const fn decompose(bits: u64) -> (u64, i32) {
    let (mantissa, exponent) = match bits >> 52 & 0x7ff {
        0 => (bits & low_bits(52), -1074),
        biased => (bits & low_bits(52) | 1 << 52, biased as i32 - 1075),
    };
    match mantissa.trailing_zeros() {
        64 => (0, 0),
        zeros => (mantissa >> zeros, exponent + zeros as i32),
    }
}

/// The bits of `mantissa * 2^exponent`, if a binary64 holds that exactly.
pub fn compose(mantissa: u128, exponent: i128) -> Option<u64> {
    if mantissa == 0 {
        return Some(0);
    }
    let zeros = mantissa.trailing_zeros();
    let (mantissa, exponent) = (mantissa >> zeros, exponent + i128::from(zeros));
    let top = mantissa.ilog2();
    let biased = exponent + i128::from(top) + 1023;
    if top > 52 || exponent < -1074 || biased > 2046 {
        None
    } else if biased > 0 {
        Some((biased as u64) << 52 | (mantissa as u64) << (52 - top) & low_bits(52))
    } else {
        Some((mantissa as u64) << (exponent + 1074))
    }
}

/// The integer with the float's value, if it is whole and below 2^128 in size.
pub fn to_whole(bits: u64) -> Option<Int> {
    let (mantissa, exponent) = decompose(bits);
    let (mantissa, shift) = (u128::from(mantissa), u32::try_from(exponent).ok()?);
    (is_finite(bits) && shift <= mantissa.leading_zeros())
        .then(|| Int::from_sign_and_size(bits & SIGN != 0, mantissa << shift))
}

/// The float with the integer's value, if there is one.
pub fn from_whole(int: Int) -> Option<u64> {
    match (int.negative, int.argument.checked_add(1)) {
        (false, _) => compose(int.argument, 0),
        (true, Some(size)) => Some(SIGN | compose(size, 0)?),
        (true, None) => Some(SIGN | compose(1, 128)?),
    }
}
