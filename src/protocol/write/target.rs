//! The form and the tag of a protocol type, and what goes around a variant's content.

use core::marker::PhantomData;

use serde::ser::{Serialize, SerializeStructVariant, Serializer};

use super::checked::{Check, Checked, Next};
use super::deciding::WithDecidingEntry;
use super::fields::Writer;
use super::flatten::FlatWriter;
use super::way::{NamedValue, Way};
use crate::__protocol::tables::{Form, Layout, Protocol, Variants};
use crate::error::{ErrorKind, Fault};
use crate::foreign::{Format, ciborium, ipld};
use crate::requests::protocol::{Container, PARTS};
use crate::requests::{Label, SIMPLE_MARK, TAG_MARK, marked};
use crate::ser::parts::takes_parts;
use crate::wire::rules::head::{NULL, SIMPLE};

/// A struct or an enum that is written.
pub trait Write: Protocol {
    /// Writes it without its own tag.
    fn write<S: Serializer>(&self, to: Target<Self, S>) -> Result<S::Ok, S::Error>;
}

/// The `serialize_with` function with the index `K`.
pub trait WriteWith<const K: usize> {
    /// Calls it with the fields that it is for.
    fn write<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error>;
}

/// What such a function writes.
pub struct With<'a, T: ?Sized, const K: usize>(pub &'a T);

impl<T: WriteWith<K> + ?Sized, const K: usize> Serialize for With<'_, T, K> {
    #[inline]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.write(to)
    }
}

/// The body of `Serialize::serialize`.
#[cfg_attr(any(for_speed, for_size), inline(always))]
pub fn write<T: Write + ?Sized, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    let way = Way::of(&to, T::IS_PORTABLE, T::IS_PLAIN)?;
    let whole = Again { value, way, is_content: false };
    if const { T::TAG.is_some() }
        && let (Some(number), Way::Ours | Way::Portable) = (T::TAG, way)
    {
        return InTag::<T, _>(number, &whole, way, PhantomData).serialize(to);
    }
    // Without `std`, only a request finds our encoder behind erased-serde.
    #[cfg(not(feature = "std"))]
    if way != Way::Ours
        && crate::foreign::erased_serde::is_erased::<S::Error>()
        && !to.is_human_readable()
    {
        return to.serialize_newtype_struct(crate::requests::FOREIGN, &whole);
    }
    whole.serialize(to)
}

/// The value once more, inside its own tag or as the content of its variant.
pub struct Again<'a, T: ?Sized> {
    value: &'a T,
    way: Way,
    is_content: bool,
}

impl<T: Write + ?Sized> Serialize for Again<'_, T> {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self { value, way, is_content } = *self;
        value.write(Target { to, way, is_content, of: PhantomData })
    }
}

/// A serializer for a `T`, whose form has been chosen.
pub struct Target<T: ?Sized, S> {
    to: S,
    way: Way,
    /// Whether what goes around the variant's content has been written.
    is_content: bool,
    of: PhantomData<T>,
}

impl<T: Write + ?Sized, S: Serializer> Target<T, S> {
    /// Whether it takes the named form.
    #[inline(always)]
    pub fn is_named(&self) -> bool {
        self.way.is_named::<S::Error>()
    }

    /// Starts on the fields of a struct or of a variant. `is_distinct` if no key is repeated.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn open<const VARIANT: bool, const TUPLE: bool, const ARRAY: bool>(
        self,
        layout: &Layout,
        length: usize,
        is_distinct: bool,
    ) -> Result<Writer<S, VARIANT, TUPLE, ARRAY>, S::Error> {
        if self.is_named() {
            return self
                .way
                .watch::<S::Error>()
                .check(Writer::named(self.to, self.way, layout, length));
        }
        // Whoever has written what is around the content has named the variant.
        let step = if self.is_content { "" } else { layout.step };
        Writer::cbor(self.to, self.way, step, length, is_distinct)
    }

    /// The same where some are flattened.
    #[inline]
    pub fn open_flat<'k>(
        self,
        reserved: &'k [(&'static str, bool)],
        own: &'k [Label<'static>],
    ) -> Result<FlatWriter<'k, S::SerializeMap>, S::Error> {
        Ok(FlatWriter { map: self.to.serialize_map(None)?, way: self.way, reserved, own })
    }

    /// Writes a unit struct.
    pub fn unit_struct(self, name: &'static str) -> Result<S::Ok, S::Error> {
        self.way.watch::<S::Error>().check(self.to.serialize_unit_struct(name))
    }

    /// Writes a newtype struct.
    #[inline]
    pub fn newtype_struct(
        self,
        name: &'static str,
        value: &(impl Serialize + ?Sized),
    ) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            self.way.watch::<S::Error>().check(self.to.serialize_newtype_struct(name, value))
        } else {
            value.serialize(self.to)
        }
    }
}

