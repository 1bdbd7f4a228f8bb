//! Checks each block of a CAR archive (version 1) against its CID, and prints the DAG-CBOR ones.
//!
//! `cargo run --features dag-cbor --example car -- FILE`

use std::collections::HashSet;
use std::error::Error;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cid::Cid;
use ipld_core::ipld::Ipld;
use serde::Deserialize;
use serde_cbor_core::{Options, diag};
use sha2::{Digest, Sha256, Sha512};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The codec in the CID of a DAG-CBOR block.
pub const DAG_CBOR: u64 = 0x71;

/// The hash type whose digest is the block itself.
const IDENTITY: u64 = 0x00;
/// Fewer bytes than this prove too little.
const SHORTEST_DIGEST: usize = 16;

/// Archives hold old blocks too.
const OPTIONS: Options = Options::DAG_CBOR.allow_unsorted_maps(true).allow_long_numbers(true);

const DAMAGED: &str = "the file is cut or damaged, so fetch it again";

#[derive(Deserialize)]
struct Header {
    version: u64,
    roots: Option<Vec<Cid>>,
}

/// A header and then blocks, each in a section that starts with its length.
pub struct Archive<R> {
    input: R,
    offset: u64,
    roots: Vec<Cid>,
}

impl<R: BufRead> Archive<R> {
    /// Reads the header.
    pub fn open(input: R) -> Result<Self> {
        let mut archive = Self { input, offset: 0, roots: Vec::new() };
        let no_header = |cause: &dyn std::fmt::Display| {
            format!("no CAR header at byte 0 ({cause}); the file is damaged, or is no archive")
        };
        let header = archive.section().map_err(|error| no_header(&error))?;
        match OPTIONS.from_slice(&header).map_err(|error| no_header(&error))? {
            Header { version: 1, roots: Some(roots) } => Ok(Self { roots, ..archive }),
            Header { version: 1, roots: None } => Err(no_header(&"it names no roots").into()),
            Header { version, .. } => {
                Err(format!("the archive has version {version}; export it as version 1").into())
            }
        }
    }

    /// The next block, once its hash is that in its CID.
    pub fn block(&mut self) -> Result<Option<(Cid, Vec<u8>)>> {
        if self.input.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let place = format!("the block at byte {}", self.offset);
        let section = self.section().map_err(|error| format!("{place}: {error}; {DAMAGED}"))?;
        let mut data = &section[..];
        let cid = Cid::read_bytes(&mut data)
            .map_err(|error| format!("{place} starts with no CID ({error}); {DAMAGED}"))?;
        let digest = match cid.hash().code() {
            IDENTITY => data.to_vec(),
            0x12 => Sha256::digest(data).to_vec(),
            0x13 => Sha512::digest(data).to_vec(),
            code => {
                let known = "this program checks only identity, SHA-256 and SHA-512";
                return Err(format!("{place} has the hash type {code:#x}; {known}").into());
            }
        };
        // A CID may hold only the start of a hash.
        let (code, held) = (cid.hash().code(), cid.hash().digest());
        let is_shortened = code != IDENTITY && held.len() >= SHORTEST_DIGEST;
        if !(digest == held || is_shortened && digest.starts_with(held)) {
            return Err(format!("{place} does not match its CID {cid}; {DAMAGED}").into());
        }
        Ok(Some((cid, data.to_vec())))
    }

    fn section(&mut self) -> Result<Vec<u8>> {
        let length = unsigned_varint::io::read_u64(&mut self.input)
            .map_err(|error| format!("its length is unreadable: {error}"))?;
        // The vector grows with the bytes that are there, whatever the length claims.
        let mut section = Vec::new();
        let found = self.input.by_ref().take(length).read_to_end(&mut section)? as u64;
        if found < length {
            return Err(format!("the file ends after {found} of its {length} bytes").into());
        }
        self.offset += unsigned_varint::encode::u64(length, &mut [0; 10]).len() as u64 + length;
        Ok(section)
    }
}

/// Prints a line for each DAG-CBOR block, and a last one once the whole archive is checked.
pub fn list(input: impl BufRead, mut out: impl Write) -> Result<()> {
    let mut archive = Archive::open(input)?;
    let (mut blocks, mut links) = (HashSet::new(), HashSet::new());
    while let Some((cid, data)) = archive.block()? {
        if cid.codec() == DAG_CBOR {
            let block: Ipld = OPTIONS
                .from_slice(&data)
                .map_err(|error| format!("the block {cid} is not DAG-CBOR: {error}"))?;
            block.references(&mut links);
            writeln!(out, "{cid} {}", diag::to_string(&data)?)?;
        }
        blocks.insert(cid);
    }
    // Only what is missing shows a cut between two blocks. An archive may leave out all but its roots.
    let is_missing = |root: &&Cid| root.hash().code() != IDENTITY && !blocks.contains(root);
    if let Some(root) = archive.roots.iter().find(is_missing) {
        let end = archive.offset;
        return Err(
            format!("the file ends at byte {end} without its root {root}; {DAMAGED}").into()
        );
    }
    let absent = links.difference(&blocks).count();
    Ok(writeln!(out, "blocks checked: {}; linked but not in the archive: {absent}", blocks.len())?)
}

fn run(path: &Path) -> Result<()> {
    let mut input = BufReader::new(File::open(path)?);
    // A folder opens, and fails only when it is read.
    input.fill_buf()?;
    list(input, io::stdout().lock())
}

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [path] = &arguments[..] else {
        eprintln!("usage: car FILE");
        return ExitCode::from(2);
    };
    match run(path) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{}: {error}", path.display());
            ExitCode::FAILURE
        }
    }
}
