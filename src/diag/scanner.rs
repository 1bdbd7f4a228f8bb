//! A place in the text being parsed: white space, comments, indicators, and errors with a line and
//! a column.

use core::fmt::Display;

use super::indicator::Indicator;
use crate::error::{Error, ErrorKind, Quoted, Result};

/// Where a comment may stand.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    BetweenItems,
    InHex,
    /// Here `/` is a digit.
    InBase64,
}

/// The two specifications of the notation, which disagree on where `/*` ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Grammar {
    /// CBOR::Core's: the next `/` ends the comment, and items need their commas.
    Core,
    /// The working group's: only `*/` ends the comment, and commas may be left out.
    Draft,
}

#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    pub rest: &'a str,
    pub grammar: Grammar,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, grammar: Grammar) -> Self {
        Self { text, rest: text.strip_prefix('\u{feff}').unwrap_or(text), grammar }
    }

    /// Takes `token` if the text goes on with it.
    pub fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !accepts(c)).unwrap_or(self.rest.len()));
        taken
    }

    pub fn take_char(&mut self) -> Option<char> {
        let first = self.rest.chars().next()?;
        self.rest = &self.rest[first.len_utf8()..];
        Some(first)
    }

    /// What has been taken since `start` was the rest.
    pub fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    fn skip_spaces(&mut self) {
        self.take_while(|c| matches!(c, ' ' | '\t' | '\r' | '\n'));
    }

    /// Skips white space and comments.
    pub fn skip_blanks(&mut self) -> Result<()> {
        self.skip_comments(Place::BetweenItems)
    }

    /// Skips white space, and the comments that `place` has.
    pub fn skip_comments(&mut self, place: Place) -> Result<()> {
        let has_slashes = place != Place::InBase64;
        loop {
            self.skip_spaces();
            let start = self.rest;
            if self.take("#") || has_slashes && self.take("//") {
                self.skip_line(place != Place::BetweenItems);
            } else if has_slashes && self.grammar == Grammar::Draft && self.take("/*") {
                let (_, rest) = self.rest.split_once("*/").ok_or_else(|| {
                    self.syntax(start, "expected a `*/` to end the comment that starts")
                })?;
                self.rest = rest;
            } else if has_slashes && self.take("/") {
                self.take_while(|c| c != '/');
                if !self.take("/") {
                    return Err(self.syntax(start, "expected a `/` to end the comment that starts"));
                }
            } else {
                return Ok(());
            }
        }
    }

    /// Skips to the line's end, or to the quote that ends the string, which no comment may hide.
    fn skip_line(&mut self, is_in_string: bool) {
        loop {
            self.take_while(|c| {
                !(matches!(c, '\r' | '\n') || is_in_string && matches!(c, '\'' | '\\'))
            });
            if !self.take("\\") {
                return;
            }
            let _ = self.take("'") || self.take("\\");
        }
    }

    /// Takes `_0` to `_3` or `_i`, or a lone `_` where a length `may_be_indefinite`.
    pub fn indicator(&mut self, may_be_indefinite: bool) -> Result<Option<Indicator>> {
        let start = self.rest;
        if !start.starts_with('_') {
            return Ok(None);
        }
        match Indicator::from_text(self.take_while(|c| c.is_ascii_alphanumeric() || c == '_')) {
            Some(indicator) if may_be_indefinite || indicator != Indicator::Indefinite => Ok(Some(indicator)),
            _ => Err(self.syntax(start, "expected an encoding indicator, _0 to _3 (`_` groups digits only after 0b, 0o or 0x)")),
        }
    }

    /// The error for finding something else than `wanted` here.
    #[cold]
    pub fn expected(&self, wanted: impl Display) -> Error {
        let word = self.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest.len());
        match self.rest.chars().next() {
            Some(first) => {
                let found = Quoted(&self.rest[..word.max(first.len_utf8())]);
                self.syntax(self.rest, format_args!("expected {wanted}, found {found}"))
            }
            None => {
                self.syntax(self.rest, format_args!("expected {wanted}, found the end of the text"))
            }
        }
    }

    #[cold]
    pub fn syntax(&self, start: &str, message: impl Display) -> Error {
        self.locate(start, Error::detailed(ErrorKind::Syntax, message))
    }

    /// Places `error` where `start` was the rest. Columns count characters, from 1.
    #[cold]
    pub fn locate(&self, start: &str, error: Error) -> Error {
        let offset = self.text.len() - start.len();
        let before = self.text[..offset].trim_start_matches('\u{feff}');
        let line = 1 + before.matches(['\r', '\n']).count() - before.matches("\r\n").count();
        let column = 1 + before.chars().rev().take_while(|c| !matches!(c, '\r' | '\n')).count();
        error.followed_by(format_args!(" at line {line}, column {column}")).at(offset)
    }
}
