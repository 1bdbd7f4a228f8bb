//! Says what input looks like when it is text, and not the binary CBOR that it was taken for.

use std::fmt::{self, Display};

use serde_cbor_core::diag;

use crate::{dump, hex, text};

/// A sample longer than this may have been cut from a longer input.
const MOST_WHOLE: usize = 1000;

#[derive(Clone, Copy)]
pub enum Hint {
    Dump,
    Hex,
    Notation,
    Base64,
}

impl Hint {
    /// What the start of the input looks like, if it is text.
    pub fn for_sample(sample: &[u8]) -> Option<Self> {
        let may_be_cut = sample.len() > MOST_WHOLE;
        // The cut may be inside a character.
        let text = (0..if may_be_cut { 4 } else { 1 })
            .find_map(|cut| text::decode(&sample[..sample.len() - cut], "").ok())?;
        let text = text.trim();
        if text.is_empty() || text.contains(|c: char| c.is_control() && !c.is_whitespace()) {
            None
        } else if dump::is_evident(text) || dump::starts_at_zero(text) {
            Some(Self::Dump)
        } else if hex::parse(text).is_ok() || may_be_cut && is_start_of_hex(text) {
            Some(Self::Hex)
        } else if is_start_of_notation(text) || diag::parse_seq(text).is_ok() {
            Some(Self::Notation)
        } else {
            text.chars().all(text::is_base64).then_some(Self::Base64)
        }
    }
}

fn is_start_of_hex(text: &str) -> bool {
    let whole_bytes = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric());
    ["", "]", "}"].iter().any(|closing| hex::parse(&format!("{whole_bytes}\n{closing}")).is_ok())
        && (!whole_bytes.is_empty() || text.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

fn is_start_of_notation(text: &str) -> bool {
    let after_number = text.trim_start_matches(|c: char| c.is_ascii_digit());
    text.starts_with(['{', '[', '"'])
        || after_number.starts_with('(') && after_number != text
        || text.starts_with(['/', '#']) && text.contains(['{', '['])
}

impl Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Dump => "the input looks like a hex dump with offsets; --in dump reads that",
            Self::Hex => "the input looks like hex; --in hex reads that",
            Self::Notation => {
                "the input looks like JSON or diagnostic notation; `cbor-cde encode` turns that into CBOR"
            }
            Self::Base64 => "the input looks like base64; --in base64 reads that",
        })
    }
}
