//! Reading the items inside a byte string, under the options and within the depth of the outer input.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::Deserializer;
use super::lend::Lend;
use super::scalar::Wanted;
use crate::error::{Error, Result};
#[cfg(feature = "alloc")]
use crate::wire::read::cursor::Cursor;
use crate::wire::read::cursor::{Nesting, trailing_bytes};
#[cfg(feature = "alloc")]
use crate::wire::read::hole::Hole;
use crate::wire::read::token::Piece;
#[cfg(feature = "alloc")]
use crate::wire::read::token::Token;

pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    let content = de.bytes(Wanted::by(&visitor))?;
    let result = de.nested(1, start, |de| match content {
        Piece::Borrowed(content) => {
            let after = core::mem::replace(&mut de.cursor.rest, content);
            let result = de.read_all(visitor);
            de.cursor.rest = after;
            result
        }
        #[cfg(feature = "alloc")]
        Piece::Owned(content) => {
            let (items, hole) = de.hollowed(content, start);
            let options = de.cursor.options.max_depth(de.cursor.depth());
            let mut inner = Deserializer::<super::lend::Transient>::over(&items, options);
            (inner.cursor.hole, inner.copy_budget) =
                (hole, de.copy_budget.saturating_sub(items.len()));
            inner.read_all(visitor).map_err(|error| {
                de.cursor.failed |= inner.cursor.failed;
                error.unplaced()
            })
        }
    });
    de.placed(start, result)
}

#[cfg(feature = "alloc")]
impl<'a, L> Deserializer<'a, L> {
    /// The copy of the item at `start`, beyond the budget without a string that is most of it.
    fn hollowed(&mut self, items: Box<[u8]>, start: &'a [u8]) -> (Box<[u8]>, Option<Hole>) {
        let item = self.cursor.since(start);
        if let Some(hole) = &mut self.cursor.hole {
            hole.free_in(item);
        }
        let mut cursor = Cursor::new(&items, self.cursor.options);
        while items.len() > self.copy_budget.max(256) && cursor.rest.len() > items.len() / 2 {
            let before = cursor.since(&items);
            match cursor.token() {
                Ok(Token::Bytes(content)) if content.len() > items.len() / 2 => {
                    let (items, hole) = Hole::between(before, Box::from(&*content), cursor.rest);
                    return (items, Some(hole));
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        (items, None)
    }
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
