//! Other ways to say which field or variant is meant: its name as a byte string, or its position.

use crate::de::Deserializer;
use crate::de::entries::Fields;
use crate::de::found::Found;
use crate::error::Result;
use crate::requests::NOT_TEXT;
use crate::wire::read::token::{Piece, Token};

impl<'a, L> Deserializer<'a, L> {
    /// What a struct is shown for the key `found`, or the key again if it is no other form of a name.
    /// serde's own structs know their fields only `by_name`.
    #[cold]
    pub(in crate::de) fn coerce_to_name(
        &mut self,
        found: Found<'a>,
        fields: Fields,
        is_field: bool,
        by_name: bool,
    ) -> Result<Result<Token<'a>, Found<'a>>> {
        let has_positions = self.cursor.options.is_legacy();
        let found = if is_field && has_positions { self.bignum_as_bytes(found)? } else { found };
        Ok(match found.token {
            Token::Integer { negative: false, argument } if has_positions && by_name => {
                let name = usize::try_from(argument).ok().and_then(|index| fields.names.get(index));
                Ok(Token::Text(Piece::Borrowed(name.unwrap_or(&NOT_TEXT))))
            }
            Token::Integer { negative: false, .. } if has_positions => Ok(found.token),
            Token::Bytes(_) if is_field || has_positions => Ok(found.token),
            Token::Simple(23) if self.cursor.options.is_legacy() && !is_field => {
                Ok(Token::Simple(22))
            }
            _ => Err(found),
        })
    }

    /// Whether `key` is another form of the name of the field or the variant at `position`.
    pub(in crate::de) fn is_other_name(&self, key: &Token<'a>, name: &str, position: u64) -> bool {
        match *key {
            Token::Bytes(ref bytes) => **bytes == *name.as_bytes(),
            Token::Integer { negative: false, argument } => {
                self.cursor.options.is_legacy() && argument == position
            }
            _ => false,
        }
    }

    /// Whether `token` may be a variant's name in another form.
    pub(in crate::de) fn may_name_variant(&self, token: &Token<'a>) -> bool {
        match token {
            Token::Bytes(_) => true,
            Token::Integer { .. } => self.cursor.options.is_legacy(),
            _ => false,
        }
    }

    /// Takes a variant's name that is a byte string.
    #[cold]
    pub(in crate::de) fn name_as_bytes(&mut self) -> Result<Option<Piece<'a, [u8]>>> {
        let start = self.cursor.rest;
        if let Token::Bytes(name) = self.untagged()?.token {
            return Ok(Some(name));
        }
        self.cursor.rest = start;
        Ok(None)
    }
}
