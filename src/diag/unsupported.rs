//! Names the syntax of the working group's draft (draft-ietf-cbor-edn-literals) that is not read.

use core::fmt::Display;

use super::scanner::Scanner;
use crate::error::{Error, Quoted};

/// The error for text that goes on with such syntax, if it does.
#[cold]
pub fn at(text: &Scanner<'_>) -> Option<Error> {
    let is_in_prefix = |c: char| c.is_ascii_alphanumeric() || c == '-';
    let after_prefix = text.rest.trim_start_matches(is_in_prefix);
    let prefix = &text.rest[..text.rest.len() - after_prefix.len()];
    let has_prefix = prefix.starts_with(|c: char| c.is_ascii_alphabetic());
    let (what, instead): (&dyn Display, _) = match text.rest.as_bytes() {
        [b'.', b'.', b'.', ..] => (&"the ellipsis `...`", "write the data that it stands for"),
        [b'.', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..] => {
            (&"a number that starts with its point", "write `0.5` for `.5`")
        }
        [b'+', b'0'..=b'9', ..] | [b'+', b'.', b'0'..=b'9', ..] => {
            (&"the sign `+`", "leave it out")
        }
        [b'+', ..] => (&"joining strings with `+`", "write one string"),
        [b'`', b'`', b'`', ..] => (
            &"a raw string or a Markdown code fence",
            "write a string in quotes, and leave a fence out",
        ),
        _ if after_prefix.starts_with('`') && (has_prefix || prefix.is_empty()) => {
            (&"a raw string", "write it in quotes")
        }
        _ if has_prefix && after_prefix.starts_with("<<") => {
            (&"a prefix before `<<`", "write `dt'…'`, `ip'…'` or the item itself")
        }
        _ if has_prefix && after_prefix.starts_with('\'') && !PREFIXES.contains(&prefix) => {
            (&Prefix(prefix), "expected h, b64, float, dt, DT, ip or IP, or the item itself")
        }
        _ => return None,
    };
    Some(error(text, text.rest, what, instead))
}

const PREFIXES: [&str; 7] = ["h", "b64", "float", "dt", "DT", "ip", "IP"];

struct Prefix<'a>(&'a str);

impl Display for Prefix<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "the prefix {}", Quoted(self.0))
    }
}

/// As [`at`], or else the error for finding something other than `wanted`.
#[cold]
pub fn or_expected(text: &Scanner<'_>, wanted: impl Display) -> Error {
    at(text).unwrap_or_else(|| text.expected(wanted))
}

/// The same among the digits of `h'…'` or `b64'…'`.
#[cold]
pub fn in_digits_or_expected(text: &Scanner<'_>, wanted: &str) -> Error {
    match text.rest.as_bytes() {
        [b'\\', ..] => {
            error(text, text.rest, "an escape among digits", "write the character itself")
        }
        [b'.', b'.', b'.', ..] => or_expected(text, wanted),
        _ => text.expected(wanted),
    }
}

#[cold]
pub fn error(text: &Scanner<'_>, start: &str, what: impl Display, instead: &str) -> Error {
    text.syntax(start, format_args!("{what} is not supported ({instead})"))
}
