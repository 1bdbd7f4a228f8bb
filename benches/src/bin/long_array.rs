//! Sends one array of 1 GiB through a pipe, with a definite length and with an indefinite one, reads
//! it element by element, and reports the most memory that the process had.

use std::error::Error;
use std::io::{BufReader, pipe};
use std::thread;

use serde::{Serialize, Serializer};
use serde_cbor_core::stream::Reader;
use serde_cbor_core::{Indefinite, Options, encoded_len};
use serde_cbor_core_benches::workloads::{Random, Request, log};

const SIZE: usize = 1 << 30;

/// Some records, over and over.
struct Repeated<'a>(&'a [Request], usize);

impl Serialize for Repeated<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.1).map(|index| &self.0[index % self.0.len()]))
    }
}

fn send_and_read(array: impl Serialize + Send, records: &[Request]) -> Result<(), Box<dyn Error>> {
    let (from, to) = pipe()?;
    thread::scope(|scope| {
        scope.spawn(move || Options::GENERAL.to_writer(to, &array).unwrap());
        let mut reader = Reader::with_options(BufReader::new(from), Options::GENERAL);
        let (length, mut count) = (reader.enter_array()?, 0);
        while let Some(record) = reader.read::<Request>()? {
            assert_eq!(record, records[count % records.len()]);
            count += 1;
        }
        println!("{count} elements in {} bytes, of length {length:?}", reader.position());
        Ok(())
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let records = &log(&mut Random(1), 1000);
    let count = (SIZE / encoded_len(records)? + 1) * records.len();
    send_and_read(Repeated(records, count), records)?;
    send_and_read(Indefinite(Repeated(records, count)), records)?;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("peak resident memory: {}", peak.map_or("known only on Linux", str::trim));
    Ok(())
}
