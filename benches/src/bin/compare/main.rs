//! Times this crate against its peers, and prints one table.
//!
//! `compare [WORD...]` runs the rows whose job and workload contain every word. With `--all` a row
//! lists every peer. With `--profile`, only this crate runs, 20 times, for a profiler.

mod peers;

use std::collections::HashMap;
use std::fmt::Debug;
use std::hint::black_box;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{Options, Value, canonicalize, from_slice, to_vec_cde, validate};
use serde_cbor_core_benches::mechanisms::{self, BorrowedRequest, KeyedToken, Samples};
use serde_cbor_core_benches::timing::{Job, medians, show};
use serde_cbor_core_benches::workloads::{self, Canada, Catalog, Random, Timeline, json};

const ROUNDS: usize = 41;
const OURS: &str = "serde_cbor_core";

struct Table {
    words: Vec<String>,
    lists_all: bool,
    is_profiling: bool,
}

impl Table {
    /// `jobs` are ours, then the peers. A `floor` is timed with them, and only shown.
    fn row<'a>(
        &self,
        job: &str,
        workload: &str,
        ours: Job<'a>,
        peers: Vec<Job<'a>>,
        floor: Option<Job<'a>>,
    ) {
        if !self.words.iter().all(|word| format!("{job} {workload}").contains(word)) {
            return;
        }
        if self.is_profiling {
            ours.sample(20);
            return;
        }
        let count = peers.len();
        let jobs: Vec<Job<'a>> = [ours].into_iter().chain(peers).chain(floor).collect();
        let times = medians(&jobs, ROUNDS);
        let mut ranked: Vec<usize> = (1..=count).collect();
        ranked.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let floor = times.get(count + 1).map_or(String::new(), |&time| show(time));
        for &peer in &ranked[..if self.lists_all { count } else { 1 }] {
            let (ours, name, theirs, ratio) =
                (show(times[0]), jobs[peer].name, show(times[peer]), times[peer] / times[0]);
            println!("| {job} | {workload} | {ours} | {name} | {theirs} | {ratio:.2} | {floor} |");
        }
    }

    fn encode<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        job: &str,
        workload: &str,
        value: &T,
        peers: &[peers::Encoder<T>],
    ) {
        let mut jobs: Vec<Job<'_>> = Vec::new();
        for &(name, encode) in peers {
            assert_eq!(&Options::LENIENT.from_slice::<T>(&encode(value)).unwrap(), value, "{name}");
            jobs.push(Job::new(name, move || encode(black_box(value))));
        }
        self.row(
            job,
            workload,
            Job::new(OURS, || to_vec_cde(black_box(value)).unwrap()),
            jobs,
            None,
        );
    }

    /// A peer that cannot read CDE, for its short floats, decodes what it wrote itself.
    fn decode<'de, T: Deserialize<'de> + PartialEq + Debug + Clone>(
        &self,
        workload: &str,
        value: &T,
        inputs: &'de Inputs,
        peers: Vec<peers::Decoder<'de, T>>,
    ) {
        let cde = &inputs[OURS][..];
        assert_eq!(&from_slice::<T>(cde).unwrap(), value);
        let job = |(name, decode): peers::Decoder<'de, T>| {
            let input = if decode(cde).as_ref() == Some(value) { cde } else { &inputs[name][..] };
            assert_eq!(decode(input).as_ref(), Some(value), "{name}");
            Job::new(name, move || decode(black_box(input)))
        };
        let ours = Job::new(OURS, || from_slice::<T>(black_box(cde)).ok());
        let floor = Job::new("clone", || black_box(value).clone());
        self.row("decode", workload, ours, peers.into_iter().map(job).collect(), Some(floor));
    }

    fn typed<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
        &self,
        workload: &str,
        value: &T,
        is_sorted_too: bool,
    ) {
        self.encode("encode", workload, value, &peers::unsorted_encoders());
        if is_sorted_too {
            self.encode("encode, sorted", workload, value, &peers::sorting_encoders());
        }
        self.decode(workload, value, &inputs(value), peers::decoders());
    }

    fn untyped(&self, workload: &str, document: &str) {
        let json: serde_json::Value = json(document);
        let cde = to_vec_cde(&json).unwrap();
        assert_eq!(from_slice::<serde_json::Value>(&cde).unwrap(), json);
        self.row(
            "validate",
            workload,
            Job::new(OURS, || validate(black_box(&cde)).unwrap()),
            peers::skips(&cde),
            None,
        );

        let wide = serde_ipld_dagcbor::to_vec(&json).unwrap();
        let value: Value = from_slice(&cde).unwrap();
        let ours = Job::new(OURS, || from_slice::<Value>(black_box(&cde)).unwrap());
        self.row(
            "decode to Value",
            workload,
            ours,
            peers::values(&cde, &wide),
            Some(Job::new("clone", || value.clone())),
        );

        // serde_json's maps are in the order of their text, which is not CDE's.
        let unsorted = &serde_cbor::to_vec(&json).unwrap();
        assert_eq!(canonicalize(unsorted).unwrap(), cde);
        let peers = peers::rewriters().map(|(name, rewrite)| {
            assert_eq!(rewrite(unsorted), cde, "{name}");
            Job::new(name, move || rewrite(black_box(unsorted)))
        });
        self.row(
            "canonicalize",
            workload,
            Job::new(OURS, || canonicalize(black_box(unsorted)).unwrap()),
            peers.into(),
            None,
        );
    }

    /// Times both directions of `value` against two jobs that are not other libraries'.
    fn against<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        workload: &str,
        value: &T,
        encode: Job<'_>,
        decode: Job<'_>,
    ) {
        let bytes = to_vec_cde(value).unwrap();
        assert_eq!(&from_slice::<T>(&bytes).unwrap(), value);
        self.row(
            "encode",
            workload,
            Job::new(OURS, || to_vec_cde(black_box(value)).unwrap()),
            vec![encode],
            None,
        );
        self.row(
            "decode",
            workload,
            Job::new(OURS, || from_slice::<T>(black_box(&bytes)).ok()),
            vec![decode],
            None,
        );
    }
}

