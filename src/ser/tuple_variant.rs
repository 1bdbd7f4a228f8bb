//! The state of a tuple variant while its content is serialized.

use serde::ser::{Serialize, SerializeTupleVariant};

use super::answers::Items;
use super::compound::{Array, Variant};
use crate::error::{Error, Result};
use crate::wire::rules::head::ARRAY;
use crate::wire::write::output::Output;

pub enum TupleVariant<'a, O> {
    Array(Variant<Array<'a, O>>),
    /// ciborium's form of a tag.
    Tag(Items<'a, O>),
}

impl<O: Output> SerializeTupleVariant for TupleVariant<'_, O> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Array(Variant { variant, content }) => {
                content.element(value).map_err(|error| error.in_field(variant))
            }
            Self::Tag(items) => items.item(value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<()> {
        match self {
            Self::Array(Variant { variant, content: Array { encoder, open } }) => {
                encoder.close(ARRAY, open).map_err(|error| error.in_field(variant))?;
                encoder.leave();
                Ok(())
            }
            Self::Tag(items) => items.finish(),
        }
    }
}
