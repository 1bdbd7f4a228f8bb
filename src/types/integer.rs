//! Integers of any size through serde, whose buffer holds 64 bits at most.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserializer, EnumAccess, SeqAccess, Unexpected, Visitor};
use serde::ser::Serializer;

use super::bytes::WithBytes;
use super::tagged;
use crate::error::{Error, Result};
use crate::foreign::{Format, ciborium, ipld};
use crate::requests::{TAG_MARK, marked};
use crate::wire::rules::integer::{self, Int};

/// Our encoder writes the shortest form of the integer, and ciborium and IPLD are given that.
pub fn serialize<S: Serializer>(to: S, negative: bool, digits: &[u8]) -> Result<S::Ok, S::Error> {
    let (number, bytes) = (integer::bignum_tag(negative), serde_bytes::Bytes::new);
    let is_ipld = ipld::is_error::<S::Error>();
    if Format::of_serializer(&to)? != Format::Ciborium && !is_ipld {
        return marked::serialize(to, TAG_MARK, number, bytes(digits));
    }
    match integer::small(digits).map(i128::from) {
        Some(argument) => to.serialize_i128(if negative { !argument } else { argument }),
        None if is_ipld => Err(ipld::unwritable(format_args!("a bignum"))),
        None => ciborium::serialize_tag(to, number, bytes(integer::trim(digits))),
    }
}

/// As a plain integer if it has 64 bits.
pub fn serialize_int<S: Serializer>(serializer: S, int: Int) -> Result<S::Ok, S::Error> {
    match (int.to(), int.to()) {
        (Some(value), _) => serializer.serialize_u64(value),
        (_, Some(value)) => serializer.serialize_i64(value),
        _ => serialize(serializer, int.negative, &int.argument.to_be_bytes()),
    }
}

/// What [`Integers`] reads.
pub trait FromInteger: Sized {
    const EXPECTING: &str = "an integer";

    fn from_digits(negative: bool, digits: &[u8]) -> Result<Self>;

    #[inline]
    fn from_int(int: Int) -> Result<Self> {
        Self::from_digits(int.negative, &int.argument.to_be_bytes())
    }

    /// For a type that is also read from a float, or in another format from text.
    fn from_other(_: Unexpected<'_>) -> Option<Result<Self>> {
        None
    }
}

/// Visits an integer, plain or marked.
pub struct Integers<T> {
    reads_text: bool,
    value: PhantomData<T>,
}

impl<T> Integers<T> {
    pub const IN_CBOR: Self = Self { reads_text: false, value: PhantomData };
    /// In a text format, a large integer is a string.
    #[cfg(feature = "alloc")]
    pub const IN_TEXT: Self = Self { reads_text: true, value: PhantomData };
}

macro_rules! plain {
    ($($method:ident $type:ty),*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, value: $type) -> Result<T, E> {
            T::from_int(value.into()).map_err(Error::into_de)
        }
    )*};
}

impl<T: FromInteger> Integers<T> {
    fn other<E: de::Error>(self, found: Unexpected<'_>, is_read: bool) -> Result<T, E> {
        let result = T::from_other(found).filter(|_| is_read);
        result.ok_or_else(|| E::invalid_type(found, &self))?.map_err(Error::into_de)
    }
}

impl<'de, T: FromInteger> Visitor<'de> for Integers<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTING)
    }

    plain!(visit_u64 u64, visit_i64 i64, visit_u128 u128, visit_i128 i128);

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<T, E> {
        self.other(Unexpected::Float(value), true)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        let is_read = self.reads_text;
        self.other(Unexpected::Str(text), is_read)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<T, D::Error> {
        tagged::read_marked(inside, self)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tag: A) -> Result<T, A::Error> {
        ciborium::visit_tag(tag, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<T, A::Error> {
        match marked::read_head(&mut seq, &self)? {
            (TAG_MARK, number) if integer::is_bignum_tag(number) => {
                let negative = number == integer::NEGATIVE_BIGNUM;
                let digits = WithBytes(|digits: &[u8]| T::from_digits(negative, digits));
                marked::next(&mut seq, digits)?.map_err(Error::into_de)
            }
            (mark, number) => Err(marked::unexpected(mark, number, &self)),
        }
    }
}
