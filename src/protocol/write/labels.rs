//! Finds the label that a value would be written as.

use serde::ser::{Impossible, Serialize, SerializeTuple, Serializer};

use super::way::Way;
use crate::error::{Error, ErrorKind, Fault, Result};
use crate::requests::capture::{capture, refuse};
use crate::requests::{self, Atom, Label, Type, misused};
#[cfg(feature = "dcbor")]
use crate::wire::rules::dcbor;
use crate::wire::rules::{float, head};

/// What `take` makes of `value`, if that is an integer, text, or the three elements of a marked item.
pub fn label_of<V: Serialize + ?Sized, R>(
    value: &V,
    take: impl FnOnce(Label<'_>) -> Option<R>,
) -> Option<R> {
    find(value, false, take)
}

/// The same for a label that only dCBOR would write: a whole float's integer, or text once it is normalized.
pub fn dcbor_label_of<V: Serialize + ?Sized, R>(
    value: &V,
    take: impl FnOnce(Label<'_>) -> Option<R>,
) -> Option<R> {
    find(value, true, take)
}

/// Refuses a `key` that is one of the type's `own`. Our encoder does that itself, and other formats do not.
#[inline]
pub fn refuse_repeated<K: Serialize + ?Sized, E: serde::ser::Error>(
    way: Way,
    key: &K,
    own: &[Label<'_>],
) -> Result<(), E> {
    if !requests::is_our_error::<E>()
        && way == Way::Portable
        && label_of(key, |key| own.contains(&key).then_some(())).is_some()
    {
        let message = "an entry has the key of a field, or the deciding key: remove that entry";
        return Err(Fault::ser(ErrorKind::DuplicateKey, message));
    }
    Ok(())
}

fn find<V: Serialize + ?Sized, R>(
    value: &V,
    is_dcbor: bool,
    take: impl FnOnce(Label<'_>) -> Option<R>,
) -> Option<R> {
    let (mut take, mut result) = (Some(take), None);
    let _ = value.serialize(LabelOf {
        take: &mut |label| result = take.take().and_then(|take| take(label)),
        mark: None,
        is_dcbor,
    });
    result
}

/// It has our error type, so that our types take their CBOR form.
struct LabelOf<'t> {
    take: &'t mut dyn FnMut(Label<'_>),
    mark: Option<char>,
    is_dcbor: bool,
}

impl LabelOf<'_> {
    fn refuse(self) -> Error {
        misused()
    }

    fn give(self, label: Option<Label<'_>>) -> Result<()> {
        #[cfg(feature = "dcbor")]
        if let (Some(Label::Text(text)), true) = (label, self.is_dcbor)
            && !dcbor::is_nfc(text)
        {
            (self.take)(Label::Text(&dcbor::normalized(text)));
        }
        label.filter(|_| !self.is_dcbor).map(self.take);
        Ok(())
    }
}

macro_rules! labels {
    ($($method:ident($($value:tt: $type:ty),*) $label:expr;)*) => {$(
        fn $method(self, $($value: $type),*) -> Result<()> {
            self.give($label)
        }
    )*};
    ($($method:ident($type:ty))*) => { labels!($($method(value: $type) Label::integer(value.into());)*); };
}

impl Serializer for LabelOf<'_> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Impossible<(), Error>;
    type SerializeTuple = Self;

    refuse!(maps compounds);
    refuse!(@fn Ok: serialize_bool(bool) serialize_bytes(&[u8]) serialize_none() serialize_unit()
        serialize_unit_struct(&'static str) serialize_newtype_variant<T>(&'static str, u32, &'static str, &T));
    refuse!(@fn SerializeSeq: serialize_seq(Option<usize>));

    labels! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
    }

    labels! {
        serialize_u128(value: u128) value.try_into().ok().map(Label::Integer);
        serialize_str(value: &str) Some(Label::Text(value));
        serialize_char(value: char) Some(Label::Text(value.encode_utf8(&mut [0; 4])));
        serialize_unit_variant(_: &'static str, _: u32, variant: &'static str) Some(Label::Text(variant));
    }

    fn serialize_f32(self, value: f32) -> Result<()> {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Result<()> {
        let whole = float::to_whole(value.to_bits()).filter(|_| self.is_dcbor);
        whole.and_then(|int| int.to()).map(Label::Integer).map(self.take);
        Ok(())
    }

    fn collect_str<T: core::fmt::Display + ?Sized>(self, value: &T) -> Result<()> {
        #[cfg(feature = "alloc")]
        return self.serialize_str(&alloc::format!("{value}"));
        #[cfg(not(feature = "alloc"))]
        Err(value).map_err(|_| self.refuse())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if name == requests::EMBEDDED {
            return Ok(());
        }
        if name != requests::RAW && name != requests::RECEIVED {
            return value.serialize(self);
        }
        let raw = |atom: Atom<'_>| {
            if let Atom::Bytes(item) = atom { self.give(Label::at(item)).ok() } else { None }
        };
        capture(value, raw).ok_or_else(misused)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// Stops after the mark and the number.
impl SerializeTuple for LabelOf<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let mark = self.mark.take();
        let label = capture(value, |atom| match (mark, atom) {
            (None, Atom::Char(mark)) => self.mark.replace(mark).and(None),
            (Some(requests::TAG_MARK), Atom::Unsigned(number)) => Some(Label::Tag(number)),
            (Some(_), Atom::Unsigned(number)) => {
                Some(Label::Type(Type::of(head::SIMPLE | number.min(24) as u8)))
            }
            _ => None,
        });
        label.map(&mut *self.take);
        if self.mark.is_some() { Ok(()) } else { Err(misused()) }
    }

    fn end(self) -> Result<()> {
        Ok(())
    }
}
