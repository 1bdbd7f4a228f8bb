//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use serde_cbor_core::Options;

/// Checks, rewrites, shows and encodes deterministic CBOR.
#[derive(Parser)]
#[command(name = "cbor-cde", version)]
#[command(
    after_help = "Exit status: 0 for success, 1 for input at fault, 2 for wrong usage or an I/O error."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// The rules to hold to or to write by [default: cde; for show and encode --exact, none]
    #[arg(long, value_enum, global = true)]
    pub profile: Option<Profile>,

    /// Read a sequence of items, or JSON Lines, instead of one item
    #[arg(long, global = true)]
    pub seq: bool,

    /// How deep items may nest
    #[arg(long, global = true, value_name = "LEVELS", default_value_t = 256)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub max_depth: u32,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say whether CBOR holds to a profile, and if not, where and why
    Check {
        /// The files to check; none, or `-`, is standard input
        files: Vec<PathBuf>,
        #[command(flatten)]
        input: InputFormat,
    },
    /// Rewrite any valid CBOR in a profile's form
    Canon {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        input: InputFormat,
        #[command(flatten)]
        output: OutputFormat,
    },
    /// Show CBOR in diagnostic notation, as it is encoded
    Show {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        input: InputFormat,
        /// Show a commented hex dump that marks each broken rule of CDE
        #[arg(long, conflicts_with = "json")]
        annotate: bool,
        /// Show a byte string that holds CBOR as <<…>>
        #[arg(long, conflicts_with = "json")]
        embedded: bool,
        /// Show JSON, converted as RFC 8949 6.1 advises
        #[arg(long)]
        json: bool,
    },
    /// Turn diagnostic notation or JSON into CBOR
    Encode {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        output: OutputFormat,
        /// Write the bytes as they are spelled: keep the order of keys, and obey encoding indicators
        #[arg(long)]
        exact: bool,
    },
}

#[derive(Args)]
pub struct Files {
    /// The file to read; none, or `-`, is standard input
    #[arg(default_value = "-", hide_default_value = true)]
    pub file: PathBuf,
    /// The file to write, which is replaced only once the whole result is there
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct InputFormat {
    /// How the CBOR that is read is spelled [default: binary]
    #[arg(id = "in", long, value_enum, value_name = "FORMAT")]
    pub format: Option<Spelling>,
}

#[derive(Args)]
pub struct OutputFormat {
    /// How the CBOR that is written is spelled
    #[arg(id = "out", long, value_enum, value_name = "FORMAT", default_value = "binary")]
    pub format: Format,
}

/// How input is spelled.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Spelling {
    /// The bytes themselves
    Binary,
    /// Hex digits, or an array such as [0xa5, 0x01]
    Hex,
    /// Base64, in either alphabet
    Base64,
    /// The output of xxd, hexdump -C or od -Ax -tx1
    Dump,
}

/// How output is spelled.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Binary,
    Hex,
    Base64,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Profile {
    Cde,
    Deterministic,
    PreferredPlus,
    Ordinary,
    General,
    Lenient,
    Legacy,
    LengthFirst,
    Dcbor,
    DagCbor,
    Drisl,
}

impl Cli {
    pub fn options(&self) -> Options {
        let preset = match self.profile.unwrap_or(Profile::Cde) {
            Profile::Cde => Options::CDE,
            Profile::Deterministic => Options::DETERMINISTIC,
            Profile::PreferredPlus | Profile::Ordinary => Options::PREFERRED_PLUS,
            Profile::General => Options::GENERAL,
            Profile::Lenient => Options::LENIENT,
            Profile::Legacy => Options::LEGACY,
            Profile::LengthFirst => Options::LENGTH_FIRST,
            Profile::Dcbor => Options::DCBOR,
            Profile::DagCbor => Options::DAG_CBOR,
            Profile::Drisl => Options::DRISL,
        };
        preset.max_depth(self.depth())
    }

    pub fn depth(&self) -> usize {
        self.max_depth as usize
    }
}
