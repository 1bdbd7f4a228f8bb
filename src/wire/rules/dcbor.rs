//! What dCBOR says about numbers, simple values and text. `preset.rs` applies it.

use super::float;
use super::integer::Int;

pub const WHOLE_FLOAT: &str = "dCBOR writes a whole float as an integer";
pub const LOW_INTEGER: &str = "dCBOR has no integers from -2^64 to -2^63-1";
pub const SIMPLE_VALUE: &str = "dCBOR has no simple values but false, true and null";
pub const UNNORMALIZED: &str = "dCBOR text must be in Unicode Normalization Form C";

/// Numeric reduction: the integer that a whole float from -2^63 to 2^64-1 is written as.
pub fn reduced(bits: u64) -> Option<Int> {
    float::to_whole(bits).filter(|int| int.argument >> (64 - u32::from(int.negative)) == 0)
}

/// Whether there is a negative integer with this argument.
#[inline]
pub fn has_negative(argument: u64) -> bool {
    argument >> 63 == 0
}

#[cfg(feature = "dcbor")]
#[cold]
#[inline(never)]
pub fn is_nfc(text: &str) -> bool {
    text.is_ascii() || unicode_normalization::is_nfc(text)
}

#[cfg(feature = "dcbor")]
pub fn normalized(text: &str) -> alloc::string::String {
    unicode_normalization::UnicodeNormalization::nfc(text).collect()
}
