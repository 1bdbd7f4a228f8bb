//! Whether strings can be lent to a visitor. They cannot when the bytes being decoded are
//! themselves a temporary copy, such as an embedded item joined from chunks.

use serde::de::Visitor;

use crate::error::Result;
use crate::wire::read::token::{Piece, Token};

/// Hands parts of an input that lives for `'a` to a visitor that may keep them for `'de`.
pub trait Lend<'a, 'de> {
    fn text<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value>;
    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value>;

    fn text_piece<V: Visitor<'de>>(text: Piece<'a, str>, visitor: V) -> Result<V::Value> {
        match text {
            Piece::Borrowed(text) => Self::text(text, visitor),
            #[cfg(feature = "alloc")]
            Piece::Owned(text) => {
                visitor.visit_string(text.into_string()).map_err(unlent::<V::Value, true>)
            }
        }
    }

    fn bytes_piece<V: Visitor<'de>>(bytes: Piece<'a, [u8]>, visitor: V) -> Result<V::Value> {
        match bytes {
            Piece::Borrowed(bytes) => Self::bytes(bytes, visitor),
            #[cfg(feature = "alloc")]
            Piece::Owned(bytes) => {
                visitor.visit_byte_buf(bytes.into_vec()).map_err(unlent::<V::Value, false>)
            }
        }
    }

    /// Presents a scalar that serde's data model has, or gives the token and the visitor back.
    fn scalar<V: Visitor<'de>>(
        token: Token<'a>,
        visitor: V,
    ) -> Result<Result<V::Value>, (Token<'a>, V)> {
        Ok(match token {
            Token::Integer { negative: false, argument } => visitor.visit_u64(argument),
            Token::Integer { argument, .. } if argument >> 63 == 0 => {
                visitor.visit_i64(!(argument as i64))
            }
            Token::Bytes(bytes) => Self::bytes_piece(bytes, visitor),
            Token::Text(text) => Self::text_piece(text, visitor),
            Token::Float(bits) => visitor.visit_f64(f64::from_bits(bits)),
            Token::Simple(number @ (20 | 21)) => visitor.visit_bool(number == 21),
            Token::Simple(22) => visitor.visit_unit(),
            token => return Err((token, visitor)),
        })
    }
}

/// Says why a reference has refused a string that is a copy.
#[cfg(feature = "alloc")]
#[inline]
fn unlent<T, const IS_TEXT: bool>(error: crate::Error) -> crate::Error {
    explain_unlent(error, core::any::type_name::<T>(), IS_TEXT)
}

#[cfg(feature = "alloc")]
#[cold]
fn explain_unlent(error: crate::Error, wanted: &str, is_text: bool) -> crate::Error {
    if !wanted.starts_with('&') || error.detail() != crate::error::Detail::RefusedString {
        return error;
    }
    let owner = if is_text { "String" } else { "ByteBuf" };
    error.followed_by(format_args!(
        ", which must be copied from chunks or an array, so it cannot be borrowed and needs a {owner}"
    ))
}

pub enum Borrowed {}

impl<'de> Lend<'de, 'de> for Borrowed {
    #[cfg_attr(for_speed, inline(always))]
    fn text<V: Visitor<'de>>(text: &'de str, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(text)
    }

    #[inline]
    fn bytes<V: Visitor<'de>>(bytes: &'de [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(bytes)
    }
}

#[cfg(feature = "alloc")]
pub enum Transient {}

#[cfg(feature = "alloc")]
impl<'a, 'de> Lend<'a, 'de> for Transient {
    fn text<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value> {
        visitor.visit_str(text).map_err(unlent::<V::Value, true>)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_bytes(bytes).map_err(unlent::<V::Value, false>)
    }
}
