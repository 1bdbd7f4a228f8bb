//! Who is asking? serde does not say, but the names of a visitor's types do.
//!
//! Rust does not guarantee those names. Each has a test that fails when it changes, and a name that
//! is not recognized leads to an error, or to one remedy less, and never to a guess.

use core::any::type_name;

use serde::de::{Deserializer, Visitor};

/// What a sequence or a byte string is read into, as far as a remedy depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Unknown,
    /// Any number of bytes.
    Bytes,
    BorrowedBytes,
    /// An array of this many bytes.
    ByteArray(usize),
    /// A `Vec` of the numbers whose little-endian typed array has this tag.
    Numbers(u8),
}

impl Holds {
    #[inline]
    pub fn of<T>() -> Self {
        if cfg!(feature = "alloc") {
            Self::named(type_name::<T>(), size_of::<T>())
        } else {
            Self::Unknown
        }
    }

    #[cold]
    fn named(name: &str, size: usize) -> Self {
        // In the order of their tags, from 69.
        const NUMBERS: &str = "u16> u32> u64> i8> . . . . i16> i32> i64> . . . . . f32> f64>";
        let element = name.strip_prefix("alloc::vec::Vec<");
        if element == Some("u8>") || name == "serde_bytes::bytebuf::ByteBuf" {
            Self::Bytes
        } else if name == "&[u8]" {
            Self::BorrowedBytes
        } else if name.starts_with("[u8; ") {
            Self::ByteArray(size)
        } else {
            let index = NUMBERS.split(' ').position(|number| element == Some(number));
            index.map_or(Self::Unknown, |index| Self::Numbers(69 + index as u8))
        }
    }

    /// Whether `with::typed_array` reads this tag into it.
    pub fn typed_array(self, number: u64) -> bool {
        match self {
            Self::Bytes => number == 64,
            Self::Numbers(tag) => number == tag.into() || number + 4 == tag.into() && tag != 72,
            _ => false,
        }
    }
}

/// `Some` if the option's content can be read from `item`, and `None` if it cannot. Only serde's own
/// visitor can be asked that, by the method that `flatten` uses; any other is given back.
pub fn some_or_none<'de, V: Visitor<'de>, D: Deserializer<'de>>(
    visitor: V,
    item: D,
) -> Result<Option<V::Value>, V> {
    /// Keeps this compiling if serde drops its hidden method.
    #[allow(dead_code)]
    trait Fallback<'de>: Visitor<'de> {
        fn __private_visit_untagged_option<D>(self, _: D) -> Result<Self::Value, ()> {
            Err(())
        }
    }
    impl<'de, V: Visitor<'de>> Fallback<'de> for V {}

    if !type_name::<V>().starts_with("serde_core::de::impls::OptionVisitor<") {
        return Err(visitor);
    }
    Ok(visitor.__private_visit_untagged_option(item).ok())
}
