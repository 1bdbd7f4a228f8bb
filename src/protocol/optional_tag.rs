//! Reads a struct or an enum with or without its tag.

use core::marker::PhantomData;

use serde::de::{DeserializeSeed, Deserializer};

use super::probe::Probe;
use super::{DeserializeFields, Shape, Untagged};
use crate::error::Error;
use crate::requests::Ahead;
use crate::types::by_tag::TagReader;
use crate::types::tagged::Tagged;

/// The number of the type's tag.
pub struct Optional<T>(pub u64, pub PhantomData<T>);

impl<T> Copy for Optional<T> {}

impl<T> Clone for Optional<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'de, T: DeserializeFields<'de>> TagReader<'de> for Optional<T> {
    type Value = T;

    fn opens(self, number: u64) -> bool {
        number == self.0
    }

    #[inline]
    fn content<D: Deserializer<'de>>(self, _: u64, item: D) -> Result<T, D::Error> {
        Untagged(self.1).deserialize(item)
    }

    #[inline]
    fn whole<D: Deserializer<'de>>(self, ahead: Ahead, item: D) -> Result<T, D::Error> {
        let seed = Untagged(self.1);
        if ahead.tag.is_none() || ahead.coerces || may_take_tag::<T>() {
            return seed.deserialize(item);
        }
        // It fails, naming the tag that would do.
        Tagged { numbers: &[self.0], seed }.deserialize(item).map(|tag| tag.1)
    }
}

#[cold]
fn may_take_tag<'de, T: DeserializeFields<'de>>() -> bool {
    match T::SHAPE {
        Shape::Plain => Probe::<Error>::ask(None, |probe| T::named(probe)),
        shape => matches!(shape, Shape::ChoiceByTag),
    }
}
