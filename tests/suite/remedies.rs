//! Every remedy is true: doing what an error says gets past that error.
//!
//! Advice is found by the names in a message, so its wording is free. A name that no test here can
//! follow is a failure, and so is advice with no name, unless [`PHRASES`] has it.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::time::{Duration, SystemTime};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteArray, ByteBuf, Bytes};
use serde_cbor_core::stream::Reader;
use serde_cbor_core::{
    AnyTag, BigFloat, Decimal, Embedded, EmbeddedSeq, Error, ErrorKind, Integer, MaybeTag,
    NonFinite, Options, Rational, RawValue, RawValueBuf, Result, Simple, Tag, Value, diag, with,
};

use crate::support::model::{Entries, Item, items};
use crate::support::{Random, hex};
use crate::{CDE, GENERAL, LENIENT, PRESETS, presets};

/// Advice that looks like no name.
const PHRASES: [&str; 4] = ["canonicalize", "hold it as bytes", "in hex", "and sequence"];
/// What follows a semicolon and advises nothing.
const REMARKS: [&str; 1] = ["has a fixed limit"];
/// Words with a capital that are no name in the API, or only say what the error is about.
const PLAIN: [&str; 8] = ["CBOR", "CDE", "CID", "RFC", "NaN", "None", "RawValue", "JSON"];

/// The names that `error` advises, or all its advice if that has none.
fn advice(error: &Error) -> Vec<String> {
    let message = error.to_string();
    let start = ["; ", ": use "].iter().filter_map(|lead| message.find(lead)).min();
    if start.is_none() && !message.contains("::") {
        return Vec::new();
    }
    let (fault, remedy) = message.split_at(start.unwrap_or(message.len()));
    let words = |text| {
        unplaced(text)
            .split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':')
            .map(|word| word.trim_matches(':'))
    };
    // What an error expected may be a path too, but not one into this crate.
    let is_ours = |word: &&str| {
        let roots = ["Options", "NonFinite", "with", "diag", "stream"];
        word.split_once("::").is_some_and(|(root, _)| roots.contains(&root))
    };
    let is_name = |word: &&str| {
        word.contains("::")
            || word.contains('_')
            || word.starts_with(char::is_uppercase) && !PLAIN.contains(word)
            || ["i128", "u128"].contains(word)
    };
    let phrases = PHRASES.into_iter().filter(|phrase| remedy.contains(phrase));
    let names = words(fault).filter(is_ours).chain(words(remedy).filter(is_name)).chain(phrases);
    let mut names: Vec<_> =
        names.map(|name| name.trim_start_matches("Options::").to_string()).collect();
    if names.is_empty() && !remedy.is_empty() && !REMARKS.iter().any(|text| remedy.contains(text)) {
        names.push(unplaced(remedy).into());
    }
    names
}

fn unplaced(text: &str) -> &str {
    [" (byte ", " (in "].iter().fold(text, |text, place| text.split(place).next().unwrap())
}

/// A preset and its switches, kept apart so that advice can change either.
#[derive(Clone, Copy)]
struct Setup {
    preset: Options,
    non_finite: NonFinite,
    max_depth: usize,
    max_item_size: usize,
    human_readable: bool,
}

impl Setup {
    fn of(preset: Options) -> Self {
        let (max_depth, max_item_size) = (256, 1 << 20);
        Self { preset, non_finite: NonFinite::Any, max_depth, max_item_size, human_readable: false }
    }

    /// Every preset, and each switch under a strict and a relaxed one.
    fn all() -> Vec<Self> {
        let switched = [CDE, LENIENT].map(Self::of).into_iter().flat_map(|plain| {
            [
                Self { non_finite: NonFinite::Reject, ..plain },
                Self { non_finite: NonFinite::Simple, max_depth: 2, ..plain },
                Self { human_readable: true, max_item_size: 3, ..plain },
            ]
        });
        presets().into_iter().map(Self::of).chain(switched).collect()
    }

    fn options(self) -> Options {
        let options = self.preset.non_finite(self.non_finite).human_readable(self.human_readable);
        options.max_depth(self.max_depth).max_item_size(self.max_item_size)
    }

