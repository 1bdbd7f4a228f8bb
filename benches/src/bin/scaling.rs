//! How time and memory grow when each workload, and each hard shape, is ten times as large.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use serde_bytes::Bytes;
use serde_cbor_core::{Options, Value, canonicalize, from_slice, to_vec_cde};
use serde_cbor_core_benches::timing::{Job, medians};
use serde_cbor_core_benches::workloads::{self, Canada, Catalog, Random, Timeline, json};

const ROUNDS: usize = 5;

struct Counting;

thread_local! {
    /// The bytes in use, and the most that have been.
    static USE: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn count(change: isize) {
    let (now, most) = USE.get();
    USE.set((now + change, most.max(now + change)));
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The growth of a job's time and of its peak memory from the first input to the second.
fn growth<T: Sync + ?Sized, R>(inputs: [&T; 2], job: impl Fn(&T) -> R + Sync) -> String {
    let job = &job;
    let times = medians(&inputs.map(|input| Job::new("", move || job(black_box(input)))), ROUNDS);
    // On a new thread, which has no scratch space from earlier jobs.
    let peak = |input: &T| {
        let measure = || {
            USE.set((0, 0));
            drop(job(input));
            USE.get().1.max(1) as f64
        };
        std::thread::scope(|scope| scope.spawn(measure).join().unwrap())
    };
    format!("{:.1} / {:.1}", times[1] / times[0], peak(inputs[1]) / peak(inputs[0]))
}

/// `unsorted` is what the last two columns read.
fn row<T: Serialize + Sync, D: DeserializeOwned>(
    name: &str,
    values: &[T; 2],
    unsorted: [Vec<u8>; 2],
) {
    let cde = values.each_ref().map(|value| to_vec_cde(value).unwrap());
    let (cde, unsorted) =
        (cde.each_ref().map(Vec::as_slice), unsorted.each_ref().map(Vec::as_slice));
    let columns = [
        growth(values.each_ref(), |value| to_vec_cde(value).unwrap()),
        growth(cde, |bytes| from_slice::<D>(bytes).unwrap()),
        growth(unsorted, |bytes| Options::GENERAL.from_slice::<Value>(bytes).unwrap()),
        growth(unsorted, |bytes| canonicalize(bytes).unwrap()),
    ];
    println!("| {name} | {} |", columns.join(" | "));
}

/// `make` is given 1, and then 10.
fn shape<T: Serialize + Sync, D: DeserializeOwned>(name: &str, make: impl Fn(usize) -> T) {
    let values = [1, 10].map(make);
    row::<T, D>(
        name,
        &values,
        values.each_ref().map(|value| Options::ORDINARY.to_vec(value).unwrap()),
    );
}

fn workload<T: Serialize + DeserializeOwned + Sync>(name: &str, make: impl Fn(usize) -> T) {
    shape::<T, T>(name, make);
}

/// A map of these keys, in this order.
struct Keys<K>(Vec<K>);

impl<K: Serialize> Serialize for Keys<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|key| (key, 0)))
    }
}

/// A byte string under this many maps, in each of which a later key sorts first.
#[derive(Serialize)]
#[serde(untagged)]
enum Buried {
    Payload(Box<Bytes>),
    Map { payload: Box<Buried>, id: u8 },
}

fn main() {
    println!(
        "| Shape | Encode | Decode | Unsorted, to `Value` | `canonicalize` |\n|---|--:|--:|--:|--:|"
    );
    let random = || Random(1);
    workload("twitter", |times| vec![json::<Timeline>("twitter"); times]);
    workload("citm", |times| vec![json::<Catalog>("citm_catalog"); times]);
    workload("canada", |times| vec![json::<Canada>("canada"); times]);
    workload("log", |times| workloads::log(&mut random(), 10_000 * times));
    workload("mesh", |times| workloads::mesh(&mut random(), 20_000 * times));
    workload("token", |times| vec![workloads::token(&mut random()); times]);
    workload("table", |times| workloads::table(&mut random(), 20_000 * times));
    workload("envelope", |times| workloads::envelope(&mut random(), times << 16));

    let reversed = |times: usize| (0..20_000 * times).rev();
    shape::<_, Value>("reversed keys", |times| Keys(reversed(times).collect()));
    shape::<_, Value>("keys with a long common prefix", |times| {
        Keys(
            reversed(times).map(|key| format!("{:0>200}", key * 7919 % (20_000 * times))).collect(),
        )
    });
    shape::<_, Value>("maps as keys", |times| {
        Keys(reversed(times).map(|key| Keys(vec![key + 1, 0])).collect())
    });
    shape::<_, Value>("a large byte string under 200 unsorted maps", |times| {
        let payload = Buried::Payload(vec![7; times << 20].into_boxed_slice().into());
        (0..200).fold(payload, |inner, id| Buried::Map { payload: Box::new(inner), id })
    });
    let chunks =
        [1, 10].map(|times| [&[0x5f], &[0x41, 7].repeat(100_000 * times)[..], &[0xff]].concat());
    row::<_, Value>(
        "many small chunks",
        &[1, 10].map(|times| Value::Bytes(vec![7; 100_000 * times])),
        chunks,
    );
}
