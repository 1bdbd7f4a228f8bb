//! `Indefinite`: arrays and maps that are written with an indefinite length.

use std::collections::BTreeMap;

use serde::ser::SerializeSeq;
use serde::{Deserialize, Serialize, Serializer};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Embedded, Indefinite, Integer, Options, RawValue, Simple, Tag, cbor};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::received::Set;
use crate::support::model::{Entries, Item, items};
use crate::support::{decode, fault, hex};
use crate::{CDE, GENERAL, presets, unwritable, writes, writes_bytes};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Point {
    y: u8,
    x: u8,
}

#[test]
fn it_writes_the_examples_of_rfc_8949() {
    writes(GENERAL, &Indefinite([0u8; 0]), "9fff");
    writes(GENERAL, &Indefinite((1, [2, 3], Indefinite([4, 5]))), "9f018202039f0405ffff");
    writes(GENERAL, &(1, Indefinite(vec![2, 3]), [4, 5]), "83019f0203ff820405");
    writes(GENERAL, &("a", Indefinite(BTreeMap::from([("b", "c")]))), "826161bf61626163ff");
}

#[test]
fn only_the_outermost_head_changes_and_a_map_is_still_sorted() {
    for item in items(9, 1500) {
        let (initial, count) = match &item {
            Item::Array(items, _) => (0x9f, items.len()),
            Item::Map(entries, _) => (0xbf, entries.len()),
            _ => continue,
        };
        let content = &item.cde()[if count < 24 { 1 } else { 2 }..];
        let expected = [&[initial], content, &[0xff]].concat();
        writes_bytes(GENERAL, &Indefinite(&item), &expected);
        let around = [&[0xa2, 0], &expected[..], &[1], &expected].concat();
        let entries = Entries(vec![(1, Indefinite(&item)), (0, Indefinite(&item))]);
        writes_bytes(GENERAL, &entries, &around);
    }
    let point = Indefinite(Point { y: 2, x: 1 });
    writes(GENERAL, &point, "bf 6178 01 6179 02 ff");
    writes(Options::ORDINARY.allow_indefinite_lengths(true), &point, "bf 6179 02 6178 01 ff");
    writes(GENERAL, &Indefinite(Set([-1, 500].into())), "9f 1901f4 20 ff");
    assert_eq!(unwritable(GENERAL, &Indefinite(Entries(vec![(1, 0), (1, 0)]))), DuplicateKey);
}

#[test]
fn it_is_written_and_read_only_under_options_that_read_the_form() {
    for options in presets() {
        let allowing = options.allow_indefinite_lengths(true);
        writes(allowing, &Indefinite([1]), "9f 01 ff");
        assert_eq!(decode::<Indefinite<[u8; 1]>>(allowing, "9f 01 ff").0, [1]);
        assert_eq!(decode::<Indefinite<[u8; 1]>>(options, "81 01").0, [1]);
        if options != allowing {
            assert_eq!(unwritable(options, &Indefinite([1])), IndefiniteLength);
            let message = options.to_vec(&Indefinite([1])).unwrap_err().to_string();
            assert!(message.contains("Options::allow_indefinite_lengths writes it"), "{message}");
            assert_eq!(fault::<Indefinite<[u8; 1]>>(options, "9f 01 ff"), (IndefiniteLength, 0));
        }
    }
    assert_eq!(unwritable(CDE, &Embedded(Indefinite([1]))), IndefiniteLength);
}

#[test]
fn it_is_never_in_a_key_or_a_member() {
    for options in [CDE, GENERAL] {
        assert_eq!(unwritable(options, &Entries(vec![([Indefinite([1])], 0)])), Disallowed);
        assert_eq!(unwritable(options, &Set([Indefinite([1])].into())), Disallowed);
    }
    assert_eq!(unwritable(GENERAL, &Indefinite(Set([Indefinite([1])].into()))), Disallowed);
    let entries = Entries(vec![([2], Indefinite([0])), ([1], Indefinite([0]))]);
    writes(GENERAL, &entries, "a2 8101 9f00ff 8102 9f00ff");
}

