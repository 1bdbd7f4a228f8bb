//! Answering the requests of [`requests`](crate::requests).

use serde::de::Visitor;

use super::Deserializer;
use super::found::{Found, Wanted, inexact};
use super::lend::Lend;
use super::marked::{self, Marked};
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::VisitorKind;
use crate::requests::{Ahead, SKIPPABLE_MARK, TAG_MARK};
use crate::wire::read::token::Token;
use crate::wire::rules::float;

/// Presents any token but an array's or a map's.
fn visit_token<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    Found { token, start, .. }: Found<'a>,
    visitor: V,
) -> Result<V::Value> {
    match L::scalar(token, visitor) {
        Ok(result) => de.placed(start, result),
        Err((token, visitor)) => {
            marked::visit(de, Found::bare(token, start), VisitorKind::Ours, visitor)
        }
    }
}

/// Presents a tag.
pub fn tag<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let found = de.found()?;
    let Token::Tag(number) = found.token else {
        return Err(de.mismatch(&found, Wanted::by(&visitor)));
    };
    let is_skippable = de.cursor.options.coerces() && de.may_skip_tag(number);
    let mark = if is_skippable { SKIPPABLE_MARK } else { TAG_MARK };
    Marked::present(de, &found, mark, |marked| visitor.visit_seq(marked))
}

/// Presents what lies ahead, and then the item.
#[inline]
pub fn peek<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let ahead =
        Ahead { tag: de.peek_tag(), coerces: de.cursor.options.coerces(), ..Ahead::UNKNOWN };
    let start = de.cursor.rest;
    visitor.visit_seq(Marked::ahead(de, ahead)).map_err(|error| de.fail_item(error, start))
}

/// Presents an integer of any size.
pub fn integer<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let found = de.untagged()?;
    match found.token {
        Token::Integer { .. } | Token::Bignum { .. } => visit_token(de, found, visitor),
        Token::Float(bits) if de.cursor.options.coerces() => {
            let result = match float::to_whole(bits).map(|int| (int.to(), int.to())) {
                Some((Some(value), _)) => visitor.visit_u128(value),
                Some((_, Some(value))) => visitor.visit_i128(value),
                _ => Err(inexact(&found.token, Wanted::by(&visitor))),
            };
            de.placed(found.start, result)
        }
        _ => Err(de.mismatch(&found, Wanted::by(&visitor))),
    }
}

/// Presents any simple value, the usual ones too.
pub fn simple<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let number = de.simple(Wanted::by(&visitor), |_| true)?;
    visit_token(de, Found::bare(Token::Simple(number), start), visitor)
}

/// Presents the bytes of the next item, once they are checked.
pub fn raw<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    de.cursor.skip()?;
    let item = de.encoding_since(start)?;
    de.placed(start, L::bytes(item, visitor))
}

impl<'a, L> Deserializer<'a, L> {
    /// The bytes of the item at `start`, which has just been read, if the input has them.
    #[inline]
    pub(super) fn encoding_since(&self, start: &'a [u8]) -> Result<&'a [u8]> {
        if self.coercions.is_in_packed() {
            let message = "a byte of a byte string is not an item";
            return Err(self.place(Error::new(ErrorKind::TypeMismatch, message), start));
        }
        let item = self.cursor.since(start);
        #[cfg(feature = "alloc")]
        if let Some(detached) = &self.cursor.detached {
            self.placed(start, detached.check_outside(item))?;
        }
        Ok(item)
    }
}
