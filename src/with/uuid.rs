//! A `uuid::Uuid` as tag 37 around its 16 bytes. Needs the feature `uuid`.

use serde::de::DeserializeSeed;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use uuid::Uuid;

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};
use crate::foreign::Format;
use crate::types::Tag;
use crate::types::bytes::WithBytes;
use crate::types::tagged::Tagged;

adapter!();

const TAG: u64 = 37;

impl Write<ThisAdapter> for Uuid {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer)? == Format::Text {
            return self.serialize(serializer);
        }
        Tag::<TAG, _>(serde_bytes::Bytes::new(self.as_bytes())).serialize(serializer)
    }
}

impl<'de> Read<'de, ThisAdapter> for Uuid {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return Self::deserialize(deserializer);
        }
        let tag = Tagged { numbers: &[TAG], seed: WithBytes(Self::from_slice) }
            .deserialize(deserializer)?;
        tag.1.map_err(|_| Fault::de(ErrorKind::LengthMismatch, "a UUID must have 16 bytes"))
    }
}