    /// With the preset or the switch `name`.
    fn following(self, name: &str) -> Option<Self> {
        let with_preset = |preset| Self { preset, ..self };
        Some(match name {
            "allow_long_numbers" => with_preset(self.preset.allow_long_numbers(true)),
            "allow_unsorted_maps" => with_preset(self.preset.allow_unsorted_maps(true)),
            "allow_indefinite_lengths" => with_preset(self.preset.allow_indefinite_lengths(true)),
            "non_finite" | "NonFinite::Any" => Self { non_finite: NonFinite::Any, ..self },
            "max_depth" => Self { max_depth: self.max_depth + 200, ..self },
            "max_item_size" => Self { max_item_size: self.max_item_size << 20, ..self },
            _ => with_preset(PRESETS.iter().find(|preset| preset.0 == name)?.1),
        })
    }

    fn name(self) -> &'static str {
        PRESETS
            .iter()
            .find(|(_, preset)| *preset == self.preset)
            .map_or("a preset", |(name, _)| name)
    }
}

/// Whether `outcome` is success, or an error further on than `error`.
fn is_past(error: &Error, outcome: &Result<()>) -> bool {
    use ErrorKind::*;

    let Err(next) = outcome else { return true };
    let is_about_type = matches!(error.kind(), TypeMismatch | OutOfRange | LengthMismatch);
    match (error.offset(), next.offset()) {
        (Some(offset), Some(later)) if later > offset => true,
        // These are found only in an item that has been taken for its type.
        _ if is_about_type && matches!(next.kind(), DepthLimit | DuplicateKey | NotExact) => true,
        // A container is judged as a whole once its content has been read.
        (Some(offset), Some(earlier)) if earlier < offset && is_about_type => {
            matches!(next.kind(), LengthMismatch | Custom | TrailingBytes)
        }
        // The tag now reaches the type, which may want another.
        _ if error.to_string().contains("LEGACY skips tags") => {
            let fault =
                |error: &Error| unplaced(error.to_string().split(';').next().unwrap()).to_owned();
            // The decoder cannot tell a tag on the item from one inside it.
            let is_container = ["an array", "a map"].iter().any(|end| fault(next).ends_with(end));
            fault(next) != fault(error) || is_container
        }
        // A type that writes a tag does not know of the preset, under which no form of it would do.
        (None, None) if next.to_string().starts_with("DAG-CBOR has no") && is_about_type => true,
        // Advice on a type has failed if the same item is still refused.
        _ if is_about_type => false,
        // An item's encoding is judged before its type and its value.
        _ => unplaced(&next.to_string()) != unplaced(&error.to_string()),
    }
}

/// Whether `error` was about a tag, and `outcome` is about its content, which has the tag's offset.
fn is_past_tag(error: &Error, outcome: &Result<()>) -> bool {
    let is_about_tag = |error: &Error| error.to_string().contains("found tag");
    is_about_tag(error) && !outcome.as_ref().is_err_and(is_about_tag)
}

/// The outcomes of each way to follow some advice, or none if there is no known way.
type Ways = Option<Vec<Result<()>>>;

#[derive(Default)]
struct Audit {
    followed: BTreeSet<String>,
    /// For each false remedy, and each subject that it fails for, the shortest example.
    false_remedies: BTreeMap<String, BTreeMap<String, String>>,
}

