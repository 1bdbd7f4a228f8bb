//! Answering the [requests of protocol types](crate::requests::protocol).

use serde::de::{DeserializeSeed, EnumAccess, SeqAccess, VariantAccess, Visitor};

use super::Deserializer;
use super::container::{Container, Opening};
use super::found::Wanted;
use super::key::KeyDeserializer;
use super::lend::{Borrowed, Lend};
use super::map::Entries;
use crate::error::{Error, ErrorKind, Result};
use crate::requests::protocol::{ONE_ENTRY, Place};
use crate::requests::{Ahead, Atom, Label, Type, misused};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{self, ARRAY, BREAK, Head, MAP, TAG, TEXT, read_string};
use crate::wire::rules::preset;

/// Whether `D` is the decoder itself, or that of a map's key.
#[inline(always)]
pub fn is_decoder<D>() -> bool {
    typeid::of::<D>() == typeid::of::<&mut Deserializer<'_>>()
        || typeid::of::<D>() == typeid::of::<KeyDeserializer<'_, '_, Borrowed, false>>()
}

/// Whether `A` is the decoder's own map, which answers [`Expect`](crate::requests::protocol::Expect).
#[inline(always)]
pub fn is_decoders_map<A>() -> bool {
    typeid::of::<A>() == typeid::of::<Entries<'_, '_, Borrowed, false>>()
}

/// What `find` makes of the label that an encoded `item` has at `place`.
pub fn with_label<R>(
    item: &[u8],
    place: Place,
    find: impl FnOnce(Label<'_>) -> Option<R>,
) -> Option<R> {
    let mut de = Deserializer::with_options(item, crate::options::Options::GENERAL);
    let (ahead, label) = de.look(place).ok()?;
    if place == Place::Head {
        return find(ahead.tag.map_or(Label::Type(Type::of(ahead.initial)), Label::Tag));
    }
    de.cursor.rest = label?.1;
    match de.cursor.token().ok()? {
        Token::Text(text) => find(Label::Text(&text)),
        token => find(Label::Integer(token.int()?.to()?)),
    }
}

pub struct Answers<'d, 'a, L>(pub &'d mut Deserializer<'a, L>);

impl<'a, 'de, L: Lend<'a, 'de>> serde::Deserializer<'de> for Answers<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        let (de, place) = (self.0, Place::asked(name, length));
        let start = de.cursor.rest;
        de.enter_wrapper::<V::Value>()?;
        let (ahead, label) = de.look(place)?;
        let result = visitor.visit_seq(Look { de, ahead: Some(ahead), label });
        result.map_err(|error| de.fail_item(error, start))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.0.cursor.rest;
        self.0.take_tag()?;
        self.0.nested(1, start, |de| de.item(Content(visitor)))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.label(false, visitor)
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.label(true, visitor)
    }

    /// One entry is always in order, so its key needs no check.
    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (start, de) = (self.0.cursor.rest, self.0);
        let mut container = Container::LAST_ENTRY;
        if !de.cursor.take(MAP | 1) {
            let may_be_map = matches!(start.first().copied().map(head::major), Some(MAP | TAG));
            match if may_be_map { de.open_entry()? } else { None } {
                Some(map) => container = map,
                None => return de.label(false, visitor),
            }
        }
        let result = de.nested(
            container.levels,
            start,
            #[cfg_attr(for_speed, inline(always))]
            |de| {
                de.cursor.check_key_type()?;
                visitor.visit_enum(Entry { de, key: &[] })
            },
        );
        de.close(container, start, result)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let found = self.0.found()?;
        Err(self.0.mismatch(&found, Wanted::by(&visitor)))
    }

    /// What an enum's entry is asked as beside a deciding field.
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.deserialize_map(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit_struct newtype_struct seq tuple struct enum
    }
}

/// Gives a tag's content to a visitor.
struct Content<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Content<V> {
    type Value = V::Value;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: serde::Deserializer<'de>>(self, content: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(content)
    }
}

/// The key of a label's entry, or nothing, and the input from the label on.
type Located<'a> = (&'a [u8], &'a [u8]);

