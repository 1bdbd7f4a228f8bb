//! Where results go: standard output, or a file that is replaced only once they are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tempfile::TempPath;

use crate::args::Format;
use crate::failure::{self, Failure};

pub struct Output {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    replacement: Option<Replacement>,
    format: Format,
    /// Bytes that do not yet fill a group of base64.
    pending: Vec<u8>,
}

/// A file beside the target, which is deleted unless it takes the target's place.
struct Replacement {
    file: File,
    temporary: TempPath,
    target: PathBuf,
}

impl Output {
    pub fn for_text(path: &Path) -> Result<Self, Failure> {
        let is_standard = path == Path::new("-");
        let name = failure::name(path, "standard output");
        let (writer, is_terminal, replacement): (Box<dyn Write>, bool, _) = if is_standard {
            (Box::new(io::stdout().lock()), io::stdout().is_terminal(), None)
        } else {
            let (file, replacement) = create(path).map_err(|error| Failure::io(&name, &error))?;
            let is_terminal = file.is_terminal();
            (Box::new(file), is_terminal, replacement)
        };
        let writer = BufWriter::with_capacity(64 << 10, writer);
        Ok(Self {
            name,
            writer,
            is_terminal,
            replacement,
            format: Format::Binary,
            pending: Vec::new(),
        })
    }

    pub fn for_cbor(path: &Path, format: Format) -> Result<Self, Failure> {
        let output = Self { format, ..Self::for_text(path)? };
        if output.is_terminal && format == Format::Binary {
            return Err(Failure::Usage(
                "binary CBOR is not written to a terminal; use --out hex, -o FILE or a pipe".into(),
            ));
        }
        Ok(output)
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn line(&mut self, text: &str) -> Result<(), Failure> {
        writeln!(self.writer, "{text}").map_err(|error| Failure::io(&self.name, &error))
    }

    /// Hex has a line for each item. Base64 runs on, since its groups do not end with the items.
    pub fn item(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let result = match self.format {
            Format::Binary => self.writer.write_all(bytes),
            Format::Hex => return self.line(&hex(bytes)),
            Format::Base64 => {
                self.pending.extend_from_slice(bytes);
                let whole = self.pending.len() / 3 * 3;
                self.writer.write_all(STANDARD.encode(self.pending.drain(..whole)).as_bytes())
            }
        };
        result.map_err(|error| Failure::io(&self.name, &error))
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.writer.flush().map_err(|error| Failure::io(&self.name, &error))
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        if self.format == Format::Base64 {
            self.line(&STANDARD.encode(&self.pending))?;
        }
        let replace = |Replacement { file, temporary, target }| {
            file.sync_all()?;
            temporary.persist(target).map_err(|failed| failed.error)
        };
        self.flush()?;
        self.replacement.map_or(Ok(()), replace).map_err(|error| Failure::io(&self.name, &error))
    }
}

pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// Opens the file that stands in for `path`. A link is followed, and permissions are kept.
fn create(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe cannot be replaced.
        return Ok((File::options().write(true).open(path)?, None));
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".cbor-cde-")
        .make_in(folder, |path| File::create_new(path))?
        .into_parts();
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok((file.try_clone()?, Some(Replacement { file, temporary, target })))
}
