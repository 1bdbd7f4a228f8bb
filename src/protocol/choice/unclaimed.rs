//! Writing the variant that has no tag. Its content may not start with another variant's, since it
//! would be read back as that.

use core::fmt::{self, Display};

use serde::ser::{Impossible, Serialize, SerializeTuple, SerializeTupleVariant, Serializer};

use crate::error::{ErrorKind, Fault};
use crate::foreign::ciborium;
use crate::foreign::cid;
use crate::requests::capture::{capture, refuse};
use crate::requests::{self, Atom};
use crate::wire::rules::dag;
use crate::wire::rules::head::{Head, TAG};

/// The other variants' tags, with the content and then a serializer.
pub struct Unclaimed<T>(pub &'static [u64], pub T);

impl<T: Serialize + ?Sized> Serialize for Unclaimed<&T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.1.serialize(Unclaimed(self.0, serializer))
    }
}

fn check<E: serde::ser::Error>(claimed: &[u64], tag: Option<u64>) -> Result<(), E> {
    let Some(number) = tag.filter(|number| claimed.contains(number)) else { return Ok(()) };
    let message =
        format_args!("tag {number} belongs to another variant: put the content in that one");
    Err(Fault::ser(ErrorKind::Disallowed, message))
}

macro_rules! forward {
    ($($method:ident $(<$t:ident: $bound:ident>)? ($($name:ident: $type:ty),*) -> $output:ident;)*) => {$(
        #[inline]
        fn $method $(<$t: $bound + ?Sized>)? (self, $($name: $type),*) -> Result<S::$output, S::Error> {
            self.1.$method($($name),*)
        }
    )*};
    ($($method:ident($type:ty))*) => { forward!($($method(value: $type) -> Ok;)*); };
}

impl<S: Serializer> Serializer for Unclaimed<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = S::SerializeSeq;
    type SerializeTuple = S::SerializeTuple;
    type SerializeTupleStruct = S::SerializeTupleStruct;
    type SerializeTupleVariant = Unclaimed<S::SerializeTupleVariant>;
    type SerializeMap = S::SerializeMap;
    type SerializeStruct = S::SerializeStruct;
    type SerializeStructVariant = S::SerializeStructVariant;

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        self.1.serialize_some(&Unclaimed(self.0, value))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        let tag = match name {
            requests::MARKED => value.serialize(TagOf::default()).ok().flatten(),
            requests::RAW => capture(value, |atom| {
                let Atom::Bytes(item) = atom else { return None };
                let (head, _) = Head::parse(item).ok()?;
                (head.major() == TAG).then_some(head.argument)
            }),
            // Only the encoder knows whether it writes links.
            cid::NEWTYPE if self.0.contains(&dag::LINK) => {
                let message = "a Cid has tag 42, and so has another variant: remove that variant";
                return Err(Fault::ser(ErrorKind::Disallowed, message));
            }
            cid::NEWTYPE => None,
            _ => return self.1.serialize_newtype_struct(name, &Unclaimed(self.0, value)),
        };
        check(self.0, tag)?;
        self.1.serialize_newtype_struct(name, value)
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
        self.1.serialize_newtype_variant(name, index, variant, value)
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Self::SerializeTupleVariant, S::Error> {
        let claimed = if name == ciborium::ENUM { self.0 } else { &[] };
        Ok(Unclaimed(claimed, self.1.serialize_tuple_variant(name, index, variant, length)?))
    }

    forward! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_bool(bool) serialize_f32(f32) serialize_f64(f64) serialize_char(char)
        serialize_str(&str) serialize_bytes(&[u8]) serialize_unit_struct(&'static str)
    }

    forward! {
        serialize_none() -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> Ok;
        serialize_seq(length: Option<usize>) -> SerializeSeq;
        serialize_tuple(length: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, length: usize) -> SerializeTupleStruct;
        serialize_map(length: Option<usize>) -> SerializeMap;
        serialize_struct(name: &'static str, length: usize) -> SerializeStruct;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeStructVariant;
        collect_str<T: Display>(value: &T) -> Ok;
    }

    fn is_human_readable(&self) -> bool {
        self.1.is_human_readable()
    }
}

/// In ciborium's form of a tag, the first field is the number.
impl<V: SerializeTupleVariant> SerializeTupleVariant for Unclaimed<V> {
    type Ok = V::Ok;
    type Error = V::Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), V::Error> {
        if let claimed @ [_, ..] = core::mem::take(&mut self.0) {
            check(claimed, number(value))?;
        }
        self.1.serialize_field(value)
    }

    fn end(self) -> Result<V::Ok, V::Error> {
        self.1.end()
    }
}

fn number<T: Serialize + ?Sized>(value: &T) -> Option<u64> {
    capture(value, |atom| if let Atom::Unsigned(number) = atom { Some(number) } else { None })
}

/// Finds the tag in `(mark, number, content)`, and leaves the content alone.
#[derive(Default)]
struct TagOf {
    elements: u8,
    is_tag: bool,
    number: Option<u64>,
}

impl TagOf {
    fn refuse(self) -> fmt::Error {
        fmt::Error
    }
}

impl Serializer for TagOf {
    type Ok = Option<u64>;
    type Error = fmt::Error;
    type SerializeSeq = Impossible<Option<u64>, fmt::Error>;
    type SerializeTuple = Self;

    refuse!(atoms maps newtypes others);
    refuse!(@fn SerializeSeq: serialize_seq(Option<usize>));

    fn serialize_tuple(self, _: usize) -> Result<Self, fmt::Error> {
        Ok(self)
    }
}

impl SerializeTuple for TagOf {
    type Ok = Option<u64>;
    type Error = fmt::Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> fmt::Result {
        if self.elements == 0 {
            let is_tag =
                |atom: Atom<'_>| matches!(atom, Atom::Char(requests::TAG_MARK)).then_some(());
            self.is_tag = capture(value, is_tag).is_some();
        } else if self.elements == 1 && self.is_tag {
            self.number = number(value);
        }
        self.elements = self.elements.saturating_add(1);
        Ok(())
    }

    fn end(self) -> Result<Option<u64>, fmt::Error> {
        Ok(self.number)
    }
}
