//! Reading arrays.

use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::Deserializer;
use super::container::{Container, Opening};
use super::found::Wanted;
use super::lend::Lend;
use crate::error::{Error, Result};
use crate::wire::read::cursor::Nesting;
use crate::wire::rules::head::ARRAY;

#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    expected: Option<usize>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    // For an empty sequence the visitor shrinks to a constant.
    if !cfg!(for_size) && expected.is_none() && de.cursor.depth() > 0 && de.cursor.take(ARRAY) {
        return de.placed(start, visitor.visit_seq(NoElements));
    }
    let mut container = match expected.and_then(|length| de.open_expected(length)) {
        Some(container) => container,
        None => de.open(Opening::Array, || Wanted::elements(&visitor))?,
    };
    let result = de.nested(
        container.levels,
        start,
        #[cfg_attr(for_speed, inline(always))]
        |de| visitor.visit_seq(Elements { de, container: &mut container }),
    );
    de.close(container, start, result)
}

struct NoElements;

impl<'de> SeqAccess<'de> for NoElements {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<Option<S::Value>> {
        Ok(None)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(0)
    }
}

pub struct Elements<'d, 'a, L> {
    pub de: &'d mut Deserializer<'a, L>,
    pub container: &'d mut Container,
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Elements<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.container.next(self.de) {
            return Ok(None);
        }
        match self.de.item(seed) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.in_index(self.container.index())),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.container.size_hint()
    }
}
