//! Reading enums: `"Name"` for a unit variant, `{"Name": content}` for the others, and a tag for
//! the enum that ciborium's tag types pose as.

use core::marker::PhantomData;

use serde::Deserializer as _;
use serde::de::{
    Deserialize, DeserializeSeed, EnumAccess, Error as _, IgnoredAny, Unexpected, VariantAccess,
    Visitor,
};

use super::Deserializer;
use super::array::Elements;
use super::container::{Container, Opening};
use super::entries::value_left_unread;
use super::found::{Found, Wanted};
use super::lend::Lend;
use super::marked::Marked;
use super::name;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::foreign::ciborium;
use crate::requests::{Atom, TAG_MARK};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{self, Head, MAP, TEXT, read_string};

#[derive(Clone, Copy, PartialEq, Eq)]
enum EnumShape {
    Name,
    Map,
    /// serde_cbor's legacy form, `["Name", fields...]`.
    Array,
    CiboriumTagged,
    CiboriumUntagged,
}

#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    name: &str,
    variants: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let (shape, mut container) = match start.first() {
        _ if name == ciborium::ENUM => {
            let is_tagged = de.peek_tag().is_some();
            (
                if is_tagged { EnumShape::CiboriumTagged } else { EnumShape::CiboriumUntagged },
                Container::NONE,
            )
        }
        Some(&initial) if head::major(initial) == TEXT => (EnumShape::Name, Container::NONE),
        _ if de.cursor.take(MAP | 1) => (EnumShape::Map, Container::LAST_ENTRY),
        _ => de.open_variant(Wanted::by(&visitor))?,
    };
    let mut is_read = matches!(shape, EnumShape::Name);
    let result = de.nested(
        container.levels,
        start,
        #[cfg_attr(for_speed, inline(always))]
        |de| {
            let (container, is_read) = (&mut container, &mut is_read);
            visitor.visit_enum(Variant { de, container, shape, key: &[], variants, is_read })
        },
    );
    let result = match result {
        Ok(_) if !is_read => Err(value_left_unread()),
        result => result,
    };
    de.close(container, start, result)
}

impl<'a, L> Deserializer<'a, L> {
    /// Reads a tag's head. For ciborium a bignum is a tag too, around its bytes as they are.
    fn ciborium_tag(&mut self) -> Result<Found<'a>> {
        let start = self.found()?.start;
        let (head, content) = Head::parse(start).map_err(|flaw| self.cursor.flawed(flaw, start))?;
        self.cursor.rest = content;
        Ok(Found::bare(Token::Tag(head.argument), start))
    }

    /// Finds an enum's form, and goes to its name.
    #[inline(never)]
    fn open_variant(&mut self, wanted: Wanted<'_>) -> Result<(EnumShape, Container)> {
        let (start, is_legacy) = (self.cursor.rest, self.cursor.options.is_legacy());
        let token = self.untagged()?.token;
        self.cursor.rest = start;
        let (shape, opening) = match token {
            Token::Text(_) => return Ok((EnumShape::Name, Container::NONE)),
            _ if self.cursor.options.coerces() && self.may_name_variant(&token) => {
                return Ok((EnumShape::Name, Container::NONE));
            }
            Token::Array(_) if is_legacy => (EnumShape::Array, Opening::Array),
            _ => (EnumShape::Map, Opening::Struct),
        };
        let mut container = self.open(opening, || wanted)?;
        let has_more = |container: Container| container.size_hint().is_some_and(|more| more > 0);
        if !container.next(self) || shape == EnumShape::Map && has_more(container) {
            let message = if shape == EnumShape::Map {
                crate::requests::protocol::ONE_ENTRY
            } else {
                NO_CONTENT
            };
            return Err(self.abandon(Error::new(ErrorKind::LengthMismatch, message), start));
        }
        Ok((shape, container))
    }
}

#[cold]
fn unit_with_content(key: &[u8], variants: &[&str]) -> Error {
    let error = Error::invalid_type(Unexpected::Map, &"the name of a unit variant, as text");
    // The enum has taken an unknown name, so it has `#[serde(other)]`.
    let is_unknown = |(name, _): (&[u8], _)| variants.iter().all(|known| known.as_bytes() != name);
    if cfg!(feature = "alloc")
        && !variants.is_empty()
        && read_string(TEXT, key).is_some_and(is_unknown)
    {
        return error.remedy(Remedy::CborEnumTakesContent);
    }
    error
}

