//! Writing a variant whose content is the enum's whole item. That content is watched as it goes by, since
//! it must not be read back as another variant.

use core::fmt::Display;

use serde::ser::{
    self, Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeTuple,
    SerializeTupleStruct, SerializeTupleVariant, Serializer,
};

use super::labels::{dcbor_label_of, label_of};
use super::way::Way;
use crate::__protocol::tables::Table;
use crate::de::protocol::with_label;
use crate::error::{ErrorKind, Fault};
use crate::foreign::{ciborium, cid, serde_json};
use crate::requests::capture::capture;
use crate::requests::protocol::Place;
use crate::requests::{self, Atom, Label, Type};
use crate::wire::rules::{dag, float};

/// The enum's table and place, and the variant that the item must lead to. That is none for the variant
/// which takes the rest.
#[derive(Clone, Copy)]
pub struct Check {
    pub table: &'static Table,
    pub place: Place,
    pub own: Option<usize>,
    pub way: Way,
}

impl Check {
    fn claimant(self, label: Label<'_>) -> Option<usize> {
        (self.table.find)(label.without_bignum())
    }

    #[inline]
    fn verify<E: ser::Error>(self, claimant: Option<usize>) -> Result<(), E> {
        let message = match claimant {
            _ if claimant == self.own => return Ok(()),
            Some(_) => "this content would be read as another variant: put it in that one",
            None => {
                "this content does not have its variant's type: change the content, or the `type`"
            }
        };
        Err(Fault::ser(ErrorKind::Disallowed, message))
    }

    /// Who claims an item of this type, which may itself be a label.
    #[inline]
    fn of(self, kind: Type, label: Option<Label<'_>>) -> Option<usize> {
        match self.place {
            Place::Head => self.claimant(Label::Type(kind)),
            Place::Key => self.claimant(label?),
            _ => None,
        }
    }

    #[inline]
    fn item<E: ser::Error>(self, kind: Type, label: Option<Label<'_>>) -> Result<(), E> {
        self.verify(self.of(kind, label))
    }

    fn of_tag(self, number: u64) -> Option<usize> {
        self.claimant(Label::Tag(number)).filter(|_| self.place == Place::Head)
    }

    /// Checks the label that `value` is, if it is one.
    fn label<V: Serialize + ?Sized, E: ser::Error>(self, value: &V) -> Result<(), E> {
        self.verify(label_of(value, |label| label.is_key().then(|| self.claimant(label))).flatten())
    }

    /// `value` as it is written where a label may be. Only the encoder knows if dCBOR makes it one.
    fn guarded<V: Serialize + ?Sized>(self, value: &V, is_label: bool) -> Guarded<'_, V> {
        let matters = |label: Label<'_>| {
            (self.is_deciding(label) || self.claimant(label).is_some()).then_some(())
        };
        let may_change = cfg!(feature = "dcbor") && is_label && self.way == Way::Ours;
        Guarded(value, may_change && dcbor_label_of(value, matters).is_some())
    }

    fn is_deciding(self, key: Label<'_>) -> bool {
        matches!(self.place, Place::Field(name) if Label::parse(name) == Some(key))
    }
}

/// A value, and whether it is an error under dCBOR.
struct Guarded<'a, V: ?Sized>(&'a V, bool);

impl<V: Serialize + ?Sized> Serialize for Guarded<'_, V> {
    #[inline]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if cfg!(feature = "dcbor") && self.1 {
            return to.serialize_newtype_struct(requests::UNLESS_DCBOR, self.0);
        }
        self.0.serialize(to)
    }
}

/// Wraps the content, and then its serializer.
pub struct Checked<I>(pub I, pub Check);

impl<V: Serialize + ?Sized> Serialize for Checked<&V> {
    #[inline]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        // Content such as `Embedded<Box<Self>>` leads the compiler back here with the serializer wrapped
        // once more, and so without end. It follows both arms of an `if`, but only the chosen function.
        let write: fn(&Self, S) -> _ =
            const { if size_of::<S>() <= MOST_WRAPPED { Self::watch } else { Self::give_up } };
        write(self, to)
    }
}

/// The size of a serializer that about four enums have wrapped.
const MOST_WRAPPED: usize = 4 * size_of::<Check>() + 32;

impl<V: Serialize + ?Sized> Checked<&V> {
    #[inline]
    fn watch<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Checked(to, self.1))
    }

    fn give_up<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        let message = "too many enums share one item, or the serializer is too large to be wrapped";
        Err(Fault::ser(ErrorKind::DepthLimit, message))
    }
}

