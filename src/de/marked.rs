//! Presenting what serde's data model lacks as the sequence `(mark, number, content)`.

use serde::de::value::SeqAccessDeserializer;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::Deserializer;
use super::found::{Found, Wanted};
use super::lend::Lend;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::foreign::{VisitorKind, serde_buffer};
use crate::requests::{Ahead, Atom, BUFFERED_MARKS, SIMPLE_MARK, TAG_MARK};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::integer;

/// Gives one of our types, or a buffer, the sequence inside a newtype.
pub fn visit<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    found: Found<'a>,
    kind: VisitorKind,
    visitor: V,
) -> Result<V::Value> {
    Marked::present(de, &found, TAG_MARK, |marked| {
        if let Atom::Unsigned(number) = marked.number {
            marked.mark = BUFFERED_MARKS[usize::from(marked.mark == SIMPLE_MARK)];
            marked.number = Atom::Guarded(number, 2);
        }
        marked.is_in_doubt = kind == VisitorKind::LikeBuffer;
        visitor.visit_newtype_struct(SeqAccessDeserializer::new(marked))
    })
}

pub struct Marked<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    mark: char,
    number: Atom<'d>,
    /// None where the content is the next item of the input.
    content: Option<Atom<'d>>,
    left: usize,
    /// Whether the sequence ends only for a visitor that shows itself to be a buffer.
    is_in_doubt: bool,
}

impl<'d, 'a, L> Marked<'d, 'a, L> {
    /// `(ahead, item)`.
    #[inline]
    pub fn ahead(de: &'d mut Deserializer<'a, L>, ahead: Ahead) -> Self {
        let number = Atom::Wide(ahead.to_bits());
        Self { de, mark: TAG_MARK, number, content: None, left: 2, is_in_doubt: false }
    }

    /// Lets `visit` read a tag, an integer or a simple value as a sequence.
    pub fn present<T>(
        de: &mut Deserializer<'a, L>,
        found: &Found<'a>,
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
            _ => return Err(de.mismatch(found, Wanted::by(&"a tag"))),
        };
        if de.cursor.options.coerces() && content.is_none() {
            de.note_typed_array(number);
        }
        // A bignum is no level, also where it is shown as a tag.
        let is_level = content.is_none() && !integer::is_bignum_tag(number);
        let (number, mut is_unread) = (Atom::Unsigned(number), false);
        let mut result = de.nested(is_level.into(), found.start, |de| {
            let mut marked = Marked { de, mark, number, content, left: 3, is_in_doubt: false };
            let result = visit(&mut marked);
            is_unread = marked.left > 0 && content.is_none();
            result
        });
        if is_unread {
            result = result.and(Err(de.mismatch(found, Wanted::by(&"another type"))));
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
        let left = self.left;
        self.left = left.saturating_sub(1);
        let atom = match (left, self.content) {
            (3, _) => Atom::Char(self.mark),
            (2, _) => self.number,
            (1, Some(content)) => content,
            (1, None) => return self.de.item(seed).map(Some),
            _ if self.is_in_doubt => Atom::Enum,
            _ => return Ok(None),
        };
        let result = seed.deserialize(atom.shown()).map(Some);
        if left == 0 { confirm_buffer(result.err()).map(|()| None) } else { result }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

#[cold]
fn confirm_buffer(refusal: Option<Error>) -> Result<()> {
    if refusal.is_some_and(|error| serde_buffer::is_refusal_of_enum(&error)) {
        Ok(())
    } else {
        Err(unheld())
    }
}

/// The error for an item that another crate's visitor would get only as our mark.
#[cold]
pub fn unheld() -> Error {
    let message = "the type has no place for a tag, a big integer or an unusual simple value";
    Error::new(ErrorKind::TypeMismatch, message).remedy(Remedy::ValueHoldsAnyItem)
}
