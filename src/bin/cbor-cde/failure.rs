//! What went wrong, in the command's words, and the exit status for it.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::path::Path;

use serde_cbor_core::Error;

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

const REWRITE: &str = "`cbor-cde canon` with the same --profile rewrites it";

/// The library's remedies, and what a user of the command does instead.
const REMEDIES: [(&str, &str); 9] = [
    ("Options::allow_long_numbers reads it", REWRITE),
    ("Options::allow_unsorted_maps reads it", REWRITE),
    ("Options::allow_indefinite_lengths reads it", REWRITE),
    ("Options::GENERAL", "--profile general"),
    ("Options::DAG_CBOR", "--profile dag-cbor"),
    ("Options::max_depth", "--max-depth"),
    ("Options::max_item_size raises the limit", "without --seq an item may have any size"),
    ("take_from_slice and sequence read one item of several", "--seq reads a sequence"),
    ("diag::parse_seq reads several items", "--seq reads a sequence or JSON Lines"),
];

/// The error's message, with `place` for its byte offset and a flag for its remedy.
fn reword(error: &Error, place: impl FnOnce(usize) -> String) -> String {
    let mut message = error.to_string();
    if let Some(offset) = error.offset() {
        let close = if error.path().is_some() { "" } else { ")" };
        replace_last(&mut message, &format!(" (byte {offset}{close}"), &place(offset));
    }
    for (remedy, flag) in REMEDIES {
        replace_last(&mut message, &format!("; {remedy}"), &format!("; {flag}"));
    }
    message
}

fn replace_last(message: &mut String, old: &str, new: &str) {
    if let Some(start) = message.rfind(old) {
        message.replace_range(start..start + old.len(), new);
    }
}

/// An error in text has a line and a column, which mean more than its offset once the text has
/// been decoded.
pub fn in_text(error: &Error) -> String {
    reword(error, |_| String::from(if error.path().is_some() { " (embedded" } else { "" }))
}

/// An error in `item`, which starts at `base` in its input: the message, the rule, and the bytes
/// around the fault.
pub fn in_bytes(error: &Error, item: &[u8], base: u64) -> String {
    const CONTEXT: usize = 8;
    let close = if error.path().is_some() { "" } else { ")" };
    let mut report = reword(error, |offset| format!(" (byte {}{close}", base + offset as u64));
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
