//! Which form a deserializer has, and whether it answers requests.

use core::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use crate::__protocol::tables::Table;
use crate::de::protocol::is_decoder;
use crate::error::{ErrorKind, Fault};
use crate::foreign::{Format, erased_serde, ipld, is_our_buffer, may_be_our_buffer, serde_cbor};
use crate::requests::identify::{self, Answer};
use crate::requests::replay::is_replay;
use crate::requests::replay::tape::Manner;
use crate::requests::{Label, is_our_error};

/// Where a protocol type is read from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// Our decoder, perhaps behind wrappers that pass requests on.
    Decoder,
    /// Something that our decoder has filled or is behind, and that takes no request.
    Buffer,
    /// What claims to be a text format behind erased-serde, while our decoder has filled a buffer there. It
    /// is read as that buffer, but may be JSON after all, so [names are checked](refuse_name).
    Unsure,
    /// Another binary format, for a `portable` type.
    Portable,
    /// Another binary format, with the named form. An integer key is a position.
    Binary,
    /// What claims to be a text format, with the named form. It may be another crate's copy of our CBOR.
    Text,
}

impl Source {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn of<'de, D: Deserializer<'de>>(from: &D, is_portable: bool) -> Result<Self, D::Error> {
        if is_decoder::<D>() {
            return Ok(Self::Decoder);
        }
        Ok(match Format::of_deserializer(from)? {
            _ if !is_our_error::<D::Error>() && may_be_our_buffer(from) => Self::Unsure,
            Format::Ours if is_our_buffer(from) || is_replay::<D>() => Self::Buffer,
            Format::Ours => match identify::ask(|| from.is_human_readable()) {
                Answer::HumanReadable => Self::Buffer,
                _ => Self::Decoder,
            },
            Format::Text
                if !ipld::is_error::<D::Error>() && !serde_cbor::is_error::<D::Error>() =>
            {
                Self::Text
            }
            _ if is_portable => Self::Portable,
            _ => Self::Binary,
        })
    }

    #[inline(always)]
    pub fn is_named(self) -> bool {
        matches!(self, Self::Binary | Self::Text)
    }

    #[inline(always)]
    pub fn is_buffer(self) -> bool {
        matches!(self, Self::Buffer | Self::Unsure)
    }

    /// The same as `self`, where the error type is `E`. For ours, the compiler can then rule out the others.
    #[inline(always)]
    pub fn with<E>(self) -> Self {
        if is_our_error::<E>() && self != Self::Decoder { Self::Buffer } else { self }
    }

    /// How a copy of what it holds presents itself. That is as serde's buffer does, where it can be.
    pub fn manner(self) -> Manner {
        let is_ours = matches!(self, Self::Decoder | Self::Buffer);
        let is_like_serdes = self != Self::Portable;
        Manner { is_ours, is_human_readable: is_like_serdes, takes_positions: is_like_serdes }
    }

    /// Reads with `seed`, and has the decoder put the names of `hint` in an error's path.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn hinted<'de, D: Deserializer<'de>, S: DeserializeSeed<'de>>(
        self,
        from: D,
        hint: &'static str,
        seed: S,
    ) -> Result<S::Value, D::Error> {
        if cfg!(feature = "alloc")
            && (is_decoder::<D>() || self == Self::Decoder)
            && !hint.is_empty()
        {
            from.deserialize_newtype_struct(hint, Inside(seed))
        } else {
            seed.deserialize(from)
        }
    }
}

/// Refuses `text` from an [unsure](Source::Unsure) source if it is one of the names in `table`, unless it has
/// come from our decoder.
pub fn refuse_name<E: de::Error>(table: &Table, text: &str) -> Result<(), E> {
    if (table.find)(Label::Name(text)).is_none() || erased_serde::has_buffered(text) {
        return Ok(());
    }
    let message = "behind erased-serde, a text format cannot be told from buffered CBOR: \
                   read this item once the CBOR decoder is dropped, or on another thread";
    Err(Fault::de(ErrorKind::TypeMismatch, message))
}

/// Reads what is inside a newtype.
pub struct Inside<S>(pub S);

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Inside<S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a protocol type")
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, item: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(item)
    }
}
