//! What went wrong, in the command's words, and the exit status for it.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::path::Path;

use serde_cbor_core::{__Remedy as Remedy, Error};

pub enum Failure {
    /// The input is at fault.
    Input(String),
    /// Wrong usage, or an I/O error.
    Usage(String),
    /// Nobody reads the output any more, which is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn io(name: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Usage(format!("{name}: {error}")),
        }
    }

    /// Prints the message, and gives the exit status.
    pub fn report(self) -> u8 {
        let (status, message) = match self {
            Self::Input(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::ClosedPipe => return 0,
        };
        let _ = writeln!(io::stderr(), "cbor-cde: {message}");
        status
    }
}

/// A file's name for a message, in which it cannot steer the terminal. `-` is called `standard`.
pub fn name(path: &Path, standard: &str) -> String {
    if path == Path::new("-") {
        return standard.into();
    }
    path.display().to_string().replace(char::is_control, "\u{fffd}")
}

/// What a user of the command does in place of the library's remedy.
fn advice(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::AllowLongNumbers | Remedy::AllowUnsortedMaps | Remedy::AllowIndefiniteLengths => {
            "`cbor-cde canon` with the same --profile rewrites it"
        }
        Remedy::ReadAnyForm => "--profile general reads non-deterministic CBOR",
        Remedy::AllowAnyValue => "--profile general allows it",
        Remedy::DagCborWritesZero => "--profile dag-cbor writes it as 0.0",
        Remedy::DagCborTakesAnyCid => "--profile dag-cbor takes any CID",
        Remedy::RaiseDepth => "--max-depth raises it",
        Remedy::RaiseItemSize => "without --seq an item may have any size",
        Remedy::ReadSequence => "--seq reads a sequence",
        Remedy::ParseSequence | Remedy::EncodeSequence => "--seq reads a sequence or JSON Lines",
        _ => remedy.text(),
    }
}

/// The error on one line, with `place` for its offset and the command's advice for its remedy.
fn line(error: &Error, place: Option<String>) -> String {
    let (mut line, path, remedy) = error.__parts();
    let places: Vec<String> =
        place.into_iter().chain(path.map(|path| format!("in {path}"))).collect();
    if !places.is_empty() {
        let _ = write!(line, " ({})", places.join(", "));
    }
    if let Some(remedy) = remedy {
        let _ = write!(line, "; {}", advice(remedy));
    }
    if let Some(cause) = error.io_error() {
        let _ = write!(line, ": {cause}");
    }
    line
}

/// An error in text has a line and a column, which mean more than its offset once the text has
/// been decoded.
pub fn in_text(error: &Error) -> String {
    line(error, error.offset().and(error.path()).map(|_| "embedded".into()))
}

/// An error in `item`, which starts at `base` in its input: the message, the rule, and the bytes
/// around the fault.
pub fn in_bytes(error: &Error, item: &[u8], base: u64) -> String {
    const CONTEXT: usize = 8;
    let mut report =
        line(error, error.offset().map(|offset| format!("byte {}", base + offset as u64)));
    let _ = write!(report, "\n  rule: {:?}", error.kind());
    if let Some(offset) = error.offset().filter(|&offset| offset <= item.len() && !item.is_empty())
    {
        let start = offset.saturating_sub(CONTEXT);
        let label = format!("  from byte {}:", base + start as u64);
        let _ = write!(report, "\n{label}");
        for byte in &item[start..item.len().min(offset + CONTEXT)] {
            let _ = write!(report, " {byte:02x}");
        }
        let _ = write!(report, "\n{:width$} ^^", "", width = label.len() + 3 * (offset - start));
    }
    report
}
