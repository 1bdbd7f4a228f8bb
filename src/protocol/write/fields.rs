//! Writing the fields of a struct or of a variant.

use core::cell::Cell;

use serde::ser::{
    Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant,
    SerializeTupleStruct, SerializeTupleVariant, Serializer,
};

use super::way::{NamedValue, Way};
use crate::__protocol::tables::Layout;
use crate::error::{ErrorKind, Fault};
use crate::requests::protocol::{self, Container, PARTS};
use crate::requests::{Label, is_our_error};
use crate::ser::parts::takes_parts;

enum Out<S: Serializer> {
    Map(S::SerializeMap),
    Array(S::SerializeSeq),
    Struct(S::SerializeStruct),
    StructVariant(S::SerializeStructVariant),
    Tuple(S::SerializeTupleStruct),
    TupleVariant(S::SerializeTupleVariant),
}

/// An open struct or variant. The constants keep the ways that it cannot take from being compiled for the
/// type of each field: whether it is a variant, whether it has no names, and whether CBOR has it in an array.
pub struct Writer<S: Serializer, const VARIANT: bool, const TUPLE: bool, const ARRAY: bool> {
    /// With our encoder itself, whose keys must come in the right order. It is apart from the other ways, so
    /// that it can stay in registers.
    parts: Option<S::SerializeStructVariant>,
    out: Option<Out<S>>,
    way: Way,
    /// The first field that has been left out of an array.
    skipped: Option<&'static str>,
}

/// Whether `T` has values. A serializer that takes no struct has a type for it that has none.
const fn exists<T>() -> bool {
    size_of::<Option<T>>() > 0
}

