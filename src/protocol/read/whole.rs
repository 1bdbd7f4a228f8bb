//! What structs and enums have in common: the choice of the form, and the tag around the item.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, SeqAccess, Visitor};

use super::choice::Choice;
use super::fields::{Fields, Visit};
use super::forms::{named, reader};
use super::look::{Chooser, look, pass_tag, refuse};
use super::probe::{NESTED, Probe, is_probe};
use super::source::Source;
use crate::__protocol::tables::{Form, Protocol, Style};
use crate::error::{ErrorKind, Fault};
use crate::requests::Ahead;
use crate::requests::replay::tape::Item;

/// The body of `Deserialize::deserialize`. The macro chooses `K`, so that no type compiles another's code.
#[cfg_attr(any(for_speed, for_size), inline(always))]
pub fn read<'de, T: Protocol, K: Kind<'de, T>, D: Deserializer<'de>>(
    item: D,
) -> Result<T, D::Error> {
    if const { T::TAG.is_some() || K::IS_PROBED } && is_probe::<D>() {
        return Err(if const { T::TAG.is_some() } { probed(item, None) } else { K::probe(item) });
    }
    let source = Source::of(&item, T::IS_PORTABLE)?;
    #[cfg(not(feature = "std"))]
    if source == Source::Binary && crate::foreign::erased_serde::is_erased::<D::Error>() {
        return item
            .deserialize_newtype_struct(crate::requests::DIRECT, UnlessOurs::<T, K>(PhantomData));
    }
    let cbor: fn(Source, D) -> _ =
        const { if T::TAG.is_some() { look::<Tagged<T, K>, D> } else { K::cbor } };
    if source.is_named() { K::named(source, item) } else { cbor(source, item) }
}

/// Tells a probe the keys that a type claims, or else that it may take anything.
#[cold]
fn probed<'de, D: Deserializer<'de>>(probe: D, names: Option<&'static [&'static str]>) -> D::Error {
    let _ = match names {
        Some(names) => probe.deserialize_struct("", names, IgnoredAny),
        None => probe.deserialize_ignored_any(IgnoredAny),
    };
    de::Error::custom("")
}

/// Passes a probe on to the flattened fields of `T`.
struct Flattened<T>(PhantomData<T>);

impl<'de, T: Fields<'de, 0>> Visitor<'de> for Flattened<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("probes")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut probes: A) -> Result<T, A::Error> {
        T::probe(&mut probes);
        Err(de::Error::custom(""))
    }
}

/// A struct or an enum, without its own tag.
pub trait Kind<'de, T> {
    /// Whether it has keys that a probe would not see.
    const IS_PROBED: bool;

    /// Reads the named form.
    fn named<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error>;
    /// Reads the CBOR form.
    fn cbor<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error>;
    /// Tells a probe what it takes.
    fn probe<D: Deserializer<'de>>(probe: D) -> D::Error;
    /// Whether its item can start with a tag.
    fn may_take_tag<E: de::Error>(source: Source) -> bool;
}

/// A struct.
pub enum Struct {}

impl<'de, T: Fields<'de, 0>> Kind<'de, T> for Struct {
    const IS_PROBED: bool = matches!(T::TABLE.style, Style::Map | Style::Flattened);

    #[inline]
    fn named<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error> {
        Visit(source, PhantomData).deserialize(item)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn cbor<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error> {
        Visit::read(source, item)
    }

    fn probe<D: Deserializer<'de>>(probe: D) -> D::Error {
        if const { matches!(T::TABLE.style, Style::Map) } {
            return probed(probe, Some(T::TABLE.cbor_names));
        }
        let _ = probe.deserialize_enum(NESTED, T::TABLE.cbor_names, Flattened::<T>(PhantomData));
        de::Error::custom("")
    }

    fn may_take_tag<E: de::Error>(source: Source) -> bool {
        let first = Item { tokens: &[], bytes: &[], manner: source.manner(), looks: 0 };
        (const { matches!(T::TABLE.style, Style::Newtype) })
            && Probe::<E>::run(first, 0, |probe| drop(T::from_item(probe))).tag
    }
}

/// An enum.
pub enum Enum {}

impl<'de, T: Choice<'de>> Kind<'de, T> for Enum {
    const IS_PROBED: bool = matches!(T::FORM, Form::Key) && !T::HAS_REST;

    #[inline]
    fn named<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error> {
        #[cfg(feature = "std")]
        if const { T::IS_PORTABLE && (T::TAG.is_none() || T::IS_TAG_OPTIONAL) }
            && crate::foreign::serde_value::is_error::<D::Error>()
        {
            return super::either::in_either_form(item);
        }
        named(source, item)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn cbor<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error> {
        // Any other enum refuses the named form by itself, or where it reads its label.
        #[cfg(feature = "std")]
        if const { matches!(T::FORM, Form::Types) || T::HAS_REST && !matches!(T::FORM, Form::Key) }
            && source.with::<D::Error>() == Source::Unsure
        {
            return super::either::unless_named(item);
        }
        (const { reader() })(source, item)
    }

    fn probe<D: Deserializer<'de>>(probe: D) -> D::Error {
        probed(probe, Some(T::TABLE.cbor_names))
    }

    fn may_take_tag<E: de::Error>(_: Source) -> bool {
        matches!(T::FORM, Form::Tags | Form::Types) || T::HAS_REST
    }
}

/// A `T` of the kind `K`, inside its tag.
struct Tagged<T, K>(PhantomData<(T, K)>);

impl<'de, T: Protocol, K: Kind<'de, T>> Chooser<'de> for Tagged<T, K> {
    type Value = T;

    #[inline(always)]
    fn opens(number: u64) -> bool {
        T::TAG == Some(number)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn content<D: Deserializer<'de>>(source: Source, _: u64, item: D) -> Result<T, D::Error> {
        K::cbor(source, item)
    }

    #[inline]
    fn whole<D: Deserializer<'de>>(
        source: Source,
        ahead: Ahead,
        _: Option<usize>,
        item: D,
    ) -> Result<T, D::Error> {
        if const { T::IS_TAG_OPTIONAL }
            && (ahead.tag.is_none() || ahead.coerces || K::may_take_tag::<D::Error>(source))
        {
            return K::cbor(source, item);
        }
        if ahead.is_skippable && ahead.tag.is_some() {
            return pass_tag::<Self, D>(source, item);
        }
        Err(wrong_tag(T::TAG.unwrap_or_default(), ahead.tag, item))
    }
}

#[cfg_attr(for_size, inline(always))]
fn wrong_tag<'de, D: Deserializer<'de>>(own: u64, found: Option<u64>, item: D) -> D::Error {
    let Some(found) = found else { return refuse(item, &format_args!("tag {own}"), true) };
    Fault::de(ErrorKind::TypeMismatch, format_args!("expected tag {own}, found tag {found}"))
}

/// Without `std`, only a request finds our decoder behind erased-serde. The types further in could not.
#[cfg(not(feature = "std"))]
struct UnlessOurs<T, K>(PhantomData<(T, K)>);

#[cfg(not(feature = "std"))]
impl<'de, T, K: Kind<'de, T>> Visitor<'de> for UnlessOurs<T, K> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a protocol type, which behind erased-serde needs the `std` feature")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<T, D::Error> {
        K::named(Source::Binary, other)
    }
}
