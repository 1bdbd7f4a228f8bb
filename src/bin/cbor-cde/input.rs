//! Where items come from: a file or standard input, in any of the formats, whole or one at a time.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::mem;
use std::path::Path;

use serde_cbor_core::stream::Framer;
use serde_cbor_core::{Error, ErrorKind};

use crate::args::{Cli, Spelling};
use crate::failure::{self, Failure};
use crate::hint::Hint;
use crate::output::Output;
use crate::progress::Progress;
use crate::{dump, hex, text};

const PIECE: usize = 64 << 10;
/// How much of the start of binary input is looked at to say what else it might be.
const SAMPLE: usize = 4 << 10;
/// How much of a sequence that looks like text is held back, to see whether it is CBOR.
const MOST_HELD: usize = 1 << 20;

pub struct Input {
    pub name: String,
    reader: Box<dyn Read>,
    progress: Progress,
    sample: Vec<u8>,
    /// Binary input that has been read and not yet visited.
    held: Vec<u8>,
    has_ended: bool,
}

/// One item, or what should have been one.
pub struct Item<'a> {
    pub bytes: &'a [u8],
    /// Where it starts in the input.
    offset: u64,
    input: &'a Input,
}

impl Item<'_> {
    pub fn fault(&self, error: &Error) -> Failure {
        self.refusal(&failure::in_bytes(error, self.bytes, self.offset))
    }

    pub fn refusal(&self, message: &str) -> Failure {
        match Hint::for_sample(&self.input.sample) {
            Some(hint) => self.input.refusal(&format!("{message}\n  hint: {hint}")),
            None => self.input.refusal(message),
        }
    }
}

impl Input {
    pub fn open(path: &Path, may_show_progress: bool) -> Result<Self, Failure> {
        let name = failure::name(path, "standard input");
        let (reader, size, is_typed): (Box<dyn Read>, Option<u64>, bool) = if path == Path::new("-")
        {
            (Box::new(io::stdin().lock()), None, io::stdin().is_terminal())
        } else {
            let file = File::open(path).map_err(|error| Failure::io(&name, &error))?;
            let size = file.metadata().ok().map(|metadata| metadata.len()).filter(|&size| size > 0);
            (Box::new(file), size, false)
        };
        let progress = Progress::start(size, may_show_progress && !is_typed);
        Ok(Self { name, reader, progress, sample: Vec::new(), held: Vec::new(), has_ended: false })
    }

    pub fn refusal(&self, message: &str) -> Failure {
        Failure::Input(format!("{}: {message}", self.name))
    }