impl<S: Serializer, const VARIANT: bool, const TUPLE: bool, const ARRAY: bool>
    Writer<S, VARIANT, TUPLE, ARRAY>
{
    /// Whether `S` can open it at all. If not, nothing is compiled for its fields.
    const IS_POSSIBLE: bool = exists::<S::SerializeMap>()
        || exists::<S::SerializeStruct>()
        || exists::<S::SerializeStructVariant>()
        || ARRAY && exists::<Out<S>>();

    /// Opens the CBOR form, with `step` in an error's path. `is_distinct` if no key is repeated.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub(super) fn cbor(
        to: S,
        way: Way,
        step: &'static str,
        length: usize,
        is_distinct: bool,
    ) -> Result<Self, S::Error> {
        if is_distinct && takes_parts::<S>() {
            let container = if ARRAY { Container::Array } else { Container::Map };
            let parts = to.serialize_struct_variant(PARTS, container as u32, step, length)?;
            return Ok(Self { parts: Some(parts), out: None, way, skipped: None });
        }
        let length = Some(length);
        let out = if ARRAY {
            Out::Array(to.serialize_seq(length)?)
        } else {
            Out::Map(to.serialize_map(length)?)
        };
        Ok(Self { parts: None, out: Some(out), way, skipped: None })
    }

    /// Opens the named form.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub(super) fn named(to: S, way: Way, layout: &Layout, length: usize) -> Result<Self, S::Error> {
        let Layout { name, index, variant, .. } = *layout;
        let out = match (VARIANT, TUPLE) {
            (false, false) => Out::Struct(to.serialize_struct(name, length)?),
            (false, true) => Out::Tuple(to.serialize_tuple_struct(name, length)?),
            (true, false) => {
                Out::StructVariant(to.serialize_struct_variant(name, index, variant, length)?)
            }
            (true, true) => {
                Out::TupleVariant(to.serialize_tuple_variant(name, index, variant, length)?)
            }
        };
        Ok(Self { parts: None, out: Some(out), way, skipped: None })
    }

    #[inline(always)]
    fn parts(&mut self) -> Option<&mut S::SerializeStructVariant> {
        if takes_parts::<S>() { self.parts.as_mut() } else { None }
    }

    /// Whether the fields are to come in the order of their keys, and not as they are declared.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn sorts(&mut self) -> Result<bool, S::Error> {
        Ok(self.ask(protocol::NEXT_IS_TOLD_IF_SORTED)?
            || !is_our_error::<S::Error>() && self.way == Way::Portable)
    }

    /// Whether that order has shorter keys first.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn sorts_by_length(&mut self) -> Result<bool, S::Error> {
        self.ask(protocol::NEXT_IS_TOLD_IF_BY_LENGTH)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn ask(&mut self, question: &'static str) -> Result<bool, S::Error> {
        let answer = Answer(Cell::new(false));
        if let Some(parts) = self.parts() {
            parts.skip_field(question)?;
            parts.serialize_field("", &answer)?;
        }
        Ok(answer.0.get())
    }

    /// Writes a field that is called `name` in other formats, and `step` in an error's path. In a map it
    /// goes by its `key`, or else by its name.
    #[cfg_attr(for_speed, inline(always))]
    pub fn field<V: Serialize + ?Sized>(
        &mut self,
        key: Option<i64>,
        name: &'static str,
        step: &'static str,
        value: &V,
    ) -> Result<(), S::Error> {
        if const { !Self::IS_POSSIBLE } {
            return Err(misused());
        }
        self.prepare(key, name)?;
        if let Some(parts) = self.parts() {
            return parts.serialize_field(step, value);
        }
        let named = &NamedValue(value, self.way);
        match &mut self.out {
            Some(Out::Array(array)) if ARRAY => array.serialize_element(value),
            Some(Out::Map(map)) if const { !ARRAY } => {
                map.serialize_entry(&key.map_or(Label::Text(name), Label::Integer), value)
            }
            _ if is_our_error::<S::Error>() => Err(misused()),
            Some(Out::Struct(it)) if const { !VARIANT && !TUPLE } => {
                it.serialize_field(name, named)
            }
            Some(Out::StructVariant(it)) if const { VARIANT && !TUPLE } => {
                it.serialize_field(name, named)
            }
            Some(Out::Tuple(it)) if const { !VARIANT && TUPLE } => it.serialize_field(named),
            Some(Out::TupleVariant(it)) if const { VARIANT && TUPLE } => it.serialize_field(named),
            _ => Err(misused()),
        }
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn prepare(&mut self, key: Option<i64>, name: &'static str) -> Result<(), S::Error> {
        match (self.skipped, key, self.parts()) {
            (Some(skipped), ..) if ARRAY => Err(shifted(skipped, name)),
            (_, Some(key), Some(parts)) => {
                parts.skip_field(protocol::NEXT_IS_KEY)?;
                parts.serialize_field("", &key)
            }
            _ => Ok(()),
        }
    }

    /// Leaves out a field.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn skip(&mut self, name: &'static str) -> Result<(), S::Error> {
        let is_named = self.way.is_named::<S::Error>();
        match &mut self.out {
            Some(Out::Struct(fields)) if is_named => fields.skip_field(name)?,
            Some(Out::StructVariant(fields)) if is_named => fields.skip_field(name)?,
            _ => self.skipped = self.skipped.or(ARRAY.then_some(name)),
        }
        Ok(())
    }

    /// In CBOR, writes a variant's `label`: as the next element, or under the deciding `key`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn label(
        &mut self,
        key: Option<Label<'static>>,
        label: Label<'static>,
    ) -> Result<(), S::Error> {
        match key {
            _ if self.way.is_named::<S::Error>() => Ok(()),
            Some(Label::Integer(key)) => self.field(Some(key), "", "", &label),
            Some(Label::Text(name)) => self.field(None, name, name, &label),
            _ => self.field(None, "", "", &label),
        }
    }

    /// Closes it.
    #[cfg_attr(for_speed, inline(always))]
    pub fn end(self) -> Result<S::Ok, S::Error> {
        if let (true, Some(parts)) = (takes_parts::<S>(), self.parts) {
            return parts.end();
        }
        match self.out.ok_or_else(misused)? {
            Out::Map(map) => map.end(),
            Out::Array(array) => array.end(),
            _ if is_our_error::<S::Error>() => Err(misused()),
            Out::Struct(fields) => fields.end(),
            Out::StructVariant(fields) => fields.end(),
            Out::Tuple(fields) => fields.end(),
            Out::TupleVariant(fields) => fields.end(),
        }
    }
}

#[cold]
fn misused<E: serde::ser::Error>() -> E {
    Fault::ser(ErrorKind::Custom, "a protocol type has asked for a form that it does not have")
}

#[cold]
fn shifted<E: serde::ser::Error>(skipped: &str, name: &str) -> E {
    Fault::ser(
        ErrorKind::LengthMismatch,
        format_args!(
            "field `{skipped}` is skipped, and `{name}` would take its position; only trailing fields of an array may be left out"
        ),
    )
}

/// Notes that it is serialized, and writes nothing.
struct Answer(Cell<bool>);

impl Serialize for Answer {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.set(true);
        to.serialize_struct_variant(PARTS, Container::None as u32, "", 0)?.end()
    }
}
