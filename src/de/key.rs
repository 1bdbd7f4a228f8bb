//! The deserializer for a map's key, which differs from any other in what an identifier may be.

use serde::de::Visitor;

use super::lend::Lend;
use super::scalar::{Found, Wanted};
use super::{Deserializer, requests};
use crate::error::{Error, Result};
use crate::wire::read::token::Token;
use crate::wire::rules::preset;

/// What a struct is told for a key that is not text. No field has this name.
pub const NOT_TEXT: &str = "<a key that is not text>";

pub struct Key<'d, 'a, L, const IS_STRUCT: bool> {
    pub de: &'d mut Deserializer<'a, L>,
    /// The key as text, and the input after it, if those are already known.
    pub peeked: Option<(&'a str, &'a [u8])>,
}

impl<'a, L, const IS_STRUCT: bool> Key<'_, 'a, L, IS_STRUCT> {
    /// serde's derive would take an integer as a field's position, and bytes as its name. Only a
    /// struct with `flatten`, which asks for a map, is given those, to pass them on.
    #[cold]
    #[inline(never)]
    fn unusual_identifier<'de, V: Visitor<'de>>(
        de: &mut Deserializer<'a, L>,
        visitor: V,
    ) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = de.cursor.rest;
        match de.untagged()? {
            Found { token: Token::Text(text), .. } => return L::text_piece(text, visitor),
            found @ Found { token: Token::Tag(number), .. }
                if preset::is_reference(number) && IS_STRUCT =>
            {
                return Err(de.refuse(&found, preset::unexpanded(number)));
            }
            _ => de.cursor.rest = start,
        }
        if IS_STRUCT {
            de.cursor.skip()?;
            return visitor.visit_str(NOT_TEXT);
        }
        let token = de.cursor.token()?;
        requests::visit_plain::<L, V>(token, visitor).unwrap_or_else(|(token, _)| {
            let wanted = Wanted::by(&"a key that serde's buffer can hold: text, bytes or a number");
            Err(de.mismatch(&Found::bare(token, start), wanted).remedy("Map reads any key"))
        })
    }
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
    for Key<'_, 'a, L, IS_STRUCT>
{
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let name = match self.peeked {
            Some((name, rest)) => {
                self.de.cursor.rest = rest;
                Some(name)
            }
            None => self.de.plain_text(),
        };
        match name {
            Some(name) => L::text(name, visitor),
            None => Self::unusual_identifier(self.de, visitor),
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
        self.de.cursor.options.human_readable
    }
}