    /// Appends what one read gives, and says whether that was anything.
    fn read_piece(&mut self, piece: &mut [u8], bytes: &mut Vec<u8>) -> Result<bool, Failure> {
        // A terminal would wait for the end of the input a second time.
        while !self.has_ended {
            match self.reader.read(piece) {
                Ok(length) => {
                    self.progress.advance(length);
                    bytes.extend_from_slice(&piece[..length]);
                    self.has_ended = length == 0;
                    return Ok(length > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::io(&self.name, &error)),
            }
        }
        Ok(false)
    }

    fn read_all(&mut self) -> Result<Vec<u8>, Failure> {
        let (mut piece, mut bytes) = (vec![0; PIECE], mem::take(&mut self.held));
        while self.read_piece(&mut piece, &mut bytes)? {}
        Ok(bytes)
    }

    /// All of the input, as text. `if_binary` is the advice for input that is none.
    pub fn text(&mut self, if_binary: &str) -> Result<String, Failure> {
        text::decode(&self.read_all()?, if_binary).map_err(|message| self.refusal(&message))
    }

    /// Fails with a hint, and nothing else, if the input is text that was taken for binary CBOR.
    /// A short CBOR string looks like text too, so what is well-formed passes.
    pub fn refuse_text(&mut self, cli: &Cli) -> Result<(), Failure> {
        let mut bytes = Vec::new();
        if cli.seq {
            self.read_piece(&mut vec![0; PIECE], &mut bytes)?;
        } else {
            bytes = self.read_all()?;
        }
        self.keep_sample(&bytes);
        if let Some(hint) = Hint::for_sample(&self.sample) {
            let is_cbor = if cli.seq {
                // Lines of hex digits are mostly a well-formed sequence, by chance.
                let is_lines = bytes.len() >= SAMPLE || bytes.ends_with(b"\n");
                !(is_lines && matches!(hint, Hint::Hex | Hint::Dump))
                    && self.read_whole_items(cli, &mut bytes)?
            } else {
                Framer::with_options(cli.options()).feed(&bytes).ok() == Some(Some(bytes.len()))
            };
            if !is_cbor {
                return Err(self.refusal(&format!("{hint} (--in binary takes it for CBOR)")));
            }
        }
        self.held = bytes;
        Ok(())
    }

    /// Reads on until `bytes` ends between two items, and says whether it is well-formed so far.
    fn read_whole_items(&mut self, cli: &Cli, bytes: &mut Vec<u8>) -> Result<bool, Failure> {
        let (mut framer, mut piece) = (Framer::with_options(cli.options()), vec![0; PIECE]);
        let mut framed = 0;
        loop {
            match framer.feed(&bytes[framed..]) {
                Ok(Some(length)) => framed += length,
                Ok(None) if framer.finish().is_ok() || bytes.len() >= MOST_HELD => return Ok(true),
                Ok(None) => {
                    framed = bytes.len();
                    if !self.read_piece(&mut piece, bytes)? {
                        return Ok(false);
                    }
                }
                Err(_) => return Ok(false),
            }
        }
    }

    /// Calls `visit` with the whole input or, under `--seq`, with each item as it arrives.
    pub fn each_item(
        &mut self,
        cli: &Cli,
        spelling: Option<Spelling>,
        output: &mut Output,
        mut visit: impl FnMut(&Item<'_>, &mut Output) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let bytes = match spelling.unwrap_or(Spelling::Binary) {
            Spelling::Binary if cli.seq => mem::take(&mut self.held),
            Spelling::Binary => self.read_all().inspect(|bytes| self.keep_sample(bytes))?,
            Spelling::Hex => self.spelled(|text| hex_but_no_dump(text, cli.seq))?,
            Spelling::Base64 => self.spelled(text::base64)?,
            Spelling::Dump => self.spelled(dump::parse)?,
        };
        if cli.seq {
            self.each_in_sequence(cli, bytes, output, visit)
        } else {
            visit(&Item { bytes: &bytes, offset: 0, input: self }, output)
        }
    }

    /// The bytes that all of the input spells.
    fn spelled(
        &mut self,
        parse: impl FnOnce(&str) -> Result<Vec<u8>, String>,
    ) -> Result<Vec<u8>, Failure> {
        parse(&self.text("--in binary reads binary CBOR")?)
            .map_err(|message| self.refusal(&message))
    }

    fn keep_sample(&mut self, bytes: &[u8]) {
        if self.sample.is_empty() {
            self.sample = bytes[..bytes.len().min(SAMPLE)].to_vec();
        }
    }

    /// `bytes` holds no more than the current item and one piece.
    fn each_in_sequence(
        &mut self,
        cli: &Cli,
        mut bytes: Vec<u8>,
        output: &mut Output,
        mut visit: impl FnMut(&Item<'_>, &mut Output) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (mut framer, mut piece) = (Framer::with_options(cli.options()), vec![0; PIECE]);
        let (mut start, mut framed) = (0, 0);
        let end = loop {
            let offset = framer.position();
            match framer.feed(&bytes[framed..]) {
                Ok(Some(length)) => {
                    visit(
                        &Item { bytes: &bytes[start..framed + length], offset, input: self },
                        output,
                    )?;
                    (start, framed) = (framed + length, framed + length);
                }
                Ok(None) if !self.has_ended => {
                    bytes.drain(..start);
                    (start, framed) = (0, bytes.len());
                    // The next read may wait for long.
                    output.flush()?;
                    self.read_piece(&mut piece, &mut bytes)?;
                    self.keep_sample(&bytes);
                }
                Ok(None) | Err(_) => break framer.finish(),
            }
        };
        end.or_else(|error| {
            // The visitor shows what there is of the broken item, and knows the path to the fault.
            let item = Item { bytes: &bytes[start..], offset: framer.position(), input: self };
            if error.kind() != ErrorKind::SizeLimit {
                visit(&item, output)?;
            }
            Err(item.refusal(&failure::in_bytes(&error, &[], 0)))
        })
    }
}

/// Refuses a dump, whose offsets would be taken for data. Only a sequence can start with zeros.
fn hex_but_no_dump(text: &str, is_sequence: bool) -> Result<Vec<u8>, String> {
    let bytes = hex::parse(text);
    let may_be_data = is_sequence && bytes.is_ok();
    if dump::is_evident(text) || !may_be_data && dump::starts_at_zero(text) {
        return Err(Hint::Dump.to_string());
    }
    bytes
}
