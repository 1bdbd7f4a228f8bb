use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::ser::{Error as _, SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Options, to_slice, to_vec, to_vec_cde};

use crate::support::model::{Entries, Item, items};
use crate::support::{Random, hex};
use crate::{CDE, pairs, presets, unwritable, writes, writes_bytes};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Unordered {
    zz: u8,
    y: u8,
}

#[test]
fn scalars_take_their_shortest_form() {
    pairs(true, "f5");
    pairs((), "f6");
    pairs(None::<u8>, "f6");
    pairs('水', "63e6b0b4");
    pairs(1000u16, "1903e8");
    pairs(-1000i32, "3903e7");
    pairs(i64::MIN, "3b7fffffffffffffff");
    pairs(u64::MAX as u128, "1bffffffffffffffff");
    pairs(-(1i128 << 64), "3bffffffffffffffff");
    pairs(u128::MAX, &format!("c250{}", "ff".repeat(16)));
    pairs(i128::MIN, &format!("c3507f{}", "ff".repeat(15)));
    pairs(100000.0f32, "fa47c35000");
    pairs((-0.0, 3.0 * 2f64.powi(-24)), "82 f98000 f90003");
    pairs(-0.0 + 0.0, "f90000");
    pairs(ByteBuf::from([1, 2]), "420102");
    pairs(vec![1u8, 2], "820102");
    writes(CDE, &f64::from_bits(0xfff8 << 48), "f9fe00");
    writes(CDE, &f32::from_bits(0x7f80_0001), "fa7f800001");
    writes(CDE, &f32::from_bits(0x7fbf_e000), "f97dff");
}

#[test]
fn every_enum_representation_is_sorted() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum External {
        U,
        N(u8),
        T(u8, u8),
        S {
            zz: u8,
            #[serde(rename = "y")]
            long_name: u8,
        },
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "type")]
    enum Internal {
        N(Unordered),
        S { a: u8 },
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        N(u8),
    }
    pairs(Unordered { zz: 1, y: 2 }, "a2 6179 02 627a7a 01");
    pairs(External::U, "6155");
    pairs(External::N(1), "a1 614e 01");
    pairs(External::T(1, 2), "a1 6154 820102");
    pairs(External::S { zz: 1, long_name: 2 }, "a1 6153 a2 6179 02 627a7a 01");
    pairs(Internal::S { a: 1 }, "a2 6161 01 6474797065 6153");
    pairs(Internal::N(Unordered { zz: 1, y: 2 }), "a3 6179 02 627a7a 01 6474797065 614e");
    pairs(Adjacent::N(1), "a2 6163 01 6174 614e");
}

#[test]
fn a_maps_own_order_means_nothing() {
    pairs(BTreeMap::from([(-2i8, 0u8), (-1, 0), (1, 0)]), "a3 0100 2000 2100");
    pairs(HashMap::from([(-1i16, 0u8), (500, 0)]), "a2 1901f4 00 20 00");
}

#[test]
fn flattened_fields_are_counted_sorted_and_distinct() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Flat {
        b: u8,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    pairs(Flat { b: 1, rest: [("a".into(), 2)].into() }, "a2 6161 02 6162 01");
    let repeated = Flat { b: 1, rest: [("b".into(), 2)].into() };
    assert_eq!(to_vec(&repeated).unwrap_err().to_string(), "map key \"b\" is repeated");
    assert!(presets().into_iter().all(|options| unwritable(options, &repeated) == DuplicateKey));
}

#[test]
fn a_repeated_key_is_found_at_any_size_and_distance() {
    for count in [2, 3, 50, 5000] {
        let mut entries: Vec<_> =
            (1..count).rev().map(|key| (format!("a long prefix {key}"), key)).collect();
        entries.push((entries[0].0.clone(), 0));
        for options in [CDE, Options::ORDINARY, Options::LENGTH_FIRST] {
            let mut room = vec![0; 30 * count];
            assert_eq!(options.to_vec(&Entries(entries.clone())).unwrap_err().kind(), DuplicateKey);
            assert_eq!(
                options.to_slice(&Entries(entries.clone()), &mut room).unwrap_err().kind(),
                DuplicateKey
            );
        }
    }
}

#[test]
fn random_items_agree_with_the_naive_encoder() {
    for item in items(1, 3000) {
        writes_bytes(CDE, &item, &item.cde());
        writes_bytes(Options::LENGTH_FIRST, &item, &item.length_first());
    }
}

#[test]
fn large_payloads_survive_nested_reordering_and_late_lengths() {
    let text = |text: &str| Item::Text(text.into());
    let mut item = Item::Bytes((0..200_000).map(|index| (index % 251) as u8).collect());
    for level in 0..40 {
        let filler = (0..level).rev().map(|key| (Item::Integer(key), text("filler")));
        let inner =
            if level % 13 == 5 { (item, text("as a key")) } else { (text("payload"), item) };
        item = Item::Map([inner].into_iter().chain(filler).collect(), level % 3 == 0);
        item = Item::Array(
            [item].into_iter().chain((0..level).map(Item::Integer)).collect(),
            level % 2 == 0,
        );
    }
    writes_bytes(CDE, &item, &item.cde());
}

/// Serializes as a struct with these field names.
struct Named(Vec<&'static str>);

impl Serialize for Named {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Same", self.0.len())?;
        self.0.iter().try_for_each(|name| fields.serialize_field(name, &name.len()))?;
        fields.end()
    }
}

