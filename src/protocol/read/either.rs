//! Reading an enum from another crate's buffer, which may hold its CBOR form or its named one.

use serde::de::{Deserialize, Deserializer};

use super::choice::Choice;
use super::forms::{named, reader};
use super::look::copy;
use super::record::{OwnTape, Store};
use super::source::{Source, refuse_name};
use crate::__protocol::tables::Unknown;
use crate::requests::Label;
use crate::requests::protocol::Place;
use crate::requests::replay::tape::Item;

/// Reads the named form if the item can be that, and else the CBOR form. All that is inside is then CBOR too.
pub fn in_either_form<'de, T: Choice<'de>, D: Deserializer<'de>>(item: D) -> Result<T, D::Error> {
    let tape = OwnTape::deserialize(item)?;
    let copy = tape.first(Source::Text.manner());
    if let Some(name) = name_in(copy)
        && ((T::TABLE.find)(Label::Name(name)).is_some()
            || T::TABLE.unknown != Unknown::Variant(None))
    {
        return named(Source::Text, copy.played());
    }
    (const { reader() })(Source::Buffer, tape.first(Source::Buffer.manner()).played())
}

/// Reads the CBOR form, unless the item may be the named form from a text format.
pub fn unless_named<'de, T: Choice<'de>, D: Deserializer<'de>>(item: D) -> Result<T, D::Error> {
    let mut tape = OwnTape::default();
    let copy = copy(item, Source::Buffer, T::PLACE, &mut tape)?;
    name_in(copy).map_or(Ok(()), |name| refuse_name(T::TABLE, name))?;
    (const { reader() })(Source::Buffer, copy.played())
}

/// What would name the variant, if the item were in the named form.
fn name_in<'t>(item: Item<'t, '_>) -> Option<&'t str> {
    if let Label::Text(name) = item.locate(Place::Key)?.1.label()? { Some(name) } else { None }
}