impl<S: Serializer> Checked<S> {
    /// dCBOR writes a whole float as an integer, and only the encoder knows its options.
    fn float<F: Serialize>(self, value: F, bits: u64) -> Result<S::Ok, S::Error> {
        self.1.item(Type::Float, None)?;
        let whole =
            float::to_whole(bits).filter(|_| cfg!(feature = "dcbor") && self.1.way == Way::Ours);
        match whole.map(|int| self.1.of(Type::Integer, int.to::<i64>().map(Label::Integer))) {
            Some(claimant) if claimant != self.1.own => {
                self.0.serialize_newtype_struct(requests::UNLESS_DCBOR, &value)
            }
            _ => value.serialize(self.0),
        }
    }

    /// A `Cid` is a link under DAG-CBOR, and bytes under other options.
    fn cid<V: Serialize + ?Sized>(self, value: &V) -> Result<S::Ok, S::Error> {
        let (check, as_link) = (self.1, self.1.of_tag(dag::LINK));
        let name = match (as_link == check.own, check.of(Type::Bytes, None) == check.own) {
            (true, false) if check.way == Way::Ours => requests::LINK,
            (false, true) if check.way == Way::Ours => requests::UNLESS_DAG,
            _ => check.verify(as_link).map(|()| cid::NEWTYPE)?,
        };
        self.0.serialize_newtype_struct(name, value)
    }

    /// Checks `{"variant": content}`.
    fn variant(&self, name: &'static str) -> Result<(), S::Error> {
        self.1.item(Type::Map, Some(Label::Text(name)))
    }

    fn open<C>(
        self,
        kind: Type,
        open: impl FnOnce(S) -> Result<C, S::Error>,
    ) -> Result<Watched<C>, S::Error> {
        self.1.item(kind, None)?;
        let is_label_next = kind == Type::Array && self.1.place == Place::First;
        Ok(Watched { inner: open(self.0)?, check: self.1, is_label_next, count: 0, claimant: None })
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty),*) $kind:ident $label:expr;)*) => {$(
        #[inline]
        fn $method(self, $($value: $type),*) -> Result<S::Ok, S::Error> {
            self.1.item(Type::$kind, $label)?;
            self.0.$method($($value),*)
        }
    )*};
    ($($method:ident($type:ty))*) => {
        scalars!($($method(value: $type) Integer i128::try_from(value).ok().and_then(Label::integer);)*);
    };
}

