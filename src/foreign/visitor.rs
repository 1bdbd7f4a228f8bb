//! Who is asking? serde does not say, but the names of a visitor's types do.
//!
//! Rust does not guarantee those names. Each has a test that fails when it changes, and a name that
//! is not recognized leads to an error, or to one remedy less, and never to a guess.

use core::any::type_name;

use core::fmt::{self, Write};

use serde::de::{Deserializer, Expected, Visitor};

use crate::requests::marked::FirstMark;

/// Who calls `deserialize_any`, as far as that decides how a tag is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VisitorKind {
    /// One of this crate's types.
    Ours,
    /// serde's buffer.
    Buffer,
    /// serde_with's copy of it, which also holds 128-bit integers.
    WideBuffer,
    /// Behind erased-serde, a visitor that talks like a buffer. See [`is_buffers_refusal`].
    LikeBuffer,
    /// `ciborium::Value`.
    Ciborium,
    Other,
}

impl VisitorKind {
    #[inline]
    pub fn of<'de, V: Visitor<'de>>(visitor: &V) -> Self {
        if typeid::of::<V::Value>() == typeid::of::<Option<FirstMark>>() {
            return Self::Ours;
        }
        Self::named(type_name::<V::Value>(), visitor)
    }

    fn named(name: &str, visitor: &dyn Expected) -> Self {
        if is_buffer_name(name) {
            if name.starts_with("serde_with::") { Self::WideBuffer } else { Self::Buffer }
        } else if name == "ciborium::value::Value" {
            Self::Ciborium
        } else if !name.starts_with(ERASED) {
            Self::Other
        } else if expects(visitor, "any CBOR item") {
            Self::Ours
        } else if expects(visitor, "a valid CBOR item") {
            Self::Ciborium
        } else if cfg!(feature = "alloc") && expects(visitor, "any value") {
            Self::LikeBuffer
        } else {
            Self::Other
        }
    }
}

fn is_buffer_name(name: &str) -> bool {
    ["serde_core::private::content::", "serde::private::de::content::", "serde_with::content::de::"]
        .iter()
        .filter_map(|module| name.strip_prefix(module))
        .any(|name| name.starts_with("Content") || name.starts_with("TagOrContent<"))
}

/// Whether `T` is serde's buffer, alone or with the variant of an internally tagged enum.
pub fn is_buffered<T>() -> bool {
    type_name::<T>().rsplit(", ").next().is_some_and(is_buffer_name)
}

/// Whether `message` is how a buffer refuses an enum, which no other visitor says.
pub fn is_buffers_refusal(message: &dyn fmt::Display) -> bool {
    let mut rest = Words("untagged and internally tagged enums do not support enum input");
    let _ = write!(rest, "{message}");
    rest.0.is_empty()
}

/// What is still to be written of some words.
struct Words(&'static str);

impl Write for Words {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.strip_prefix(text).ok_or(fmt::Error)?;
        Ok(())
    }
}

fn expects(visitor: &dyn Expected, words: &'static str) -> bool {
    let mut rest = Words(words);
    write!(rest, "{visitor}").is_ok() && rest.0.is_empty()
}

/// Whether `T` is a key of an adjacently tagged enum, whose fields are `[tag, content]`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_adjacent_key<T>() -> bool {
    let name = type_name::<T>();
    cfg!(feature = "alloc")
        && (name == "serde::private::de::content::TagContentOtherField"
            || name == "serde::private::de::content::TagOrContentField")
}

/// Whether `visitor` is derived, and tells the fields of a struct that keeps no unknown key.
pub fn is_derived_field<'de, V: Visitor<'de>>(visitor: &V) -> bool {
    // Under `flatten` the type has a lifetime, and holds the key.
    size_of::<V::Value>() <= 2 && is_derived(visitor)
}

/// Whether `visitor` is derived, and so knows a field by its position.
pub fn is_derived(visitor: &dyn Expected) -> bool {
    expects(visitor, "field identifier")
}

/// Whether `V` is one of serde's own visitors, for a type of the standard library.
#[inline(always)]
pub fn is_serdes<V>() -> bool {
    let name = type_name::<V>();
    name.starts_with("serde_core::") || name.starts_with("<serde_core::")
}

/// Whether `T` stands for another type behind erased-serde.
#[inline]
pub fn is_erased<T>() -> bool {
    type_name::<T>().starts_with(ERASED)
}

const ERASED: &str = "erased_serde::";

/// What a sequence or a byte string is read into, as far as a remedy or a coercion depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Unknown,
    /// Any number of bytes.
    Bytes,
    BorrowedBytes,
    /// A `cid::Cid`.
    Link,
    /// An array of this many bytes.
    ByteArray(usize),
    /// A `Vec` of the numbers whose little-endian typed array has this tag.
    Numbers(u8),
}

impl Target {
    #[inline]
    pub fn of<T>() -> Self {
        let name = type_name::<T>();
        if name.starts_with("[u8; ") {
            Self::ByteArray(size_of::<T>())
        } else if cfg!(feature = "alloc") {
            Self::named(name)
        } else {
            Self::Unknown
        }
    }

    #[cold]
    fn named(name: &str) -> Self {
        // In the order of their tags, from 69.
        const NUMBERS: &str = "u16> u32> u64> i8> . . . . i16> i32> i64> . . . . . f32> f64>";
        let element = name.strip_prefix("alloc::vec::Vec<");
        if element == Some("u8>") || name == "serde_bytes::bytebuf::ByteBuf" {
            Self::Bytes
        } else if name == "&[u8]" {
            Self::BorrowedBytes
        } else if name.starts_with("cid::cid::Cid<") {
            Self::Link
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

/// Whether `D` reads from a buffer that may hold a link. `Cid` and `Ipld` take one only as a newtype
/// around the CID's bytes, so our types must look at that newtype before it is taken off.
#[inline]
pub fn may_hold_link<'de, D: Deserializer<'de>>() -> bool {
    cfg!(feature = "dag-cbor") && crate::requests::is_ours::<D::Error>() && reads_buffer::<D>()
}

/// Whether `D` gives `deserialize_any` what our decoder has shown, and so a link as a newtype.
#[cfg(feature = "alloc")]
#[inline]
pub fn shows_ours<'de, D: Deserializer<'de>>() -> bool {
    crate::requests::is_ours::<D::Error>()
        || cfg!(feature = "dag-cbor") && is_erased::<D::Error>() && reads_buffer::<D>()
}

#[inline]
fn reads_buffer<D>() -> bool {
    let buffers = [
        "serde::private::de::content::Content",
        "serde_with::content::de::Content",
        "serde_cbor_core::requests::replay::",
    ];
    buffers.iter().any(|buffer| type_name::<D>().starts_with(buffer))
}