impl<'a, L> Deserializer<'a, L> {
    #[cfg_attr(for_speed, inline(always))]
    fn label<'de, V: Visitor<'de>>(&mut self, is_key: bool, visitor: V) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        let result = if let Some(number) = self.plain_integer(u64::MAX >> 1, true) {
            visitor.visit_i64(number as i64)
        } else if let Some(text) = self.plain_text() {
            L::text(text, visitor)
        } else {
            return self.other_label(is_key, visitor);
        };
        self.placed(start, result)
    }

    #[cold]
    #[inline(never)]
    fn other_label<'de, V: Visitor<'de>>(&mut self, is_key: bool, visitor: V) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        let result = match self.unusual_label(is_key, Wanted::by(&visitor))? {
            Some(Token::Bytes(name)) if self.cursor.options.coerces() => {
                visitor.visit_some(Atom::Bytes(&name).shown())
            }
            Some(scalar) => L::scalar(scalar, visitor).unwrap_or_else(|_| Err(misused())),
            None => visitor.visit_none(),
        };
        self.placed(start, result)
    }

    /// Gives a scalar that serde has. Any other item is an error, or as a key is passed over.
    #[cold]
    fn unusual_label(&mut self, is_key: bool, wanted: Wanted<'_>) -> Result<Option<Token<'a>>> {
        let start = self.cursor.rest;
        let mut found = self.untagged()?;
        match found.token {
            Token::Integer { negative, argument } if negative && argument >> 63 != 0 => {}
            Token::Integer { .. }
            | Token::Text(_)
            | Token::Bytes(_)
            | Token::Float(_)
            | Token::Simple(20..=22) => {
                return Ok(Some(found.token));
            }
            _ => {}
        }
        if !is_key {
            return Err(self.mismatch(&found, wanted));
        }
        // The item that a reference stands for may be any field's key.
        while let Token::Tag(number) = found.token {
            if preset::is_reference(number) {
                return Err(self.abandon(preset::unexpanded(number), start));
            }
            found = self.found()?;
        }
        self.cursor.rest = start;
        self.cursor.skip().map(|()| None)
    }

    /// Opens an enum's map, which has another head than the usual. None if the item is no map.
    #[cold]
    fn open_entry(&mut self) -> Result<Option<Container>> {
        let start = self.cursor.rest;
        let is_map = matches!(self.untagged()?.token, Token::Map(_));
        self.cursor.rest = start;
        if !is_map {
            return Ok(None);
        }
        let mut map = self.open(Opening::Struct, || Wanted::by(&"a map"))?;
        if !map.next(self) || map.size_hint().is_some_and(|more| more > 0) {
            return Err(self.abandon(Error::new(ErrorKind::LengthMismatch, ONE_ENTRY), start));
        }
        Ok(Some(map))
    }

    fn take_tag(&mut self) -> Result<()> {
        let found = self.found()?;
        let Token::Tag(number) = found.token else {
            return Err(self.mismatch(&found, Wanted::by(&"a tag")));
        };
        if self.cursor.options.coerces() {
            self.note_typed_array(number);
        }
        Ok(())
    }

    /// Tells what the next item is, and where its label is. The cursor stays, and what is passed over
    /// on the way is checked again when it is read.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn look(&mut self, place: Place) -> Result<(Ahead, Option<Located<'a>>)> {
        let (start, budget, coerces) =
            (self.cursor.rest, self.budget, self.cursor.options.coerces());
        let mut ahead = Ahead { coerces, ..Ahead::UNKNOWN };
        if coerces {
            ahead.is_skippable = self.look_leniently(place)?;
        }
        if !(coerces && self.coercions.is_in_packed()) {
            ahead.initial = self.cursor.rest.first().copied().unwrap_or(BREAK);
        }
        if head::major(ahead.initial) == TAG {
            ahead.tag = self.peek_tag();
        }
        let found = match (place, head::major(ahead.initial)) {
            (Place::Field(name), MAP) => self.find_entry(Label::parse(name)),
            (Place::Key, MAP) | (Place::First, ARRAY) => self.find_first(),
            (Place::Key, _) => Ok(Some((0, (&[][..], start)))),
            _ => Ok(None),
        };
        (self.cursor.rest, self.budget) = (start, budget);
        let (position, label) = found.map_err(|error| self.abandon(error, start))?.unzip();
        Ok((Ahead { position, ..ahead }, label))
    }

    /// Passes over the tags around an item that has a label. Gives whether another's could be passed over.
    #[cold]
    fn look_leniently(&mut self, place: Place) -> Result<bool> {
        let start = self.cursor.rest;
        if self.coercions.is_in_packed() && place != Place::Head {
            let found = self.found()?;
            return Err(self.mismatch(&found, Wanted::by(&"an item of its own")));
        }
        let Some((head, content)) = Head::parse(start).ok().filter(|(head, _)| head.major() == TAG)
        else {
            return Ok(false);
        };
        if place != Place::Head {
            self.cursor.rest = self.untagged()?.start;
            return Ok(false);
        }
        self.cursor.rest = content;
        let is_skippable = self.may_skip_tag(head.argument);
        self.cursor.rest = start;
        Ok(is_skippable)
    }

    /// Finds the first element of an array, or the key of a map of one entry.
    fn find_first(&mut self) -> Result<Option<(usize, Located<'a>)>> {
        let (token, first) = (self.found()?.token, self.cursor.rest);
        let is_found = match token {
            Token::Array(Some(length)) => length > 0,
            Token::Map(Some(length)) => length == 1,
            _ if self.cursor.take(BREAK) => false,
            Token::Map(None) => {
                self.cursor.skip().and_then(|()| self.cursor.skip())?;
                self.cursor.take(BREAK)
            }
            _ => true,
        };
        Ok(is_found.then_some((0, (&[], first))))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn find_entry(&mut self, label: Option<Label<'_>>) -> Result<Option<(usize, Located<'a>)>> {
        let start = self.cursor.rest;
        let mut map = self.open(Opening::Struct, || Wanted::by(&"a map"))?;
        self.nested(
            map.levels,
            start,
            #[cfg_attr(for_speed, inline(always))]
            |de| {
                while map.next(de) {
                    let start = de.cursor.rest;
                    // Comparing the bytes spares a check of their UTF-8.
                    let is_found = if let Some((text, rest)) = read_string(TEXT, start) {
                        de.cursor.rest = rest;
                        matches!(label, Some(Label::Text(name)) if name.as_bytes() == text)
                    } else if let Some(number) = de.plain_integer(u64::MAX >> 1, true) {
                        label == Some(Label::Integer(number as i64))
                    } else {
                        de.is_unusual_key(label)?
                    };
                    let key = de.cursor.since(start);
                    if is_found {
                        return Ok(Some((map.index(), (key, de.cursor.rest))));
                    }
                    de.cursor.skip().map_err(|error| error.in_key(key))?;
                }
                Ok(None)
            },
        )
    }

    #[cold]
    fn is_unusual_key(&mut self, label: Option<Label<'_>>) -> Result<bool> {
        let start = self.cursor.rest;
        let is_key = match (self.untagged()?.token, label) {
            (Token::Text(text), Some(Label::Text(name))) => *text == *name,
            (Token::Bytes(bytes), Some(Label::Text(name))) => {
                self.cursor.options.coerces() && *bytes == *name.as_bytes()
            }
            (Token::Integer { negative, argument }, Some(Label::Integer(key))) => {
                (negative, argument) == (key < 0, head::of_signed(key).1)
            }
            _ => false,
        };
        self.cursor.rest = start;
        self.cursor.skip().map(|()| is_key)
    }
}

