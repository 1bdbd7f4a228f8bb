//! The form and the tag of a protocol type, and what goes around a variant's content.

use core::marker::PhantomData;

use serde::ser::{Serialize, SerializeStructVariant, Serializer};

use super::checked::{Check, Checked};
use super::deciding::WithDecidingEntry;
use super::fields::Writer;
use super::flatten::FlatWriter;
use super::way::{NamedValue, Way};
use crate::__protocol::tables::{Form, Layout, Protocol, Variants};
use crate::error::{ErrorKind, Fault};
use crate::foreign::{Format, ciborium, ipld};
use crate::requests::protocol::{Container, PARTS};
use crate::requests::{Label, TAG_MARK, is_our_error, marked};
use crate::ser::parts::takes_parts;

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

/// The same for a type that has a tag.
#[cfg_attr(any(for_speed, for_size), inline(always))]
pub fn write_tagged<T: Write + ?Sized, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    match (T::TAG, Way::of(&to, T::IS_PORTABLE, false)?) {
        (Some(number), way @ (Way::Ours | Way::Portable)) => Target::<T, S>::new(to, way, false)
            .tag(number, &Again { value, way, is_content: false }),
        _ => write(value, to),
    }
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
        self.value.write(Target::new(to, self.way, self.is_content))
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
    #[inline(always)]
    fn new(to: S, way: Way, is_content: bool) -> Self {
        Self { to, way, is_content, of: PhantomData }
    }

    /// Whether it takes the named form.
    #[inline(always)]
    pub fn is_named(&self) -> bool {
        !is_our_error::<S::Error>() && self.way.is_named()
    }

    /// Starts on the fields of a struct or of a variant.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn open<
        const IS_VARIANT: bool,
        const IS_TUPLE: bool,
        const IS_ARRAY: bool,
        const IS_DISTINCT: bool,
    >(
        self,
        layout: &Layout,
        length: usize,
    ) -> Result<Writer<S, IS_VARIANT, IS_TUPLE, IS_ARRAY, IS_DISTINCT>, S::Error> {
        // Whoever has written what is around the content has named the variant, and written its label.
        let has_label = !self.is_content && matches!(T::FORM, Some(Form::First | Form::Field(..)));
        let layout = Layout { step: if self.is_content { "" } else { layout.step }, ..*layout };
        Writer::open(self.to, self.way, &layout, has_label.into(), length)
    }

    /// The same where some are flattened. `reserved` has the names that errors give to keyed fields, and
    /// `own` the keys of all that is not flattened.
    #[inline]
    pub fn open_flat(
        self,
        reserved: &'static [&'static str],
        own: &'static [Label<'static>],
    ) -> Result<FlatWriter<S::SerializeMap>, S::Error> {
        Ok(FlatWriter::new(self.to.serialize_map(None)?, self.way, reserved, own))
    }

    /// Writes a unit struct.
    pub fn unit_struct(self, name: &'static str) -> Result<S::Ok, S::Error> {
        self.to.serialize_unit_struct(name)
    }

    /// Writes a newtype struct.
    #[inline]
    pub fn newtype_struct<V: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            self.to.serialize_newtype_struct(name, value)
        } else {
            value.serialize(self.to)
        }
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn tag<V: Serialize + ?Sized>(self, number: u64, content: &V) -> Result<S::Ok, S::Error> {
        if const { T::IS_PORTABLE } && self.way == Way::Portable {
            return portable_tag(self.to, number, content);
        }
        marked::serialize(self.to, TAG_MARK, number, content)
    }
}

fn portable_tag<S: Serializer, V: Serialize + ?Sized>(
    to: S,
    number: u64,
    content: &V,
) -> Result<S::Ok, S::Error> {
    if Format::of_serializer(&to)? == Format::Ciborium {
        return ciborium::serialize_tag(to, number, content);
    }
    ipld::serialize_tag(to, number, content)
}