const NO_CONTENT: &str = "the array of an enum must have a variant and its content";

struct Variant<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    container: &'d mut Container,
    shape: EnumShape,
    key: &'a [u8],
    variants: &'static [&'static str],
    /// Whether the visitor has asked for the content, if there is any.
    is_read: &'d mut bool,
}

impl<'a, L> Variant<'_, 'a, L> {
    #[inline]
    fn name<'de, S: DeserializeSeed<'de>>(
        de: &mut Deserializer<'a, L>,
        shape: EnumShape,
        seed: S,
    ) -> Result<S::Value>
    where
        L: Lend<'a, 'de>,
    {
        if shape == EnumShape::Map {
            de.cursor.check_key_type()?;
        }
        match shape {
            EnumShape::Name | EnumShape::Map | EnumShape::Array => de.item(seed),
            EnumShape::CiboriumTagged => seed.deserialize(Atom::Text(ciborium::TAGGED).shown()),
            EnumShape::CiboriumUntagged => seed.deserialize(Atom::Text(ciborium::UNTAGGED).shown()),
        }
    }

    /// For a derived enum's name that is unknown, or is not plain text.
    #[cold]
    #[inline(never)]
    fn other_name<'de, K: Deserialize<'de>>(
        de: &mut Deserializer<'a, L>,
        shape: EnumShape,
    ) -> Result<K>
    where
        L: Lend<'a, 'de>,
    {
        Self::name(de, shape, PhantomData)
    }

    /// Keeps the name that has been read since `start`, for an error's path.
    #[cfg_attr(for_speed, inline(always))]
    fn after_name(self, start: &'a [u8]) -> Self {
        Self { key: self.de.cursor.since(start), ..self }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn content<T>(
        self,
        expected: &'static &'static str,
        read: impl FnOnce(&mut Deserializer<'a, L>) -> Result<T>,
    ) -> Result<T> {
        *self.is_read = true;
        if self.shape == EnumShape::Name {
            return Err(Error::invalid_type(Unexpected::UnitVariant, expected));
        }
        if self.shape == EnumShape::Array && !self.container.next(self.de) {
            return Err(Error::new(ErrorKind::LengthMismatch, NO_CONTENT));
        }
        let start = self.de.cursor.rest;
        let result = read(self.de);
        self.de.pass_if_unread(start);
        result.map_err(|error| match self.shape {
            EnumShape::Map | EnumShape::Array => self.de.place(error, start).in_key(self.key),
            _ => error,
        })
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> EnumAccess<'de> for Variant<'_, 'a, L> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(for_speed, inline(always))]
    fn variant<K: Deserialize<'de>>(self) -> Result<(K, Self)> {
        if !name::takes_fields::<K>() {
            return self.variant_seed(PhantomData);
        }
        let start = self.de.cursor.rest;
        let variant = match self.shape {
            EnumShape::Name | EnumShape::Map => name::take_variant(&mut self.de.cursor),
            _ => None,
        };
        let variant = match variant {
            Some(variant) => variant,
            None => Self::other_name(self.de, self.shape)?,
        };
        Ok((variant, self.after_name(start)))
    }

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let start = self.de.cursor.rest;
        let variant = Self::name(self.de, self.shape, seed)?;
        Ok((variant, self.after_name(start)))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> VariantAccess<'de> for Variant<'_, 'a, L> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        match self.shape {
            EnumShape::Name => Ok(()),
            EnumShape::Map | EnumShape::Array if self.de.cursor.options.is_legacy() => {
                self.content(&"", |de| de.deserialize_unit(IgnoredAny).map(drop))
            }
            _ => Err(unit_with_content(self.key, self.variants)),
        }
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.content(&"a variant with content", |de| seed.deserialize(de))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        *self.is_read = true;
        if self.shape == EnumShape::CiboriumTagged {
            let found = self.de.ciborium_tag()?;
            return Marked::present(self.de, &found, TAG_MARK, |marked| {
                visitor.visit_seq(marked.without_mark())
            });
        }
        if self.shape == EnumShape::Array {
            return visitor.visit_seq(Elements { de: self.de, container: self.container });
        }
        self.content(&"a tuple variant", |de| de.deserialize_tuple(length, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.content(&"a struct variant", |de| de.deserialize_struct("", fields, visitor))
    }
}
