//! Reading an item of any type, and answering the requests of [`marker`]. What serde's data model
//! lacks reaches a visitor as the sequence `(mark, number, content)`.

use serde::de::value::SeqAccessDeserializer;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::lend::Lend;
use super::scalar::{Found, Wanted, inexact};
use super::{Deserializer, array, map};
use crate::bridge::{Ahead, Atom, SIMPLE_MARK, SKIPPABLE_MARK, TAG_MARK};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{
    self, ARRAY, FALSE, Head, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED, read_shortest,
};
use crate::wire::rules::{float, integer, preset};

#[inline]
pub fn any<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let initial = start.first().copied().unwrap_or(head::BREAK);
    let result = match head::major(initial) {
        ARRAY => return array::read(de, None, visitor),
        MAP => return map::read::<L, V, false>(de, &[], visitor),
        TEXT => match de.plain_text() {
            Some(text) => L::text(text, visitor),
            None => return unusual(de, visitor),
        },
        UNSIGNED => match read_shortest(UNSIGNED, start) {
            Some((value, rest)) => {
                de.cursor.rest = rest;
                visitor.visit_u64(value)
            }
            None => return unusual(de, visitor),
        },
        NEGATIVE => match de.plain_integer(u64::MAX >> 1, true) {
            Some(value) => visitor.visit_i64(value as i64),
            None => return unusual(de, visitor),
        },
        _ if de.cursor.take(NULL) => visitor.visit_unit(),
        _ if de.cursor.take(FALSE) || de.cursor.take(TRUE) => visitor.visit_bool(initial == TRUE),
        _ => match de.plain_double() {
            Some(bits) => visitor.visit_f64(f64::from_bits(bits)),
            None => return unusual(de, visitor),
        },
    };
    de.placed(start, result)
}

#[inline(never)]
fn unusual<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let found = de.found()?;
    visit_token(de, found, visitor)
}

/// Presents any token but an array's or a map's.
fn visit_token<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    Found { token, start, .. }: Found<'a>,
    visitor: V,
) -> Result<V::Value> {
    match visit_plain::<L, V>(token, visitor) {
        Ok(result) => de.placed(start, result),
        Err((token, visitor)) => {
            Marked::present(de, Found::bare(token, start), TAG_MARK, |marked| {
                visitor.visit_newtype_struct(SeqAccessDeserializer::new(marked))
            })
        }
    }
}

/// Presents a scalar that serde's data model has, or gives the token and the visitor back.
pub fn visit_plain<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    token: Token<'a>,
    visitor: V,
) -> Result<Result<V::Value>, (Token<'a>, V)> {
    Ok(match token {
        Token::Integer { negative: false, argument } => visitor.visit_u64(argument),
        Token::Integer { argument, .. } if argument >> 63 == 0 => {
            visitor.visit_i64(!(argument as i64))
        }
        Token::Bytes(bytes) => L::bytes_piece(bytes, visitor),
        Token::Text(text) => L::text_piece(text, visitor),
        Token::Float(bits) => visitor.visit_f64(f64::from_bits(bits)),
        Token::Simple(number @ (20 | 21)) => visitor.visit_bool(number == 21),
        Token::Simple(22) => visitor.visit_unit(),
        token => return Err((token, visitor)),
    })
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
    let is_skippable = de.cursor.options.coerces && !preset::is_reference(number);
    let mark = if is_skippable { SKIPPABLE_MARK } else { TAG_MARK };
    Marked::present(de, found, mark, |marked| visitor.visit_seq(marked))
}

/// Presents what lies ahead, and then the item.
#[inline]
pub fn peek<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let ahead = Ahead { tag: de.peek_tag(), coerces: de.cursor.options.coerces };
    let number = Atom::Wide(ahead.to_bits());
    visitor.visit_seq(Marked { de, mark: TAG_MARK, number, content: None, left: 2 })
}

