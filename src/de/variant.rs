//! Reading enums: `"Name"` for a unit variant, `{"Name": content}` for the others, and a tag for
//! the enum that ciborium's tag types pose as.

use serde::Deserializer as _;
use serde::de::{DeserializeSeed, EnumAccess, Error as _, Unexpected, VariantAccess, Visitor};

use super::Deserializer;
use super::lend::Lend;
use super::requests::Marked;
use super::scalar::Wanted;
use crate::bridge::{self, Atom, TAG_MARK};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{self, MAP, TAG, TEXT};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Name,
    Map,
    CiboriumTagged,
    CiboriumUntagged,
}

#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    name: &str,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let form = match start.first().copied().map(head::major) {
        _ if name == bridge::CIBORIUM_ENUM && de.peek_tag().is_some() => Form::CiboriumTagged,
        _ if name == bridge::CIBORIUM_ENUM => Form::CiboriumUntagged,
        Some(TEXT) => Form::Name,
        Some(TAG) => de.form_in_tags()?,
        _ => Form::Map,
    };
    let mut container = None;
    if form == Form::Map {
        container = Some(de.open(MAP, false, Wanted::by(&visitor))?);
    }
    let levels = container.map_or(0, |map| map.levels);
    de.nested(
        levels,
        start,
        #[cfg_attr(for_speed, inline(always))]
        move |de| {
            if let Some(map) = &mut container
                && (!map.next(de)? || map.size_hint().is_some_and(|more| more > 0))
            {
                let error =
                    Error::new(ErrorKind::LengthMismatch, "the map of an enum must have one entry");
                return Err(de.cursor.fail(error, start));
            }
            let result = visitor.visit_enum(Variant { de, form, key: &[] });
            match container {
                Some(map) => de.close(map, start, result),
                None => de.placed(start, result),
            }
        },
    )
}

impl<L> Deserializer<'_, L> {
    /// Looks inside the tags that the options pass over.
    #[cold]
    fn form_in_tags(&mut self) -> Result<Form> {
        let start = self.cursor.rest;
        let is_text = matches!(self.untagged()?.token, Token::Text(_));
        self.cursor.rest = start;
        Ok(if is_text { Form::Name } else { Form::Map })
    }
}

struct Variant<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    form: Form,
    key: &'a [u8],
}

impl<'a, L> Variant<'_, 'a, L> {
    #[inline]
    fn content<T>(
        self,
        expected: &str,
        read: impl FnOnce(&mut Deserializer<'a, L>) -> Result<T>,
    ) -> Result<T> {
        if self.form == Form::Name {
            return Err(Error::invalid_type(Unexpected::UnitVariant, &expected));
        }
        let start = self.de.cursor.rest;
        read(self.de).map_err(|error| match self.form {
            Form::Map => self.de.place(error, start).in_key(self.key),
            _ => error,
        })
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> EnumAccess<'de> for Variant<'_, 'a, L> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        let start = self.de.cursor.rest;
        let variant = match self.form {
            Form::Name | Form::Map => self.de.item(seed),
            Form::CiboriumTagged => seed.deserialize(Atom::Text(bridge::CIBORIUM_TAGGED)),
            Form::CiboriumUntagged => seed.deserialize(Atom::Text(bridge::CIBORIUM_UNTAGGED)),
        }?;
        self.key = self.de.cursor.since(start);
        Ok((variant, self))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> VariantAccess<'de> for Variant<'_, 'a, L> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        match self.form {
            Form::Name => Ok(()),
            _ => Err(Error::invalid_type(Unexpected::Map, &"the name of a unit variant, as text")),
        }
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.content("a variant with content", |de| seed.deserialize(de))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        if self.form == Form::CiboriumTagged {
            let found = self.de.found()?;
            return Marked::present(self.de, found, TAG_MARK, |marked| {
                visitor.visit_seq(marked.without_mark())
            });
        }
        self.content("a tuple variant", |de| de.deserialize_tuple(length, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.content("a struct variant", |de| de.deserialize_struct("", fields, visitor))
    }
}
