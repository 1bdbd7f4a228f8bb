//! A copy of an item, for a protocol type that must look ahead where the deserializer cannot, or share a
//! map among flattened fields. It is a flat list of tokens, and borrows what its source does.
//!
//! It is read as serde's buffer is, and also answers the [requests](protocol) of protocol types.

use core::cell::Cell;
use core::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{
    self, DeserializeSeed, Deserializer, IntoDeserializer, SeqAccess, Unexpected, Visitor,
};

use super::flat::Children;
use crate::error::{ErrorKind, Fault};
use crate::requests::protocol::{self, Place};
use crate::requests::{self, Ahead, Atom, Label, identify};
use crate::wire::rules::{dag, head};

/// A scalar, or the start of a container. A `size` counts the container's tokens, this one included.
pub enum Token<'de> {
    Unit,
    None,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    WideUnsigned([u8; 16]),
    WideSigned([u8; 16]),
    Single(f32),
    Double(f64),
    Char(char),
    Text(&'de str),
    Bytes(&'de [u8]),
    /// With its start and end among the tape's own bytes.
    OwnText(usize, usize),
    OwnBytes(usize, usize),
    Some {
        size: usize,
    },
    Newtype {
        size: usize,
    },
    Array {
        size: usize,
        length: usize,
    },
    Map {
        size: usize,
        length: usize,
    },
    /// Stands before each key of a map that flattened fields share. Both have a bit for each field.
    Entry {
        claimed_by: Cell<u64>,
        taken_by: Cell<u64>,
    },
}

/// How a stand-in for a deserializer or a serializer presents itself.
#[derive(Clone, Copy)]
pub struct Manner {
    /// Whether the format is ours, which erased-serde would hide.
    pub is_ours: bool,
    pub is_human_readable: bool,
    /// Whether a struct is also read from an array, and a field by its position, as in serde's buffer.
    pub takes_positions: bool,
}

impl Manner {
    #[inline]
    pub fn says_human_readable(self) -> bool {
        if self.is_ours {
            identify::answer(false);
        }
        self.is_human_readable
    }
}

/// The item that `tokens` start with.
#[derive(Clone, Copy)]
pub struct Item<'t, 'de> {
    pub tokens: &'t [Token<'de>],
    pub bytes: &'t [u8],
    pub manner: Manner,
    /// How often it has been looked at. A type may contain itself without reading anything.
    pub looks: u8,
}

impl<'t, 'de> Item<'t, 'de> {
    pub fn token(self) -> &'t Token<'de> {
        self.tokens.first().unwrap_or(const { &Token::Unit })
    }

    fn after(self, count: usize) -> Self {
        Self { tokens: self.tokens.get(count..).unwrap_or_default(), looks: 0, ..self }
    }

    /// The first item in this container.
    pub fn inside(self) -> Self {
        self.after(1)
    }

    /// The item after this one.
    pub fn next(self) -> Self {
        use Token::{Array, Map, Newtype, Some};

        match *self.token() {
            Some { size } | Newtype { size } | Array { size, .. } | Map { size, .. } => {
                self.after(size)
            }
            _ => self.after(1),
        }
    }

    fn own(self, start: usize, end: usize) -> &'t [u8] {
        self.bytes.get(start..end).unwrap_or_default()
    }

    /// The bytes of text or of a byte string.
    pub fn string(self) -> Option<&'t [u8]> {
        match *self.token() {
            Token::Text(text) => Some(text.as_bytes()),
            Token::Bytes(bytes) => Some(bytes),
            Token::OwnText(start, end) | Token::OwnBytes(start, end) => Some(self.own(start, end)),
            _ => None,
        }
    }

    pub fn label(self) -> Option<Label<'t>> {
        match *self.token() {
            Token::Unsigned(number) => number.try_into().ok().map(Label::Integer),
            Token::Signed(number) => Some(Label::Integer(number)),
            Token::Text(_) | Token::OwnText(..) => {
                str::from_utf8(self.string()?).ok().map(Label::Text)
            }
            _ => None,
        }
    }

    /// The mark, the number and the content of a [marked](requests::marked) item. A user's newtype may have
    /// taken ours off.
    fn marked(self) -> Option<(char, u64, Self)> {
        let array = if let Token::Newtype { .. } = self.token() { self.inside() } else { self };
        let (Token::Array { length: 3, .. }, &Token::Char(mark)) =
            (array.token(), array.inside().token())
        else {
            return None;
        };
        let number = array.inside().next();
        let Token::Unsigned(guarded) = *number.inside().inside().token() else { return None };
        Some((mark, guarded, number.next()))
    }

    /// The CID of a link, which is a newtype around bytes.
    fn link(self) -> Option<&'t [u8]> {
        let is_bytes = matches!(self.inside().token(), Token::Bytes(_) | Token::OwnBytes(..));
        self.inside().string().filter(|_| is_bytes && matches!(self.token(), Token::Newtype { .. }))
    }

    fn ahead(self) -> Ahead {
        let (initial, tag) = match (self.marked(), self.token()) {
            (Some((mark, ..)), _) if mark == requests::BUFFERED_MARKS[1] => (head::UNDEFINED, None),
            (Some((_, number, _)), _) => (head::TAG, Some(number)),
            _ if self.link().is_some() => (head::TAG, Some(dag::LINK)),
            (_, Token::Unit | Token::None) => (head::NULL, None),
            (_, Token::Bool(_)) => (head::TRUE, None),
            (_, Token::Single(_) | Token::Double(_)) => (head::DOUBLE, None),
            (_, Token::Text(_) | Token::OwnText(..) | Token::Char(_)) => (head::TEXT, None),
            (_, Token::Bytes(_) | Token::OwnBytes(..)) => (head::BYTES, None),
            (_, Token::Array { .. }) => (head::ARRAY, None),
            (_, Token::Map { .. }) => (head::MAP, None),
            (_, Token::Some { .. } | Token::Newtype { .. } | Token::Entry { .. }) => {
                (head::BREAK, None)
            }
            _ => (head::UNSIGNED, None),
        };
        Ahead { initial, tag, ..Ahead::UNKNOWN }
    }

    /// The label at `place`, and the position of its entry.
    fn locate(self, place: Place) -> Option<(usize, Self)> {
        match (place, self.token()) {
            (Place::Head, _) => None,
            (Place::Key, Token::Map { length, .. }) => (*length == 1).then(|| (0, self.inside())),
            (Place::Key, _) => Some((0, self)),
            (Place::First, Token::Array { length: 1.., .. }) => Some((0, self.inside())),
            (Place::Field(name), &Token::Map { length, .. }) => {
                let keys =
                    core::iter::successors(Some(self.inside()), |key| Some(key.next().next()));
                let found = keys
                    .take(length)
                    .enumerate()
                    .find(|(_, key)| key.label() == Label::parse(name));
                found.map(|(position, key)| (position, key.next()))
            }
            _ => None,
        }
    }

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
        let (position, label) = item.locate(Place::asked(name, length)).unzip();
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
