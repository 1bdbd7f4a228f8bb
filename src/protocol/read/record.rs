//! Copies an item to a [tape](crate::requests::replay::tape).

use core::fmt;
use core::ops::{Deref, DerefMut};

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};

use crate::error::Signal;
use crate::foreign::{ciborium, ipld, ron};
use crate::requests::replay::tape::{Item, Manner, Token};

/// The two vectors of a tape. The macros name their types, since a program may have a heap for serde's
/// `flatten` and leave our feature `alloc` off.
#[derive(Default)]
pub struct Tape<T, B> {
    tokens: T,
    bytes: B,
}

/// A tape on our own heap.
#[cfg(feature = "alloc")]
pub type OwnTape<'de> = Tape<alloc::vec::Vec<Token<'de>>, alloc::vec::Vec<u8>>;

/// A tape of any types.
pub trait Store<'de> {
    /// Adds a token, and gives its index.
    fn push(&mut self, token: Token<'de>) -> usize;
    /// Replaces the token at `index` by the start of a container that ends here.
    fn close(&mut self, index: usize, token: &dyn Fn(usize) -> Token<'de>);
    /// Keeps a copy of `bytes`, and gives its start and its end.
    fn own(&mut self, bytes: &[u8]) -> (usize, usize);
    /// The first item.
    fn first(&self, manner: Manner) -> Item<'_, 'de>;
}

impl<'de, T, B> Store<'de> for Tape<T, B>
where
    T: Extend<Token<'de>> + DerefMut<Target = [Token<'de>]>,
    B: for<'b> Extend<&'b u8> + Deref<Target = [u8]>,
{
    fn push(&mut self, token: Token<'de>) -> usize {
        self.tokens.extend([token]);
        self.tokens.len() - 1
    }

    fn close(&mut self, index: usize, token: &dyn Fn(usize) -> Token<'de>) {
        self.tokens[index] = token(self.tokens.len() - index);
    }

    fn own(&mut self, bytes: &[u8]) -> (usize, usize) {
        self.bytes.extend(bytes);
        (self.bytes.len() - bytes.len(), self.bytes.len())
    }

    fn first(&self, manner: Manner) -> Item<'_, 'de> {
        Item { tokens: &self.tokens, bytes: &self.bytes, manner, looks: 0 }
    }
}

/// Where the unknown entries of a struct go: to a tape, or with `()` nowhere.
pub trait Keep<'de> {
    /// Whether there is a tape.
    const KEEPS: bool;

    /// The tape.
    fn store(&mut self) -> Option<&mut dyn Store<'de>>;
}

impl<'de> Keep<'de> for () {
    const KEEPS: bool = false;

    #[inline]
    fn store(&mut self) -> Option<&mut dyn Store<'de>> {
        None
    }
}

impl<'de> Keep<'de> for &mut (dyn Store<'de> + '_) {
    const KEEPS: bool = true;

    fn store(&mut self) -> Option<&mut dyn Store<'de>> {
        Some(*self)
    }
}

/// Adds the value of the map's latest key.
#[inline]
pub fn value<'de, A: MapAccess<'de>>(
    map: &mut A,
    store: &mut dyn Store<'de>,
) -> Result<(), A::Error> {
    if !ron::is_error::<A::Error>() {
        return map.next_value_seed(Record(store)).map(drop);
    }
    #[cfg(feature = "alloc")]
    {
        let ron::Buffered::Only(tape) = map.next_value::<ron::Buffered<OwnTape<'de>>>()?;
        let manner = super::source::Source::Text.manner();
        Record(store).deserialize(tape.first(manner).played()).map(drop)
    }
    #[cfg(not(feature = "alloc"))]
    Err(de::Error::custom("in ron, a protocol struct with flatten needs the `alloc` feature"))
}

#[cfg(feature = "alloc")]
impl<'de> de::Deserialize<'de> for OwnTape<'de> {
    fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
        let mut tape = Self::default();
        Record(&mut tape).deserialize(item).map(|_| tape)
    }
}

/// Adds one item. It gives whether that is a map of unknown length, as what `flatten` has left is.
pub struct Record<'s, 'de>(pub &'s mut dyn Store<'de>);

impl<'de> Record<'_, 'de> {
    pub fn scalar<E>(self, token: Token<'de>) -> Result<bool, E> {
        self.0.push(token);
        Ok(false)
    }

    fn around<E>(
        self,
        token: fn(usize) -> Token<'de>,
        inside: impl FnOnce(Record<'_, 'de>) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let index = self.0.push(Token::Unit);
        inside(Record(self.0))?;
        self.0.close(index, &token);
        Ok(false)
    }
}

impl<'de> DeserializeSeed<'de> for Record<'_, 'de> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<bool, D::Error> {
        item.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) $token:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<bool, E> {
            self.scalar($token)
        }
    )*};
}

impl<'de> Visitor<'de> for Record<'_, 'de> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Signal::RECORDS.give(f).unwrap_or_else(|| f.write_str("any item"))
    }

    scalars! {
        visit_unit() Token::Unit;
        visit_none() Token::None;
        visit_bool(v: bool) Token::Bool(v);
        visit_u64(v: u64) Token::Unsigned(v);
        visit_i64(v: i64) Token::Signed(v);
        visit_u128(v: u128) v.try_into().map_or(Token::WideUnsigned(v.to_ne_bytes()), Token::Unsigned);
        visit_i128(v: i128) (v.try_into().map(Token::Unsigned).or(v.try_into().map(Token::Signed)))
            .unwrap_or(Token::WideSigned(v.to_ne_bytes()));
        visit_f32(v: f32) Token::Single(v);
        visit_f64(v: f64) Token::Double(v);
        visit_char(v: char) Token::Char(v);
        visit_borrowed_str(v: &'de str) Token::Text(v);
        visit_borrowed_bytes(v: &'de [u8]) Token::Bytes(v);
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<bool, E> {
        let (start, end) = self.0.own(text.as_bytes());
        self.scalar(Token::OwnText(start, end))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<bool, E> {
        let (start, end) = self.0.own(bytes);
        self.scalar(Token::OwnBytes(start, end))
    }

    fn visit_some<D: Deserializer<'de>>(self, item: D) -> Result<bool, D::Error> {
        self.around(|size| Token::Some { size }, |inside| inside.deserialize(item))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, item: D) -> Result<bool, D::Error> {
        // In the IPLD crates it is a link, which can only be asked for its bytes.
        let inside = |inside: Record<'_, 'de>| match ipld::is_error::<D::Error>() {
            true => item.deserialize_bytes(inside),
            false => inside.deserialize(item),
        };
        self.around(|size| Token::Newtype { size }, inside)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tag: A) -> Result<bool, A::Error> {
        self.around(|size| Token::Newtype { size }, |inside| ciborium::visit_tag(tag, inside))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<bool, A::Error> {
        let (index, mut length) = (self.0.push(Token::Unit), 0);
        while array.next_element_seed(Record(self.0))?.is_some() {
            length += 1;
        }
        self.0.close(index, &|size| Token::Array { size, length });
        Ok(false)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<bool, A::Error> {
        let (index, mut length, hint) = (self.0.push(Token::Unit), 0, map.size_hint());
        while map.next_key_seed(Record(self.0))?.is_some() {
            map.next_value_seed(Record(self.0))?;
            length += 1;
        }
        self.0.close(index, &|size| Token::Map { size, length });
        Ok(hint.is_none())
    }
}
