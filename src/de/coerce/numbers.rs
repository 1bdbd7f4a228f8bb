//! Scalars of one type read as another.

use crate::de::found::Width;
use crate::wire::read::token::Token;
use crate::wire::rules::float::{self, BINARY32};
use crate::wire::rules::integer::Int;

pub fn undefined_as_null(token: &Token<'_>) -> Option<Token<'static>> {
    matches!(token, Token::Simple(23)).then_some(Token::Simple(22))
}

/// A float rounded to `f32`, or an integer as a float that `width` holds exactly. The outer option is
/// `None` for any other token.
pub fn as_float(token: &Token<'_>, width: Width) -> Option<Option<u64>> {
    match *token {
        Token::Float(bits) if width == Width::Single => Some(round_to_single(bits)),
        Token::Integer { .. } | Token::Bignum { .. } => {
            Some(exact_float(token).and_then(|bits| width.narrow(bits)))
        }
        _ => None,
    }
}

/// The float that equals an integer of any size, if there is one.
fn exact_float(token: &Token<'_>) -> Option<u64> {
    let Token::Bignum { negative, ref digits } = *token else {
        return float::from_whole(token.int()?);
    };
    // Low bytes that are zero in the integer's size only scale it.
    let zeros =
        digits.iter().rev().take_while(|&&digit| digit == if negative { 0xff } else { 0 }).count();
    let size = Int::from_digits(negative, &digits[..digits.len() - zeros])?
        .argument
        .checked_add(negative.into())?;
    Some(u64::from(negative) << 63 | float::compose(size, 8 * zeros as i128)?)
}

/// The nearest binary32, unless a finite value would become infinite.
fn round_to_single(bits: u64) -> Option<u64> {
    if float::is_nan(bits) {
        return BINARY32.narrow(bits >> 29 << 29 | float::QUIET_NAN);
    }
    let rounded = f64::from_bits(bits) as f32;
    rounded.is_finite().then(|| rounded.to_bits().into())
}
