//! `LEGACY` against ciborium and serde_cbor, on what they write and on what they read.

mod edits;
mod subject;
mod tree;
mod types;
mod verdict;

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr};
use std::ops::Range;
use std::time::{Duration, SystemTime};

use serde_bytes::ByteBuf;
use serde_cbor_core::{ErrorKind, Tag};

use self::subject::{FORMATS, Format, Subject};
use self::tree::Node;
use self::types::*;
use self::verdict::{EXCEPTIONS, Exception, Verdict, judge};
use crate::support::{Random, hex};

macro_rules! subjects {
    ($($type:ty),* $(,)?) => { [$(Subject::of::<$type>(stringify!($type))),*] };
}

fn subjects() -> Vec<Subject> {
    Vec::from(subjects![
        bool, char, f32, f64, u128, i128, (), String, ByteBuf, Vec<u8>, [u8; 2], Unsigned, Signed,
        (Unit, Empty, Newtype), Option<Point>, Nested, Attributes, Defaults, Skipping, Closed,
        Transparent, BTreeMap<String, Option<u8>>, BTreeMap<i8, ByteBuf>, BTreeMap<Plain, bool>,
        Duration, SystemTime, Range<u8>, Ipv4Addr, IpAddr, Result<u8, ()>, Plain, External,
        Vec<External>, Internal, Adjacent, Backward, Untagged, Flat, FlatEnum,
        FlatExternal, Binary, Nullable, Gapped,
    ])
}

fn report(subject: &Subject, input: &[u8]) -> String {
    format!(
        "{} from {}: ciborium {:?}, serde_cbor {:?}, LEGACY {:?}",
        subject.name,
        hex::encode(input),
        (subject.ciborium)(input),
        (subject.serde_cbor)(input),
        (subject.legacy)(input).map_err(|error| format!("{:?}: {error}", error.kind())),
    )
}

/// A short input that is a fault too.
fn shrink(subject: &Subject, input: Vec<u8>) -> Vec<u8> {
    let simpler = Node::parse(&input).map(|tree| edits::simpler(&tree)).unwrap_or_default();
    let mut shorter = simpler.iter().map(Node::encode).filter(|other| other.len() < input.len());
    let found = shorter.find(|other| judge(subject, other) == Verdict::Fault);
    found.map_or(input, |other| shrink(subject, other))
}

#[track_caller]
fn assert_none(faults: BTreeSet<String>) {
    assert!(faults.is_empty(), "\n{}", Vec::from_iter(faults).join("\n"));
}

#[test]
fn what_the_old_crates_write_is_read_to_the_same_value() {
    let (mut faults, mut unreadable) = (BTreeSet::new(), BTreeSet::new());
    let mut compared = 0;
    for subject in subjects() {
        let mut random = Random(1);
        for format in FORMATS {
            let mut wrong = Vec::new();
            for _ in 0..80 {
                let (value, Some(input)) = (subject.write)(&mut random, format) else { continue };
                let ours = (subject.legacy)(&input).ok();
                let theirs = (subject.serde_cbor)(&input);
                if ours.as_ref() == Some(&value) {
                    compared += 1;
                } else if format != Format::Ciborium
                    && theirs.as_ref() != Some(&value)
                    && ours == theirs
                {
                    unreadable.insert(format!("{} {format:?}", subject.name));
                } else {
                    wrong.push(input);
                }
            }
            faults
                .extend(wrong.iter().min_by_key(|input| input.len()).map(|i| report(&subject, i)));
        }
    }
    assert_none(faults);
    assert!(compared > 17_000, "{compared}");
    // serde_cbor misreads these itself: an enum under serde's buffer, and one with a gap.
    let enums = ["Internal", "FlatEnum"].map(|name| format!("{name} LegacyEnums"));
    let packed = ["Internal", "FlatEnum", "FlatExternal", "Gapped"]
        .map(|name| [format!("{name} Packed"), format!("{name} PackedLegacyEnums")]);
    assert_eq!(unreadable, enums.into_iter().chain(packed.concat()).collect());
}

/// Judges inputs that `edit` makes of written ones, and counts the verdicts.
fn compare(
    seed: u64,
    rounds: usize,
    edit: fn(Vec<u8>, &mut Random) -> Vec<u8>,
) -> BTreeMap<Verdict, usize> {
    let (mut counts, mut faults) = (BTreeMap::new(), BTreeSet::new());
    for subject in subjects() {
        let mut random = Random(seed);
        let (mut wrong, mut alike) = (Vec::new(), 0);
        for &format in FORMATS.iter().cycle().take(rounds) {
            let (_, Some(written)) = (subject.write)(&mut random, format) else { continue };
            let input = edit(written.clone(), &mut random);
            if input == written {
                continue;
            }
            let verdict = judge(&subject, &input);
            *counts.entry(verdict).or_default() += 1;
            match verdict {
                Verdict::Alike => alike += 1,
                Verdict::Fault => wrong.push(input),
                _ => {}
            }
        }
        if alike < rounds / 100 {
            faults.insert(format!("{}: only {alike} inputs were read alike", subject.name));
        }
        wrong.sort_by_key(Vec::len);
        let shortest = wrong.into_iter().take(5).map(|input| shrink(&subject, input));
        faults.extend(shortest.map(|input| report(&subject, &input)));
    }
    assert_none(faults);
    counts
}

