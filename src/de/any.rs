//! Reading an item of any type. What serde's data model lacks is shown as the visitor can take it.

use serde::de::Visitor;

use super::coerce::tags::Stripped;
use super::entries::Fields;
use super::found::Found;
use super::lend::Lend;
use super::marked::{self, unheld};
use super::{Deserializer, array, map, variant};
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::foreign::{VisitorKind, ciborium};
use crate::requests::Atom;
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{
    self, ARRAY, FALSE, Head, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED, read_shortest,
};

/// `is_ours` if the visitor came with a request, and so needs no name.
#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    is_ours: bool,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let initial = start.first().copied().unwrap_or(head::BREAK);
    de.note_erased_buffer(&visitor);
    let result = match head::major(initial) {
        ARRAY => return array::read(de, None, visitor),
        MAP => return map::read::<L, V, false>(de, Fields::NONE, visitor),
        TEXT => match de.plain_text() {
            Some(text) => L::text(text, visitor),
            None => return unusual(de, is_ours, visitor),
        },
        UNSIGNED => match read_shortest(UNSIGNED, start) {
            Some((value, rest)) => {
                de.cursor.rest = rest;
                visitor.visit_u64(value)
            }
            None => return unusual(de, is_ours, visitor),
        },
        NEGATIVE => match de.plain_integer(u64::MAX >> 1, true) {
            Some(value) => visitor.visit_i64(value as i64),
            None => return unusual(de, is_ours, visitor),
        },
        _ if de.cursor.take(NULL) => visitor.visit_unit(),
        _ if de.cursor.take(FALSE) || de.cursor.take(TRUE) => visitor.visit_bool(initial == TRUE),
        _ => match de.plain_double() {
            Some(bits) => visitor.visit_f64(f64::from_bits(bits)),
            None => return unusual(de, is_ours, visitor),
        },
    };
    de.placed(start, result)
}

#[inline(never)]
fn unusual<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    is_ours: bool,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let (token, visitor) = match de.cursor.token()? {
        // What ciborium makes of a bignum depends on its encoding, not on its value.
        token if start.first().is_some_and(|&initial| head::major(initial) == TAG) => {
            (token, visitor)
        }
        token => match L::scalar(token, visitor) {
            Ok(result) => return de.placed(start, result),
            Err(unshown) => unshown,
        },
    };
    let kind = if is_ours { VisitorKind::Ours } else { VisitorKind::of(&visitor) };
    let found = Found::bare(token, start);
    let result = match de.way(&found, kind)? {
        Way::Plain => L::scalar(found.token, visitor).unwrap_or_else(|_| Err(unheld())),
        Way::Marked => return marked::visit(de, found, kind, visitor),
        Way::Stripped(Stripped::Inside(levels)) => {
            return de.nested(levels, start, |de| read(de, false, visitor));
        }
        Way::Stripped(Stripped::Elements) => return array::read(de, None, visitor),
        Way::Enum => return variant::read(de, ciborium::ENUM, &[], visitor),
        Way::Stripped(Stripped::Null) => visitor.visit_unit(),
        Way::Unsigned(value) => visitor.visit_u128(value).map_err(name_value),
        Way::Signed(value) => visitor.visit_i128(value).map_err(name_value),
        Way::Link if const { cfg!(feature = "dag-cbor") } => {
            de.note_mark(&found);
            let cid = de.cursor.link()?.ok_or_else(unheld)?;
            visitor.visit_newtype_struct(Atom::Bytes(&cid).shown())
        }
        Way::Link | Way::Offer => {
            let result = visitor.visit_newtype_struct(&mut *de);
            de.end_offer(start);
            result.map_err(|error| {
                de.note_mark(&found);
                name_value(error)
            })
        }
    };
    de.placed(start, result)
}

/// Gives the remedy to an error that the visitor itself has raised.
#[cold]
fn name_value(error: Error) -> Error {
    if error.offset().is_none() { error.remedy(Remedy::ValueHoldsAnyItem) } else { error }
}

/// How an item is shown. The cursor is where that way starts from.
enum Way {
    Plain,
    Marked,
    Stripped(Stripped),
    /// The enum that ciborium takes a tag as.
    Enum,
    Unsigned(u128),
    Signed(i128),
    /// A newtype around the bytes of a link's CID.
    Link,
    /// A newtype around the item itself, which the visitor can pass on to one of our types.
    Offer,
}

impl<'a, L> Deserializer<'a, L> {
    /// Chooses the way for a tag, a big integer or an unusual simple value that has just been read.
    #[inline(never)]
    fn way(&mut self, found: &Found<'a>, kind: VisitorKind) -> Result<Way> {
        let Found { ref token, start, .. } = *found;
        let options = self.cursor.options;
        let wide =
            token.int().and_then(|int| int.to().map(Way::Unsigned).or(int.to().map(Way::Signed)));
        let is_plain = matches!(*token, Token::Integer { negative, argument } if !negative || argument >> 63 == 0);
        if options.coerces()
            && kind != VisitorKind::Ours
            && let Some(stripped) = self.strip(found, kind)?
        {
            return Ok(Way::Stripped(stripped));
        }
        let way = match kind {
            VisitorKind::Ciborium if ciborium::is_long_bignum(start) => Way::Enum,
            _ if is_plain => return Ok(Way::Plain),
            VisitorKind::Ours => return Ok(Way::Marked),
            VisitorKind::Ciborium => match (token, wide) {
                (&Token::Simple(number), _) => return Err(self.place(unheld_simple(number), start)),
                (_, Some(wide)) => return Ok(wide),
                _ => Way::Enum,
            },
            VisitorKind::Unknown => match wide {
                Some(wide) if options.coerces() || options.is_dag() => return Ok(wide),
                // The visitor has come back with the newtype that it was offered.
                _ if self.offered == start.as_ptr().addr() => {
                    return Err(self.refuse(found, unheld()));
                }
                _ => {
                    self.offered = start.as_ptr().addr();
                    Way::Offer
                }
            },
            _ if options.is_dag() && matches!(token, Token::Tag(_)) => Way::Link,
            // Elsewhere it keeps the mark, which alone survives a second trip into serde's buffer.
            VisitorKind::WideBuffer if options.is_legacy() && wide.is_some() => {
                return Ok(wide.unwrap_or(Way::Marked));
            }
            _ => {
                self.note_mark(found);
                return Ok(Way::Marked);
            }
        };
        self.cursor.rest = start;
        Ok(way)
    }

    fn end_offer(&mut self, start: &'a [u8]) {
        self.offered = 0;
        self.pass_if_unread(start);
    }

    pub(super) fn peek_tag(&self) -> Option<u64> {
        let (head, _) = Head::parse(self.cursor.rest).ok()?;
        (head.major() == TAG).then_some(head.argument)
    }
}

/// The error for a simple value that `ciborium::Value` has no place for.
#[cold]
fn unheld_simple(number: u8) -> Error {
    match number {
        23 => Error::new(ErrorKind::TypeMismatch, "the type would turn undefined into null")
            .remedy(Remedy::ValueOrLenient),
        _ => unheld(),
    }
}
