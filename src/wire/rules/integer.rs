//! Integers in CBOR's form: a sign and an argument, where a negative value is `-1 - argument`.
//! Beyond 64 bits the argument is the content of a bignum (RFC 8949 3.4.3).

use core::fmt::{self, Display};

pub const POSITIVE_BIGNUM: u64 = 2;
pub const NEGATIVE_BIGNUM: u64 = 3;

pub const fn is_bignum_tag(number: u64) -> bool {
    matches!(number, POSITIVE_BIGNUM | NEGATIVE_BIGNUM)
}

pub const fn bignum_tag(negative: bool) -> u64 {
    if negative { NEGATIVE_BIGNUM } else { POSITIVE_BIGNUM }
}

/// Big-endian `digits` without their leading zeros.
pub fn trim(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == 0).count()..]
}

/// The argument that `digits` spell, if it fits a head.
pub fn small(digits: &[u8]) -> Option<u64> {
    u64::try_from(Int::from_digits(false, digits)?.argument).ok()
}

/// Whether a bignum's content has no leading zero and is too large for a head.
pub fn is_shortest(digits: &[u8]) -> bool {
    digits.len() > 8 && digits[0] != 0
}

/// An integer whose argument has up to 128 bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Int {
    pub negative: bool,
    pub argument: u128,
}

impl Int {
    pub fn from_digits(negative: bool, digits: &[u8]) -> Option<Self> {
        let digits = trim(digits);
        let fold = || digits.iter().fold(0, |argument, &digit| argument << 8 | u128::from(digit));
        (digits.len() <= 16).then(|| Self { negative, argument: fold() })
    }

    pub fn from_sign_and_size(minus: bool, size: u128) -> Self {
        let negative = minus && size != 0;
        Self { negative, argument: size - u128::from(negative) }
    }

    /// The value as a primitive integer, if it is in range.
    pub fn to<T: TryFrom<u128> + TryFrom<i128>>(self) -> Option<T> {
        if self.negative {
            T::try_from(!i128::try_from(self.argument).ok()?).ok()
        } else {
            T::try_from(self.argument).ok()
        }
    }
}

impl From<u128> for Int {
    fn from(argument: u128) -> Self {
        Self { negative: false, argument }
    }
}

impl From<i128> for Int {
    fn from(value: i128) -> Self {
        Self::from_sign_and_size(value < 0, value.unsigned_abs())
    }
}

impl Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.argument.checked_add(u128::from(self.negative)) {
            Some(size) => f.pad_integral(!self.negative, "", itoa::Buffer::new().format(size)),
            None => f.pad_integral(false, "", "340282366920938463463374607431768211456"),
        }
    }
}

impl From<u64> for Int {
    fn from(value: u64) -> Self {
        u128::from(value).into()
    }
}

impl From<i64> for Int {
    fn from(value: i64) -> Self {
        i128::from(value).into()
    }
}