impl Audit {
    /// Runs `attempt`, and follows each name in its error: by other options, or else by `instead`.
    fn check(
        &mut self,
        (subject, input): (&str, &dyn Fn() -> String),
        setup: Setup,
        attempt: &dyn Fn(Options) -> Result<()>,
        instead: &dyn Fn(&str, &Error) -> Ways,
    ) {
        let Err(error) = attempt(setup.options()) else { return };
        // The preset in use is named as the cause.
        for name in advice(&error).into_iter().filter(|name| name != setup.name()) {
            let ways = match setup.following(&name) {
                Some(setup) => {
                    let outcome = attempt(setup.options());
                    Some(vec![if is_past_tag(&error, &outcome) { Ok(()) } else { outcome }])
                }
                None => instead(&name, &error),
            };
            let result = match ways.as_deref() {
                Some(ways) if ways.iter().any(|outcome| is_past(&error, outcome)) => {
                    self.followed.insert(name);
                    continue;
                }
                Some([Err(next), ..]) => format!("{:.60}", unplaced(&next.to_string())),
                _ => "THIS TEST CANNOT FOLLOW IT".into(),
            };
            let message = error.to_string();
            let remedy = unplaced(message.split_once("; ").map_or(&message, |(_, remedy)| remedy));
            let example = format!("{:.40} under {}: {result}", input(), setup.name());
            let examples =
                self.false_remedies.entry(format!("{name} in \"{remedy}\"")).or_default();
            let shortest = examples.entry(subject.into()).or_insert_with(|| example.clone());
            if example.find(' ') < shortest.find(' ') {
                *shortest = example;
            }
        }
    }

    /// Fails on any false remedy, and if the cases never got to follow one of `names`.
    #[track_caller]
    fn finish(self, names: &[&str]) {
        let mut report = String::new();
        for (remedy, examples) in &self.false_remedies {
            writeln!(report, "{remedy}").unwrap();
            let mut subjects = BTreeMap::<_, Vec<_>>::new();
            for (subject, example) in examples {
                subjects.entry(example).or_default().push(subject.as_str());
            }
            for (example, subjects) in subjects.iter().take(16) {
                writeln!(report, "    {:.100} from {example}", subjects.join(", ")).unwrap();
            }
            if subjects.len() > 16 {
                writeln!(report, "    and {} more", subjects.len() - 16).unwrap();
            }
        }
        assert!(report.is_empty(), "false remedies:\n{report}");
        let missed: Vec<_> = names.iter().filter(|&&name| !self.followed.contains(name)).collect();
        assert!(missed.is_empty(), "no error advised {missed:?}");
    }
}

