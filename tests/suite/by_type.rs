//! All of CBOR as one recursive `cbor_enum(types)`.

use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;
use serde_cbor_core::{AnyTag, Integer, Options, Simple};
use serde_cbor_core_derive::cbor_enum;

use crate::corpora::each_row;

#[cbor_enum(types)]
#[derive(Serialize, Deserialize)]
enum Item {
    #[cbor(type = "null")]
    Null,
    #[cbor(type = "bool")]
    Bool(bool),
    #[cbor(type = "integer")]
    Integer(Integer),
    #[cbor(type = "float")]
    Float(f64),
    #[cbor(type = "bytes")]
    Bytes(ByteBuf),
    #[cbor(type = "text")]
    Text(String),
    #[cbor(type = "array")]
    Array(Vec<Item>),
    #[cbor(type = "map")]
    Map(Entries),
    #[cbor(tag = 1)]
    Time(Box<Item>),
    Rest(Rest),
}

/// Any other tag, or any other simple value.
enum Rest {
    Tagged(AnyTag<Box<Item>>),
    Simple(Simple),
}

impl Serialize for Rest {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Tagged(tagged) => tagged.serialize(to),
            Self::Simple(simple) => simple.serialize(to),
        }
    }
}

impl<'de> Deserialize<'de> for Rest {
    fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
        let raw = serde_cbor_core::RawValue::deserialize(item)?.as_bytes();
        let rest = match raw[0] >> 5 {
            6 => GENERAL.from_slice(raw).map(Self::Tagged),
            _ => GENERAL.from_slice(raw).map(Self::Simple),
        };
        rest.map_err(serde::de::Error::custom)
    }
}

struct Entries(Vec<(Item, Item)>);

impl Serialize for Entries {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(map: D) -> Result<Self, D::Error> {
        map.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

// Three rows nest about 510 deep.
const CDE: Options = Options::CDE.max_depth(600);
const GENERAL: Options = Options::GENERAL.max_depth(600);

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn every_valid_row_comes_back_through_a_choice_by_type() {
    each_row(|row| {
        let rewritten = |options: Options| {
            options.from_slice::<Item>(row.bytes).map(|item| CDE.to_vec(&item).unwrap()).ok()
        };
        assert_eq!(rewritten(GENERAL).as_deref(), row.cde, "{}", row.name);
        let strict = row.cde.filter(|_| row.verdict == "cde");
        assert_eq!(rewritten(CDE).as_deref(), strict, "{}", row.name);
    });
}

#[cfg(feature = "dcbor")]
#[test]
fn text_that_dcbor_would_make_a_variants_name_is_not_written_as_unknown() {
    use serde_cbor_core::{ErrorKind, Options};

    #[cbor_enum]
    #[derive(Serialize)]
    enum Name {
        #[serde(rename = "\u{e9}")]
        _Known,
        #[cbor(other)]
        Other(&'static str),
    }
    let error = Options::DCBOR.to_vec(&Name::Other("e\u{301}")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Disallowed);
    assert_eq!(Options::CDE.to_vec(&Name::Other("e\u{301}")).unwrap(), b"\x63e\xcc\x81");
    assert_eq!(Options::DCBOR.to_vec(&Name::Other("a\u{301}")).unwrap(), b"\x62\xc3\xa1");
}
