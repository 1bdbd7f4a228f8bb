//! Reading options and newtypes, which have no head of their own.

use serde::de::Visitor;

use super::Deserializer;
use super::lend::Lend;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::rules::head::{NULL, TAG, UNDEFINED};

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
        if de.cursor.options.coerces() {
            match de.coerce_to_none(visitor) {
                Ok(result) => return result,
                Err(unused) => visitor = unused,
            }
        }
        de.wrappers.optional = de.cursor.rest.as_ptr().addr();
    }
    de.enter_wrapper::<V::Value>()?;
    visitor.visit_some(de)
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
}
