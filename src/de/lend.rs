//! Whether strings can be lent to a visitor. They cannot when the bytes being decoded are
//! themselves a temporary copy, such as an embedded item joined from chunks.

use serde::de::Visitor;

use crate::error::Result;
use crate::wire::read::token::Piece;

/// Hands parts of an input that lives for `'a` to a visitor that may keep them for `'de`.
pub trait Lend<'a, 'de> {
    fn text<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value>;
    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value>;

    fn text_piece<V: Visitor<'de>>(text: Piece<'a, str>, visitor: V) -> Result<V::Value> {
        match text {
            Piece::Borrowed(text) => Self::text(text, visitor),
            #[cfg(feature = "alloc")]
            Piece::Owned(text) => visitor.visit_string(text.into_string()),
        }
    }

    fn bytes_piece<V: Visitor<'de>>(bytes: Piece<'a, [u8]>, visitor: V) -> Result<V::Value> {
        match bytes {
            Piece::Borrowed(bytes) => Self::bytes(bytes, visitor),
            #[cfg(feature = "alloc")]
            Piece::Owned(bytes) => visitor.visit_byte_buf(bytes.into_vec()),
        }
    }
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
        visitor.visit_str(text)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_bytes(bytes)
    }
}
