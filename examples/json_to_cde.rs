//! Prints the size and the SHA-256 of a JSON file's CDE form, which its layout and its key order
//! do not change.
//!
//! `cargo run --example json_to_cde -- FILE`

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_cbor_core::{Value, to_vec_cde};
use sha2::{Digest, Sha256};

fn convert(path: &Path) -> Result<Vec<u8>, Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    // Our `Value` refuses a repeated key, where serde_json's would keep the last.
    let value: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    Ok(to_vec_cde(&value)?)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: json_to_cde FILE");
        return ExitCode::from(2);
    };
    match convert(&path) {
        Ok(bytes) => {
            println!("{} bytes, SHA-256 {}", bytes.len(), hex::encode(Sha256::digest(&bytes)));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}: {error}; it must be JSON in UTF-8", path.display());
            ExitCode::FAILURE
        }
    }
}
