//! Serializers that take only a small part of serde's data model.

use serde::ser::{Serialize, Serializer};

use super::{Atom, RAW, RECEIVED};
use crate::wire::rules::head::{BYTES, read_string};

/// Implements groups of `Serializer`'s methods by failing with `self.refuse()`. The groups are
/// `atoms` (those of [`Atom`]), `arrays`, `maps` (with structs), `newtypes` (with `Some`), and
/// `others` for all the rest. That is the units, `compounds` (tuple structs, and variants with fields)
/// and `scalars`.
macro_rules! refuse {
    ($($method:ident)*) => { $(crate::requests::capture::refuse!(@ $method);)* };
    (@ others) => {
        crate::requests::capture::refuse!(scalars compounds);
        crate::requests::capture::refuse!(@fn Ok: serialize_unit() serialize_unit_struct(&'static str));
    };
    (@ scalars) => {
        crate::requests::capture::refuse!(@fn Ok:
            serialize_bool(bool) serialize_i8(i8) serialize_i16(i16) serialize_i32(i32)
            serialize_i64(i64) serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
            serialize_f32(f32) serialize_f64(f64) serialize_none()
            serialize_unit_variant(&'static str, u32, &'static str)
            serialize_newtype_variant<Refused>(&'static str, u32, &'static str, &Refused));

        fn collect_str<Refused: core::fmt::Display + ?Sized>(self, _: &Refused) -> Result<Self::Ok, Self::Error> {
            Err(self.refuse())
        }
    };
    (@ compounds) => {
        crate::requests::capture::refuse!(@fn SerializeTupleStruct: serialize_tuple_struct(&'static str, usize));
        crate::requests::capture::refuse!(@fn SerializeTupleVariant: serialize_tuple_variant(&'static str, u32, &'static str, usize));
        crate::requests::capture::refuse!(@fn SerializeStructVariant: serialize_struct_variant(&'static str, u32, &'static str, usize));
        type SerializeTupleStruct = serde::ser::Impossible<Self::Ok, Self::Error>;
        type SerializeTupleVariant = serde::ser::Impossible<Self::Ok, Self::Error>;
        type SerializeStructVariant = serde::ser::Impossible<Self::Ok, Self::Error>;
    };
    (@ newtypes) => {
        crate::requests::capture::refuse!(@fn Ok:
            serialize_some<Refused>(&Refused) serialize_newtype_struct<Refused>(&'static str, &Refused));
    };
    (@ atoms) => {
        crate::requests::capture::refuse!(@fn Ok:
            serialize_u64(u64) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8]));
    };
    (@ arrays) => {
        crate::requests::capture::refuse!(@fn SerializeSeq: serialize_seq(Option<usize>));
        crate::requests::capture::refuse!(@fn SerializeTuple: serialize_tuple(usize));
        type SerializeSeq = serde::ser::Impossible<Self::Ok, Self::Error>;
        type SerializeTuple = serde::ser::Impossible<Self::Ok, Self::Error>;
    };
    (@ maps) => {
        crate::requests::capture::refuse!(@fn SerializeMap: serialize_map(Option<usize>));
        crate::requests::capture::refuse!(@fn SerializeStruct: serialize_struct(&'static str, usize));
        type SerializeMap = serde::ser::Impossible<Self::Ok, Self::Error>;
        type SerializeStruct = serde::ser::Impossible<Self::Ok, Self::Error>;
    };
    (@fn $output:ident: $($method:ident $(<$t:ident>)? ($($argument:ty),*))*) => {$(
        #[inline]
        fn $method $(<$t: serde::Serialize + ?Sized>)? (self, $(_: $argument),*) -> Result<Self::$output, Self::Error> {
            Err(self.refuse())
        }
    )*};
}
pub(crate) use refuse;

/// What `take` makes of `value`; none if that does not serialize as an [`Atom`].
#[inline]
pub fn capture<T: Serialize + ?Sized, R>(
    value: &T,
    take: impl FnOnce(Atom<'_>) -> Option<R>,
) -> Option<R> {
    run::<false, T, R>(value, take)
}

/// The same for bytes, also inside a user's newtype, a `Some` or a `RawValue`, as a link's may be.
#[inline]
pub fn capture_link<T: Serialize + ?Sized, R>(
    value: &T,
    take: impl FnOnce(&[u8]) -> R,
) -> Option<R> {
    let take =
        |atom: Atom<'_>| if let Atom::Bytes(bytes) = atom { Some(take(bytes)) } else { None };
    run::<true, T, R>(value, take)
}

#[inline]
fn run<const OPENS_NEWTYPES: bool, T: Serialize + ?Sized, R>(
    value: &T,
    take: impl FnOnce(Atom<'_>) -> Option<R>,
) -> Option<R> {
    let mut once = Once { take: Some(take), result: None };
    value.serialize(Capture::<OPENS_NEWTYPES> { taker: &mut once, is_raw: false }).ok()?;
    once.result
}

/// Unlike a closure in [`run`], it is not compiled again for each type of value.
trait Taker {
    fn take(&mut self, atom: Atom<'_>);
}

struct Once<F, R> {
    take: Option<F>,
    result: Option<R>,
}

impl<F: FnOnce(Atom<'_>) -> Option<R>, R> Taker for Once<F, R> {
    fn take(&mut self, atom: Atom<'_>) {
        self.result = self.take.take().and_then(|take| take(atom));
    }
}

/// It is one type for all callers, so that a value's `Serialize` is compiled for it only once.
struct Capture<'t, const OPENS_NEWTYPES: bool> {
    taker: &'t mut dyn Taker,
    /// Whether bytes are an encoded item.
    is_raw: bool,
}

impl<const OPENS_NEWTYPES: bool> Capture<'_, OPENS_NEWTYPES> {
    #[inline]
    fn give(self, atom: Atom<'_>) -> core::fmt::Result {
        self.taker.take(atom);
        Ok(())
    }

    fn refuse(self) -> core::fmt::Error {
        core::fmt::Error
    }
}

impl<const OPENS_NEWTYPES: bool> Serializer for Capture<'_, OPENS_NEWTYPES> {
    type Ok = ();
    type Error = core::fmt::Error;

    refuse!(arrays maps others);

    #[inline]
    fn serialize_char(self, value: char) -> core::fmt::Result {
        self.give(Atom::Char(value))
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> core::fmt::Result {
        self.give(Atom::Unsigned(value))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> core::fmt::Result {
        self.give(Atom::Text(value))
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> core::fmt::Result {
        if OPENS_NEWTYPES && self.is_raw {
            return self.give(Atom::Bytes(read_string(BYTES, value).ok_or(core::fmt::Error)?.0));
        }
        self.give(Atom::Bytes(value))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &str,
        value: &T,
    ) -> core::fmt::Result {
        // Private names start with a dollar sign.
        let is_raw = name == RAW || name == RECEIVED;
        let is_opened = OPENS_NEWTYPES && (is_raw || !name.starts_with('$'));
        if is_opened { value.serialize(Self { is_raw, ..self }) } else { Err(self.refuse()) }
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> core::fmt::Result {
        if OPENS_NEWTYPES { value.serialize(self) } else { Err(self.refuse()) }
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