/// The macro chooses among these, so that no enum compiles another form's code. Each takes the named form
/// where that is wanted.
impl<T: Write + Variants, S: Serializer> Target<T, S> {
    /// Writes a variant that has no content.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn unit(self, layout: &Layout) -> Result<S::Ok, S::Error> {
        match (T::FORM, layout.label) {
            _ if self.is_named() => {
                let Layout { name, index, variant, .. } = *layout;
                self.way
                    .watch::<S::Error>()
                    .check(self.to.serialize_unit_variant(name, index, variant))
            }
            (Form::First, Some(label)) => {
                let mut array = self.open::<false, true, true>(layout, 1, true)?;
                array.label(None, label)?;
                array.end()
            }
            (Form::Field(key, ..), Some(label)) => {
                let mut map = self.open::<false, false, false>(layout, 1, true)?;
                map.label(Some(key), label)?;
                map.end()
            }
            (Form::Key, Some(label)) => label.serialize(self.to),
            // serde's `flatten` claims that, and would drop a plain null, which is read back as a map.
            (_, Some(Label::Type(_))) if self.way == Way::Ours && self.to.is_human_readable() => {
                marked::serialize(self.to, SIMPLE_MARK, (NULL - SIMPLE).into(), &())
            }
            (_, Some(Label::Type(_))) => self.to.serialize_none(),
            (_, Some(Label::Tag(number))) => {
                InTag::<T, [()]>(number, &[], self.way, PhantomData).serialize(self.to)
            }
            _ => [(); 0][..].serialize(self.to),
        }
    }

    /// Writes the variant with serde's `other`, which has not kept what it was read from.
    pub fn unknown(self, layout: &Layout) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            return self.unit(layout);
        }
        let message = "a variant with #[serde(other)] has lost the item that it was read from: \
                       #[cbor(other)] on a variant with one field keeps it";
        Err(Fault::ser(ErrorKind::Disallowed, message))
    }

    /// `value` as the content of its own variant, if that is not what is being written. The variant's fields
    /// are one item of their own `in_cbor`, or `elsewhere`.
    #[inline(always)]
    pub fn content<'a>(
        &self,
        value: &'a T,
        in_cbor: bool,
        elsewhere: bool,
    ) -> Option<Again<'a, T>> {
        let is_needed = !self.is_content && if self.is_named() { elsewhere } else { in_cbor };
        is_needed.then_some(Again { value, way: self.way, is_content: true })
    }

    /// Writes serde's newtype variant.
    pub fn named(self, layout: &Layout, value: &impl Serialize) -> Result<S::Ok, S::Error> {
        let Layout { name, index, variant, .. } = *layout;
        self.to.serialize_newtype_variant(name, index, variant, &NamedValue(value, self.way))
    }

    /// Writes `{5: value}`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn under_key(self, layout: &Layout, value: &impl Serialize) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            return self.named(layout, value);
        }
        let mut map = Writer::<S, false, false, false>::cbor(self.to, self.way, "", 1, true)?;
        match layout.label {
            Some(Label::Integer(key)) => map.field(Some(key), "", layout.step, value)?,
            _ => map.field(None, layout.variant, layout.variant, value)?,
        }
        map.end()
    }

    /// Writes `[5, value]`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn after_key(self, layout: &Layout, value: &impl Serialize) -> Result<S::Ok, S::Error> {
        let (Some(label), false) = (layout.label, self.is_named()) else {
            return self.named(layout, value);
        };
        let mut array = Writer::<S, false, true, true>::cbor(self.to, self.way, "", 2, true)?;
        array.label(None, label)?;
        array.field(None, "", layout.step, value)?;
        array.end()
    }

    /// Writes the struct or the map `value`, with the deciding entry.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn with_entry(self, layout: &Layout, value: &impl Serialize) -> Result<S::Ok, S::Error> {
        let (Form::Field(key, ..), Some(label), false) = (T::FORM, layout.label, self.is_named())
        else {
            return self.named(layout, value);
        };
        in_path(
            self.to,
            layout,
            &WithDecidingEntry { inner: value, entry: (key, label), way: self.way },
        )
    }

    /// Writes `N(value)`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn in_tag(self, layout: &Layout, value: &impl Serialize) -> Result<S::Ok, S::Error> {
        let (Some(Label::Tag(number)), false) = (layout.label, self.is_named()) else {
            return self.named(layout, value);
        };
        in_path(self.to, layout, &InTag::<T, _>(number, value, self.way, PhantomData))
    }

    /// Writes `value` as the enum's whole item, which must not be read as another variant.
    #[inline]
    pub fn checked(self, layout: &Layout, value: &impl Serialize) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            return self.named(layout, value);
        }
        let own = layout.label.and_then(T::TABLE.find);
        let check =
            Check { table: T::TABLE, place: T::PLACE, own, way: self.way, next: Next::Data };
        in_path(self.to, layout, &Checked(value, check))
    }
}

/// Writes `item`, with the variant's name in an error's path if the serializer is our encoder.
#[cfg_attr(any(for_speed, for_size), inline(always))]
fn in_path<S: Serializer>(
    to: S,
    layout: &Layout,
    item: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    if !takes_parts::<S>() {
        return item.serialize(to);
    }
    let mut parts = to.serialize_struct_variant(PARTS, Container::None as u32, layout.step, 1)?;
    parts.serialize_field("", item)?;
    parts.end()
}

/// A tag of the protocol type `T`, and its content.
struct InTag<'a, T: ?Sized, V: ?Sized>(u64, &'a V, Way, PhantomData<T>);

impl<T: Protocol + ?Sized, V: Serialize + ?Sized> Serialize for InTag<'_, T, V> {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(number, content, way, _) = *self;
        if const { T::IS_PORTABLE } && way == Way::Portable {
            return match Format::of_serializer(&to)? {
                Format::Ciborium => ciborium::serialize_tag(to, number, content),
                _ => ipld::serialize_tag(to, number, content),
            };
        }
        marked::serialize(to, TAG_MARK, number, content)
    }
}
