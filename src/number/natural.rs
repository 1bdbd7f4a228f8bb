//! The little arithmetic on large numbers that conversion and normalization need. It is here so
//! that the default build needs no bignum crate. Callers limit the size for what is quadratic.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// A number from zero up, in 64-bit limbs, the lowest first and the highest not zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Natural(Vec<u64>);

impl Natural {
    pub fn from_be_bytes(bytes: &[u8]) -> Self {
        let limb = |chunk: &[u8]| chunk.iter().fold(0, |limb, &byte| limb << 8 | u64::from(byte));
        let mut number = Self(bytes.rchunks(8).map(limb).collect());
        number.trim();
        number
    }

    /// Perhaps with leading zeros.
    pub fn to_be_bytes(&self) -> Vec<u8> {
        self.0.iter().rev().flat_map(|limb| limb.to_be_bytes()).collect()
    }

    fn trim(&mut self) {
        while self.0.pop_if(|limb| *limb == 0).is_some() {}
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Multiplies by `factor`, and adds `addend`.
    pub fn mul_add(&mut self, factor: u64, addend: u64) {
        let mut carry = addend;
        for limb in &mut self.0 {
            let wide = u128::from(*limb) * u128::from(factor) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        self.0.push(carry);
        self.trim();
    }

    /// Divides by `divisor`, and returns the remainder.
    pub fn div_rem(&mut self, divisor: u64) -> u64 {
        let mut remainder = 0;
        for limb in self.0.iter_mut().rev() {
            let wide = u128::from(remainder) << 64 | u128::from(*limb);
            *limb = (wide / u128::from(divisor)) as u64;
            remainder = (wide as u64).wrapping_sub(limb.wrapping_mul(divisor));
        }
        self.trim();
        remainder
    }

    /// Subtracts `factor * other` from the limbs from `at` on. The result must not be negative.
    fn sub_mul(&mut self, at: usize, other: &[u64], factor: u64) {
        let mut carry: u64 = 0;
        for (index, limb) in self.0[at..].iter_mut().enumerate() {
            let term = other.get(index).copied().unwrap_or(0);
            if index >= other.len() && carry == 0 {
                break;
            }
            let wide = u128::from(term) * u128::from(factor) + u128::from(carry);
            let borrowed;
            (*limb, borrowed) = limb.overflowing_sub(wide as u64);
            carry = (wide >> 64) as u64 + u64::from(borrowed);
        }
    }

    /// `self` is not zero.
    pub fn decrement(&mut self) {
        self.sub_mul(0, &[1], 1);
        self.trim();
    }

    /// None for zero.
    pub fn trailing_zeros(&self) -> Option<u64> {
        let index = self.0.iter().position(|&limb| limb != 0)?;
        Some(index as u64 * 64 + u64::from(self.0[index].trailing_zeros()))
    }

    pub fn shift_right(&mut self, bits: u64) {
        self.0.drain(..(bits / 64).min(self.0.len() as u64) as usize);
        let mut above = 0;
        for limb in self.0.iter_mut().rev() {
            let wide = u128::from(above) << 64 | u128::from(*limb);
            (above, *limb) = (*limb, (wide >> (bits % 64)) as u64);
        }
        self.trim();
    }

    fn make_odd(&mut self) {
        self.shift_right(self.trailing_zeros().unwrap_or(0));
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.0.len().cmp(&other.0.len()).then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }

    /// Divides by an odd `divisor` that leaves no remainder, from the lowest limb up.
    fn divide_exactly(&mut self, divisor: &Self) {
        // Newton's method doubles the correct bits of the inverse modulo 2^64, from 3.
        let low = divisor.0[0];
        let inverse =
            (0..5).fold(low, |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(low.wrapping_mul(x))));
        for index in 0..self.0.len() {
            let digit = self.0[index].wrapping_mul(inverse);
            self.sub_mul(index, &divisor.0, digit);
            self.0[index] = digit;
        }
        self.trim();
    }

    /// Divides both by their greatest common divisor, found by Stein's algorithm. Neither is zero.
    pub fn reduce(a: &mut Self, b: &mut Self) {
        let twos = a.trailing_zeros().min(b.trailing_zeros()).unwrap_or(0);
        a.shift_right(twos);
        b.shift_right(twos);
        let (mut divisor, mut other) = (a.clone(), b.clone());
        divisor.make_odd();
        while !other.is_zero() {
            other.make_odd();
            if other.compare(&divisor).is_lt() {
                core::mem::swap(&mut other, &mut divisor);
            }
            other.sub_mul(0, &divisor.0, 1);
            other.trim();
        }
        a.divide_exactly(&divisor);
        b.divide_exactly(&divisor);
    }
}