#[test]
fn a_remembered_order_is_never_used_for_other_names() {
    // These share their length and first bytes, and so whatever is derived from a prefix.
    let mut names = [
        "prefixed_a",
        "prefixed_b",
        "prefixed_c",
        "prefixed_d",
        "z",
        "",
        "a name of more than 23 bytes",
    ];
    let mut random = Random(2);
    for _ in 0..2000 {
        random.shuffle(&mut names);
        let mut chosen = names[..random.below(8)].to_vec();
        let entries = chosen
            .iter()
            .map(|name| (Item::Text(name.to_string()), Item::Integer(name.len() as i128)));
        writes_bytes(CDE, &Named(chosen.clone()), &Item::Map(entries.collect(), true).cde());
        if chosen.len() > 1 {
            chosen[0] = chosen[chosen.len() - 1];
            assert_eq!(unwritable(CDE, &Named(chosen)), DuplicateKey);
        }
    }
}

/// Runs a function in the place of serializing, and then writes `true`.
struct Hook<F>(F);

impl<F: Fn() -> bool> Serialize for Hook<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0() {
            serializer.serialize_bool(true)
        } else {
            Err(S::Error::custom("refused\non purpose"))
        }
    }
}

fn around<T>(inner: T) -> Entries<&'static str, Entries<u8, Option<T>>> {
    Entries(vec![("zz", Entries(vec![(2, None), (1, Some(inner))])), ("y", Entries(vec![]))])
}

const AROUND_TRUE: &str = "a2 6179 a0 627a7a a2 01 f5 02 f6";

#[test]
fn a_failure_leaves_the_vector_and_later_encodings_alone() {
    let mut vec = vec![1, 2];
    let error = CDE.append_to_vec(&around(Hook(|| false)), &mut vec).unwrap_err();
    assert_eq!(error.to_string(), "refused\\non purpose (in zz[1])");
    assert_eq!((error.kind(), error.offset(), vec), (Custom, None, vec![1, 2]));
    writes(CDE, &around(true), AROUND_TRUE);
}

#[test]
fn a_panic_leaves_the_vector_and_later_encodings_alone() {
    let mut vec = vec![1, 2];
    assert!(
        catch_unwind(AssertUnwindSafe(|| CDE.append_to_vec(&around(Hook(|| panic!())), &mut vec)))
            .is_err()
    );
    assert_eq!(vec, [1, 2]);
    writes(CDE, &around(true), AROUND_TRUE);
}

#[test]
fn an_impl_may_call_the_encoder_itself() {
    let calls = Cell::new(0);
    let reenter = Hook(|| {
        calls.set(calls.get() + 1);
        to_vec_cde(&around(true)).unwrap() == hex(AROUND_TRUE)
    });
    writes(CDE, &around(reenter), AROUND_TRUE);
    assert_eq!(calls.get(), 5);
}

#[test]
fn a_swallowed_error_gives_no_bytes() {
    fn among_names<T: Serialize>(inner: T) -> impl Serialize {
        let unsorted = Entries(vec![("b", None), ("a", Some(inner))]);
        Entries(vec![("zz", unsorted), ("y", Entries(vec![]))])
    }
    struct Careless;
    impl Serialize for Careless {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            let _ = map.serialize_entry("b", &among_names(Hook(|| false)));
            let _ = map.serialize_entry("a", &1);
            map.end()
        }
    }
    for options in presets() {
        assert_eq!(unwritable(options, &among_names(Careless)), Custom);
    }
}

#[test]
fn a_wrong_declared_length_is_an_error() {
    struct Declares(usize, bool);
    impl Serialize for Declares {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            if self.1 {
                let mut map = serializer.serialize_map(Some(self.0))?;
                (0..2).try_for_each(|key| map.serialize_entry(&key, &0))?;
                return map.end();
            }
            let mut array = serializer.serialize_seq(Some(self.0))?;
            (0..2).try_for_each(|item| array.serialize_element(&item))?;
            array.end()
        }
    }
    for declares in
        [0, 1, 3].into_iter().flat_map(|length| [Declares(length, false), Declares(length, true)])
    {
        assert_eq!(unwritable(CDE, &declares), LengthMismatch);
    }
}

#[test]
fn errors_have_a_path() {
    #[derive(Serialize)]
    struct Order<T> {
        items: Vec<Option<Line<T>>>,
    }
    #[derive(Serialize)]
    enum Line<T> {
        Sale { price: T },
    }
    let error = to_vec(&Order { items: vec![None, Some(Line::Sale { price: Hook(|| false) })] })
        .unwrap_err();
    assert_eq!(error.path(), Some("items[1].Sale.price"));
}

#[test]
fn depth_is_limited() {
    writes(CDE.max_depth(2), &[[0]], "818100");
    assert_eq!(unwritable(CDE.max_depth(2), &[[[0]]]), DepthLimit);
    assert_eq!(unwritable(CDE.max_depth(1), &Ok::<_, ()>([0])), DepthLimit);
}

#[test]
fn every_buffer_that_is_too_small_is_full() {
    let item = Item::Map(
        (0..30).rev().map(|key| (Item::Integer(key), Item::Text("ab".repeat(15)))).collect(),
        false,
    );
    for size in 0..item.cde().len() {
        assert_eq!(to_slice(&item, &mut vec![0; size]).unwrap_err().kind(), BufferFull);
    }
}

#[test]
fn the_serializer_works_under_serde_path_to_error() {
    let mut serializer = serde_cbor_core::Serializer::new();
    serde_path_to_error::serialize(&around(true), &mut serializer).unwrap();
    assert_eq!(serializer.into_vec().unwrap(), hex(AROUND_TRUE));

    let mut serializer = serde_cbor_core::Serializer::new();
    let error = serde_path_to_error::serialize(&[Hook(|| false)], &mut serializer).unwrap_err();
    assert_eq!(error.path().to_string(), "[0]");
    assert!(serializer.into_vec().is_err());
}
