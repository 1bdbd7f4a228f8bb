//! Reading an adjacently tagged enum whose content comes before its tag. serde would put the content
//! into its buffer, so it is checked and passed over, and presented once the map has ended.

use super::Deserializer;
use super::entries::Open;
use crate::error::Result;
use crate::wire::read::token::Token;
use crate::wire::rules::head::BREAK;
use crate::wire::rules::keyed::Keyed;

#[derive(Clone, Copy)]
pub enum Adjacent<'a> {
    BeforeTag,
    InOrder,
    /// The content's key, and the input from the content on.
    Deferred(&'a [u8], &'a [u8]),
    /// The input after the map.
    Presented(&'a [u8]),
}

impl<'a> Adjacent<'a> {
    /// Goes to the entry that is to be presented next. If that is the deferred content, the cursor
    /// is after its key, and this gives its name.
    #[inline(never)]
    pub fn advance<L>(
        &mut self,
        de: &mut Deserializer<'a, L>,
        open: &mut Open<'a>,
        [tag, content]: [&'static str; 2],
    ) -> Result<Option<&'static str>> {
        let has_more = |de: &Deserializer<'a, L>, open: &Open<'a>| match open.container.size_hint()
        {
            Some(left) => left > 0,
            None => de.cursor.rest.first() != Some(&BREAK),
        };
        if matches!(self, Self::BeforeTag) && !open.container.has_positions() && has_more(de, open)
        {
            if de.is_key(tag, 0)? {
                *self = Self::InOrder;
            } else if de.is_key(content, 1)? && open.container.next(de) {
                let start = de.cursor.rest;
                de.cursor.skip()?;
                open.admit(de, start, Keyed::Map)?;
                *self = Self::Deferred(open.keys.key, de.cursor.rest);
                de.cursor.skip().map_err(|error| error.in_field(content))?;
            }
        }
        match *self {
            Self::Deferred(key, value) if !has_more(de, open) && !open.container.next(de) => {
                // The keys of maps in the content must not meet those that come after it.
                de.cursor.finish_keys(open.start, open.keys.key, Keyed::Map)?;
                *self = Self::Presented(de.cursor.rest);
                (open.keys.key, de.cursor.rest) = (key, value);
                return Ok(Some(content));
            }
            Self::Presented(rest) => de.cursor.rest = rest,
            _ => {}
        }
        Ok(None)
    }
}

impl<L> Deserializer<'_, L> {
    /// Whether the next key is that of the field with this name and position.
    fn is_key(&mut self, name: &str, position: u64) -> Result<bool> {
        let start = self.cursor.rest;
        let is_key = match self.untagged()?.token {
            Token::Text(text) => *text == *name,
            key => self.cursor.options.coerces() && self.is_other_name(&key, name, position),
        };
        self.cursor.rest = start;
        Ok(is_key)
    }
}
