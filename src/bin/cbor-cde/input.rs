//! Where items come from: a file or standard input, in any of the formats, whole or one at a time.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use serde_cbor_core::stream::Framer;
use serde_cbor_core::{Error, ErrorKind};

use crate::args::{Cli, Format};
use crate::failure::{self, Failure};
use crate::output::Output;
use crate::progress::Progress;
use crate::text;

const PIECE: usize = 64 << 10;
/// How much of the start of binary input is looked at to say what else it might be.
const SAMPLE: usize = 4 << 10;

pub struct Input {
    pub name: String,
    reader: Box<dyn Read>,
    progress: Progress,
    sample: Vec<u8>,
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
        match text::resemblance(&self.input.sample) {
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
        Ok(Self { name, reader, progress, sample: Vec::new() })
    }

    pub fn refusal(&self, message: &str) -> Failure {
        Failure::Input(format!("{}: {message}", self.name))
    }

    /// Appends what one read gives, and says whether that was anything.
    fn read_piece(&mut self, piece: &mut [u8], bytes: &mut Vec<u8>) -> Result<bool, Failure> {
        loop {
            match self.reader.read(piece) {
                Ok(length) => {
                    self.progress.advance(length);
                    bytes.extend_from_slice(&piece[..length]);
                    return Ok(length > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::io(&self.name, &error)),
            }
        }
    }

    fn read_all(&mut self) -> Result<Vec<u8>, Failure> {
        let (mut piece, mut bytes) = (vec![0; PIECE], Vec::new());
        while self.read_piece(&mut piece, &mut bytes)? {}
        Ok(bytes)
    }

    /// All of the input, as text. `if_binary` is the advice for input that is none.
    pub fn text(&mut self, if_binary: &str) -> Result<String, Failure> {
        text::decode(&self.read_all()?, if_binary).map_err(|message| self.refusal(&message))
    }

    /// Calls `visit` with the whole input or, under `--seq`, with each item as it arrives.
    pub fn each_item(
        &mut self,
        cli: &Cli,
        format: Format,
        output: &mut Output,
        mut visit: impl FnMut(&Item<'_>, &mut Output) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let parse: Option<text::Parser> = match format {
            Format::Binary => None,
            Format::Hex => Some(text::hex),
            Format::Base64 => Some(text::base64),
        };
        let bytes = match parse {
            Some(parse) => parse(&self.text("--in binary reads binary CBOR")?)
                .map_err(|message| self.refusal(&message))?,
            None if cli.seq => Vec::new(),
            None => self.read_all().inspect(|bytes| self.keep_sample(bytes))?,
        };
        if cli.seq {
            self.each_in_sequence(cli, bytes, parse.is_none(), output, visit)
        } else {
            visit(&Item { bytes: &bytes, offset: 0, input: self }, output)
        }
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
        mut has_more: bool,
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
                Ok(None) if has_more => {
                    bytes.drain(..start);
                    (start, framed) = (0, bytes.len());
                    // The next read may wait for long.
                    output.flush()?;
                    has_more = self.read_piece(&mut piece, &mut bytes)?;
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