/// What each library writes for a value.
type Inputs = HashMap<&'static str, Vec<u8>>;

fn inputs<T: Serialize>(value: &T) -> Inputs {
    let theirs = peers::unsorted_encoders().map(|(name, encode)| (name, encode(value)));
    theirs.into_iter().chain([(OURS, to_vec_cde(value).unwrap())]).collect()
}

fn main() {
    let (flags, words): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    let has = |name: &str| flags.iter().any(|flag| flag == name);
    let table = Table { words, lists_all: has("--all"), is_profiling: has("--profile") };
    println!(
        "| Job | Workload | Ours | Fastest peer | Its time | Ratio | `clone` |\n|---|---|--:|---|--:|--:|--:|"
    );

    let random = &mut Random(0x2545_f491_4f6c_dd1d);
    let (log, token) = (workloads::log(random, 10_000), workloads::token(random));
    table.typed("twitter", &json::<Timeline>("twitter"), true);
    table.typed("citm", &json::<Catalog>("citm_catalog"), true);
    table.typed("canada", &json::<Canada>("canada"), true);
    table.typed("log", &log, true);
    table.typed("mesh", &workloads::mesh(random, 20_000), true);
    table.typed("token", &token, true);
    table.typed("table", &workloads::table(random, 20_000), true);
    table.typed("envelope", &workloads::envelope(random, 1 << 16), true);
    for (workload, document) in
        [("twitter", "twitter"), ("citm", "citm_catalog"), ("canada", "canada")]
    {
        table.untyped(workload, document);
    }

    table.typed("enums", &mechanisms::commands(random, 20_000), false);
    table.typed("flatten", &mechanisms::items(random, 10_000), false);
    table.typed("integer maps", &mechanisms::readings(random, 5_000), false);
    let log = inputs(&log);
    let borrowed: Vec<BorrowedRequest<'_>> = from_slice(&log[OURS]).unwrap();
    table.decode("borrowed log", &borrowed, &log, peers::borrowing_decoders());

    let text_keyed = to_vec_cde(&token).unwrap();
    let encode = Job::new("(text keys)", || to_vec_cde(black_box(&token)).unwrap());
    let decode =
        Job::new("(text keys)", || from_slice::<workloads::Token>(black_box(&text_keyed)).ok());
    table.against("keyed token", &KeyedToken::from(token.clone()), encode, decode);

    let samples = Samples((0..1_000_000).map(|_| random.bits() as u16 as f32 / 7.0).collect());
    let clone = || Job::new("(`clone`)", || black_box(&samples).clone());
    table.against("typed array", &samples, clone(), clone());
}
