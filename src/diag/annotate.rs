//! A hex dump with a comment for each head, and a mark for each broken rule of CDE.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use core::fmt::{Display, Write};

use super::embedded::Expansion;
use super::indicator::Indicator;
use super::layout::{Float, Hex, Simple, Text};
use super::walker::Walker;
use crate::error::{ErrorKind, Result};
use crate::number::Integer;
use crate::options::Options;
use crate::wire::check::canonical::Forms;
use crate::wire::read::cursor::{Cursor, Nesting};
use crate::wire::rules::head::{ARRAY, BREAK, BYTES, Head, MAP, NEGATIVE, TAG, TEXT, UNSIGNED};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{integer, preset, utf8};

const BYTES_PER_LINE: usize = 16;
const COMMENT_COLUMN: usize = 44;
/// Deeper levels are not indented further, which keeps the dump in proportion to its input.
const MOST_LEVELS: usize = 16;

pub fn item(bytes: &[u8], options: Options, expansion: Expansion, out: &mut String) -> Result<()> {
    let mut annotator = Annotator {
        input: Walker::new(bytes, options),
        expansion,
        out,
        level: 0,
        forms: Forms::default(),
    };
    annotator.item()?;
    annotator.input.0.finish()
}

struct Annotator<'a, 'o> {
    input: Walker<'a>,
    /// For a byte string that no tag says more about.
    expansion: Expansion,
    out: &'o mut String,
    level: usize,
    forms: Forms,
}

impl<'a> Nesting<'a> for Annotator<'a, '_> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.input.0
    }
}

/// Where a line starts in the output.
#[derive(Clone, Copy)]
struct Line(usize);