/// Presents an integer of any size.
pub fn integer<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let found = de.untagged()?;
    match found.token {
        Token::Integer { .. } | Token::Bignum { .. } => visit_token(de, found, visitor),
        Token::Float(bits) if de.cursor.options.coerces => {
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
    let number = de.simple(Wanted::by(&visitor), |_, _| true)?;
    visit_token(de, Found::bare(Token::Simple(number), start), visitor)
}

/// Presents the bytes of the next item, once they are checked.
pub fn raw<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    de.cursor.skip()?;
    if de.packed.is_some() {
        let error = Error::new(ErrorKind::TypeMismatch, "a byte of a byte string is not an item");
        return Err(de.place(error, start));
    }
    let item = de.cursor.since(start);
    #[cfg(feature = "alloc")]
    if let Some(hole) = &de.cursor.hole {
        de.placed(start, hole.check_outside(item))?;
    }
    de.placed(start, L::bytes(item, visitor))
}

impl<L> Deserializer<'_, L> {
    pub(super) fn peek_tag(&self) -> Option<u64> {
        let (head, _) = Head::parse(self.cursor.rest).ok()?;
        (head.major() == TAG).then_some(head.argument)
    }

    pub(super) fn take_self_described(&mut self) -> bool {
        self.peek_tag() == Some(preset::SELF_DESCRIBED) && self.cursor.token().is_ok()
    }

    /// Passes over the tag at the top of the input, and says how many levels that was.
    #[cold]
    pub(super) fn pass_self_described_top(&mut self) -> usize {
        let is_top = self.cursor.offset_of(self.cursor.rest) == 0
            && self.cursor.depth() == self.cursor.options.max_depth;
        usize::from(is_top && self.take_self_described())
    }
}

/// The sequence `(mark, number, content)`.
pub struct Marked<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    mark: char,
    number: Atom<'d>,
    /// None where the content is the next item of the input.
    content: Option<Atom<'d>>,
    left: usize,
}

impl<'a, L> Marked<'_, 'a, L> {
    /// Lets `visit` read a tag, an integer or a simple value as a sequence.
    pub fn present<T>(
        de: &mut Deserializer<'a, L>,
        found: Found<'a>,
        tag_mark: char,
        visit: impl FnOnce(&mut Marked<'_, 'a, L>) -> Result<T>,
    ) -> Result<T> {
        let small;
        let (mark, number, content) = match &found.token {
            &Token::Integer { negative, argument } => {
                small = argument.to_be_bytes();
                (TAG_MARK, integer::bignum_tag(negative), Some(Atom::Bytes(&small)))
            }
            Token::Bignum { negative, digits } => {
                (TAG_MARK, integer::bignum_tag(*negative), Some(Atom::Bytes(integer::trim(digits))))
            }
            &Token::Simple(number) => (SIMPLE_MARK, number.into(), Some(Atom::Unit)),
            &Token::Tag(number) => (tag_mark, number, None),
            _ => return Err(de.mismatch(&found, Wanted::by(&"a tag"))),
        };
        let mut is_unread = false;
        let mut result = de.nested(content.is_none().into(), found.start, |de| {
            let mut marked = Marked { de, mark, number: Atom::Unsigned(number), content, left: 3 };
            let result = visit(&mut marked);
            is_unread = marked.left > 0 && content.is_none();
            result
        });
        if is_unread {
            // As after any type mismatch, the cursor is left after the item.
            let error = de.mismatch(&found, Wanted::by(&"another type"));
            result = result.and(Err(error));
        }
        de.placed(found.start, result)
    }

    /// Leaves `(number, content)`.
    pub fn without_mark(&mut self) -> &mut Self {
        self.left = 2;
        self
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Marked<'_, 'a, L> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        let atom = match (left, self.content) {
            (2, _) => Atom::Char(self.mark),
            (1, _) => self.number,
            (_, Some(content)) => content,
            (_, None) => return self.de.item(seed).map(Some),
        };
        seed.deserialize(atom).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}
