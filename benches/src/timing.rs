//! Medians of interleaved runs, so that a slow moment of the machine hits every contender alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A sample repeats a job for at least this long.
const SAMPLE: Duration = Duration::from_millis(4);

/// A named job. It includes dropping what it makes.
pub struct Job<'a> {
    pub name: &'static str,
    run: Box<dyn Fn(u32) + 'a>,
}

impl<'a> Job<'a> {
    pub fn new<R>(name: &'static str, job: impl Fn() -> R + 'a) -> Self {
        Self { name, run: Box::new(move |count| (0..count).for_each(|_| drop(black_box(job())))) }
    }

    /// The seconds that one of `count` runs takes.
    pub fn sample(&self, count: u32) -> f64 {
        let start = Instant::now();
        (self.run)(count);
        start.elapsed().as_secs_f64() / f64::from(count)
    }
}

/// The median seconds of each job.
pub fn medians(jobs: &[Job<'_>], rounds: usize) -> Vec<f64> {
    let count = |job: &Job<'_>| {
        job.sample(1);
        (SAMPLE.as_secs_f64() / job.sample(3)).ceil() as u32
    };
    let counts: Vec<u32> = jobs.iter().map(count).collect();
    let mut samples: Vec<Vec<f64>> = vec![Vec::new(); jobs.len()];
    for round in 0..rounds {
        for turn in 0..jobs.len() {
            let index = (round + turn) % jobs.len();
            // Untimed, so that no job pays for the caches and the heap that another left.
            jobs[index].sample(1);
            samples[index].push(jobs[index].sample(counts[index]));
        }
    }
    samples.into_iter().map(median).collect()
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// Seconds in the unit that suits them.
pub fn show(seconds: f64) -> String {
    match seconds {
        ..1e-6 => format!("{:.0} ns", seconds * 1e9),
        ..1e-4 => format!("{:.2} µs", seconds * 1e6),
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.2} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}
