//! Writes and reads a sequence of log records of 1 GiB in a temporary file, and reports the most
//! memory that the process had, and `Reader`'s speed beside ciborium's.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};
use std::time::Instant;

use serde_cbor_core::stream::Reader;
use serde_cbor_core_benches::timing::{median, show};
use serde_cbor_core_benches::workloads::{Random, Request, log};

const SIZE: u64 = 1 << 30;
const ROUNDS: usize = 3;

fn ours(file: BufReader<&File>) -> usize {
    let mut count = 0;
    for record in Reader::new(file).items::<Request>() {
        black_box(record.unwrap());
        count += 1;
    }
    count
}

fn ciborium(mut file: BufReader<&File>) -> usize {
    // With its own scratch buffer, which it would otherwise zero for each record.
    let (mut scratch, mut count) = ([0; 4096], 0);
    while !file.fill_buf().unwrap().is_empty() {
        black_box(
            ciborium::from_reader_with_buffer::<Request, _>(&mut file, &mut scratch).unwrap(),
        );
        count += 1;
    }
    count
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut file, random, mut count) = (tempfile::tempfile()?, &mut Random(1), 0);
    let mut writer = BufWriter::new(&file);
    while file.metadata()?.len() < SIZE {
        for record in log(random, 1000) {
            serde_cbor_core::to_writer(&mut writer, &record)?;
            count += 1;
        }
    }
    writer.flush()?;
    drop(writer);

    let mut times: [Vec<f64>; 2] = Default::default();
    for _ in 0..ROUNDS {
        for (read, times) in [ours, ciborium].into_iter().zip(&mut times) {
            file.rewind()?;
            let start = Instant::now();
            assert_eq!(read(BufReader::new(&file)), count);
            times.push(start.elapsed().as_secs_f64());
        }
    }
    let [ours, theirs] = times.map(median);
    println!(
        "{count} records: Reader {}, ciborium {}, ratio {:.2}",
        show(ours),
        show(theirs),
        theirs / ours
    );

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("peak resident memory: {}", peak.map_or("known only on Linux", str::trim));
    Ok(())
}