struct Look<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    ahead: Option<Ahead>,
    label: Option<Located<'a>>,
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Look<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        // A debug build leaves the rest out of the frame that stays on the stack while the item is read.
        // An optimized one would inline the seed twice.
        if cfg!(not(any(for_speed, for_size))) && self.ahead.is_none() && self.label.is_none() {
            return seed.deserialize(&mut *self.de).map(Some);
        }
        self.next(seed)
    }
}

impl<'a, L> Look<'_, 'a, L> {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn next<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>>
    where
        L: Lend<'a, 'de>,
    {
        if let Some(ahead) = self.ahead.take() {
            return seed.deserialize(Atom::Wide(ahead.to_bits()).shown()).map(Some);
        }
        let (de, label) = (&mut *self.de, self.label.take());
        let (start, budget) = (de.cursor.rest, de.budget);
        if let Some((_, label)) = label {
            de.cursor.rest = label;
        }
        let result = seed.deserialize(&mut *de).map(Some);
        let Some((key, label)) = label else { return result };
        (de.cursor.rest, de.budget) = (start, budget);
        result.map_err(|error| de.fail_label(error, key, label))
    }
}

impl<L> Deserializer<'_, L> {
    #[cold]
    fn fail_label(&mut self, error: Error, key: &[u8], label: &[u8]) -> Error {
        let error = self.place(error, label);
        if key.is_empty() { error } else { error.in_key(key) }
    }
}

/// The one entry of a map, whose key is kept for an error's path.
struct Entry<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    key: &'a [u8],
}

impl<'a, 'de, L: Lend<'a, 'de>> EnumAccess<'de> for Entry<'_, 'a, L> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(for_speed, inline(always))]
    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        let start = self.de.cursor.rest;
        let variant = self.de.item(seed)?;
        self.key = self.de.cursor.since(start);
        Ok((variant, self))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> VariantAccess<'de> for Entry<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.de.item(seed).map_err(|error| error.in_key(self.key))
    }

    fn unit_variant(self) -> Result<()> {
        Err(misused())
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(misused())
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], _: V) -> Result<V::Value> {
        Err(misused())
    }
}
