//! What else is `None`: `undefined`, and a null inside tags that the option's content does not take.

use serde::de::Visitor;

use crate::de::Deserializer;
use crate::de::lend::Lend;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::serde_visitors;
use crate::wire::rules::head::{Head, NULL, TAG, UNDEFINED};
use crate::wire::rules::preset;

/// What an option finds, if that is a tag or a simple value.
enum Content {
    None,
    Some,
    /// It is `None` unless the type asks for the tags.
    TaggedNull,
}

impl<'a, L> Deserializer<'a, L> {
    /// Reads the option, or gives its visitor back if the item is content like any other.
    #[cold]
    #[inline(never)]
    pub(in crate::de) fn coerce_to_none<'de, V: Visitor<'de>>(
        &mut self,
        visitor: V,
    ) -> Result<Result<V::Value>, V>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        match self.option_content() {
            Content::None => return Ok(visitor.visit_none()),
            Content::Some => return Err(visitor),
            Content::TaggedNull => {}
        }
        if let Err(error) = self.enter_wrapper::<V::Value>() {
            return Ok(Err(error));
        }
        let value = serde_visitors::some_or_none(visitor, &mut *self)?;
        self.cursor.rest = start;
        let refused = || Error::new(ErrorKind::TypeMismatch, "expected a null without a tag");
        Ok(self.cursor.skip().and_then(|()| value.ok_or_else(refused)))
    }

    /// Takes the item if it is `None` for every type: `undefined`, or a self-described null.
    #[inline(never)]
    fn option_content(&mut self) -> Content {
        let start = self.cursor.rest;
        // To the old crates that tag is one like any other.
        let is_described = !self.cursor.options.is_legacy()
            && self.cursor.depth() > 0
            && self.peek_tag() == Some(preset::SELF_DESCRIBED);
        if is_described && self.cursor.token().is_ok() && self.cursor.take(NULL)
            || self.cursor.take(UNDEFINED)
        {
            return Content::None;
        }
        self.cursor.rest = start;
        let mut rest = start;
        for _ in 0..=self.cursor.depth() {
            match Head::parse(rest) {
                Ok((Head { initial: NULL | UNDEFINED, .. }, _)) => return Content::TaggedNull,
                Ok((head, after))
                    if head.major() == TAG && !preset::is_reference(head.argument) =>
                {
                    rest = after;
                }
                _ => break,
            }
        }
        Content::Some
    }
}
