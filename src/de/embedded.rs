//! Reading the items inside a byte string, under the options and within the depth of the outer input.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::Deserializer;
use super::found::Wanted;
use super::lend::Lend;
use crate::error::{Error, ErrorKind, Remedy, Result};
#[cfg(feature = "alloc")]
use crate::wire::read::cursor::Cursor;
use crate::wire::read::cursor::{Nesting, trailing_bytes};
#[cfg(feature = "alloc")]
use crate::wire::read::detached::DetachedString;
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
            let (items, detached) = de.detach_large_string(content, start);
            let options = de.cursor.options.max_depth(de.cursor.depth());
            let mut inner = Deserializer::<super::lend::Transient>::over(&items, options);
            (inner.cursor.detached, inner.copy_budget) =
                (detached, de.copy_budget.saturating_sub(items.len()));
            let result = inner.read_all(visitor);
            if let Some((kind, _)) = inner.cursor.fault {
                de.cursor.fail(Error::new(kind, kind.summary()), start);
            }
            result.map_err(|error| error.unplaced())
        }
    });
    de.placed(start, result)
}

#[cfg(feature = "alloc")]
impl<'a, L> Deserializer<'a, L> {
    /// The copy of the item at `start`, beyond the budget without a string that is most of it.
    fn detach_large_string(
        &mut self,
        items: Box<[u8]>,
        start: &'a [u8],
    ) -> (Box<[u8]>, Option<DetachedString>) {
        let item = self.cursor.since(start);
        if let Some(detached) = &mut self.cursor.detached {
            detached.free_in(item);
        }
        let mut cursor = Cursor::new(&items, self.cursor.options);
        while items.len() > self.copy_budget.max(256) && cursor.rest.len() > items.len() / 2 {
            let before = cursor.since(&items);
            match cursor.token() {
                Ok(Token::Bytes(content)) if content.len() > items.len() / 2 => {
                    let (items, detached) =
                        DetachedString::between(before, Box::from(&*content), cursor.rest);
                    return (items, Some(detached));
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
        let error = match visitor.visit_seq(Items(self)) {
            Ok(value) if self.cursor.rest.is_empty() || self.cursor.fault.is_some() => {
                return self.cursor.check_intact().map(|()| value);
            }
            Ok(_) => {
                let error = trailing_bytes().remedy(Remedy::EmbeddedSeqReadsSeveral);
                self.place(error, self.cursor.rest)
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::UnexpectedEnd | ErrorKind::Malformed) =>
            {
                error.remedy(Remedy::BytesForEmbedded)
            }
            Err(error) => error,
        };
        self.check_rest();
        Err(error)
    }

    /// Checks the items that a visitor has left.
    #[cold]
    fn check_rest(&mut self) {
        while let (None, rest @ [_, ..]) = (self.cursor.fault, self.cursor.rest) {
            self.cursor.abandon(rest);
        }
    }
}

struct Items<'d, 'a, L>(&'d mut Deserializer<'a, L>);

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Items<'_, 'a, L> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.cursor.rest.is_empty() || self.0.cursor.fault.is_some() {
            return Ok(None);
        }
        self.0.item(seed).map(Some)
    }
}
