//! Simple values.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Unexpected, Visitor};
use serde::ser::{Serialize, Serializer};

use super::tagged;
use crate::foreign::{Format, ciborium, ipld};
use crate::requests::marked;
use crate::requests::{self, SIMPLE_MARK};

/// A simple value (RFC 8949 3.3). `false`, `true` and `null` are the numbers 20, 21 and 22.
///
/// In a text format such as JSON it is its number.
///
/// ```
/// use serde_cbor_core::{Simple, from_slice};
///
/// assert_eq!(from_slice::<Simple>(&[0xf8, 99])?.number(), 99);
/// assert_eq!(Simple::new(24), None);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Simple(u8);

impl Simple {
    /// `undefined`.
    pub const UNDEFINED: Self = Self(23);

    /// The simple value with this number. There are none from 24 to 31.
    pub const fn new(number: u8) -> Option<Self> {
        if matches!(number, 24..32) { None } else { Some(Self(number)) }
    }

    /// The number.
    pub const fn number(self) -> u8 {
        self.0
    }
}

impl From<Simple> for u8 {
    fn from(simple: Simple) -> Self {
        simple.0
    }
}

impl Serialize for Simple {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (Format::of_serializer(&serializer)?, self.0) {
            (Format::Text, number) => serializer.serialize_u8(number),
            (Format::Ciborium, number @ (20 | 21)) => serializer.serialize_bool(number == 21),
            (Format::Ciborium, 22) => serializer.serialize_unit(),
            (Format::Ciborium, _) => Err(ciborium::unwritable("this simple value")),
            (_, number) if ipld::is_error::<S::Error>() => match number {
                20 | 21 => serializer.serialize_bool(number == 21),
                22 => serializer.serialize_none(),
                _ => Err(ipld::unwritable(format_args!("simple({number})"))),
            },
            (_, number) => marked::serialize(serializer, SIMPLE_MARK, number.into(), &()),
        }
    }
}

impl<'de> Deserialize<'de> for Simple {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            checked(u64::deserialize(deserializer)?)
        } else {
            requests::ask(deserializer, requests::SIMPLE, SimpleVisitor)
        }
    }
}

fn checked<E: de::Error>(number: u64) -> Result<Simple, E> {
    let simple = u8::try_from(number).ok().and_then(Simple::new);
    simple.ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &SimpleVisitor))
}

struct SimpleVisitor;

impl<'de> Visitor<'de> for SimpleVisitor {
    type Value = Simple;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a simple value")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Simple, E> {
        Ok(Simple(20 + u8::from(value)))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Simple, E> {
        Ok(Simple(22))
    }

    /// That is IPLD's null. From ciborium it may as well be `undefined`.
    fn visit_none<E: de::Error>(self) -> Result<Simple, E> {
        if ipld::is_error::<E>() {
            self.visit_unit()
        } else {
            Err(E::invalid_type(Unexpected::Option, &self))
        }
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Simple, D::Error> {
        tagged::read_marked(deserializer, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Simple, A::Error> {
        match marked::read_head(&mut seq, &self)? {
            (SIMPLE_MARK, number) => {
                marked::next(&mut seq, PhantomData).and_then(|()| checked(number))
            }
            (mark, number) => Err(marked::unexpected(mark, number, &self)),
        }
    }
}