#[test]
fn damaged_input_is_read_alike() {
    let counts = compare(2, 1500, |mut input, random| {
        for _ in 0..random.pick(&[1, 1, 2]) {
            edits::damage(&mut input, random);
        }
        input
    });
    assert!(counts[&Verdict::Alike] > 5000, "{counts:?}");
    assert!(counts.contains_key(&Verdict::Excepted(Exception::Malformed)), "{counts:?}");
}

#[test]
fn reshaped_input_is_read_alike() {
    let counts = compare(3, 1500, |input, random| {
        let mut tree = Node::parse(&input).unwrap();
        for _ in 0..random.pick(&[1, 1, 2, 2, 3]) {
            edits::reshape(&mut tree, random);
        }
        tree.encode()
    });
    assert!(counts[&Verdict::Alike] > 15_000, "{counts:?}");
    for exception in EXCEPTIONS.into_iter().filter(|&other| other != Exception::Malformed) {
        assert!(counts.contains_key(&Verdict::Excepted(exception)), "{exception:?} is unused");
    }
}

#[test]
fn the_differences_are_as_the_manual_says() {
    use ErrorKind::*;
    #[track_caller]
    fn differs(
        subject: Subject,
        input: &str,
        old: [Option<&str>; 2],
        ours: Result<&str, ErrorKind>,
    ) {
        let input = hex(input);
        let theirs = [subject.ciborium, subject.serde_cbor].map(|read| read(input));
        assert_eq!(theirs.each_ref().map(Option::as_deref), old);
        assert_eq!((subject.legacy)(input).as_deref().map_err(|error| error.kind()), ours);
    }
    macro_rules! rows {
        ($($type:ty, $input:literal, $old:expr, $ours:expr;)*) => {
            $(differs(Subject::of::<$type>(""), $input, $old, $ours);)*
        };
    }
    let both = |value| [Some(value); 2];
    let ciborium = |value| [Some(value), None];
    let serde_cbor = |value| [None, Some(value)];
    rows! {
        bool, "f815", ciborium("true"), Err(Malformed);
        BTreeMap<i8, ByteBuf>, "a2 01 40 01 4102", both("{1: [2]}"), Err(DuplicateKey);
        bool, "c0 f5", both("true"), Err(InvalidTagContent);
        String, "7f 61c3 61a9 ff", serde_cbor("\"é\""), Err(InvalidUtf8);
        [u8; 2], "43 010203", ciborium("[1, 2]"), Err(LengthMismatch);
        // [{"Unit": "Newtype"}, 5]: what the first element leaves unread starts the second.
        Vec<External>, "82 a1 64556e6974 674e657774797065 05",
            ciborium("[Unit, Newtype(5)]"), Err(TypeMismatch);
        f32, "1a 01000001", serde_cbor("16777216.0"), Err(OutOfRange);
        f32, "fb 7e37e43c8800759c", both("inf"), Err(OutOfRange);
        u128, "d819 00", both("0"), Err(Disallowed);
        Vec<u8>, "d841 42 0039", ciborium("[0, 57]"), Ok("[57]");
        Binary, "c2 4101", serde_cbor("Bytes([1])"), Ok("Integer(1)");
        Option<()>, "f7", [Some("None"), Some("Some(())")], Ok("None");
        BufferedTag, "c6 05", serde_cbor("Only(Tag(5))"), Err(Custom);
        // ["T", 6, 5], which is how the old crates write a `Tag`.
        Tag<6, u8>, "83 6154 06 05", both("Tag(5)"), Err(TypeMismatch);
    }
    assert!(crate::GENERAL.from_slice::<BufferedTag>(hex("c6 05")).is_ok());
}

#[test]
fn a_bignum_key_is_a_name_as_in_both_crates() {
    let (subject, input) = (Subject::of::<Defaults>("Defaults"), hex("a1 c24161 07"));
    assert_eq!(judge(&subject, input), Verdict::Alike, "{}", report(&subject, input));
}

#[test]
fn a_tagged_null_is_some_unit_as_in_both_crates() {
    let subject = Subject::of::<Vec<Option<()>>>("Vec<Option<()>>");
    for input in ["81 c6 f6", "81 d9d9f7 f6"].map(hex) {
        assert_eq!(judge(&subject, input), Verdict::Alike, "{}", report(&subject, input));
    }
}
