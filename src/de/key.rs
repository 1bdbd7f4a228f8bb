//! The deserializer for a map's key, which differs from any other in what an identifier may be.

use serde::de::Visitor;

use super::Deserializer;
use super::entries::Fields;
use super::found::Wanted;
use super::lend::Lend;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::foreign::serde_visitors;
use crate::requests::NOT_TEXT;
use crate::wire::read::token::{Piece, Token};
use crate::wire::rules::preset;

pub struct KeyDeserializer<'d, 'a, L, const IS_STRUCT: bool> {
    pub de: &'d mut Deserializer<'a, L>,
    /// The key as text, and the input after it, if those are already known.
    pub peeked: Option<(&'a str, &'a [u8])>,
    pub fields: Fields,
}

impl<'a, L, const IS_STRUCT: bool> KeyDeserializer<'_, 'a, L, IS_STRUCT> {
    /// serde's derive would take an integer as a field's position, and bytes as its name. Without
    /// coercions, only a struct with `flatten`, which asks for a map, is given those, to pass them on.
    #[cold]
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(not(for_speed), inline(never))]
    fn unusual_identifier<'de, V: Visitor<'de>>(
        de: &mut Deserializer<'a, L>,
        fields: Fields,
        visitor: V,
    ) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let is_field = IS_STRUCT || serde_visitors::is_derived_field(&visitor);
        let token = de.identifier(fields, is_field, serde_visitors::is_serdes::<V>())?;
        // Such a key can neither borrow nor own a string, so the ways to give it one are not compiled.
        if const { IS_STRUCT && size_of::<V::Value>() <= 2 } {
            return match token {
                Token::Text(Piece::Borrowed(text)) => L::text(text, visitor),
                #[cfg(feature = "alloc")]
                Token::Text(text) => visitor.visit_str(&text),
                Token::Bytes(bytes) => visitor.visit_bytes(&bytes),
                Token::Integer { negative: false, argument } => visitor.visit_u64(argument),
                _ => Err(unkept()),
            };
        }
        match token {
            Token::Text(text) => L::text_piece(text, visitor),
            Token::Bytes(bytes) => L::bytes_piece(bytes, visitor),
            Token::Integer { negative: false, argument } => visitor.visit_u64(argument),
            token if !IS_STRUCT => L::scalar(token, visitor).unwrap_or_else(|_| Err(unkept())),
            _ => Err(unkept()),
        }
    }
}

impl<'a, L> Deserializer<'a, L> {
    /// One copy, for the keys that all structs read off their short path.
    #[inline(never)]
    fn plain_name(&mut self) -> Option<&'a str> {
        self.plain_text()
    }

    /// The scalar that a key is shown as. serde's own structs know their fields only `by_name`.
    #[inline(never)]
    fn identifier(&mut self, fields: Fields, is_field: bool, by_name: bool) -> Result<Token<'a>> {
        let start = self.cursor.rest;
        let mut found = self.untagged()?;
        let name = |name| Ok(Token::Text(Piece::Borrowed(name)));
        match found.token {
            Token::Text(_) => return Ok(found.token),
            Token::Tag(number) if is_field && preset::is_reference(number) => {
                return Err(self.refuse(&found, preset::unexpanded(number)));
            }
            _ if self.cursor.options.coerces() => {
                match self.coerce_to_name(found, fields, is_field, by_name)? {
                    Ok(name) => return Ok(name),
                    Err(key) => found = key,
                }
            }
            _ => {}
        }
        // Only `LEGACY` keeps tags from the buffer.
        self.cursor.rest = if self.cursor.options.is_legacy() { found.start } else { start };
        if is_field && !fields.names.contains(&NOT_TEXT) {
            return self.cursor.skip().and_then(|()| name(NOT_TEXT));
        }
        let found = self.found()?;
        match found.token {
            Token::Integer { negative: false, .. }
            | Token::Bytes(_)
            | Token::Float(_)
            | Token::Simple(20..=22)
                if !is_field =>
            {
                Ok(found.token)
            }
            Token::Integer { argument: ..0x8000_0000_0000_0000, .. } if !is_field => {
                Ok(found.token)
            }
            _ => {
                let wanted =
                    Wanted::by(&"a key that serde's buffer can hold: text, bytes or a number");
                Err(self.mismatch(&found, wanted).remedy(Remedy::MapReadsAnyKey))
            }
        }
    }
}

#[cold]
fn unkept() -> Error {
    Error::new(ErrorKind::TypeMismatch, "a struct cannot take this key")
}

macro_rules! forward {
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value> {
            self.de.$method($($name,)* visitor)
        }
    )*};
}

impl<'a, 'de, L: Lend<'a, 'de>, const IS_STRUCT: bool> serde::Deserializer<'de>
    for KeyDeserializer<'_, 'a, L, IS_STRUCT>
{
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let name = match self.peeked {
            Some((name, rest)) => {
                self.de.cursor.rest = rest;
                Some(name)
            }
            None if IS_STRUCT => self.de.plain_name(),
            None => self.de.plain_text(),
        };
        match name {
            Some(name) => L::text(name, visitor),
            None => Self::unusual_identifier(self.de, self.fields, visitor),
        }
    }

    forward! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_ignored_any() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn is_human_readable(&self) -> bool {
        self.de.says_human_readable()
    }
}
