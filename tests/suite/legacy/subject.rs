//! A type as the three crates write and read it, with the type itself erased.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_cbor_core::{Error, Options};

use super::types::Sample;
use crate::support::Random;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Format {
    Ciborium,
    Plain,
    SelfDescribed,
    Packed,
    LegacyEnums,
    PackedLegacyEnums,
}

pub const FORMATS: [Format; 6] = {
    use Format::*;
    [Ciborium, Plain, SelfDescribed, Packed, LegacyEnums, PackedLegacyEnums]
};

/// A random value, and its bytes unless the format has none.
type Written = (String, Option<Vec<u8>>);

/// Values are held as `Debug` prints them, which equates NaNs and tells the zeros apart.
pub struct Subject {
    pub name: &'static str,
    pub write: fn(&mut Random, Format) -> Written,
    pub ciborium: fn(&[u8]) -> Option<String>,
    pub serde_cbor: fn(&[u8]) -> Option<String>,
    pub legacy: fn(&[u8]) -> Result<String, Error>,
}

impl Subject {
    pub fn of<T: Sample + Serialize + DeserializeOwned + Debug>(name: &'static str) -> Self {
        let write = |random: &mut Random, format| {
            let value = T::sample(random);
            (show(&value), write(&value, format))
        };
        Self {
            name,
            write,
            ciborium: |mut input| {
                let value = ciborium::from_reader::<T, _>(&mut input).ok();
                value.filter(|_| input.is_empty()).map(show)
            },
            serde_cbor: |input| serde_cbor::from_slice::<T>(input).ok().map(show),
            legacy: |input| Options::LEGACY.from_slice::<T>(input).map(show),
        }
    }
}

fn show(value: impl Debug) -> String {
    format!("{value:?}")
}

fn write<T: Serialize>(value: &T, format: Format) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    if format == Format::Ciborium {
        ciborium::into_writer(value, &mut bytes).unwrap();
        return Some(bytes);
    }
    let mut serializer = serde_cbor::Serializer::new(&mut bytes);
    match format {
        Format::Ciborium | Format::Plain => {}
        Format::SelfDescribed => serializer.self_describe().unwrap(),
        Format::Packed => serializer = serializer.packed_format(),
        Format::LegacyEnums => serializer = serializer.legacy_enums(),
        Format::PackedLegacyEnums => serializer = serializer.packed_format().legacy_enums(),
    }
    // It has no integers beyond 65 bits.
    value.serialize(&mut serializer).ok().map(|()| bytes)
}
