//! What `LENIENT` and `LEGACY` make of other crates' types, and visitors that stop early.

use std::fmt;

use serde::de::{EnumAccess, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::*;

use crate::support::{decode, fault, hex, refusal};
use crate::{CDE, Field, Flattened, GENERAL, LEGACY, LENIENT, erased};

#[test]
fn lenient_reads_a_name_that_is_a_byte_string() {
    #[derive(Deserialize, PartialEq, Debug)]
    enum Plain {
        A,
        B(u8),
    }
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        A(u128),
    }
    type Optional = Field<Option<u8>>;

    assert_eq!(decode::<Optional>(LENIENT, "a1 4161 01").a, Some(1));
    assert_eq!(decode::<Flattened<Optional>>(LENIENT, "a1 4161 01").rest.a, Some(1));
    assert_eq!(erased::<Optional>(LENIENT, "a1 4161 01").unwrap().a, Some(1));
    assert_eq!(decode::<[Plain; 2]>(LENIENT, "82 4141 a1414201"), [Plain::A, Plain::B(1)]);
    assert_eq!(decode::<Adjacent>(LENIENT, "a2 4163 01 4174 4141"), Adjacent::A(1));
    assert_eq!(fault::<Optional>(LENIENT, "a2 4161 01 6161 02").0, DuplicateKey);
    assert_eq!(decode::<Optional>(GENERAL, "a1 4161 01").a, None);
}

#[test]
fn legacy_reads_a_bignum_as_its_bytes() {
    for input in ["c2 42 0102", "c3 42 0001", "c6 c2 49 010000000000000000", "c2 5f 4101 ff"] {
        let expected: ByteBuf = ciborium::from_reader(hex(input)).unwrap();
        assert_eq!(decode::<ByteBuf>(LEGACY, input), expected);
        assert_eq!(decode::<Vec<u8>>(LEGACY, input), *expected);
    }
    for options in [GENERAL, LENIENT] {
        assert!(refusal::<ByteBuf>(options, "c2 42 0102").to_string().contains("; Integer"));
        assert!(refusal::<Vec<u8>>(options, "c2 42 0102").to_string().contains("; Integer"));
    }
}

#[test]
fn an_alias_makes_no_room_for_another_element() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Aliased {
        #[serde(alias = "b")]
        a: u8,
    }
    #[derive(Deserialize, PartialEq, Debug)]
    struct Ignoring {
        #[serde(alias = "c")]
        a: u8,
        b: IgnoredAny,
    }
    assert_eq!(decode::<Aliased>(LEGACY, "81 01"), Aliased { a: 1 });
    for input in ["82 01 02", "9f 01 02 ff"] {
        assert_eq!(fault::<Aliased>(LEGACY, input).0, LengthMismatch);
        assert!(erased::<Aliased>(LEGACY, input).is_err());
        assert_eq!(decode::<Ignoring>(LEGACY, input).a, 1);
    }
    assert_eq!(fault::<Ignoring>(LEGACY, "83 01 02 03").0, LengthMismatch);
}

#[test]
fn a_visitor_that_leaves_a_value_unread_does_not_shift_what_follows() {
    /// Reads only the name of a variant, or the first key of a map.
    #[derive(Debug)]
    struct Name<const IS_ENUM: bool>(#[allow(dead_code)] String);

    impl<'de, const IS_ENUM: bool> Visitor<'de> for Name<IS_ENUM> {
        type Value = Self;
        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a name")
        }
        fn visit_enum<A: EnumAccess<'de>>(self, item: A) -> Result<Self, A::Error> {
            item.variant().map(|(name, _)| Self(name))
        }
        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
            map.next_key().map(Option::unwrap_or_default).map(Self)
        }
    }

    impl<'de, const IS_ENUM: bool> Deserialize<'de> for Name<IS_ENUM> {
        fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
            let visitor = Self(String::new());
            if IS_ENUM {
                item.deserialize_enum("", &[], visitor)
            } else {
                item.deserialize_map(visitor)
            }
        }
    }

    for input in ["82 a1 6141 05", "82 a1 6141 05 06"] {
        assert_eq!(fault::<(Name<true>, u8)>(CDE, input), (Custom, 1));
        assert_eq!(fault::<(Name<false>, u8)>(CDE, input), (Custom, 1));
    }
    decode::<(Name<true>, u8)>(CDE, "82 6141 05");
}
