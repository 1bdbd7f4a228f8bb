//! Appends records to a log file, and reads them back after a crash has cut the last one short.

use std::error::Error;
use std::fs::{File, OpenOptions};
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use serde_cbor_core::stream::Reader;
use serde_cbor_core::{ErrorKind, to_writer, with};

#[derive(Serialize, Deserialize, Debug)]
struct Record {
    #[serde(with = "with::epoch_time")]
    at: SystemTime,
    message: String,
}

fn append(path: &Path, messages: &[&str]) -> Result<(), Box<dyn Error>> {
    let mut log = BufWriter::new(OpenOptions::new().create(true).append(true).open(path)?);
    for message in messages {
        to_writer(&mut log, &Record { at: SystemTime::now(), message: (*message).into() })?;
    }
    Ok(log.flush()?)
}

/// Reads every whole record, and cuts off what follows the last.
fn recover(path: &Path) -> Result<Vec<Record>, Box<dyn Error>> {
    let (mut reader, mut records) = (Reader::new(BufReader::new(File::open(path)?)), Vec::new());
    loop {
        match reader.read() {
            Ok(Some(record)) => records.push(record),
            Ok(None) => return Ok(records),
            Err(error) if error.kind() == ErrorKind::UnexpectedEnd => {
                println!("{error}: cutting the log to {} bytes", reader.position());
                OpenOptions::new().write(true).open(path)?.set_len(reader.position())?;
                return Ok(records);
            }
            Err(error) => return Err(error.into()),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("log.cborseq");
    append(&path, &["started", "working", "about to crash"])?;
    OpenOptions::new().write(true).open(&path)?.set_len(path.metadata()?.len() - 3)?;

    recover(&path)?;
    append(&path, &["started again"])?;
    for record in recover(&path)? {
        println!("{record:?}");
    }
    Ok(())
}
