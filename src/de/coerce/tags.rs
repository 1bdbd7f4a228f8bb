//! Passing over tags that the type has not asked for.

use crate::de::Deserializer;
use crate::de::found::Found;
use crate::error::{Remedy, Result};
use crate::foreign::VisitorKind;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{Head, TAG};
use crate::wire::rules::integer::is_bignum_tag;
use crate::wire::rules::preset::{self, SELF_DESCRIBED};
use crate::wire::rules::typed_array::Element;

/// What a visitor of any item is shown in place of one that it may have no place for.
pub enum Stripped {
    /// Null, for `undefined`.
    Null,
    /// What is inside this many tags.
    Inside(usize),
    /// The elements of a typed array.
    Elements,
}

impl<'a, L> Deserializer<'a, L> {
    /// The first token from `found` on that is not a tag.
    pub(in crate::de) fn skip_tags(&mut self, mut found: Found<'a>) -> Result<Found<'a>> {
        while let Token::Tag(number) = found.token {
            if found.tags >= self.cursor.depth() {
                return Err(self.cursor.too_deep(found.start));
            }
            if preset::is_reference(number) {
                return Err(self.refuse(&found, preset::unexpanded(number)));
            }
            let element = Element::of_tag(number).unwrap_or(Element::BYTE);
            found = Found { tags: found.tags + 1, element, ..self.found()? };
        }
        Ok(found)
    }

    /// Whether a type that wants another tag may pass over the one just read. It may only for the
    /// sake of a tag inside, so that an error names the tag that is there.
    pub(in crate::de) fn may_skip_tag(&self, number: u64) -> bool {
        let has_another = Head::parse(self.cursor.rest)
            .map_or(true, |(head, _)| head.major() == TAG && !is_bignum_tag(head.argument));
        has_another && !preset::is_reference(number)
    }

    /// Notes that a type has taken the tag just read, which may say what its bytes are elements of.
    pub(in crate::de) fn note_typed_array(&mut self, number: u64) {
        if let Some(element) = Element::of_tag(number) {
            self.coercions.typed = (self.cursor.rest.as_ptr().addr(), element);
        }
    }

    /// Strips the tag or the `undefined` just read, unless the visitor is to get it. The cursor is
    /// then at what the visitor gets.
    #[cold]
    pub(in crate::de) fn strip(
        &mut self,
        found: &Found<'a>,
        kind: VisitorKind,
    ) -> Result<Option<Stripped>> {
        let strips_all = !kind.is_buffer() || self.cursor.options.is_legacy();
        match found.token {
            Token::Simple(23) if strips_all => return Ok(Some(Stripped::Null)),
            _ if kind == VisitorKind::Ciborium => return Ok(None),
            Token::Tag(_) if strips_all => {}
            Token::Tag(SELF_DESCRIBED) if self.is_top(found.start) => {
                return Ok(Some(Stripped::Inside(1)));
            }
            _ => return Ok(None),
        }
        self.coercions.has_stripped_buffer |= kind.is_buffer();
        self.cursor.rest = found.start;
        let (stripped, rest) = match self.untagged() {
            Ok(Found { token: Token::Bytes(_), element, .. }) if element != Element::BYTE => {
                (Stripped::Elements, found.start)
            }
            Ok(inside) => (Stripped::Inside(inside.tags), inside.start),
            // Under the buffer, not even `Value` would get a reference.
            Err(error) if kind.is_buffer() => {
                return Err(
                    error.with_remedy_for(Remedy::ValueKeepsIt, Remedy::LenientKeepsReference)
                );
            }
            Err(error) => return Err(error),
        };
        self.cursor.rest = rest;
        Ok(Some(stripped))
    }

    fn is_top(&self, start: &[u8]) -> bool {
        self.cursor.offset_of(start) == 0 && self.cursor.depth() == self.cursor.options.max_depth
    }
}
