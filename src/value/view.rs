//! A value as its encoding shows it, which is what values are compared and hashed by.

use core::cmp::Ordering;
use core::hash::{Hash, Hasher};

use super::Value;
use crate::number::integer::{Integer, Repr};
use crate::wire::rules::head::{ARRAY, BYTES, Head, MAP, NEGATIVE, SIMPLE, TAG, TEXT, UNSIGNED};
use crate::wire::rules::{float, integer};

/// The head that a value encodes with, and what follows it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub head: Head,
    pub content: Content<'a>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    None,
    String(&'a [u8]),
    /// The byte string of a bignum, in its shortest form.
    Digits(&'a [u8]),
    Array(&'a [Value]),
    Map(&'a [(Value, Value)]),
    Tagged(&'a Value),
}

impl<'a> View<'a> {
    #[inline]
    fn new(major: u8, argument: u64, content: Content<'a>) -> Self {
        Self { head: Head::new(major, argument), content }
    }

    #[inline]
    pub fn string(major: u8, bytes: &'a [u8]) -> Self {
        Self::new(major, bytes.len() as u64, Content::String(bytes))
    }

    #[inline]
    pub fn integer(negative: bool, argument: u64) -> Self {
        Self::new(if negative { NEGATIVE } else { UNSIGNED }, argument, Content::None)
    }

    pub fn bignum(negative: bool, digits: &'a [u8]) -> Self {
        match integer::small(digits) {
            Some(argument) => Self::integer(negative, argument),
            None => Self::new(
                TAG,
                integer::bignum_tag(negative),
                Content::Digits(integer::trim(digits)),
            ),
        }
    }

    pub fn simple(number: u8) -> Self {
        Self::new(SIMPLE, number.into(), Content::None)
    }

    /// The content of a tag.
    fn inner(self) -> Option<Self> {
        match self.content {
            Content::Digits(digits) => Some(Self::string(BYTES, digits)),
            Content::Tagged(value) => Some(value.view()),
            _ => None,
        }
    }

    /// No item's encoding starts another's, so comparing part by part is comparing the bytes.
    pub fn compare(self, other: Self) -> Ordering {
        self.head.cmp(&other.head).then_with(|| match (self.content, other.content) {
            (Content::String(a), Content::String(b)) => a.cmp(b),
            (Content::Array(a), Content::Array(b)) => a.cmp(b),
            (Content::Map(a), Content::Map(b)) => a.cmp(b),
            _ => self.inner().zip(other.inner()).map_or(Ordering::Equal, |(a, b)| a.compare(b)),
        })
    }
}

impl Integer {
    #[inline]
    pub(super) fn view(&self) -> View<'_> {
        match self.0 {
            Repr::Small { negative, argument } => View::integer(negative, argument),
            Repr::Big { negative, ref digits } => View::bignum(negative, digits),
        }
    }
}

impl Value {
    /// The first byte of its encoding.
    pub(crate) fn initial_byte(&self) -> u8 {
        self.view().head.initial
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_> {
        match self {
            Self::Null => View::simple(22),
            Self::Bool(value) => View::simple(20 + u8::from(*value)),
            Self::Simple(simple) => View::simple(simple.number()),
            Self::Integer(integer) => integer.view(),
            Self::Float(value) => {
                View { head: float::shortest(value.to_bits()), content: Content::None }
            }
            Self::Bytes(bytes) => View::string(BYTES, bytes),
            Self::Text(text) => View::string(TEXT, text.as_bytes()),
            Self::Array(items) => View::new(ARRAY, items.len() as u64, Content::Array(items)),
            Self::Map(map) => View::new(MAP, map.len() as u64, Content::Map(map.entries())),
            Self::Tag(number, content) => match &**content {
                Self::Bytes(digits) if integer::is_bignum_tag(*number) => {
                    View::bignum(*number == integer::NEGATIVE_BIGNUM, digits)
                }
                _ => View::new(TAG, *number, Content::Tagged(content)),
            },
        }
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a.len().cmp(&b.len()).then_with(|| a.cmp(b)),
            _ => compare_views(self, other),
        }
    }
}

fn compare_views(a: &Value, b: &Value) -> Ordering {
    a.view().compare(b.view())
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let view = self.view();
        view.head.hash(state);
        match view.content {
            Content::None => {}
            Content::String(bytes) | Content::Digits(bytes) => bytes.hash(state),
            Content::Array(items) => items.hash(state),
            Content::Map(entries) => entries.hash(state),
            Content::Tagged(value) => value.hash(state),
        }
    }
}
