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
/// type of each field: whether it is a variant, whether it has no names, whether CBOR has it in an array, and
/// whether the macro has seen that no key is repeated.
pub struct Writer<
    S: Serializer,
    const IS_VARIANT: bool,
    const IS_TUPLE: bool,
    const IS_ARRAY: bool,
    const IS_DISTINCT: bool,
> {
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

impl<
    S: Serializer,
    const IS_VARIANT: bool,
    const IS_TUPLE: bool,
    const IS_ARRAY: bool,
    const IS_DISTINCT: bool,
> Writer<S, IS_VARIANT, IS_TUPLE, IS_ARRAY, IS_DISTINCT>
{
    #[inline(always)]
    fn is_direct() -> bool {
        IS_DISTINCT && takes_parts::<S>()
    }

    #[inline(always)]
    fn may_be_named() -> bool {
        !is_our_error::<S::Error>()
    }

    #[inline(always)]
    fn parts(&mut self) -> Option<&mut S::SerializeStructVariant> {
        if Self::is_direct() { self.parts.as_mut() } else { None }
    }

    #[inline(always)]
    fn out(&mut self) -> Option<&mut Out<S>> {
        if Self::is_direct() { None } else { self.out.as_mut() }
    }

    /// `labels` counts a variant's key or deciding entry, which only CBOR has among the fields.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub(super) fn open(
        to: S,
        way: Way,
        layout: &Layout,
        labels: usize,
        length: usize,
    ) -> Result<Self, S::Error> {
        let Layout { name, index, variant, .. } = *layout;
        let whole = labels + length;
        if Self::is_direct() {
            let container = if IS_ARRAY { Container::Array } else { Container::Map };
            let parts = to.serialize_struct_variant(PARTS, container as u32, layout.step, whole)?;
            return Ok(Self { parts: Some(parts), out: None, way, skipped: None });
        }
        let out = match (Self::may_be_named() && way.is_named(), IS_VARIANT, IS_TUPLE) {
            (false, ..) if IS_ARRAY => Out::Array(to.serialize_seq(Some(whole))?),
            (false, ..) => Out::Map(to.serialize_map(Some(whole))?),
            (_, false, false) => Out::Struct(to.serialize_struct(name, length)?),
            (_, false, true) => Out::Tuple(to.serialize_tuple_struct(name, length)?),
            (_, true, false) => {
                Out::StructVariant(to.serialize_struct_variant(name, index, variant, length)?)
            }
            (_, true, true) => {
                Out::TupleVariant(to.serialize_tuple_variant(name, index, variant, length)?)
            }
        };
        Ok(Self { parts: None, out: Some(out), way, skipped: None })
    }

    /// Whether the fields are to come in the order of their keys, and not as they are declared.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn sorts(&mut self) -> Result<bool, S::Error> {
        Ok(self.ask(protocol::NEXT_IS_TOLD_IF_SORTED)?
            || Self::may_be_named() && self.way == Way::Portable)
    }

    /// Whether that order has shorter keys first.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn sorts_by_length(&mut self) -> Result<bool, S::Error> {
        self.ask(protocol::NEXT_IS_TOLD_IF_BY_LENGTH)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn ask(&mut self, question: &'static str) -> Result<bool, S::Error> {
        let told = Told(Cell::new(false));
        if let Some(parts) = self.parts() {
            parts.skip_field(question)?;
            parts.serialize_field("", &told)?;
        }
        Ok(told.0.get())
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
        self.prepare(key, name)?;
        if const { exists::<S::SerializeStructVariant>() }
            && let Some(parts) = self.parts()
        {
            return parts.serialize_field(step, value);
        }
        let named = NamedValue(value, self.way);
        let Some(out) = self.out() else { return Err(misused()) };
        match out {
            Out::Array(array) if const { IS_ARRAY && exists::<S::SerializeSeq>() } => {
                array.serialize_element(value)
            }
            Out::Map(map) if const { !IS_ARRAY && exists::<S::SerializeMap>() } => {
                map.serialize_entry(&key.map_or(Label::Text(name), Label::Integer), value)
            }
            Out::Struct(fields)
                if const { !IS_VARIANT && !IS_TUPLE && exists::<S::SerializeStruct>() }
                    && Self::may_be_named() =>
            {
                fields.serialize_field(name, &named)
            }
            Out::StructVariant(fields)
                if const { IS_VARIANT && !IS_TUPLE && exists::<S::SerializeStructVariant>() }
                    && Self::may_be_named() =>
            {
                fields.serialize_field(name, &named)
            }
            Out::Tuple(fields)
                if const { !IS_VARIANT && IS_TUPLE && exists::<S::SerializeTupleStruct>() }
                    && Self::may_be_named() =>
            {
                fields.serialize_field(&named)
            }
            Out::TupleVariant(fields)
                if const { IS_VARIANT && IS_TUPLE && exists::<S::SerializeTupleVariant>() }
                    && Self::may_be_named() =>
            {
                fields.serialize_field(&named)
            }
            _ => Err(misused()),
        }
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn prepare(&mut self, key: Option<i64>, name: &'static str) -> Result<(), S::Error> {
        match (self.skipped, key, self.parts()) {
            (Some(skipped), ..) if IS_ARRAY => Err(shifted(skipped, name)),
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
        match self.out() {
            Some(Out::Struct(fields)) if Self::may_be_named() => return fields.skip_field(name),
            Some(Out::StructVariant(fields)) if Self::may_be_named() => {
                return fields.skip_field(name);
            }
            _ if IS_ARRAY => self.skipped = self.skipped.or(Some(name)),
            _ => {}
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
            _ if Self::may_be_named() && self.way.is_named() => Ok(()),
            Some(Label::Integer(key)) => self.field(Some(key), "", "", &label),
            Some(Label::Text(name)) => self.field(None, name, name, &label),
            _ => self.field(None, "", "", &label),
        }
    }

    /// Closes it.
    #[cfg_attr(for_speed, inline(always))]
    pub fn end(self) -> Result<S::Ok, S::Error> {
        if Self::is_direct() {
            return if let Some(parts) = self.parts { parts.end() } else { Err(misused()) };
        }
        let Some(out) = self.out else { return Err(misused()) };
        match out {
            Out::Map(map) => map.end(),
            Out::Array(array) => array.end(),
            _ if !Self::may_be_named() => Err(misused()),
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
struct Told(Cell<bool>);

impl Serialize for Told {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.set(true);
        to.serialize_struct_variant(PARTS, Container::None as u32, "", 0)?.end()
    }
}
