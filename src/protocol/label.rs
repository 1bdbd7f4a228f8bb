//! The key of a field or of a variant.

use serde::ser::{Serialize, Serializer};

use crate::requests::replay::Seen;

/// A key that is known when the program is compiled.
#[derive(Clone, Copy)]
pub enum Label {
    /// What `#[cbor(key = N)]` gives.
    Integer(i64),
    /// A name.
    Text(&'static str),
}

impl Label {
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn is(self, key: Seen<'_>) -> bool {
        match (self, key) {
            (Self::Integer(label), Seen::Integer(key)) => i128::from(label) == key,
            (Self::Text(label), Seen::Text(key)) => label == key,
            _ => false,
        }
    }
}

impl Serialize for Label {
    /// Inlined, so that the head and the rank are constants.
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Integer(key) => serializer.serialize_i64(key),
            // As a unit variant's, a name is written only if it can be read back.
            Self::Text(name) => serializer.serialize_unit_variant("", 0, name),
        }
    }
}
