//! Finds the label that a value would be written as.

use serde::ser::{Serialize, Serializer};

use super::way::Way;
use crate::error::{Error, ErrorKind, Fault, Result};
use crate::requests::capture::{capture, refuse};
use crate::requests::{self, Atom, Label, misused};
#[cfg(feature = "dcbor")]
use crate::wire::rules::dcbor;
use crate::wire::rules::float;

/// Gives `take` the label that `value` is, if it is an integer or text. With `true` it gives one that only
/// dCBOR would write: a whole float's integer, or text once it is normalized.
pub fn label_of<V: Serialize + ?Sized>(value: &V, take: &mut dyn FnMut(Label<'_>, bool)) {
    let _ = value.serialize(LabelOf(take));
}

/// Refuses a `key` that is one of the type's `own`. Our encoder does that itself, and other formats do not.
#[inline]
pub fn refuse_repeated<K: Serialize + ?Sized, E: serde::ser::Error>(
    way: Way,
    key: &K,
    own: &[Label<'_>],
) -> Result<(), E> {
    let mut is_repeated = false;
    if !requests::is_our_error::<E>() && way == Way::Portable {
        label_of(key, &mut |key, is_dcbor| is_repeated |= !is_dcbor && own.contains(&key));
    }
    let message = "an entry has the key of a field, or the deciding key: remove that entry";
    if is_repeated { Err(Fault::ser(ErrorKind::DuplicateKey, message)) } else { Ok(()) }
}

/// It has our error type, so that our types take their CBOR form.
struct LabelOf<'t>(&'t mut dyn FnMut(Label<'_>, bool));

impl LabelOf<'_> {
    fn refuse(self) -> Error {
        misused()
    }

    fn give(self, label: Option<Label<'_>>, is_dcbor: bool) -> Result<()> {
        #[cfg(feature = "dcbor")]
        if let Some(Label::Text(text)) = label
            && !dcbor::is_nfc(text)
        {
            (self.0)(Label::Text(&dcbor::normalized(text)), true);
        }
        label.map(|label| (self.0)(label, is_dcbor)).ok_or_else(misused)
    }
}

macro_rules! labels {
    ($($method:ident($($value:tt: $type:ty),*) $label:expr;)*) => {$(
        fn $method(self, $($value: $type),*) -> Result<()> {
            self.give($label, false)
        }
    )*};
    ($($method:ident($type:ty))*) => { labels!($($method(value: $type) Label::integer(value.into());)*); };
}

impl Serializer for LabelOf<'_> {
    type Ok = ();
    type Error = Error;

    refuse!(arrays maps compounds);
    refuse!(@fn Ok: serialize_bool(bool) serialize_bytes(&[u8]) serialize_none() serialize_unit()
        serialize_unit_struct(&'static str) serialize_newtype_variant<T>(&'static str, u32, &'static str, &T));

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
        let whole = float::to_whole(value.to_bits()).and_then(|int| int.to());
        self.give(whole.map(Label::Integer), true)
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
        match name {
            requests::EMBEDDED => Ok(()),
            requests::RAW | requests::RECEIVED => capture(value, |atom| match atom {
                Atom::Bytes(item) => self.give(Label::at(item), false).ok(),
                _ => None,
            })
            .ok_or_else(misused),
            _ => value.serialize(self),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
