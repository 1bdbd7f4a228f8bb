//! serde's buffer and serde_with's, whatever their types are called.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Options, Tag, Value, cbor};
use serde_cbor_core_derive::cbor_enum;

use crate::support::{decode, fault, hex};
use crate::{CDE, Field, Flattened, Internal, LENIENT, LINK, Untagged, cid};

#[test]
fn every_kind_of_buffer_keeps_a_tag() {
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Either {
        Tagged(Tag<7, u8>),
        Plain(u8),
    }
    #[derive(Deserialize, PartialEq, Debug)]
    struct Forgiving(#[serde(with = "serde_with::As::<serde_with::DefaultOnError>")] Tag<7, u8>);
    #[derive(Deserialize, PartialEq, Debug)]
    #[serde(tag = "t")]
    enum Keyed {
        A(Value),
    }

    for options in [CDE, LENIENT] {
        assert_eq!(decode::<Either>(options, "c7 01"), Either::Tagged(Tag(1)));
        assert_eq!(decode::<Either>(options, "01"), Either::Plain(1));
        let tag = Tag::<7, u8>(1);
        assert_eq!(
            decode::<Internal<_>>(options, "a2 6161 c701 6174 6141"),
            Internal::A { a: tag }
        );
        assert_eq!(decode::<Flattened<Field<_>>>(options, "a1 6161 c701").rest, Field { a: tag });
        assert_eq!(decode::<Forgiving>(options, "c7 01"), Forgiving(tag));
        assert_eq!(decode::<Keyed>(options, "a2 6174 6141 c701 00"), Keyed::A(cbor!({tag: 0})));
    }
}

#[test]
fn the_content_of_an_adjacently_tagged_enum_is_read_strictly_before_its_tag() {
    #[derive(Deserialize, Debug)]
    #[serde(tag = "t", content = "c")]
    enum Loose {
        G(#[allow(dead_code)] f32),
    }
    #[derive(Deserialize, Debug)]
    #[serde(tag = "t", content = "c", deny_unknown_fields)]
    enum Strict {
        G(#[allow(dead_code)] f32),
    }
    let input = "a2 6163 fb7e37e43c8800759c 6174 6147";
    assert_eq!(fault::<Loose>(CDE, input), (OutOfRange, 3));
    assert_eq!(fault::<Strict>(CDE, input), (OutOfRange, 3));
}

#[test]
fn a_link_survives_each_buffer_and_each_copy_of_one() {
    #[cbor_enum(tags)]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Target {
        #[cbor(tag = 42)]
        Link(ByteBuf),
        Bytes(ByteBuf),
    }
    #[cbor_enum(field = "t")]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Record {
        A { a: Target },
    }

    let (dag, record) = (Options::DAG_CBOR, format!("a2 6161 {LINK} 6174 6141"));
    let content = || ByteBuf::from(hex("0001550000"));
    let link = || Target::Link(content());
    assert_eq!(decode::<Untagged<_>>(dag, &record), Untagged::Only(Record::A { a: link() }));
    assert_eq!(decode::<Internal<_>>(dag, &record), Internal::A { a: link() });
    assert_eq!(decode::<Untagged<_>>(dag, LINK), Untagged::Only(Tag::<42, _>(content())));
    assert_eq!(decode::<Untagged<_>>(dag, LINK), Untagged::Only(cid()));
}

#[test]
fn a_derived_struct_takes_no_integer_key_for_a_position() {
    /// Reads a struct as `deserialize_any` would, without the names of its fields.
    struct AsMap(Field<Option<u8>>);
    impl<'de> Deserialize<'de> for AsMap {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            struct Pass;
            impl<'de> serde::de::Visitor<'de> for Pass {
                type Value = AsMap;
                fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                    f.write_str("a map")
                }
                fn visit_map<A: serde::de::MapAccess<'de>>(
                    self,
                    map: A,
                ) -> Result<AsMap, A::Error> {
                    Field::deserialize(serde::de::value::MapAccessDeserializer::new(map)).map(AsMap)
                }
            }
            deserializer.deserialize_map(Pass)
        }
    }
    assert_eq!(decode::<AsMap>(CDE, "a1 00 01").0, Field { a: None });
    assert_eq!(decode::<Option<u8>>(LENIENT, "c6 f6"), None);
}
