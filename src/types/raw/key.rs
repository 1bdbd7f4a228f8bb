//! What an encoded map is searched for, and whether an encoded key equals that.

use crate::wire::rules::head::{Head, NEGATIVE, TAG, TEXT, UNSIGNED, read_string, split};
use crate::wire::rules::integer::{Int, NEGATIVE_BIGNUM, is_bignum_tag};

/// What [`RawValue::get`](crate::RawValue::get) takes: text, a primitive integer, or a reference to
/// one. In an array, an integer is a position.
///
/// It cannot be implemented outside this crate.
pub trait RawKey: Sealed {}

pub trait Sealed {
    /// Whether `item` is an encoding of this key.
    fn is(&self, item: &[u8]) -> bool;

    fn position(&self) -> Option<u64> {
        None
    }
}

impl<T: RawKey + ?Sized> RawKey for &T {}

impl<T: RawKey + ?Sized> Sealed for &T {
    fn is(&self, item: &[u8]) -> bool {
        T::is(self, item)
    }

    fn position(&self) -> Option<u64> {
        T::position(self)
    }
}

impl RawKey for str {}

impl Sealed for str {
    #[inline]
    fn is(&self, item: &[u8]) -> bool {
        if let Some((text, _)) = read_string(TEXT, item) {
            return text == self.as_bytes();
        }
        Head::parse(item).is_ok_and(|(head, _)| head.major() == TEXT)
            && chunks(item).try_fold(self.as_bytes(), <[u8]>::strip_prefix) == Some(&[])
    }
}

#[cfg(feature = "alloc")]
impl RawKey for alloc::string::String {}

#[cfg(feature = "alloc")]
impl Sealed for alloc::string::String {
    fn is(&self, item: &[u8]) -> bool {
        self.as_str().is(item)
    }
}

macro_rules! integers {
    ($($wide:ty: $($type:ty)*;)*) => {$($(
        impl RawKey for $type {}

        impl Sealed for $type {
            #[inline]
            fn is(&self, item: &[u8]) -> bool {
                integer(item) == Some(Int::from(*self as $wide))
            }

            fn position(&self) -> Option<u64> {
                Int::from(*self as $wide).to()
            }
        }
    )*)*};
}

integers! {
    u128: u8 u16 u32 u64 u128 usize;
    i128: i8 i16 i32 i64 i128 isize;
}

/// The item's value, if it is an integer or a bignum of up to 128 bits.
fn integer(item: &[u8]) -> Option<Int> {
    let (head, content) = Head::parse(item).ok()?;
    match head.major() {
        UNSIGNED | NEGATIVE => {
            Some(Int { negative: head.major() == NEGATIVE, argument: head.argument.into() })
        }
        TAG if is_bignum_tag(head.argument) => {
            let append = |high: u128, &digit: &u8| Some(high.checked_mul(256)? | u128::from(digit));
            let argument = chunks(content).flatten().try_fold(0, append)?;
            Some(Int { negative: head.argument == NEGATIVE_BIGNUM, argument })
        }
        _ => None,
    }
}

/// The pieces of the string that is all of `item`. One of definite length is one piece.
fn chunks(item: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = match Head::parse(item) {
        Ok((head, chunks)) if head.is_indefinite() => chunks,
        _ => item,
    };
    core::iter::from_fn(move || {
        let (head, content) = Head::parse(rest).ok()?;
        let chunk;
        (chunk, rest) = split(content, head.length()?)?;
        Some(chunk)
    })
}