#[test]
fn it_reaches_through_tags_newtypes_and_options() {
    #[derive(Serialize)]
    struct List(Vec<u8>);

    writes(GENERAL, &Indefinite(Some(List(vec![1]))), "9f 01 ff");
    writes(GENERAL, &Indefinite(None::<List>), "f6");
    writes(GENERAL, &Indefinite(Indefinite([[1]])), "9f 8101 ff");
    writes(GENERAL, &Indefinite(Tag::<121, _>(Tag::<6, _>([[1]]))), "d879 c6 9f 8101 ff");
    writes(GENERAL, &Indefinite(cbor!(Tag::<121, _>([1]))), "d879 9f 01 ff");
    writes(GENERAL, &Indefinite(ciborium::tag::Required::<_, 6>([1])), "c6 9f 01 ff");
    assert_eq!(unwritable(GENERAL, &Indefinite(Tag::<1, _>([1]))), InvalidTagContent);
}

#[test]
fn it_takes_enums_and_protocol_types() {
    #[derive(Serialize)]
    enum Plain {
        A([u8; 1]),
        B(u8, u8),
        C { y: u8, x: u8 },
    }
    #[derive(Serialize)]
    #[serde(tag = "t")]
    enum Internal {
        A(Point),
    }
    #[cbor_struct(array, tag = 121)]
    #[derive(Serialize)]
    struct Constructor {
        owner: u8,
        assets: [u8; 1],
    }
    #[cbor_struct]
    #[derive(Serialize)]
    struct Keyed {
        #[cbor(key = -1)]
        last: Indefinite<[u8; 1]>,
        #[cbor(key = 1)]
        first: u8,
    }
    #[cbor_enum]
    #[derive(Serialize)]
    enum Choice {
        #[cbor(key = 3)]
        Three([u8; 1]),
    }

    writes(GENERAL, &Indefinite(Plain::A([1])), "bf 6141 8101 ff");
    writes(GENERAL, &Indefinite(Plain::B(1, 2)), "bf 6142 820102 ff");
    writes(GENERAL, &Indefinite(Plain::C { y: 2, x: 1 }), "bf 6143 a2 617801 617902 ff");
    writes(GENERAL, &Indefinite(Internal::A(Point { y: 2, x: 1 })), "bf 61746141 617801 617902 ff");
    writes(GENERAL, &Indefinite(Constructor { owner: 1, assets: [2] }), "d879 9f 01 8102 ff");
    writes(GENERAL, &Indefinite(Keyed { last: Indefinite([2]), first: 3 }), "bf 0103 20 9f02ff ff");
    writes(GENERAL, &Indefinite(Choice::Three([1])), "bf 03 8101 ff");
}

#[test]
fn any_other_item_is_an_error() {
    assert_eq!(unwritable(GENERAL, &Indefinite(1)), TypeMismatch);
    assert_eq!(unwritable(GENERAL, &Indefinite("a")), TypeMismatch);
    assert_eq!(unwritable(GENERAL, &Indefinite(Tag::<6, _>(1))), TypeMismatch);
    assert_eq!(unwritable(GENERAL, &Indefinite(Embedded([1]))), TypeMismatch);
    assert_eq!(unwritable(GENERAL, &Indefinite(Simple::UNDEFINED)), TypeMismatch);
    assert_eq!(unwritable(GENERAL, &Indefinite(Integer::from(u128::MAX))), TypeMismatch);
    assert_eq!(unwritable(GENERAL, &Indefinite(RawValue::new(&[0x80]).unwrap())), TypeMismatch);
}

#[test]
fn depth_paths_and_declared_lengths_are_as_without_it() {
    struct Short;
    impl Serialize for Short {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_seq(Some(1))?.end()
        }
    }

    assert_eq!(unwritable(GENERAL, &Indefinite(Short)), LengthMismatch);
    writes(GENERAL.max_depth(2), &[Indefinite([1]), Indefinite([2])], "82 9f01ff 9f02ff");
    let deep = Indefinite(BTreeMap::from([("a", Indefinite(((), [1])))]));
    let error = GENERAL.max_depth(2).to_vec(&deep).unwrap_err();
    assert_eq!((error.kind(), error.path()), (DepthLimit, Some("a[1]")));
}

#[test]
fn a_key_is_not_blamed_for_an_item_that_has_already_been_sent() {
    let long = serde_bytes::ByteBuf::from(vec![0; 70_000]);
    let value = (vec![0; 65_000], Indefinite(vec![0; 1000]), Entries(vec![([1], 0)]));
    let parts = [hex("83 99fde8"), &[0; 65_000], &[0x9f], &[0; 1000], hex("ff a1 8101 00")];
    writes_bytes(GENERAL, &value, &parts.concat());
    let refused = (&long, Entries(vec![(Indefinite([1]), 0)]));
    assert_eq!(GENERAL.to_writer(Vec::new(), &refused).unwrap_err().kind(), Disallowed);
}
