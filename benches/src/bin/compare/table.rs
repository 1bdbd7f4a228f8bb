//! Chooses the rows, times them and prints them.

use serde_cbor_core_benches::timing::{Job, medians, show};

const ROUNDS: usize = 41;
const PROFILED_RUNS: u32 = 2;
pub const OURS: &str = "serde_cbor_core";

pub struct Table {
    words: Vec<String>,
    lists_all: bool,
    is_profiling: bool,
}

impl Table {
    /// Takes its settings from the command line, and prints the heading.
    pub fn start() -> Self {
        let (flags, words): (Vec<String>, Vec<String>) =
            std::env::args().skip(1).partition(|word| word.starts_with("--"));
        let has = |name: &str| flags.iter().any(|flag| flag == name);
        println!("| Job | Workload | Ours | Fastest peer | Its time | Ratio | `clone` |");
        println!("|---|---|--:|---|--:|--:|--:|");
        Self { words, lists_all: has("--all"), is_profiling: has("--profile") }
    }

    pub fn has(&self, job: &str, workload: &str) -> bool {
        let name = format!("{job} {workload}");
        self.words.iter().all(|word| word.split('/').any(|choice| name.contains(choice)))
    }

    /// A `floor` is timed with the others, and only shown.
    pub fn row<'a>(
        &self,
        job: &str,
        workload: &str,
        ours: Job<'a>,
        peers: Vec<Job<'a>>,
        floor: Option<Job<'a>>,
    ) {
        if !self.has(job, workload) {
            return;
        }
        if self.is_profiling {
            // The first run fills the caches that the library keeps for each thread.
            ours.sample(1);
            profiled(&ours);
            println!("| {job} | {workload} |");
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
}

/// A function of its own, which a profiler can be told to watch.
#[inline(never)]
fn profiled(job: &Job<'_>) {
    std::hint::black_box(job.sample(PROFILED_RUNS));
}
