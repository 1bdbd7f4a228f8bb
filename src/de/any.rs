//! Reading an item of any type. What serde's data model lacks is shown as the visitor can take it.

use serde::de::Visitor;

use super::lend::Lend;
use super::marked::{self, USE_VALUE, unheld};
use super::name::Fields;
use super::scalar::{Found, Wanted};
use super::{Deserializer, array, map, variant};
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::visitor::VisitorKind;
use crate::requests::{Atom, CIBORIUM_ENUM};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{
    self, ARRAY, FALSE, Head, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED, read_shortest,
};
use crate::wire::rules::preset::{KEEP_REFERENCE, SELF_DESCRIBED};
use crate::wire::rules::typed_array::Element;

/// `is_ours` if the visitor came with a request, and so needs no name.
#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    is_ours: bool,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let initial = start.first().copied().unwrap_or(head::BREAK);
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
        Way::Inside(levels) => return de.nested(levels, start, |de| read(de, false, visitor)),
        Way::Elements => return array::read(de, None, visitor),
        Way::Enum => return variant::read(de, CIBORIUM_ENUM, visitor),
        Way::Unit => visitor.visit_unit(),
        Way::Unsigned(value) => visitor.visit_u128(value).map_err(name_value),
        Way::Signed(value) => visitor.visit_i128(value).map_err(name_value),
        Way::Link if const { cfg!(feature = "dag-cbor") } => {
            let cid = de.cursor.link()?.ok_or_else(unheld)?;
            visitor.visit_newtype_struct(Atom::Bytes(&cid).shown())
        }
        Way::Link | Way::Offer => {
            let result = visitor.visit_newtype_struct(&mut *de);
            de.end_offer(start);
            result.map_err(|error| if error.offset().is_none() { name_value(error) } else { error })
        }
    };
    de.placed(start, result)
}

/// Gives the remedy to an error that the visitor itself has raised.
#[cold]
fn name_value(error: Error) -> Error {
    if error.offset().is_none() { error.remedy(USE_VALUE) } else { error }
}

/// Where `LEGACY` strips tags for serde's buffer, not even `Value` gets a reference.
#[cold]
fn stripped(error: Error) -> Error {
    error.with_remedy_for(KEEP_REFERENCE, "Options::LENIENT keeps it for a type that holds tags")
}

/// How an item is shown. The cursor is where that way starts from.
enum Way {
    Plain,
    Marked,
    /// What is inside this many tags.
    Inside(usize),
    /// The elements of a typed array.
    Elements,
    /// The enum that ciborium takes a tag as.
    Enum,
    Unit,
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
        let is_buffer =
            matches!(kind, VisitorKind::Buffer | VisitorKind::WideBuffer | VisitorKind::LikeBuffer);
        let is_stripped = if is_buffer { options.is_legacy() } else { options.coerces() };
        let wide =
            token.int().and_then(|int| int.to().map(Way::Unsigned).or(int.to().map(Way::Signed)));
        let (way, rest) = match *token {
            _ if kind == VisitorKind::Ciborium && is_long_bignum(start) => (Way::Enum, start),
            Token::Integer { negative, argument } if !negative || argument >> 63 == 0 => {
                return Ok(Way::Plain);
            }
            _ if kind == VisitorKind::Ours => return Ok(Way::Marked),
            Token::Simple(23) if is_stripped => return Ok(Way::Unit),
            Token::Simple(23) if kind == VisitorKind::Ciborium => {
                let error =
                    Error::new(ErrorKind::TypeMismatch, "the type would turn undefined into null");
                let remedy = "this crate's Value keeps it, and Options::LENIENT reads it as null";
                return Err(self.place(error.remedy(remedy), start));
            }
            Token::Simple(_) if kind == VisitorKind::Ciborium => {
                return Err(self.place(unheld(), start));
            }
            Token::Tag(_) if kind == VisitorKind::Ciborium => (Way::Enum, start),
            _ if kind == VisitorKind::Ciborium => match wide {
                Some(way) => return Ok(way),
                None => (Way::Enum, start),
            },
            Token::Tag(_) if is_stripped => {
                self.has_stripped_buffer |= is_buffer;
                self.cursor.rest = start;
                match self
                    .untagged()
                    .map_err(|error| if is_buffer { stripped(error) } else { error })?
                {
                    Found { token: Token::Bytes(_), element, .. } if element != Element::BYTE => {
                        (Way::Elements, start)
                    }
                    inside => (Way::Inside(inside.tags), inside.start),
                }
            }
            Token::Tag(SELF_DESCRIBED) if options.coerces() && self.is_top(start) => {
                return Ok(Way::Inside(1));
            }
            Token::Tag(_) if is_buffer && options.is_dag() => (Way::Link, start),
            // Elsewhere it keeps the mark, which alone survives a second trip into serde's buffer.
            _ if kind == VisitorKind::WideBuffer && options.is_legacy() => {
                return Ok(wide.unwrap_or(Way::Marked));
            }
            _ if is_buffer => return Ok(Way::Marked),
            _ => match wide {
                Some(way) if is_stripped || options.is_dag() => return Ok(way),
                // The visitor has come back with the newtype that it was offered.
                _ if self.offered == start.as_ptr().addr() => {
                    return Err(self.refuse(found, unheld()));
                }
                _ => {
                    self.offered = start.as_ptr().addr();
                    (Way::Offer, start)
                }
            },
        };
        self.cursor.rest = rest;
        Ok(way)
    }

    /// Lets the next item be read as bytes, if it is a link. Nothing else is a `Cid`.
    #[inline]
    pub(super) fn offer_link(&mut self) -> Result<()> {
        if self.cursor.rest.first().is_some_and(|&initial| head::major(initial) == TAG) {
            self.offered = self.cursor.rest.as_ptr().addr();
            return Ok(());
        }
        let found = self.found()?;
        Err(self.mismatch(&found, Wanted::by(&"a link")))
    }

    fn is_top(&self, start: &[u8]) -> bool {
        self.cursor.offset_of(start) == 0 && self.cursor.depth() == self.cursor.options.max_depth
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

/// Whether the item is a bignum that ciborium keeps as a tag: one in chunks, or of more than 16 bytes.
fn is_long_bignum(item: &[u8]) -> bool {
    let Ok((tag, content)) = Head::parse(item) else { return false };
    tag.major() == TAG
        && crate::wire::rules::integer::is_bignum_tag(tag.argument)
        && Head::parse(content)
            .is_ok_and(|(head, _)| head.length().is_none_or(|length| length > 16))
}
