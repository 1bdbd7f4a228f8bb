//! What a type asked for, and what the input has, off the short paths.

use core::any::type_name;
use core::fmt::{self, Display};

use serde::de::{Expected, Visitor};

use crate::error::{Error, ErrorKind};
use crate::wire::read::token::Token;
use crate::wire::rules::float::{BINARY16, BINARY32};
use crate::wire::rules::head::{Head, TAG};
use crate::wire::rules::integer::is_bignum_tag;
use crate::wire::rules::typed_array::Element;

/// What a type asked for: in an error's words, and by the type that tells which remedy will work.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    #[cfg(feature = "alloc")]
    words: &'a dyn Expected,
    #[cfg(not(feature = "alloc"))]
    words: core::marker::PhantomData<&'a ()>,
    /// Called only off the short paths.
    target: fn() -> Target,
}

impl<'a> Wanted<'a> {
    /// Without a heap there is nowhere to put the words, and their code is left out.
    #[inline]
    pub fn by(_visitor: &'a dyn Expected) -> Self {
        #[cfg(feature = "alloc")]
        let words = _visitor;
        #[cfg(not(feature = "alloc"))]
        let words = core::marker::PhantomData;
        Self { words, target: || Target::Unknown }
    }

    /// The same for a visitor of a sequence or of bytes.
    #[inline]
    pub fn elements<'de, V: Visitor<'de>>(visitor: &'a V) -> Self {
        Self { target: Target::of::<V::Value>, ..Self::by(visitor) }
    }

    #[inline]
    pub fn target(&self) -> Target {
        (self.target)()
    }
}

impl Display for Wanted<'_> {
    fn fmt(&self, _f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "alloc")]
        self.words.fmt(_f)?;
        Ok(())
    }
}

/// A token, and the tags that were passed over in front of it.
pub struct Found<'a> {
    pub token: Token<'a>,
    /// The input from its first byte on.
    pub start: &'a [u8],
    /// Each takes a level from what is inside the token.
    pub tags: usize,
    /// What the innermost tag makes of a byte string.
    pub element: Element,
}

impl<'a> Found<'a> {
    pub fn bare(token: Token<'a>, start: &'a [u8]) -> Self {
        Self { token, start, tags: 0, element: Element::BYTE }
    }

    /// If the token is written as a bignum, the input from its byte string on.
    pub fn bignum_content(&self) -> Option<&'a [u8]> {
        let (head, content) = Head::parse(self.start).ok()?;
        (head.major() == TAG && is_bignum_tag(head.argument)).then_some(content)
    }
}

/// What a sequence or a byte string is read into, as far as a remedy or a coercion depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "alloc"), expect(dead_code))]
pub enum Target {
    Unknown,
    /// Any number of bytes.
    Bytes,
    BorrowedBytes,
    /// An array of this many bytes.
    ByteArray(usize),
    /// A `Vec` of the numbers whose little-endian typed array has this tag.
    Numbers(u8),
    /// A `cid::Cid`.
    Link,
}

impl Target {
    #[inline]
    fn of<T>() -> Self {
        if type_name::<T>().starts_with("[u8; ") {
            return Self::ByteArray(size_of::<T>());
        }
        if crate::foreign::cid::is_cid::<T>() {
            return Self::Link;
        }
        #[cfg(feature = "alloc")]
        return Self::identified(typeid::of::<T>());
        #[cfg(not(feature = "alloc"))]
        Self::Unknown
    }

    #[cfg(feature = "alloc")]
    #[cold]
    fn identified(id: core::any::TypeId) -> Self {
        use alloc::vec::Vec;

        macro_rules! targets {
            ($($type:ty => $target:expr,)*) => {
                $(if id == core::any::TypeId::of::<$type>() { return $target })*
            };
        }
        targets! {
            Vec<u8> => Self::Bytes, serde_bytes::ByteBuf => Self::Bytes, &[u8] => Self::BorrowedBytes,
            Vec<u16> => Self::Numbers(69), Vec<u32> => Self::Numbers(70), Vec<u64> => Self::Numbers(71),
            Vec<i8> => Self::Numbers(72), Vec<i16> => Self::Numbers(77), Vec<i32> => Self::Numbers(78),
            Vec<i64> => Self::Numbers(79), Vec<f32> => Self::Numbers(85), Vec<f64> => Self::Numbers(86),
        }
        Self::Unknown
    }

    /// Whether `with::typed_array` reads this tag into it.
    pub fn typed_array(self, number: u64) -> bool {
        match self {
            Self::Bytes => number == 64,
            Self::Numbers(tag) => {
                number == u64::from(tag) || number + 4 == u64::from(tag) && tag != 72
            }
            _ => false,
        }
    }
}

/// The float that a type holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Half,
    Single,
    Double,
}

impl Width {
    /// The binary64 `bits` if this width holds them: as a binary32 for that, and else as they are.
    pub fn narrow(self, bits: u64) -> Option<u64> {
        match self {
            Self::Half => BINARY16.narrow(bits).map(|_| bits),
            Self::Single => BINARY32.narrow(bits),
            Self::Double => Some(bits),
        }
    }
}

#[cold]
pub fn inexact(found: impl Display, wanted: Wanted<'_>) -> Error {
    Error::detailed(ErrorKind::OutOfRange, format_args!("{found} does not fit {wanted} exactly"))
}