impl<'a> Annotator<'a, '_> {
    fn line(&mut self, hex: impl Display, comment: Option<&dyn Display>) -> Line {
        let start = self.out.len();
        let _ = write!(self.out, "{:indent$}{hex}", "", indent = 2 * self.level.min(MOST_LEVELS));
        if let Some(comment) = comment {
            let padding = COMMENT_COLUMN.saturating_sub(self.out.len() - start);
            let _ = write!(self.out, "{:padding$} # {comment}", "");
        }
        self.out.push('\n');
        Line(start)
    }

    fn mark(&mut self, line: Line, fault: impl Display) {
        let end = line.0 + self.out[line.0..].find('\n').unwrap_or(0);
        self.out.insert_str(end, &format!(" !! {fault}"));
    }

    /// Writes the line of the head that was read since `start`.
    fn head_line(&mut self, head: Head, start: &'a [u8], holds_item: bool) -> Line {
        let (initial, argument) = self.input.0.since(start).split_at(1);
        let hex = format!(
            "{}{}{}",
            Hex(initial),
            if argument.is_empty() { "" } else { " " },
            Hex(argument)
        );
        let opening = if holds_item { " <<" } else { "" };
        let line = self.line(hex, Some(&(meaning(head) + opening)));
        if head.is_indefinite() {
            self.mark(line, ErrorKind::IndefiniteLength.summary());
        } else if Indicator::needed_by(head).is_some() {
            let kind = if head.is_float() {
                ErrorKind::NonShortestFloat
            } else {
                ErrorKind::NonShortestHead
            };
            self.mark(line, kind.summary());
        }
        line
    }

    fn item(&mut self) -> Result<()> {
        self.item_with(self.expansion)
    }

    fn item_with(&mut self, expansion: Expansion) -> Result<()> {
        let start = self.input.0.rest;
        let head = self.input.head()?;
        if self.input.holds_item(head, expansion) {
            return self.embedded(head, start);
        }
        let line = self.head_line(head, start, false);
        let is_nested = matches!(head.major(), ARRAY | MAP | TAG) && !self.input.is_bignum(head);
        self.nested(is_nested.into(), start, |this| this.inside(head, line, expansion))
    }

    /// A byte string that is known to hold one item.
    fn embedded(&mut self, head: Head, start: &'a [u8]) -> Result<()> {
        self.head_line(head, start, true);
        // To a key around it the string is just bytes, whatever keys it holds.
        let outer_forms = core::mem::take(&mut self.forms);
        self.level += 1;
        self.nested(1, start, Self::item)?;
        self.level -= 1;
        self.forms = outer_forms;
        self.line("", Some(&">>"));
        Ok(())
    }

    fn inside(&mut self, head: Head, line: Line, expansion: Expansion) -> Result<()> {
        self.level += 1;
        match head.major() {
            BYTES | TEXT if head.is_indefinite() => self.chunks(head.major(), expansion)?,
            BYTES | TEXT => self.content(head, line)?,
            ARRAY => self.array(head)?,
            MAP => self.map(head)?,
            TAG => self.tag(head, line)?,
            _ => {}
        }
        if head.is_indefinite() {
            self.line(Hex(&[BREAK]), Some(&"break"));
        }
        self.level -= 1;
        Ok(())
    }

    fn chunks(&mut self, major: u8, expansion: Expansion) -> Result<()> {
        let is_whole = self.input.has_one_chunk();
        loop {
            let start = self.input.0.rest;
            let Some(head) = self.input.chunk(major)? else { return Ok(()) };
            if is_whole && self.input.holds_item(head, expansion) {
                self.embedded(head, start)?;
                continue;
            }
            let line = self.head_line(head, start, false);
            self.level += 1;
            self.content(head, line)?;
            self.level -= 1;
        }
    }

    /// A string that is cut off is shown as far as it goes.
    fn content(&mut self, head: Head, line: Line) -> Result<()> {
        let available = self.input.0.rest;
        let content = self.input.content(head);
        let mut rest = *content.as_ref().unwrap_or(&available);
        if head.major() == TEXT && content.is_ok() && utf8::check(rest).is_none() {
            self.mark(line, ErrorKind::InvalidUtf8.summary());
        }
        while !rest.is_empty() {
            let splits_no_char = |&at: &usize| {
                head.major() == BYTES || rest.get(at).is_none_or(|byte| byte & 0xc0 != 0x80)
            };
            let length = (BYTES_PER_LINE - 3..=BYTES_PER_LINE)
                .rfind(splits_no_char)
                .unwrap_or(BYTES_PER_LINE);
            let piece;
            (piece, rest) = rest.split_at(length.min(rest.len()));
            self.line(Hex(piece), (head.major() == TEXT).then_some(&Text(piece)));
        }
        content.map(drop)
    }

    fn array(&mut self, head: Head) -> Result<()> {
        let mut count = 0;
        while self.input.has_more(head, count) {
            self.item().map_err(|error| error.in_index(count))?;
            count += 1;
        }
        Ok(())
    }

    fn map(&mut self, head: Head) -> Result<()> {
        let (mut seen, mut previous): (BTreeSet<Box<[u8]>>, Box<[u8]>) = Default::default();
        let (entries, mut count) = (self.input.0.rest, 0);
        while self.input.has_more(head, count) {
            let (start, line) = (self.input.0.rest, Line(self.out.len()));
            self.item()?;
            let key = self.input.0.since(start);
            self.check_key(key, line, &mut seen, &mut previous);
            self.item().map_err(|error| error.in_key(key))?;
            count += 1;
        }
        self.forms.close(entries);
        Ok(())
    }

    fn check_key(
        &mut self,
        key: &[u8],
        line: Line,
        seen: &mut BTreeSet<Box<[u8]>>,
        previous: &mut Box<[u8]>,
    ) {
        let form: Box<[u8]> = self.forms.add(key, &Options::CDE).unwrap_or(key).into();
        if !seen.insert(form.clone()) {
            self.mark(line, Keyed::Map.repeated(&form));
        } else if Options::CDE.order.compare(&form, previous).is_lt() {
            self.mark(line, Keyed::Map.unsorted(&form, previous));
        }
        *previous = form;
    }

    fn tag(&mut self, head: Head, line: Line) -> Result<()> {
        let (start, is_bignum) = (self.input.0.rest, self.input.is_bignum(head));
        self.item_with(self.expansion.in_tag(head.argument))?;
        let content = self.input.0.since(start);
        if let Err(error) = preset::check_tag_content(head.argument, content[0]) {
            self.mark(line, error);
        } else if is_bignum && is_long_bignum(content) {
            self.mark(line, ErrorKind::NonShortestBignum.summary());
        }
        Ok(())
    }
}

fn is_long_bignum(content: &[u8]) -> bool {
    let digits = Walker::new(content, Options::GENERAL).0.token();
    matches!(digits, Ok(crate::wire::read::token::Token::Bytes(digits)) if !integer::is_shortest(&digits))
}

fn meaning(head: Head) -> String {
    let name = match head.major() {
        major @ (UNSIGNED | NEGATIVE) => {
            return format!("{}", Integer::small(major == NEGATIVE, head.argument));
        }
        BYTES => "bytes",
        TEXT => "text",
        ARRAY => "array",
        MAP => "map",
        TAG => "tag",
        _ if head.is_float() => return format!("{}", Float(head)),
        _ => return format!("{}", Simple(head.argument)),
    };
    head.length().map_or_else(|| format!("{name}(*)"), |argument| format!("{name}({argument})"))
}
