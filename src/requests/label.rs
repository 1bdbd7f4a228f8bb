//! What a field or a variant is known by.

use serde::ser::{Serialize, Serializer};

use super::is_our_error;
use crate::wire::rules::head::{self, Head};

/// What the input says, or a protocol type writes, to name a field or a variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label<'a> {
    /// What `#[cbor(key = N)]` gives.
    Integer(i64),
    /// Text in CBOR, where a field that has an integer key does not answer to its name.
    Text(&'a str),
    /// A name in another format.
    Name(&'a str),
    /// A position in another format.
    Position(u64),
    /// What `#[cbor(tag = N)]` gives.
    Tag(u64),
    /// What `#[cbor(type = "…")]` gives.
    Type(Type),
}

/// The types of item that can choose a variant. A bignum is an integer.
#[derive(Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs)]
pub enum Type {
    Null,
    Bool,
    Integer,
    Float,
    Bytes,
    Text,
    Array,
    Map,
    /// Any other simple value.
    Simple,
}

impl Type {
    /// The type of an item that starts with `initial`, and has no tag but a bignum's.
    #[inline]
    pub(crate) fn of(initial: u8) -> Self {
        match head::major(initial) {
            head::UNSIGNED | head::NEGATIVE | head::TAG => Self::Integer,
            head::BYTES => Self::Bytes,
            head::TEXT => Self::Text,
            head::ARRAY => Self::Array,
            head::MAP => Self::Map,
            _ => match initial {
                head::NULL => Self::Null,
                head::FALSE | head::TRUE => Self::Bool,
                head::HALF..=head::DOUBLE => Self::Float,
                _ => Self::Simple,
            },
        }
    }
}

impl<'a> Label<'a> {
    #[inline]
    pub(crate) fn integer(number: i128) -> Option<Self> {
        number.try_into().ok().map(Self::Integer)
    }

    /// A bignum's tag stands for an integer.
    #[inline]
    pub(crate) fn without_bignum(self) -> Self {
        if let Self::Tag(2 | 3) = self { Self::Type(Type::Integer) } else { self }
    }

    /// The integer or the text that `item` starts with.
    pub(crate) fn at(item: &'a [u8]) -> Option<Self> {
        let (head, content) = Head::parse(item).ok()?;
        let number = i64::try_from(head.argument).ok()?;
        match head.major() {
            head::UNSIGNED => Some(Self::Integer(number)),
            head::NEGATIVE => Some(Self::Integer(!number)),
            head::TEXT => {
                str::from_utf8(head::split(content, head.length()?)?.0).ok().map(Self::Text)
            }
            _ => None,
        }
    }

    /// Reads the form in which a label passes through serde as a name: `#-7`, or `"type`.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub(crate) fn parse(name: &'a str) -> Option<Self> {
        match name.as_bytes() {
            [b'#', number @ ..] => Some(Self::Integer(decimal(number))),
            _ => name.get(1..).map(Self::Text),
        }
    }

    /// The key in the name that errors give a keyed field: `"\0expires (key 4)"`.
    pub(crate) fn in_error_name(name: &'a str) -> Self {
        let key =
            name.strip_prefix('\0').and_then(|name| name.strip_suffix(')')?.rsplit_once(" (key "));
        key.map_or(Self::Text(name), |(_, number)| Self::Integer(decimal(number.as_bytes())))
    }
}

/// A plain loop, which the compiler evaluates for a constant.
#[cfg_attr(any(for_speed, for_size), inline(always))]
fn decimal(number: &[u8]) -> i64 {
    let (sign, digits) = if let [b'-', digits @ ..] = number { (-1, digits) } else { (1, number) };
    digits.iter().fold(0, |sum: i64, digit| {
        sum.wrapping_mul(10).wrapping_add(sign * i64::from(digit.wrapping_sub(b'0')))
    })
}

impl Serialize for Label<'static> {
    /// Inlined, so that the head and the rank are constants.
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Integer(key) => serializer.serialize_i64(key),
            // Our encoder refuses a variant's name that it would change, where it changes other text.
            Self::Text(name) if is_our_error::<S::Error>() => {
                serializer.serialize_unit_variant("", 0, name)
            }
            Self::Text(name) | Self::Name(name) => serializer.serialize_str(name),
            _ => serializer.serialize_unit(),
        }
    }
}
