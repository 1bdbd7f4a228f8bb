//! Reads a [tape](super::tape) as serde's buffer is read, and answers the [requests](protocol) of protocol types.

use core::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{
    self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Unexpected,
    Visitor,
};

use super::tape::{Item, Token, entries};
use crate::error::{ErrorKind, Fault};
use crate::requests::protocol::{self, Place};
use crate::requests::{self, Ahead, Atom, Label, NOT_TEXT};

impl<'t, 'de> Item<'t, 'de> {
    #[cold]
    fn refusal<E: de::Error>(self, expected: &dyn de::Expected) -> E {
        struct Refuse<'e>(&'e dyn de::Expected);

        impl Visitor<'_> for Refuse<'_> {
            type Value = ();

            fn expecting(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                self.0.fmt(f)
            }
        }

        let refusal = self.played().deserialize_any(Refuse(expected)).err();
        refusal.unwrap_or_else(|| E::invalid_type(Unexpected::Other("another item"), expected))
    }

    pub fn played<E>(self) -> Played<'t, 'de, E> {
        Played(self, PhantomData)
    }
}

/// An item as a deserializer.
pub struct Played<'t, 'de, E>(Item<'t, 'de>, PhantomData<E>);

/// Visiting only the type that is asked for keeps a visitor's other methods from being compiled.
impl<'de, E: de::Error> Deserializer<'de> for Played<'_, 'de, E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        let item = self.0;
        match *item.token() {
            Token::Unit | Token::Entry { .. } => visitor.visit_unit(),
            Token::None => visitor.visit_none(),
            Token::Bool(value) => visitor.visit_bool(value),
            Token::Unsigned(value) => visitor.visit_u64(value),
            Token::Signed(value) => visitor.visit_i64(value),
            Token::WideUnsigned(value) => visitor.visit_u128(u128::from_ne_bytes(value)),
            Token::WideSigned(value) => visitor.visit_i128(i128::from_ne_bytes(value)),
            Token::Single(value) => visitor.visit_f32(value),
            Token::Double(value) => visitor.visit_f64(value),
            Token::Char(value) => visitor.visit_char(value),
            Token::Text(text) => visitor.visit_borrowed_str(text),
            Token::Bytes(bytes) => visitor.visit_borrowed_bytes(bytes),
            Token::OwnText(start, end) => {
                visitor.visit_str(str::from_utf8(item.own(start, end)).map_err(E::custom)?)
            }
            Token::OwnBytes(start, end) => visitor.visit_bytes(item.own(start, end)),
            Token::Some { .. } => visitor.visit_some(item.inside().played()),
            Token::Newtype { .. } => visitor.visit_newtype_struct(item.inside().played()),
            Token::Array { .. } => self.deserialize_seq(visitor),
            Token::Map { .. } => self.deserialize_map(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0.token() {
            Token::Unit | Token::None => visitor.visit_none(),
            Token::Some { .. } => visitor.visit_some(self.0.inside().played()),
            _ => visitor.visit_some(self),
        }
    }

    /// `Ipld` shows null as `None`.
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0.token() {
            Token::Unit | Token::None => visitor.visit_unit(),
            _ => Err(self.0.refusal(&visitor)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, E> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.0.token() {
            _ if name == protocol::PROTOCOL => visitor.visit_some(Answers(self)),
            Token::Newtype { .. } if !name.starts_with(requests::FIELDS) => {
                visitor.visit_newtype_struct(self.0.inside().played())
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        let &Token::Array { length, .. } = self.0.token() else {
            return Err(self.0.refusal(&visitor));
        };
        let mut elements = Children::of(self.0, length, false);
        let value = visitor.visit_seq(&mut elements)?;
        elements.end(length).map(|()| value)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, E> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, E> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        self.visit_map(false, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, E> {
        match (self.0.token(), self.0.manner.takes_positions) {
            (Token::Array { .. }, true) => self.deserialize_seq(visitor),
            (_, takes_positions) => self.visit_map(!takes_positions, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, E> {
        let is_named = |key: Item<'_, '_>| matches!(key.label(), Some(Label::Text(_)));
        match (self.0.token(), self.0.label()) {
            (_, Some(Label::Text(name))) => visitor.visit_enum(name.into_deserializer()),
            (Token::Map { length: 1, .. }, _)
                if self.0.manner.takes_positions || is_named(self.0.inside()) =>
            {
                visitor.visit_enum(MapAccessDeserializer::new(&mut Children::of(self.0, 1, false)))
            }
            _ => Err(self.0.refusal(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf identifier
    }

    fn is_human_readable(&self) -> bool {
        self.0.manner.says_human_readable()
    }
}

impl<'de, E: de::Error> Played<'_, 'de, E> {
    fn visit_map<V: Visitor<'de>>(self, is_by_name: bool, visitor: V) -> Result<V::Value, E> {
        let &Token::Map { length, .. } = self.0.token() else {
            return Err(self.0.refusal(&visitor));
        };
        let mut entries = Children::of(self.0, length, is_by_name);
        let value = visitor.visit_map(&mut entries)?;
        entries.end(length).map(|()| value)
    }
}

struct Answers<'t, 'de, E>(Played<'t, 'de, E>);

impl<'de, E: de::Error> Deserializer<'de> for Answers<'_, 'de, E> {
    type Error = E;

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, E> {
        let message = "the type contains itself without reading a byte";
        let looks = self
            .0
            .0
            .looks
            .checked_add(2)
            .ok_or_else(|| Fault::de(ErrorKind::DepthLimit, message))?;
        let item = Item { looks, ..self.0.0 };
        let place = Place::asked(name, length);
        // Other crates' decoders do not look for a repeated key.
        if matches!(place, Place::Field(key) if item.values_under(key).nth(1).is_some()) {
            return Err(Fault::de(
                ErrorKind::DuplicateKey,
                "the key that decides the variant is repeated",
            ));
        }
        let (position, label) = item.locate(place).unzip();
        let ahead = Some(Ahead { position, ..item.ahead() });
        visitor.visit_seq(Look { ahead, label, item: item.played() })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        let item = self.0.0;
        #[cfg(feature = "alloc")]
        if let Some(cid) = item.link() {
            let (tokens, bytes) = (&[Token::OwnBytes(0, cid.len() + 1)], &[&[0], cid].concat());
            return visitor.visit_some(Item { tokens, bytes, ..item }.played());
        }
        match item.marked() {
            Some((.., content)) => visitor.visit_some(content.played()),
            None => Err(item.refusal(&visitor)),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        Err(self.0.0.refusal(&visitor))
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        self.0.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit_struct newtype_struct seq tuple map struct enum identifier ignored_any
    }
}

struct Look<'t, 'de, E> {
    ahead: Option<Ahead>,
    label: Option<Item<'t, 'de>>,
    item: Played<'t, 'de, E>,
}

impl<'de, E: de::Error> SeqAccess<'de> for Look<'_, 'de, E> {
    type Error = E;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, E> {
        match self.ahead.take() {
            Some(ahead) => seed.deserialize(Atom::Wide(ahead.to_bits()).shown()).map(Some),
            None => seed.deserialize(self.label.take().unwrap_or(self.item.0).played()).map(Some),
        }
    }
}

/// Which entries a flattened field is shown.
#[derive(Clone, Copy)]
pub(super) enum Share {
    /// Those that no other field has claimed.
    Unclaimed,
    /// Those with these names or with the integer keys that it has claimed, which it takes from the fields after it.
    Named(&'static [&'static str]),
}

/// What is left of an array or a map.
pub struct Children<'t, 'de, E> {
    next: Item<'t, 'de>,
    left: usize,
    /// Whether a key that is not text is kept from the visitor, which would take it for a position.
    is_by_name: bool,
    /// The bit of the flattened field that reads them.
    share: Option<(u64, Share)>,
    error: PhantomData<E>,
}

impl<'t, 'de, E: de::Error> Children<'t, 'de, E> {
    fn of(container: Item<'t, 'de>, left: usize, is_by_name: bool) -> Self {
        Self { next: container.inside(), left, is_by_name, share: None, error: PhantomData }
    }

    /// The entries from `first` on that a flattened field is shown.
    pub(super) fn shared(first: Item<'t, 'de>, field: u64, share: Share) -> Self {
        Self {
            next: first,
            left: 0,
            is_by_name: false,
            share: Some((field, share)),
            error: PhantomData,
        }
    }

    /// Checks that all `length` of them have been read.
    fn end(&self, length: usize) -> Result<(), E> {
        if self.left == 0 { Ok(()) } else { Err(E::invalid_length(length, &"fewer elements")) }
    }

    fn take(&mut self) -> Item<'t, 'de> {
        let item = self.next;
        self.next = item.next();
        item
    }

    /// Goes to the next key that the visitor is to see.
    fn has_key(&mut self) -> bool {
        let Some((field, share)) = self.share else {
            return self.left.checked_sub(1).map(|left| self.left = left).is_some();
        };
        for (key, claimed_by, taken_by) in entries(self.next).filter(|entry| entry.2.get() == 0) {
            let is_shown = match share {
                Share::Unclaimed => claimed_by.get() == 0 || claimed_by.get() & field != 0,
                Share::Named(names) => key.is_named_by(names, claimed_by.get() & field != 0),
            };
            if is_shown {
                taken_by.set(if let Share::Named(_) = share { field } else { 0 });
                self.next = key;
                return true;
            }
        }
        false
    }
}

impl<'de, E: de::Error> SeqAccess<'de> for Children<'_, 'de, E> {
    type Error = E;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, E> {
        if self.has_key() { seed.deserialize(self.take().played()).map(Some) } else { Ok(None) }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de, E: de::Error> MapAccess<'de> for Children<'_, 'de, E> {
    type Error = E;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, E> {
        if !self.has_key() {
            return Ok(None);
        }
        let (mut key, not_text) = (self.take(), [Token::Text(NOT_TEXT)]);
        if self.is_by_name && !matches!(key.label(), Some(Label::Text(_))) {
            key.tokens = &not_text;
        }
        seed.deserialize(key.played()).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, E> {
        seed.deserialize(self.take().played())
    }

    fn size_hint(&self) -> Option<usize> {
        self.share.is_none().then_some(self.left)
    }
}
