//! Which visitor is the decoder talking to?

use core::any::type_name;

use serde::de::{Expected, Visitor};

use super::{ciborium, erased_serde, serde_buffer, serde_with, typetag};
use crate::error::Signal;
use crate::requests::marked::FirstMark;

/// Who calls `deserialize_any`, as far as that decides how a tag is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VisitorKind {
    /// One of this crate's types.
    Ours,
    /// serde's buffer, typetag's, or a protocol type's tape.
    Buffer,
    /// serde_with's buffer, which also holds 128-bit integers.
    WideBuffer,
    /// Behind erased-serde, a visitor that talks like a buffer. It must still
    /// [prove that it is one](serde_buffer::is_refusal_of_enum).
    LikeBuffer,
    /// `ciborium::Value`.
    Ciborium,
    Unknown,
}

impl VisitorKind {
    #[inline]
    pub fn of<'de, V: Visitor<'de>>(visitor: &V) -> Self {
        if typeid::of::<V::Value>() == typeid::of::<Option<FirstMark>>() {
            Self::Ours
        } else if serde_buffer::is_buffer::<V::Value>() {
            Self::Buffer
        } else {
            Self::named(type_name::<V::Value>(), visitor)
        }
    }

    fn named(name: &str, visitor: &dyn Expected) -> Self {
        let is_erased = erased_serde::is_erased_name(name);
        if serde_with::fills_buffer(name, visitor) {
            Self::WideBuffer
        } else if typetag::fills_buffer(name, visitor)
            || Signal::of(&visitor) == Some(Signal::RECORDS)
        {
            Self::Buffer
        } else if (is_erased || ciborium::owns(name)) && ciborium::talks_like_value(visitor) {
            Self::Ciborium
        } else if cfg!(feature = "alloc") && is_erased && serde_buffer::talks_like_buffer(visitor) {
            Self::LikeBuffer
        } else {
            Self::Unknown
        }
    }

    pub fn is_buffer(self) -> bool {
        matches!(self, Self::Buffer | Self::WideBuffer | Self::LikeBuffer)
    }
}
