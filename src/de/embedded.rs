//! Reading the items inside a byte string, under the options and within the depth of the outer input.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::Deserializer;
use super::lend::Lend;
use super::scalar::Wanted;
use crate::error::{Error, Result};
use crate::wire::cursor::trailing_bytes;
use crate::wire::token::Piece;

pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let content = de.bytes(Wanted::by(&visitor))?;
    de.cursor.enter(start)?;
    let result = match content {
        Piece::Borrowed(content) => {
            let after = core::mem::replace(&mut de.cursor.rest, content);
            let result = de.read_all(visitor);
            de.cursor.rest = after;
            result
        }
        #[cfg(feature = "alloc")]
        Piece::Owned(content) => {
            let options = de.cursor.options.max_depth(de.cursor.depth);
            let result =
                Deserializer::<super::lend::Transient>::over(&content, options).read_all(visitor);
            result.map_err(|mut error| {
                error.move_to(None);
                error
            })
        }
    };
    de.cursor.leave();
    de.placed(start, result)
}

impl<'a, L> Deserializer<'a, L> {
    /// Presents the rest of the input as a sequence of items, which the visitor must exhaust.
    pub(crate) fn read_all<'de, V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let value = visitor.visit_seq(Items(self))?;
        self.cursor.check_intact()?;
        if !self.cursor.rest.is_empty() {
            let error = trailing_bytes().remedy("EmbeddedSeq reads several embedded items");
            return Err(self.place(error, self.cursor.rest));
        }
        Ok(value)
    }
}

struct Items<'d, 'a, L>(&'d mut Deserializer<'a, L>);

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Items<'_, 'a, L> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.0.cursor.check_intact()?;
        if self.0.cursor.rest.is_empty() {
            return Ok(None);
        }
        self.0.item(seed).map(Some)
    }
}
