//! What protocol types ask of our decoder and our encoder, beyond serde's plain data model.
//!
//! To read, a type asks for the newtype [`PROTOCOL`]. The decoder and a [tape](super::replay::tape) answer
//! with `visit_some`, and the method that is then called is the request. So no other type compiles the
//! answers, and a protocol type compiles only those that it asks for.
//!
//! | Request | Method | Answer |
//! |---|---|---|
//! | [`look`] | `deserialize_tuple_struct` | a sequence: [`Ahead`](super::Ahead), the label at a [`Place`] if there is one, and the item |
//! | [`open_tag`] | `deserialize_option` | `visit_some`, with the content of the tag |
//! | [`label`] | `deserialize_identifier` | a scalar; bytes that the options take for a name, inside `visit_some` |
//! | [`key`] | `deserialize_ignored_any` | the same, or `visit_none` for an item that is passed over |
//! | [`entry`] | `deserialize_any` | a map of one entry as an enum; any other item as a label |
//! | [`refuse`] | `deserialize_unit` | the error for an item of the wrong type |
//!
//! To write, a type that has the encoder itself opens a struct variant of the name [`PARTS`]. Its index is
//! a [`Container`], and its name goes into an error's path. The fields are written as they come, with no
//! sorting. `skip_field` announces that the next one is not a field, but one of the `NEXT_IS` constants.

use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::{FIELDS, Label};
use crate::error::Error;
use crate::wire::rules::head::Head;

pub const PROTOCOL: &str = "$cbor::Protocol";
/// The unit struct that is [`key`] behind a wrapper. serde_ignored and serde_path_to_error note a key on its
/// way to the visitor, and would miss it inside `visit_some`.
pub const WRAPPED_KEY: &str = "$cbor::Key";
pub const PARTS: &str = "$cbor::Parts";

/// The message for an enum's map of another length.
pub const ONE_ENTRY: &str = "the map of an enum must have one entry";

/// What the fields of [`PARTS`] go in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    /// Nothing. There is at most one field.
    None,
    Array,
    /// A map, whose keys are the fields' names.
    Map,
}

/// The next value is an integer, which takes the place of the next field's name.
pub const NEXT_IS_KEY: &str = "key";
/// The next value writes nothing, and is serialized only if the options sort maps.
pub const NEXT_IS_TOLD_IF_SORTED: &str = "sorted";
/// The same, if they put shorter keys first.
pub const NEXT_IS_TOLD_IF_BY_LENGTH: &str = "by length";

/// Where the label of a variant is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Nowhere: the type or the tag of the item decides.
    Head,
    /// It is the item, or the key of a map of one entry.
    Key,
    /// It is the first element of an array.
    First,
    /// It is the value under this key, which is in the form that `Label::parse` reads.
    Field(&'static str),
}

impl Place {
    /// The place that [`look`] has passed as the name and the length of a tuple struct.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub(crate) fn asked(name: &'static str, length: usize) -> Self {
        match length {
            0 => Self::Head,
            1 => Self::Key,
            2 => Self::First,
            _ => Self::Field(name),
        }
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn to_ask(self) -> (&'static str, usize) {
        match self {
            Self::Head => ("", 0),
            Self::Key => ("", 1),
            Self::First => ("", 2),
            Self::Field(name) => (name, 3),
        }
    }
}

macro_rules! requests {
    ($($name:ident($($argument:ident: $type:ty)?) |$answers:ident, $visitor:ident| $call:expr;)*) => {$(
        #[cfg_attr(any(for_speed, for_size), inline(always))]
        pub fn $name<'de, D: Deserializer<'de>, V: Visitor<'de>>(
            deserializer: D,
            $($argument: $type,)?
            visitor: V,
        ) -> Result<V::Value, D::Error> {
            struct Ask<V>(V, $($type)?);

            impl<'de, V: Visitor<'de>> Visitor<'de> for Ask<V> {
                type Value = V::Value;

                fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    self.0.expecting(f)
                }

                #[cfg_attr(any(for_speed, for_size), inline(always))]
                fn visit_some<D: Deserializer<'de>>(self, $answers: D) -> Result<V::Value, D::Error> {
                    let Self($visitor, $($argument)?) = self;
                    $call
                }
            }

            deserializer.deserialize_newtype_struct(PROTOCOL, Ask(visitor, $($argument)?))
        }
    )*};
}

requests! {
    look(place: Place) |answers, visitor| {
        let (name, length) = place.to_ask();
        answers.deserialize_tuple_struct(name, length, visitor)
    };
    open_tag() |answers, visitor| answers.deserialize_option(visitor);
    label() |answers, visitor| answers.deserialize_identifier(visitor);
    key() |answers, visitor| answers.deserialize_ignored_any(visitor);
    entry() |answers, visitor| answers.deserialize_any(visitor);
    refuse() |answers, visitor| answers.deserialize_unit(visitor);
}

/// The seed of a key, by which a struct asks the decoder's own map whether this key is next. If it is
/// not, or has an unusual form, nothing is read.
pub struct Expect(pub Label<'static>);

impl<'de> DeserializeSeed<'de> for Expect {
    type Value = bool;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, map: D) -> Result<bool, D::Error> {
        match self.0 {
            Label::Text(name) => map.deserialize_unit_struct(name, self),
            // A length may have only 32 bits.
            Label::Integer(key) if i32::try_from(key).is_ok() => {
                map.deserialize_tuple(key as u32 as usize, self)
            }
            _ => Ok(false),
        }
    }
}

impl Visitor<'_> for Expect {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("whether a key is next")
    }

    #[inline]
    fn visit_bool<E>(self, is_next: bool) -> Result<bool, E> {
        Ok(is_next)
    }
}

/// Puts names in the path of an error in `item`, as the newtype called `hint` asks.
///
/// After [`FIELDS`], the hint has a line such as `[1]issuer` for each key or position, and before those
/// perhaps `.Variant`. An enum that is an array has such a section for each variant, after a tab and a
/// line with its label.
#[cold]
pub fn name_path(error: Error, hint: &str, item: &[u8]) -> Error {
    let mut table = hint.strip_prefix(FIELDS).unwrap_or_default();
    if table.starts_with('\t') {
        let first = Head::parse(item).ok().and_then(|(_, elements)| Label::at(elements));
        let mut sections = table.split('\t').filter_map(|section| section.split_once('\n'));
        table = sections.find(|(label, _)| Label::parse(label) == first).unwrap_or_default().1;
    }
    match table.strip_prefix('.').and_then(|table| table.split_once('\n')) {
        Some((variant, fields)) => error.named_by(fields).in_field(variant),
        None => error.named_by(table),
    }
}
