//! Derived structs on both sides of each width at which the codec changes its method. CI runs these
//! optimized too, where `build.rs` picks other code.

#[path = "support/random.rs"]
#[allow(dead_code)]
mod random;

use std::collections::BTreeMap;
use std::fmt::Debug;

use random::Random;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{ErrorKind, Options};

trait Record: Serialize + DeserializeOwned + PartialEq + Debug {
    const NAMES: &[&str];
    /// What comes before the struct's map.
    const PREFIX: &[u8] = &[];
    fn of(values: &BTreeMap<&str, u8>) -> Self;
}

macro_rules! records {
    ([$($all:ident)*]) => {};
    ([$($all:ident)*] $name:ident $variant:ident: $($field:ident)*; $($rest:tt)*) => {
        records!(@define $name $variant $($all)* $($field)*);
        records!([$($all)* $($field)*] $($rest)*);
    };
    (@define $name:ident $variant:ident $($field:ident)*) => {
        #[derive(Serialize, Deserialize, PartialEq, Debug)]
        struct $name { $(#[serde(default, skip_serializing_if = "Option::is_none")] $field: Option<u8>,)* }

        #[derive(Serialize, Deserialize, PartialEq, Debug)]
        enum $variant {
            V { $(#[serde(default, skip_serializing_if = "Option::is_none")] $field: Option<u8>,)* },
        }

        impl Record for $name {
            const NAMES: &[&str] = &[$(stringify!($field)),*];
            fn of(values: &BTreeMap<&str, u8>) -> Self {
                Self { $($field: values.get(stringify!($field)).copied(),)* }
            }
        }

        impl Record for $variant {
            const NAMES: &[&str] = $name::NAMES;
            const PREFIX: &[u8] = b"\xa1\x61V";
            fn of(values: &BTreeMap<&str, u8>) -> Self {
                Self::V { $($field: values.get(stringify!($field)).copied(),)* }
            }
        }
    };
}

// Each has the fields of the one before. Some names tie in their first eight bytes.
records! {
    []
    Three InThree: id b a;
    Ten InTen: created_by created_at name é a_name_of_more_than_23_bytes z kind;
    Eleven InEleven: last;
    Sixty InSixty: profile_b profile_a f13 f14 f15 f16 f17 f18 f19 f20 f21 f22 f23 f24 f25 f26 f27 f28 f29
        e30 e31 e32 e33 e34 e35 e36 e37 e38 e39 d40 d41 d42 d43 d44 d45 d46 d47 d48 d49
        c50 c51 c52 c53 c54 c55 c56 c57 c58 c59;
}

/// A name's place among the names is not that of its field.
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Aliased {
    #[serde(alias = "y", alias = "aa", default, skip_serializing_if = "Option::is_none")]
    x: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    b: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    a: Option<u8>,
}

impl Record for Aliased {
    const NAMES: &[&str] = &["x", "b", "a"];
    fn of(values: &BTreeMap<&str, u8>) -> Self {
        let [x, b, a] = ["x", "b", "a"].map(|name| values.get(name).copied());
        Self { x, b, a }
    }
}

/// A head by RFC 8949 3, for an argument below 256.
fn head(major: u8, argument: usize, is_long: bool) -> Vec<u8> {
    let argument = u8::try_from(argument).unwrap();
    if argument < 24 && !is_long { vec![major | argument] } else { vec![major | 24, argument] }
}

/// Each entry is a name, whether its head is long, and a value below 24.
fn map<T: Record>(entries: &[(&str, bool, u8)]) -> (Vec<u8>, Vec<usize>) {
    let (mut bytes, mut offsets) =
        ([T::PREFIX, &head(0xa0, entries.len(), false)].concat(), vec![]);
    for &(name, is_long, value) in entries {
        offsets.push(bytes.len());
        bytes.extend([&head(0x60, name.len(), is_long), name.as_bytes(), &[value]].concat());
    }
    (bytes, offsets)
}

fn check<T: Record>() {
    let random = &mut Random(T::NAMES.len() as u64);
    for _ in 0..600 {
        let density = 1 + random.below(4);
        let mut entries = vec![];
        for &name in T::NAMES {
            if random.below(4) < density {
                entries.push((name, false, random.below(24) as u8));
            }
        }
        let value = T::of(&entries.iter().map(|&(name, _, value)| (name, value)).collect());
        let place = |&(name, ..): &(&'static str, bool, u8)| (name.len(), name);
        entries.sort_by_key(place);

        let (sorted, _) = map::<T>(&entries);
        assert_eq!(serde_cbor_core::to_vec(&value).unwrap(), sorted);
        assert_eq!(serde_cbor_core::to_slice(&value, &mut vec![0; sorted.len()]).unwrap(), sorted);
        let mut written = vec![];
        serde_cbor_core::to_writer(&mut written, &value).unwrap();
        assert_eq!(written, sorted);

        for unknown in ["u", "created_on", "ü"] {
            if random.below(4) == 0 {
                entries.push((unknown, false, 0));
            }
        }
        if !entries.is_empty() && random.below(3) == 0 {
            entries.push(random.pick(&entries));
        }
        entries.sort_by_key(place);
        if random.below(2) == 0 {
            random.shuffle(&mut entries);
        }
        if random.below(3) == 0 {
            entries.iter_mut().for_each(|entry| entry.1 = random.below(4) == 0);
        }

        let (bytes, offsets) = map::<T>(&entries);
        let is_repeat = |at: &usize| entries[..*at].iter().any(|other| other.0 == entries[*at].0);
        let read = Options::GENERAL.from_slice::<T>(&bytes);
        match (0..entries.len()).find(is_repeat) {
            Some(repeat) => {
                let error = read.unwrap_err();
                assert_eq!(error.kind(), ErrorKind::DuplicateKey, "{entries:?}");
                assert_eq!(error.offset(), Some(offsets[repeat]), "{entries:?}");
            }
            None => assert_eq!(read.unwrap(), value, "{entries:?}"),
        }
        let is_cde = entries.is_sorted_by(|a, b| place(a) < place(b))
            && entries.iter().all(|&(name, is_long, _)| !is_long || name.len() >= 24);
        let strict = serde_cbor_core::from_slice::<T>(&bytes).ok();
        assert_eq!(strict.as_ref(), is_cde.then_some(&value), "{entries:?}");
    }
}

#[test]
fn a_struct_of_any_width_is_written_sorted_and_read_by_the_rules() {
    check::<Three>();
    check::<Ten>();
    check::<Eleven>();
    check::<Sixty>();
    check::<Aliased>();
}

#[test]
fn so_is_a_struct_variant() {
    check::<InThree>();
    check::<InTen>();
    check::<InEleven>();
    check::<InSixty>();
}

#[test]
fn an_alias_reads_as_its_field_and_repeats_it() {
    let read = |entries| Options::GENERAL.from_slice::<Aliased>(&map::<Aliased>(entries).0);
    let expected = Aliased { x: Some(1), b: Some(2), a: Some(3) };
    assert_eq!(read(&[("aa", false, 1), ("b", false, 2), ("a", false, 3)]).unwrap(), expected);
    let both = read(&[("y", false, 1), ("x", false, 1)]);
    assert_eq!(both.unwrap_err().kind(), ErrorKind::DuplicateKey);
}

#[test]
fn other_forms_of_a_key_name_a_field_where_the_options_allow_them() {
    // {h'62': 2, h'ff': 0}, and then [1, 2, 3], whose positions are not those of the names.
    let read = Options::LENIENT.from_slice(b"\xa2\x41b\x02\x41\xff\x00");
    assert_eq!(read.ok(), Some(Aliased { x: None, b: Some(2), a: None }));
    let read = Options::LEGACY.from_slice(b"\x83\x01\x02\x03");
    assert_eq!(read.ok(), Some(Aliased { x: Some(1), b: Some(2), a: Some(3) }));
}

#[test]
fn a_name_that_is_not_utf8_is_refused() {
    fn kind<T: Record>(bytes: &[u8]) -> ErrorKind {
        serde_cbor_core::from_slice::<T>(bytes).unwrap_err().kind()
    }
    assert_eq!(kind::<Ten>(b"\xa1\x61\xff\x00"), ErrorKind::InvalidUtf8);
    assert_eq!(kind::<Sixty>(b"\xa1\x61\xff\x00"), ErrorKind::InvalidUtf8);
    assert_eq!(kind::<InThree>(b"\xa1\x61\xff\xa0"), ErrorKind::InvalidUtf8);
}
