//! The short paths for a struct's fields, against a plain sort and against `validate`.

use std::collections::BTreeMap;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Options, Value};

use crate::support::{Random, decode, fault};
use crate::{CDE, GENERAL, unwritable, writes_bytes};

/// Some have the same first eight bytes, and some a head of two.
const NAMES: [&str; 16] = [
    "",
    "a",
    "b",
    "id",
    "to",
    "name",
    "kind",
    "é",
    "created_at",
    "created_by",
    "created_on",
    "size",
    "z",
    "a name of twenty-four bytes and more",
    "a name of twenty-four bytes or less!",
    "value",
];

enum Field {
    Skipped,
    Bytes(usize),
    Struct(Struct),
}

struct Struct(Vec<(&'static str, Field)>);

impl Struct {
    fn random(random: &mut Random, depth: usize) -> Self {
        let mut names = NAMES;
        random.shuffle(&mut names);
        let count = random.below(14);
        let mut field = |&name| match random.below(12) {
            0 | 1 => (name, Field::Skipped),
            2 if depth > 0 => (name, Field::Struct(Self::random(random, depth - 1))),
            3 if random.below(8) == 0 => (name, Field::Bytes(random.pick(&[8100, 8200, 66_000]))),
            _ => (name, Field::Bytes(random.pick(&[0, 1, 5, 20, 55, 62, 64, 250]))),
        };
        Self(names[..count].iter().map(&mut field).collect())
    }

    fn written(&self) -> impl Iterator<Item = &(&'static str, Field)> {
        self.0.iter().filter(|(_, field)| !matches!(field, Field::Skipped))
    }

    /// From serde_cbor's bytes for each key and each string.
    fn expected(&self) -> Vec<u8> {
        let entry = |(name, field): &(&str, Field)| match field {
            Field::Struct(inner) => [serde_cbor::to_vec(name).unwrap(), inner.expected()].concat(),
            _ => [serde_cbor::to_vec(name).unwrap(), serde_cbor::to_vec(field).unwrap()].concat(),
        };
        let mut entries: Vec<_> = self.written().map(entry).collect();
        entries.sort();
        [vec![0xa0 | entries.len() as u8], entries.concat()].concat()
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Skipped => unreachable!(),
            Self::Bytes(length) => serializer
                .serialize_bytes(&(0..*length).map(|at| (at % 251) as u8).collect::<Vec<_>>()),
            Self::Struct(inner) => inner.serialize(serializer),
        }
    }
}

impl Serialize for Struct {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Struct", self.written().count())?;
        for (name, field) in &self.0 {
            match field {
                Field::Skipped => fields.skip_field(name)?,
                _ => fields.serialize_field(name, field)?,
            }
        }
        fields.end()
    }
}

#[test]
fn fields_in_any_order_and_of_any_size_are_sorted_by_every_output() {
    let random = &mut Random(17);
    for _ in 0..600 {
        let value = Struct::random(random, 2);
        let expected = value.expected();
        writes_bytes(CDE, &value, &expected);
        writes_bytes(Options::ORDINARY, &value, &serde_cbor::to_vec(&value).unwrap());

        let mut roomy = vec![0xee; expected.len() + 200];
        assert!(CDE.to_slice(&value, &mut roomy).unwrap() == expected);
        assert_eq!(roomy[expected.len()..], [0xee; 200]);
    }
}

#[test]
fn a_repeated_name_is_an_error_unless_it_is_skipped() {
    let random = &mut Random(18);
    for _ in 0..300 {
        let mut value = Struct::random(random, 0);
        value.0.retain(|(_, field)| !matches!(field, Field::Bytes(10_000..)));
        let Some(&(name, _)) = value.written().next() else { continue };
        let at = random.below(value.0.len() + 1);
        value.0.insert(at, (name, Field::Skipped));
        writes_bytes(CDE, &value, &value.expected());
        value.0[at].1 = Field::Bytes(3);
        assert_eq!(unwritable(CDE, &value), DuplicateKey);
        assert_eq!(unwritable(Options::ORDINARY, &value), DuplicateKey);
    }
}

#[test]
fn a_large_empty_vector_is_written_in_place() {
    let value = Struct(vec![("b", Field::Bytes(3 << 20)), ("a", Field::Bytes(1))]);
    let mut vec = Vec::with_capacity(4 << 20);
    let address = vec.as_ptr();
    CDE.append_to_vec(&value, &mut vec).unwrap();
    assert!(vec == value.expected() && vec.as_ptr() == address);
}

/// It would let a repeated field pass, so only the decoder can refuse one.
struct Forgetful;

#[derive(Deserialize)]
#[serde(field_identifier)]
enum Key {
    #[serde(other)]
    Any,
}

impl<'de> serde::de::Visitor<'de> for Forgetful {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: serde::de::MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        while map.next_entry::<Key, u8>()?.is_some() {}
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Forgetful {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("", &["id", "a", "created_by", "created_at", "é"], Self)
    }
}

#[test]
fn a_struct_refuses_the_keys_that_validate_does() {
    let random = &mut Random(19);
    for _ in 0..4000 {
        let mut keys: Vec<_> = (0..random.below(5)).map(|_| random.pick(&NAMES[..11])).collect();
        if random.below(2) == 0 {
            keys.sort_by_key(|name| (name.len(), *name));
        }
        let mut bytes = vec![0xa0 | keys.len() as u8];
        for name in keys {
            let (length, name) = (name.len() as u8, name.as_bytes());
            bytes.extend(match random.below(8) {
                0 => [&[0x78, length], name, &[0]].concat(),
                1 => [&[0x7f, 0x60 | length], name, &[0xff, 0]].concat(),
                _ => [&[0x60 | length], name, &[0]].concat(),
            });
        }
        let (any_order, any_length) = (CDE.allow_unsorted_maps(true), CDE.allow_long_numbers(true));
        for options in [CDE, GENERAL, Options::LENGTH_FIRST, any_order, any_length] {
            let read = options.from_slice::<Forgetful>(&bytes).map(drop);
            let checked = options.validate(&bytes);
            assert_eq!(read.is_ok(), checked.is_ok(), "{}: {read:?}", hex::encode(&bytes));
        }
    }
}

#[test]
fn structs_as_keys_are_equal_whatever_their_order() {
    #[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug)]
    struct Point {
        x: u8,
        y: u8,
    }
    let map = |x| format!("a2 a2617901617802 00 a26178{x}617901 00");
    assert_eq!(decode::<BTreeMap<Point, u8>>(GENERAL, &map("03")).len(), 2);
    assert_eq!(fault::<BTreeMap<Point, u8>>(GENERAL, &map("02")), (DuplicateKey, 9));
    assert_eq!(fault::<Value>(GENERAL, &map("02")), (DuplicateKey, 9));
}