#[allow(clippy::unnecessary_fallible_conversions, clippy::useless_conversion)]
impl<S: Serializer> Serializer for Checked<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = Watched<S::SerializeSeq>;
    type SerializeTuple = Watched<S::SerializeTuple>;
    type SerializeTupleStruct = Watched<S::SerializeTupleStruct>;
    type SerializeTupleVariant = Watched<S::SerializeTupleVariant>;
    type SerializeMap = Watched<S::SerializeMap>;
    type SerializeStruct = Watched<S::SerializeStruct>;
    type SerializeStructVariant = S::SerializeStructVariant;

    scalars! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
    }

    scalars! {
        serialize_bool(value: bool) Bool None;
        serialize_bytes(value: &[u8]) Bytes None;
        serialize_char(value: char) Text Some(Label::Text(value.encode_utf8(&mut [0; 4])));
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) Text Some(Label::Text(variant));
        serialize_none() Null None;
        serialize_unit() Null None;
        serialize_unit_struct(name: &'static str) Null None;
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<S::Ok, S::Error> {
        self.1.item(Type::Text, Some(Label::Text(value)))?;
        self.1.guarded(value, self.1.place == Place::Key).serialize(self.0)
    }

    fn serialize_f32(self, value: f32) -> Result<S::Ok, S::Error> {
        self.float(value, f64::from(value).to_bits())
    }

    fn serialize_f64(self, value: f64) -> Result<S::Ok, S::Error> {
        self.float(value, value.to_bits())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        let mut names = self.1.table.cbor_names.iter().filter(|_| self.1.place == Place::Key);
        let name = names.find(|name| crate::foreign::displays_as(&value, name));
        self.1.item(Type::Text, name.map(|name| Label::Text(name)))?;
        self.0.collect_str(value)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        value.serialize(self)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        let check = self.1;
        let claimant = match name {
            cid::NEWTYPE => return self.cid(value),
            requests::MARKED => {
                label_of(value, |label| (check.place == Place::Head).then(|| check.claimant(label)))
                    .flatten()
            }
            requests::EMBEDDED => check.of(Type::Bytes, None),
            requests::RAW | requests::RECEIVED => capture(value, |atom| match atom {
                Atom::Bytes(item) => with_label(item, check.place, |label| check.claimant(label)),
                _ => None,
            }),
            // The encoder puts the least member first.
            requests::SET if check.place == Place::First => Some(usize::MAX),
            requests::SET => check.of(Type::Array, None),
            _ if name.starts_with(requests::PRIVATE) => {
                return self.0.serialize_newtype_struct(name, &Checked(value, check));
            }
            _ => return value.serialize(self),
        };
        check.verify(claimant)?;
        self.0.serialize_newtype_struct(name, value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        if name == ciborium::ENUM && variant == ciborium::UNTAGGED {
            return value.serialize(self);
        }
        self.variant(variant)?;
        let is_label = self.1.is_deciding(Label::Text(variant));
        if is_label {
            self.1.label(value)?;
        }
        self.0.serialize_newtype_variant(name, index, variant, &self.1.guarded(value, is_label))
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Self::SerializeTupleVariant, S::Error> {
        let is_label_next = name == ciborium::ENUM;
        if !is_label_next {
            self.variant(variant)?;
        }
        let inner = self.0.serialize_tuple_variant(name, index, variant, length)?;
        Ok(Watched { inner, check: self.1, is_label_next, count: 0, claimant: None })
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<S::SerializeStructVariant, S::Error> {
        self.variant(variant)?;
        self.0.serialize_struct_variant(name, index, variant, length)
    }

    fn serialize_seq(self, length: Option<usize>) -> Result<Self::SerializeSeq, S::Error> {
        self.open(Type::Array, |to| to.serialize_seq(length))
    }

    fn serialize_tuple(self, length: usize) -> Result<Self::SerializeTuple, S::Error> {
        self.open(Type::Array, |to| to.serialize_tuple(length))
    }

    fn serialize_tuple_struct(
        self,
        name: &'static str,
        length: usize,
    ) -> Result<Self::SerializeTupleStruct, S::Error> {
        self.open(Type::Array, |to| to.serialize_tuple_struct(name, length))
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
        self.open(Type::Map, |to| to.serialize_map(length))
    }

    fn serialize_struct(
        self,
        name: &'static str,
        length: usize,
    ) -> Result<Self::SerializeStruct, S::Error> {
        // serde_json's number may be of either type.
        let kind = if name == serde_json::NUMBER {
            self.1.item(Type::Float, None).map(|()| Type::Integer)?
        } else {
            Type::Map
        };
        self.open(kind, |to| to.serialize_struct(name, length))
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

/// An open array or map, in which a label may come.
pub struct Watched<C> {
    inner: C,
    check: Check,
    is_label_next: bool,
    /// How many keys it has had, and who would claim the latest.
    count: usize,
    claimant: Option<usize>,
}

impl<C> Watched<C> {
    fn key(&mut self, key: Label<'_>) -> Option<()> {
        self.is_label_next = self.check.is_deciding(key);
        self.claimant = self.check.claimant(key).filter(|_| key.is_key());
        None
    }

    #[inline]
    fn value<V: Serialize + ?Sized, E: ser::Error>(&mut self, value: &V) -> Result<(), E> {
        self.count += 1;
        if core::mem::take(&mut self.is_label_next) { self.check.label(value) } else { Ok(()) }
    }

    fn finish<E: ser::Error>(&self) -> Result<(), E> {
        if self.check.place == Place::Key && self.count == 1 {
            self.check.verify(self.claimant)
        } else {
            Ok(())
        }
    }
}

macro_rules! compounds {
    ($($name:ident::$method:ident($($key:ident)?) { $($more:item)? })*) => {$(
        impl<C: $name> $name for Watched<C> {
            type Ok = C::Ok;
            type Error = C::Error;

            #[inline]
            fn $method<V: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &V) -> Result<(), C::Error> {
                $(self.key(Label::Text($key));)?
                let guarded = self.check.guarded(value, self.is_label_next);
                self.value(value)?;
                self.inner.$method($($key,)? &guarded)
            }

            $($more)?

            fn end(self) -> Result<C::Ok, C::Error> {
                self.finish()?;
                self.inner.end()
            }
        }
    )*};
}

compounds! {
    SerializeSeq::serialize_element() {}
    SerializeTuple::serialize_element() {}
    SerializeTupleStruct::serialize_field() {}
    SerializeStruct::serialize_field(name) {}
    SerializeMap::serialize_value() {
        fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), C::Error> {
            let is_label = matches!(self.check.place, Place::Key | Place::Field(_));
            if is_label {
                label_of(key, |key| self.key(key));
            }
            self.inner.serialize_key(&self.check.guarded(key, is_label))
        }
    }
}

/// In ciborium's form of a tag, the first field is the number.
impl<C: SerializeTupleVariant> SerializeTupleVariant for Watched<C> {
    type Ok = C::Ok;
    type Error = C::Error;

    fn serialize_field<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), C::Error> {
        if core::mem::take(&mut self.is_label_next) {
            let number = |atom: Atom<'_>| {
                if let Atom::Unsigned(number) = atom { self.check.of_tag(number) } else { None }
            };
            self.check.verify(capture(value, number))?;
        }
        self.inner.serialize_field(value)
    }

    fn end(self) -> Result<C::Ok, C::Error> {
        self.inner.end()
    }
}
