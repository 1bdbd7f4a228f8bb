//! The subcommand `encode`: diagnostic notation to CBOR, in a profile's form or exactly as written.

use std::io::{self, Write};

use serde_cbor_core::diag::Notation;
use serde_cbor_core::{Result, Value};

use crate::args::{Cli, Files, Format};
use crate::failure::{self, Failure};
use crate::input::Input;
use crate::output::Output;

pub fn run(cli: &Cli, files: &Files, format: Format, is_exact: bool) -> Result<(), Failure> {
    let options = cli.options();
    let mut output = Output::for_cbor(&files.output, format)?;
    let mut input = Input::open(&files.file, !output.is_terminal())?;
    let text = input.text("`cbor-cde show` or `canon` reads binary CBOR")?;
    let source =
        Source { text: &text, notation: Notation::with_options(options), is_sequence: cli.seq };
    let fault = |error| input.refusal(&failure::in_text(&error));
    if is_exact {
        let mut offset = 0;
        for bytes in source.exact_items().map_err(fault)? {
            if cli.profile.is_some() {
                let broken = |error| input.refusal(&failure::in_bytes(&error, &bytes, offset));
                options.validate(&bytes).map_err(broken)?;
            }
            output.item(&bytes)?;
            offset += bytes.len() as u64;
        }
        return output.finish();
    }
    let values = source.values().map_err(fault)?;
    for value in &values {
        output.item(&options.to_vec(value).map_err(fault)?)?;
    }
    let note = source.note_on_embedded(&values).map(|note| format!("{}: {note}", input.name));
    // Wipes the line of progress.
    drop(input);
    output.finish()?;
    if let Some(note) = note {
        let _ = writeln!(io::stderr(), "cbor-cde: {note}");
    }
    Ok(())
}

struct Source<'a> {
    text: &'a str,
    notation: Notation,
    is_sequence: bool,
}

impl Source<'_> {
    fn values(&self) -> Result<Vec<Value>> {
        if self.is_sequence {
            self.notation.parse_seq(self.text)
        } else {
            self.notation.parse(self.text).map(|value| vec![value])
        }
    }

    fn exact_items(&self) -> Result<Vec<Vec<u8>>> {
        if self.is_sequence {
            self.notation.to_bytes_seq(self.text)
        } else {
            self.notation.to_bytes(self.text).map(|bytes| vec![bytes])
        }
    }

    /// A warning, if `values` has other bytes in a `<<…>>` than the text spells. Those are often
    /// signed.
    fn note_on_embedded(&self, values: &[Value]) -> Option<String> {
        if !self.text.contains("<<") {
            return None;
        }
        match self.exact_items() {
            Ok(items) if items.iter().zip(values).all(|(bytes, value)| self.means(bytes, value)) => None,
            Ok(_) => Some(
                "CBOR inside <<…>> was reordered or rewritten, which breaks a signature over it; --exact writes it as it is spelled".into(),
            ),
            Err(error) => Some(format!(
                "CBOR inside <<…>> may have been rewritten; --exact, which writes it as it is spelled, refuses this text: {}",
                failure::in_text(&error)
            )),
        }
    }

    /// Whether the exact `bytes` of an item mean `value`. Printing turns each `<<…>>` into hex, which
    /// parsing leaves alone, so the two can differ nowhere else.
    fn means(&self, bytes: &[u8], value: &Value) -> bool {
        let mut printed = String::new();
        self.notation.print(bytes, &mut printed).is_ok()
            && self.notation.parse(&printed).is_ok_and(|parsed| parsed == *value)
    }
}
