//! Which format is one of our types talking to?

use core::any::type_name;

use serde::{Deserializer, Serializer};

use super::erased_serde::{self, Buffered};
use super::{ciborium, serde_buffer, serde_with};
use crate::error::{ErrorKind, Fault};
use crate::requests::identify::{self, Answer};
use crate::requests::{is_our_error, replay};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Our encoder or decoder, or a buffer that our decoder has filled.
    Ours,
    Ciborium,
    /// Any other that is human-readable, as JSON is. A type takes its plain form there.
    Text,
    /// Any other, such as postcard. A type takes a form that needs no look ahead.
    Binary,
}

const IN_DOUBT: &str = "behind erased-serde, human-readable CBOR cannot be told from a text format: enable the `std` feature";

impl Format {
    #[inline]
    pub fn of_serializer<S: Serializer>(serializer: &S) -> Result<Self, S::Error> {
        if is_our_error::<S::Error>() {
            return Ok(Self::Ours);
        }
        let answer = identify::ask(|| serializer.is_human_readable());
        Self::of(type_name::<S::Error>(), answer)
            .ok_or_else(|| Fault::ser(ErrorKind::Custom, IN_DOUBT))
    }

    #[inline]
    pub fn of_deserializer<'de, D: Deserializer<'de>>(deserializer: &D) -> Result<Self, D::Error> {
        if is_our_error::<D::Error>() || is_erased_buffer(deserializer) {
            return Ok(Self::Ours);
        }
        let answer = identify::ask(|| deserializer.is_human_readable());
        Self::of(type_name::<D::Error>(), answer)
            .ok_or_else(|| Fault::de(ErrorKind::Custom, IN_DOUBT))
    }

    #[inline]
    fn of(error: &str, answer: Answer) -> Option<Self> {
        match answer {
            Answer::Ours => Some(Self::Ours),
            _ if ciborium::owns(error) => Some(Self::Ciborium),
            Answer::Compact => Some(Self::Binary),
            _ if identify::may_miss_ours() && erased_serde::is_erased_name(error) => None,
            Answer::HumanReadable => Some(Self::Text),
        }
    }
}

/// Whether `deserializer` may read a buffer of ours, for a type that cannot be read from one.
pub fn may_be_our_buffer<'de, D: Deserializer<'de>>(deserializer: &D) -> bool {
    is_our_error::<D::Error>() || behind_erased_serde(deserializer) != Buffered::Nothing
}

/// Whether `deserializer` reads a buffer, in which a link is a newtype.
#[inline]
pub fn is_our_buffer<'de, D: Deserializer<'de>>(deserializer: &D) -> bool {
    (is_our_error::<D::Error>() || erased_serde::is_erased::<D::Error>()) && is_known_buffer::<D>()
        || is_erased_buffer(deserializer)
}

/// Whether `deserializer` reads a buffer that may hold a link. `Cid` and `Ipld` take one only as a
/// newtype around the CID's bytes, so our types must look at that newtype before it is taken off.
#[inline]
pub fn may_hold_link<'de, D: Deserializer<'de>>(deserializer: &D) -> bool {
    cfg!(feature = "dag-cbor") && is_our_buffer(deserializer)
}

#[inline]
fn is_known_buffer<'de, D: Deserializer<'de>>() -> bool {
    serde_buffer::reads_buffer::<D>() || serde_with::reads_buffer::<D>() || replay::is_replay::<D>()
}

#[inline]
fn is_erased_buffer<'de, D: Deserializer<'de>>(deserializer: &D) -> bool {
    match behind_erased_serde(deserializer) {
        Buffered::Nothing => false,
        Buffered::PlainItems => is_known_buffer::<D>(),
        Buffered::CborItems => true,
    }
}

/// What `deserializer` may have from our decoder, if it answers as a buffer behind erased-serde does.
#[inline]
fn behind_erased_serde<'de, D: Deserializer<'de>>(deserializer: &D) -> Buffered {
    let is_like_buffer = erased_serde::is_erased::<D::Error>()
        && identify::ask(|| deserializer.is_human_readable()) == Answer::HumanReadable;
    if is_like_buffer { erased_serde::buffered() } else { Buffered::Nothing }
}
