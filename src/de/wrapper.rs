//! Reading options and newtypes, which have no head of their own.

use serde::de::Visitor;

use super::Deserializer;
use super::lend::Lend;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::rules::head::{Head, NULL, TAG, UNDEFINED};
use crate::wire::rules::preset;

/// More options and newtypes around one item than any type has that does not contain itself.
const MOST_WRAPPERS: usize = 128;

/// The options and newtypes around the latest items, which are known by their addresses.
#[derive(Default)]
pub struct Wrappers {
    item: usize,
    pub count: usize,
    /// An `undefined` for which `None` would have done.
    pub optional: usize,
}

/// What an option finds, if that is a tag or a simple value.
enum Content {
    None,
    Some,
    /// It is `None` unless the type asks for the tags.
    TaggedNull,
}

#[cfg_attr(for_speed, inline(always))]
pub fn option<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    mut visitor: V,
) -> Result<V::Value> {
    if let &[initial @ TAG..=UNDEFINED, ref rest @ ..] = de.cursor.rest {
        if initial == NULL {
            de.cursor.rest = rest;
            return visitor.visit_none();
        }
        match de.unusual_option() {
            Content::None => return visitor.visit_none(),
            Content::Some => {}
            Content::TaggedNull => match tagged_null(de, visitor) {
                Ok(result) => return result,
                Err(unasked) => visitor = unasked,
            },
        }
    }
    de.enter_wrapper::<V::Value>()?;
    visitor.visit_some(de)
}

#[cold]
#[inline(never)]
fn tagged_null<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    visitor: V,
) -> Result<Result<V::Value>, V> {
    let start = de.cursor.rest;
    if let Err(error) = de.enter_wrapper::<V::Value>() {
        return Ok(Err(error));
    }
    let value = crate::foreign::visitor::some_or_none(visitor, &mut *de)?;
    de.cursor.rest = start;
    let refused = || Error::new(ErrorKind::TypeMismatch, "expected a null without a tag");
    Ok(de.cursor.skip().and_then(|()| value.ok_or_else(refused)))
}

impl<L> Deserializer<'_, L> {
    /// Stops a type such as `struct Chain(Option<Box<Chain>>)`, which recurses without reading.
    /// Only a type that owns memory can, so the others pay nothing.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn enter_wrapper<T>(&mut self) -> Result<()> {
        if const { core::mem::needs_drop::<T>() } {
            let item = self.cursor.rest.as_ptr().addr();
            if item == self.wrappers.item {
                return self.enter_again();
            }
            (self.wrappers.item, self.wrappers.count) = (item, 0);
        }
        Ok(())
    }

    #[inline(never)]
    fn enter_again(&mut self) -> Result<()> {
        self.wrappers.count += 1;
        if self.wrappers.count < MOST_WRAPPERS {
            return Ok(());
        }
        let error =
            Error::new(ErrorKind::DepthLimit, "the type contains itself without reading a byte");
        Err(self.cursor.fail_here(error))
    }

    /// Takes what else `LENIENT` reads as `None`: `undefined`, and a self-described null.
    #[inline(never)]
    fn unusual_option(&mut self) -> Content {
        let start = self.cursor.rest;
        if !self.cursor.options.coerces() {
            self.wrappers.optional = start.as_ptr().addr();
            return Content::Some;
        }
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