/// The macro chooses among these, so that no enum compiles another form's code. Each takes the named form
/// where that is wanted.
impl<T: Write + Variants, S: Serializer> Target<T, S> {
    /// Writes a variant that has no content.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn unit(self, layout: &Layout) -> Result<S::Ok, S::Error> {
        let label = layout.label();
        match (T::FORM, label) {
            _ if self.is_named() => {
                self.to.serialize_unit_variant(layout.name, layout.index, layout.variant)
            }
            (Some(Form::First), _) => {
                let mut array = self.open::<false, true, true, true>(layout, 0)?;
                array.label(None, label)?;
                array.end()
            }
            (Some(Form::Field(key, _)), _) => {
                let mut map = self.open::<false, false, false, true>(layout, 0)?;
                map.label(Some(key), label)?;
                map.end()
            }
            (Some(Form::Key), _) => label.serialize(self.to),
            // `Ipld` has no unit.
            (_, Label::Type(_)) if self.way == Way::Portable => self.to.serialize_none(),
            (_, Label::Type(_)) => self.to.serialize_unit(),
            (_, Label::Tag(number)) => self.tag(number, &[(); 0][..]),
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
    pub fn named<V: Serialize + ?Sized>(
        self,
        layout: &Layout,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        self.to.serialize_newtype_variant(
            layout.name,
            layout.index,
            layout.variant,
            &NamedValue(value, self.way),
        )
    }

    /// Writes `{5: value}`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn under_key<V: Serialize + ?Sized>(
        self,
        layout: &Layout,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            return self.named(layout, value);
        }
        let mut map = Writer::<S, false, false, false, true>::open(
            self.to,
            self.way,
            &Layout { step: "", ..*layout },
            0,
            1,
        )?;
        match layout.label() {
            Label::Integer(key) => map.field(Some(key), "", layout.step, value)?,
            _ => map.field(None, layout.variant, layout.variant, value)?,
        }
        map.end()
    }

    /// Writes `[5, value]`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn after_key<V: Serialize + ?Sized>(
        self,
        layout: &Layout,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            return self.named(layout, value);
        }
        let mut array = Writer::<S, false, true, true, true>::open(
            self.to,
            self.way,
            &Layout { step: "", ..*layout },
            1,
            1,
        )?;
        array.label(None, layout.label())?;
        array.field(None, "", layout.step, value)?;
        array.end()
    }

    /// Writes the struct or the map `value`, with the deciding entry.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn with_entry<V: Serialize + ?Sized>(
        self,
        layout: &Layout,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        let (Some(Form::Field(key, _)), false) = (T::FORM, self.is_named()) else {
            return self.named(layout, value);
        };
        let item = WithDecidingEntry { inner: value, entry: (key, layout.label()), way: self.way };
        self.in_path(layout, &item)
    }

    /// Writes `N(value)`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn in_tag<V: Serialize + ?Sized>(
        self,
        layout: &Layout,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        let (Label::Tag(number), false) = (layout.label(), self.is_named()) else {
            return self.named(layout, value);
        };
        let item = InTag::<T, V>(number, value, self.way, PhantomData);
        self.in_path(layout, &item)
    }

    /// Writes `value` as the enum's whole item, which must not be read as another variant.
    #[inline]
    pub fn checked<V: Serialize + ?Sized>(
        self,
        layout: &Layout,
        value: &V,
    ) -> Result<S::Ok, S::Error> {
        if self.is_named() {
            return self.named(layout, value);
        }
        let own = layout.label.and_then(T::TABLE.find);
        let check = Check { table: T::TABLE, place: T::PLACE, own, way: self.way };
        self.in_path(layout, &Checked(value, check))
    }

    /// Writes `item`, with the variant's name in an error's path if the serializer is our encoder.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn in_path<V: Serialize>(self, layout: &Layout, item: &V) -> Result<S::Ok, S::Error> {
        if !takes_parts::<S>() {
            return item.serialize(self.to);
        }
        let mut parts =
            self.to.serialize_struct_variant(PARTS, Container::None as u32, layout.step, 1)?;
        parts.serialize_field("", item)?;
        parts.end()
    }
}

struct InTag<'a, T: ?Sized, V: ?Sized>(u64, &'a V, Way, PhantomData<T>);

impl<T: Write + ?Sized, V: Serialize + ?Sized> Serialize for InTag<'_, T, V> {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        Target::<T, S>::new(to, self.2, false).tag(self.0, self.1)
    }
}
