//! Writing a variant whose content is the enum's whole item. That content is watched as it goes by, since
//! it must not be read back as another variant.

use core::fmt::Display;

use serde::ser::{
    self, Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeTuple,
    SerializeTupleStruct, SerializeTupleVariant, Serializer,
};

use super::labels::label_of;
use super::way::Way;
use crate::__protocol::tables::Table;
use crate::de::protocol::with_label;
use crate::error::{ErrorKind, Fault};
use crate::foreign::{ciborium, cid, serde_json};
use crate::requests::capture::capture;
use crate::requests::protocol::Place;
use crate::requests::{self, Atom, Label, Type};
use crate::wire::rules::{dag, float, head};

/// The enum's table and place, and the variant that the item must lead to. That is none for the variant
/// which takes the rest.
#[derive(Clone, Copy)]
pub struct Check {
    pub table: &'static Table,
    pub place: Place,
    pub own: Option<usize>,
    pub way: Way,
    pub next: Next,
}

/// What the next element or value of the content is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Data,
    Label,
    /// The first two of a [marked item](requests::marked).
    Mark,
    Number(char),
}

impl Check {
    #[inline]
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

    /// Who claims an item that starts with this tag or type.
    fn of_head(self, head: Label<'_>) -> Option<usize> {
        self.claimant(head).filter(|_| self.place == Place::Head)
    }

    /// Gives `take` the label that `value` is, if it is one. Only the encoder knows if dCBOR makes it one.
    fn guarded<V: Serialize + ?Sized>(
        self,
        value: &V,
        mut take: impl FnMut(Label<'_>),
    ) -> Guarded<'_, V> {
        let mut matters = false;
        label_of(value, &mut |label, is_dcbor| match is_dcbor {
            true => matters = self.is_deciding(label) || self.claimant(label).is_some(),
            false => take(label),
        });
        Guarded(value, matters && self.way == Way::Ours)
    }

    /// Checks the next element or value.
    #[inline]
    fn value<'v, V: Serialize + ?Sized, E: ser::Error>(
        &mut self,
        value: &'v V,
    ) -> Result<Guarded<'v, V>, E> {
        if self.next == Next::Data {
            return Ok(Guarded(value, false));
        }
        let (check, mut claimant) = (*self, None);
        if core::mem::replace(&mut self.next, Next::Data) == Next::Label {
            let guarded = check.guarded(value, |label| claimant = check.claimant(label));
            return check.verify(claimant).map(|()| guarded);
        }
        self.next = capture(value, |atom| Some(check.marked(atom))).unwrap_or(Ok(Next::Data))?;
        Ok(Guarded(value, false))
    }

    /// Checks a mark or a number, and gives what follows it.
    fn marked<E: ser::Error>(self, atom: Atom<'_>) -> Result<Next, E> {
        let head = match (self.next, atom) {
            (Next::Mark, Atom::Char(mark)) => return Ok(Next::Number(mark)),
            (Next::Number(requests::TAG_MARK), Atom::Unsigned(number)) => Label::Tag(number),
            (_, Atom::Unsigned(number)) => {
                Label::Type(Type::of(head::SIMPLE | number.min(24) as u8))
            }
            _ => return Ok(Next::Data),
        };
        self.verify(self.of_head(head)).map(|()| Next::Data)
    }

    /// The check for the value under `key`.
    fn after_key(self, key: Label<'_>) -> Self {
        Self { next: if self.is_deciding(key) { Next::Label } else { Next::Data }, ..self }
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
    #[cfg_attr(for_speed, inline(always))]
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
        let (check, as_link) = (self.1, self.1.of_head(Label::Tag(dag::LINK)));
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

    #[inline]
    fn open<C>(
        self,
        kind: Type,
        open: impl FnOnce(S) -> Result<C, S::Error>,
    ) -> Result<Watched<C>, S::Error> {
        let mut check = self.1;
        if check.next == Next::Data {
            check.item(kind, None)?;
            if kind == Type::Array && check.place == Place::First {
                check.next = Next::Label;
            }
        }
        Ok(Watched { inner: open(self.0)?, check, count: 0, claimant: None })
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

macro_rules! containers {
    ($($method:ident($($value:ident: $type:ty),*) $kind:ident $open:ident;)*) => {$(
        fn $method(self, $($value: $type),*) -> Result<Self::$open, S::Error> {
            self.open(Type::$kind, |to| to.$method($($value),*))
        }
    )*};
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
        if cfg!(feature = "dcbor") && self.1.place == Place::Key {
            return self.1.guarded(value, |_| ()).serialize(self.0);
        }
        self.0.serialize_str(value)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<S::Ok, S::Error> {
        self.float(value, f64::from(value).to_bits())
    }

    #[inline]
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
            requests::EMBEDDED => check.of(Type::Bytes, None),
            requests::RAW | requests::RECEIVED => capture(value, |atom| match atom {
                Atom::Bytes(item) => with_label(item, check.place, |label| check.claimant(label)),
                _ => None,
            }),
            // The encoder puts the least member first.
            requests::SET if check.place == Place::First => Some(usize::MAX),
            requests::SET => check.of(Type::Array, None),
            _ if name.starts_with(requests::PRIVATE) => {
                let next = if name == requests::MARKED { Next::Mark } else { Next::Data };
                return self
                    .0
                    .serialize_newtype_struct(name, &Checked(value, Check { next, ..check }));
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
        let value = self.1.after_key(Label::Text(variant)).value(value)?;
        self.0.serialize_newtype_variant(name, index, variant, &value)
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Self::SerializeTupleVariant, S::Error> {
        // In ciborium's form of a tag, the first field is the number.
        let next = match name {
            ciborium::ENUM => Next::Number(requests::TAG_MARK),
            _ => self.variant(variant).map(|()| Next::Data)?,
        };
        let inner = self.0.serialize_tuple_variant(name, index, variant, length)?;
        Ok(Watched { inner, check: Check { next, ..self.1 }, count: 0, claimant: None })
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

    containers! {
        serialize_seq(length: Option<usize>) Array SerializeSeq;
        serialize_tuple(length: usize) Array SerializeTuple;
        serialize_tuple_struct(name: &'static str, length: usize) Array SerializeTupleStruct;
        serialize_map(length: Option<usize>) Map SerializeMap;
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
    /// How many values it has had, and who would claim the latest key.
    count: usize,
    claimant: Option<usize>,
}

impl<C> Watched<C> {
    fn key(&mut self, key: Label<'_>) {
        (self.check, self.claimant) = (self.check.after_key(key), self.check.claimant(key));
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
                self.count += 1;
                let guarded = self.check.value(value)?;
                self.inner.$method($($key,)? &guarded)
            }

            $($more)?

            fn end(self) -> Result<C::Ok, C::Error> {
                if self.check.place == Place::Key && self.count == 1 {
                    self.check.verify(self.claimant)?;
                }
                self.inner.end()
            }
        }
    )*};
}

compounds! {
    SerializeSeq::serialize_element() {}
    SerializeTuple::serialize_element() {}
    SerializeTupleStruct::serialize_field() {}
    SerializeTupleVariant::serialize_field() {}
    SerializeStruct::serialize_field(name) {}
    SerializeMap::serialize_value() {
        fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), C::Error> {
            let may_be_label = matches!(self.check.place, Place::Key | Place::Field(_));
            let key = if may_be_label { self.check.guarded(key, |key| self.key(key)) } else { Guarded(key, false) };
            self.inner.serialize_key(&key)
        }
    }
}
