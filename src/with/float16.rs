//! A `half::f16` as a float, where its own `Serialize` would write its bits as an integer. A float
//! that binary16 cannot hold exactly is `OutOfRange`.

use core::fmt;

use half::f16;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};
use crate::foreign::Format;
use crate::requests;
use crate::wire::rules::float::BINARY16;

adapter!();

impl Write<ThisAdapter> for f16 {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = f64::from_bits(BINARY16.widen(self.to_bits().into()));
        match Format::of_serializer(&serializer)? {
            Format::Ours => requests::in_form(serializer, requests::NARROWEST, &value),
            Format::Text => serializer.serialize_u16(self.to_bits()),
            Format::Ciborium | Format::Binary => serializer.serialize_f64(value),
        }
    }
}

impl<'de> Read<'de, ThisAdapter> for f16 {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return u16::deserialize(deserializer).map(Self::from_bits);
        }
        deserializer.deserialize_f64(Half)
    }
}

struct Half;

impl Visitor<'_> for Half {
    type Value = f16;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("f16")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<f16, E> {
        match BINARY16.narrow(value.to_bits()) {
            Some(bits) => Ok(f16::from_bits(bits as u16)),
            None => Err(Fault::de(ErrorKind::OutOfRange, "the float does not fit f16 exactly")),
        }
    }

    // serde's buffer has an integer where dCBOR wrote a whole float.
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<f16, E> {
        self.visit_f64(value as f64)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<f16, E> {
        self.visit_f64(value as f64)
    }
}