macro_rules! adapted {
    ($($(#[$gate:meta])* $name:ident($adapter:literal, $type:ty))*) => {$(
        $(#[$gate])*
        #[derive(Serialize, Deserialize)]
        struct $name(#[serde(with = $adapter)] $type);
    )*};
}

adapted! {
    WideSigned("with::int128", i128)
    WideUnsigned("with::int128", u128)
    Singles("with::typed_array", Vec<f32>)
    Shorts("with::typed_array", Vec<u16>)
    Octets("with::typed_array", Vec<u8>)
    Members("with::sorted_set", BTreeSet<u8>)
    Finite("with::finite", f64)
    Half("with::float16", half::f16)
    Span("with::duration", Duration)
    Epoch("with::epoch_time", SystemTime)
    BareEpoch("with::epoch_time::untagged", SystemTime)
    Extended("with::extended_time", SystemTime)
    #[cfg(feature = "date-time")] Date("with::date_time", SystemTime)
    #[cfg(feature = "date-time")] BareDate("with::date_time::untagged", SystemTime)
    #[cfg(feature = "uuid")] TaggedUuid("with::uuid", uuid::Uuid)
    #[cfg(feature = "num-bigint")] Big("with::bigint", num_bigint::BigInt)
    #[cfg(feature = "rust_decimal")] Money("with::decimal", rust_decimal::Decimal)
}

#[derive(Serialize, Deserialize)]
struct Point {
    x: u8,
    y: Option<f32>,
}

#[derive(Serialize, Deserialize)]
struct Unit;

#[derive(Serialize, Deserialize)]
enum Choice {
    A,
    B(u8),
    C(u8, u8),
    D { x: u8 },
}

#[derive(Deserialize)]
struct Field<T> {
    #[serde(rename = "v")]
    _value: T,
}

#[derive(Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    _field: Field<T>,
}

#[derive(Deserialize)]
#[serde(tag = "t")]
enum Internal<T> {
    A(Field<T>),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Untagged<T> {
    Only(T),
}

/// Where a type can be, and the bytes in front of its item there. All but the first two are
/// under serde's buffer.
const PLACES: [(&str, &str); 5] = [
    ("", ""),
    (" in a field", "a1 6176"),
    (" under flatten", "a1 6176"),
    (" internally tagged", "a2 6174 6141 6176"),
    (" untagged", ""),
];

type Read = fn(usize, Options, &'static [u8]) -> Result<()>;

fn read<T: Deserialize<'static>>(
    place: usize,
    options: Options,
    input: &'static [u8],
) -> Result<()> {
    match place {
        0 => options.from_slice::<T>(input).map(drop),
        1 => options.from_slice::<Field<T>>(input).map(drop),
        2 => options.from_slice::<Flattened<T>>(input).map(drop),
        3 => options.from_slice::<Internal<T>>(input).map(drop),
        _ => options.from_slice::<Untagged<T>>(input).map(drop),
    }
}

/// The types that a reader may change to on the advice `name`.
fn types_named(name: &str) -> Option<Vec<Read>> {
    Some(match name {
        // `Tag<N, _>` is `AnyTag` with the number in its type.
        "Tag" | "AnyTag" => vec![read::<AnyTag<Value>>, read::<Embedded<AnyTag<Value>>>],
        "Cid" => vec![read::<cid::Cid>],
        "Value" => vec![read::<Value>],
        "Integer" => vec![read::<Integer>],
        "i128" => vec![read::<i128>],
        "u128" => vec![read::<u128>],
        "Simple" => vec![read::<Simple>],
        "Option" => vec![read::<Option<u8>>],
        "serde_bytes" => vec![read::<ByteBuf>, read::<Embedded<ByteBuf>>],
        "EmbeddedSeq" => vec![read::<EmbeddedSeq<IgnoredAny>>],
        "with::int128" => vec![read::<WideSigned>, read::<WideUnsigned>],
        "with::typed_array" => vec![read::<Singles>, read::<Shorts>, read::<Octets>],
        "with::extended_time" => vec![read::<Extended>],
        _ => return None,
    })
}

/// A type's name without its paths.
fn short(name: &str) -> String {
    let pieces = name.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    pieces.map(|piece| piece.rsplit("::").next().unwrap()).collect()
}

fn targets() -> Vec<(String, Read)> {
    macro_rules! targets {
        ($($(#[$gate:meta])* $type:ty,)*) => {
            vec![$($(#[$gate])* (short(type_name::<$type>()), read::<$type> as Read)),*]
        };
    }
    targets![
        (), Unit, bool, char, u8, i64, u128, f32, f64, String, &str, &[u8], ByteBuf, &Bytes,
        ByteArray<2>, [u8; 2], (u8, String), Vec<u8>, Vec<f32>, Vec<String>, BTreeMap<u8, u8>,
        Option<u8>, Option<ByteBuf>, Point, Choice, Ipv4Addr, IgnoredAny, Value, RawValue, Simple,
        Integer, Decimal, BigFloat, Rational, Tag<6, u8>, AnyTag<u8>, MaybeTag<u8>, Embedded<u8>,
        Embedded<Vec<u8>>, Embedded<Value>, EmbeddedSeq<u8>, WideSigned, Singles, Members, Finite, Half, Span, Epoch,
        BareEpoch, Extended, cid::Cid, ipld_core::ipld::Ipld,
        #[cfg(feature = "date-time")] Date,
        #[cfg(feature = "date-time")] BareDate,
        #[cfg(feature = "uuid")] uuid::Uuid,
        #[cfg(feature = "uuid")] TaggedUuid,
        #[cfg(feature = "num-bigint")] Big,
        #[cfg(feature = "rust_decimal")] Money,
    ]
}

/// Items that nearly fit some target.
const TABLE: &str = "
    00 01 20 1805 190100 1b0020000000000001 3bffffffffffffffff c24101 c249010000000000000000
    f4 f6 f7 f0 f93c00 f9bc00 f93e00 f95c00 f97c00 f97e00 f97e01 fa3f800000 fb3ff199999999999a
    fb7e37e43c8800759c fb7ff8000000000001
    40 4101 420102 43010203 4401020304 421805 41f7 43f93c00 42c601 43820102 44818181 4481818100
    5f4101ff 5f41014102ff 5000112233445566778899aabbccddeeff
    60 6141 6161 626162 6365cc81 780161 7f6161ff 67312e322e332e34
    80 8101 820102 820201 82016161 8401020304 816161 81190100 8120 81f93c00 81f93e00 81f7 81c601
    814101 9f01ff 980101 81818100 9000000000000000000000000000000000
    a0 a10101 a202000100 a21864002000 a22000186400 a201000100 bf0101ff a1617801 a16178f93c00
    a16178f7 a16178c601 a1c6617801 a1f701 a2617801617901 a26178016179f7 a2617901617801 a1616101
    a1614201 a16141f7 a16141c6f6 a16142f93e00 a16143420102 a161434101 a16144a16178f93c00
    c06161 c105 c1f93e00 c1f97e00 c1c601 c601 c6c601 c6f6 c6f7 c66141 c66161 c64101 c68101 c6a0
    c6f93c00 c6a1617801 c6c105 c701 d80601 d9d9f701 d8184101 d8404101 d845420100 d855440000803f
    d8558101 d8556161 c4820001 c48200f93c00 c482f93c0001 c4420001 c482c2410101 c48200c601 c5820001
    d81e820102 d81e420102 d903e9a10100 d903e9a101f7 d903e9a101c600 d903eaa10100 d9010082d8190001
    d8255000112233445566778899aabbccddeeff d8256161 d8258101 0101 01ff 8201 1c
    f98000 fb8000000000000000 fb3ff8000000000000 d82a4100 d82a450001550000 d9002a450001550000
    d82a582500017112200707070707070707070707070707070707070707070707070707070707070707
";

fn inputs() -> Vec<Vec<u8>> {
    let mut inputs: Vec<_> = TABLE.split_whitespace().map(|text| hex(text).to_vec()).collect();
    for text in [
        "00112233-4455-6677-8899-aabbccddeeff",
        "2013-03-21T20:04:00Z",
        "2013-03-21 20:04:00Z",
        "2013-03-21t20:04:00z",
        "2013-03-21T20:04:60Z",
        "2013-03-21 20:04:60Z",
    ] {
        let text = Item::Text(text.into());
        inputs.extend([text.cde(), Item::Tag(0, Box::new(text)).cde()]);
    }
    let huge = Item::Tag(2, Box::new(Item::Bytes(vec![1; 4097])));
    for number in [4, 30] {
        let pair = Item::Array(vec![Item::Integer(1), huge.clone()], true);
        inputs.push(Item::Tag(number, Box::new(pair)).cde());
    }
    // Deeper than an embedded item may be under serde's buffer.
    inputs.push(Item::Bytes([vec![0x81; 40], vec![0]].concat()).cde());
    let mut random = Random(12);
    let seeded = items(12, 150).flat_map(|item| [item.cde(), item.sloppy(&mut random)]);
    inputs.extend(seeded.filter(|input| input.len() < 60));
    let mut seen = BTreeSet::new();
    inputs.retain(|input| seen.insert(input.clone()));
    inputs
}

/// The ways to read one item of several.
fn read_first(name: &str, options: Options, input: &[u8]) -> Ways {
    Some(vec![match name {
        "take_from_slice" => options.take_from_slice::<IgnoredAny>(input).map(drop),
        "and sequence" => options.sequence::<IgnoredAny>(input).next()?.map(drop),
        "stream::Reader" => Reader::with_options(input, options).read::<IgnoredAny>().map(drop),
        _ => return None,
    }])
}

fn audit_reading(place: usize, targets: &[(String, Read)]) -> Audit {
    let (mut audit, setups, front) = (Audit::default(), Setup::all(), hex(PLACES[place].1));
    for item in inputs() {
        let input: &[u8] = [front, &item].concat().leak();
        for (target, read) in targets {
            for &setup in &setups {
                let options = setup.options();
                let instead = |name: &str, error: &Error| {
                    // This advice is for the writer too, so the input changes.
                    if name == "human_readable" && target == "Ipv4Addr" {
                        let options = options.human_readable(true);
                        let text = options.to_vec(&Ipv4Addr::LOCALHOST).unwrap();
                        return Some(vec![read(place, options, [front, &text].concat().leak())]);
                    }
                    let Some(types) = types_named(name) else {
                        return read_first(name, options, input);
                    };
                    let mut ways: Vec<_> =
                        types.iter().map(|read| read(place, options, input)).collect();
                    // Where the error points into the target, the type changes just there. The
                    // bytes after that item are not its fault.
                    if let Some(offset) = error.offset().filter(|&at| place < 2 && at > front.len())
                        && let Ok((inner, _)) =
                            GENERAL.take_from_slice::<RawValue>(&input[offset..])
                    {
                        let outcomes = types.iter().map(|read| read(0, options, inner.as_bytes()));
                        let is_inside = |next: &Error| next.offset() > Some(0);
                        ways.extend(
                            outcomes
                                .filter(|outcome| outcome.as_ref().err().is_none_or(is_inside))
                                .map(|_| Ok(())),
                        );
                    }
                    Some(ways)
                };
                let attempt = |options| read(place, options, input);
                audit.check((target, &|| hex::encode(&item)), setup, &attempt, &instead);
            }
        }
    }
    audit
}

#[test]
fn remedies_for_a_type() {
    audit_reading(0, &targets()).finish(&[
        "GENERAL",
        "LENIENT",
        "AnyTag",
        "serde_bytes",
        "EmbeddedSeq",
        "Value",
        "NonFinite::Any",
        "max_depth",
        "take_from_slice",
    ]);
}

#[test]
fn remedies_for_a_field() {
    audit_reading(1, &targets()).finish(&["GENERAL", "LENIENT", "AnyTag"]);
}

#[test]
fn remedies_under_flatten() {
    audit_reading(2, &targets()).finish(&["GENERAL", "Value", "with::int128", "human_readable"]);
}

#[test]
fn remedies_in_an_internally_tagged_enum() {
    audit_reading(3, &targets()).finish(&["GENERAL", "Value", "with::int128", "human_readable"]);
}

#[test]
fn remedies_in_an_untagged_enum() {
    audit_reading(4, &targets()).finish(&["GENERAL"]);
}

#[test]
fn what_serdes_buffer_cannot_serve_names_its_remedy() {
    /// Checks the advice for `value` in each place, and that `cured` is read there under `cure`.
    fn check<T, C>(value: T, name: &str, cure: Options, cured: C)
    where
        T: Serialize + Deserialize<'static>,
        C: Serialize + Deserialize<'static>,
    {
        for place in [2, 3] {
            let input = |item: Result<Vec<u8>>| [hex(PLACES[place].1), &item.unwrap()].concat();
            let error = read::<T>(place, CDE, input(CDE.to_vec(&value)).leak()).unwrap_err();
            assert_eq!(advice(&error), [name], "{error}");
            read::<C>(place, cure, input(cure.to_vec(&cured)).leak()).unwrap();
        }
    }
    fn address<T: Serialize + Deserialize<'static> + Copy>(address: T) {
        check(address, "human_readable", CDE.human_readable(true), address);
    }

    check(u128::MAX, "with::int128", CDE, WideUnsigned(u128::MAX));
    check(-1i128, "with::int128", CDE, WideSigned(-1));
    let (v4, v6) = (Ipv4Addr::LOCALHOST, Ipv6Addr::LOCALHOST);
    address(v4);
    address(v6);
    address(IpAddr::V4(v4));
    address(SocketAddrV4::new(v4, 1));
    address(SocketAddrV6::new(v6, 1, 0, 0));
    address(SocketAddr::from((v6, 1)));

    for item in ["c601", "f7", "c249010000000000000000"] {
        let input = hex(&format!("a1 6176 {item}"));
        assert_eq!(advice(&read::<u8>(2, CDE, input).unwrap_err()), ["Value"]);
        read::<Value>(2, CDE, input).unwrap();
    }
    assert!(advice(&read::<Ipv4Addr>(2, CDE, hex("a1 6176 01")).unwrap_err()).is_empty());
}

#[test]
fn remedies_for_a_bignum_read_as_a_tag() {
    let mut audit = Audit::default();
    for (place, (name, front)) in PLACES[..4].iter().enumerate() {
        let (input, subject) =
            (hex(&format!("{front} c249010000000000000000")), format!("Tag<2, _>{name}"));
        let instead = |name: &str, _: &Error| {
            Some(types_named(name)?.iter().map(|read| read(place, CDE, input)).collect())
        };
        let attempt = |options| read::<Tag<2, ByteBuf>>(place, options, input);
        audit.check((&subject, &|| "2^64".into()), Setup::of(CDE), &attempt, &instead);
    }
    audit.finish(&["Integer"]);
}

#[test]
fn remedies_of_the_other_ways_to_read() {
    type Function = fn(Options, &[u8]) -> Result<()>;
    let functions: [(&str, Function); 8] = [
        ("validate", |options, input| options.validate(input)),
        ("canonicalize", |options, input| options.canonicalize(input).map(drop)),
        ("from_reader", |options, input| options.from_reader::<_, Value>(input).map(drop)),
        ("take_from_reader", |options, input| {
            options.take_from_reader::<_, Value>(input).map(drop)
        }),
        ("sequence", |options, input| {
            options.sequence::<Value>(input).try_for_each(|item| item.map(drop))
        }),
        ("from_slice_exact", |options, input| options.from_slice_exact::<Value>(input).map(drop)),
        ("from_slice_exact::<Point>", |options, input| {
            options.from_slice_exact::<Point>(input).map(drop)
        }),
        // This one has no options to change.
        ("RawValue::new", |_, input| RawValue::new(input).map(drop)),
    ];
    let mut audit = Audit::default();
    let too_deep = [vec![0x81; 257], vec![0]].concat();
    for input in inputs().into_iter().chain([too_deep]) {
        for (subject, function) in functions {
            for setup in Setup::all() {
                let options = setup.options();
                let instead = |name: &str, _: &Error| match name {
                    "from_slice" if subject.contains("Point") => {
                        Some(vec![options.from_slice::<Point>(&input).map(drop)])
                    }
                    "from_slice" => Some(vec![options.from_slice::<Value>(&input).map(drop)]),
                    _ if subject == "RawValue::new" || subject == "canonicalize" => {
                        read_first(name, GENERAL, &input)
                    }
                    "Cid" => Some(vec![options.from_slice_exact::<cid::Cid>(&input).map(drop)]),
                    "Value" => Some(vec![options.from_slice::<Value>(&input).map(drop)]),
                    "Tag" | "AnyTag" => {
                        Some(vec![options.from_slice_exact::<Value>(&input).map(drop)])
                    }
                    _ => read_first(name, options, &input),
                };
                let attempt = |options| function(options, &input);
                audit.check((subject, &|| hex::encode(&input)), setup, &attempt, &instead);
            }
        }
    }
    audit.finish(&["GENERAL", "max_depth", "max_item_size", "stream::Reader", "from_slice"]);
}

/// Writes what some advice puts in the place of a value.
type Instead<'a> = &'a dyn Fn(&str, Options) -> Option<Result<Vec<u8>>>;

/// Audits each way to write `value`.
fn audit_writing<T: Serialize>(audit: &mut Audit, shown: &str, value: &T, instead: Instead<'_>) {
    let subject = short(type_name::<T>());
    for setup in Setup::all() {
        let options = setup.options();
        let to_slice =
            |options: Options, room| options.to_slice(value, &mut vec![0; room]).map(drop);
        let instead = |name: &str, _: &Error| match name {
            "encoded_len" => {
                Some(vec![options.encoded_len(value).and_then(|room| to_slice(options, room))])
            }
            _ => Some(vec![instead(name, options)?.map(drop)]),
        };
        let attempts: [&dyn Fn(Options) -> Result<()>; 4] = [
            &|options| options.to_vec(value).map(drop),
            &|options| options.to_writer(Vec::new(), value),
            &|options| options.encoded_len(value).map(drop),
            &|options| to_slice(options, 2),
        ];
        for attempt in attempts {
            audit.check((&subject, &|| shown.into()), setup, attempt, &instead);
        }
    }
}

#[test]
fn remedies_for_writing() {
    let audit = &mut Audit::default();
    let nothing = &|_: &str, _| None;
    for input in inputs() {
        let Ok(raw) = RawValue::new(&input) else { continue };
        let shown = &hex::encode(&input);
        let value = GENERAL.from_slice::<Value>(&input).unwrap();
        audit_writing(audit, shown, &value, nothing);
        audit_writing(audit, shown, &Embedded(Entries(vec![(&value, 0)])), nothing);
        audit_writing(audit, shown, &raw, &|name, options| match name {
            "canonicalize" => Some(
                options
                    .canonicalize(&input)
                    .and_then(|bytes| options.to_vec(&RawValueBuf::new(bytes)?)),
            ),
            "hold it as bytes" => Some(options.to_vec(Bytes::new(&input))),
            _ => None,
        });
    }
    for float in [f64::INFINITY, f64::NAN, -f64::NAN] {
        audit_writing(audit, &float.to_string(), &Finite(float), nothing);
        audit_writing(audit, &float.to_string(), &Singles(vec![float as f32]), nothing);
        audit_writing(audit, &float.to_string(), &Half(half::f16::from_f64(float)), nothing);
    }
    audit_writing(audit, "-2^64", &WideSigned(-1 << 64), nothing);
    let bignum = Tag::<2, _>(Bytes::new(&[1, 0, 0, 0, 0, 0, 0, 0, 0]));
    audit_writing(audit, "2^64", &bignum, &|name, options| match name {
        "Integer" => Some(options.to_vec(&Integer::from(1u128 << 64))),
        "i128" => Some(options.to_vec(&(1i128 << 64))),
        "u128" => Some(options.to_vec(&(1u128 << 64))),
        _ => None,
    });
    #[cfg(feature = "date-time")]
    {
        let (epoch, ages) = (SystemTime::UNIX_EPOCH, Duration::from_secs(1 << 38));
        for time in [epoch.checked_add(ages), epoch.checked_sub(ages)].into_iter().flatten() {
            audit_writing(audit, "a far year", &Date(time), &|name, options| {
                (name == "with::extended_time").then(|| options.to_vec(&Extended(time)))
            });
        }
    }
    std::mem::take(audit).finish(&[
        "encoded_len",
        "canonicalize",
        "NonFinite::Any",
        "max_depth",
        "Integer",
    ]);
}

#[test]
fn remedies_for_notation() {
    let mut audit = Audit::default();
    let (power, deep) = (format!("1{}", "0".repeat(10_001)), "[".repeat(300) + &"]".repeat(300));
    // As long as the decimal one, so it is at least as large.
    let in_hex = |text: &str| text.replace(&power, &format!("0x{power}"));
    for text in [
        "1, 2",
        "1\n2",
        "1 2",
        "1 ]",
        "[1]]",
        "1x",
        "{1: 2, 1: 3}",
        &power,
        &format!("[-{power}]"),
        &deep,
    ] {
        let instead = |name: &str, _: &Error| match name {
            "diag::parse_seq" => Some(vec![diag::parse_seq(text).map(drop)]),
            "in hex" => Some(vec![diag::parse(&in_hex(text)).map(drop)]),
            _ => None,
        };
        let attempt = |options| diag::Notation::with_options(options).parse(text).map(drop);
        audit.check(("diag::parse", &|| format!("{text:?}")), Setup::of(CDE), &attempt, &instead);
    }
    let instead = |name: &str, _: &Error| {
        (name == "in hex").then(|| vec![in_hex(&power).parse::<Integer>().map(drop)])
    };
    let attempt = |_| power.parse::<Integer>().map(drop);
    audit.check(("Integer::from_str", &|| "10^10001".into()), Setup::of(CDE), &attempt, &instead);
    let instead = |name: &str, _: &Error| {
        (name == "in hex").then(|| vec![in_hex(&power).parse::<Decimal>().map(drop)])
    };
    let attempt = |_| power.parse::<Decimal>().map(drop);
    audit.check(("Decimal::from_str", &|| "10^10001".into()), Setup::of(CDE), &attempt, &instead);
    audit.finish(&["diag::parse_seq", "in hex"]);
}
