//! Prints bytes in diagnostic notation, with the encoding indicators of RFC 8949 8.1.

use super::embedded::Expansion;
use super::indicator::Indicator;
use super::layout::{Float, Hex, Layout, Simple, Text};
use super::walker::Walker;
use crate::error::Result;
use crate::number::Integer;
use crate::options::Options;
use crate::wire::read::cursor::{Cursor, Nesting};
use crate::wire::rules::head::{
    ARRAY, BYTES, Head, MAP, NEGATIVE, TAG, TEXT, UNSIGNED, read_string,
};
use crate::wire::rules::integer;

pub fn item(
    bytes: &[u8],
    options: Options,
    expansion: Expansion,
    layout: Layout<'_>,
) -> Result<()> {
    let mut printer = Printer { input: Walker::new(bytes, options), expansion, layout };
    printer.item()?;
    printer.input.0.finish()
}

struct Printer<'a, 'o> {
    input: Walker<'a>,
    /// For a byte string that no tag says more about.
    expansion: Expansion,
    layout: Layout<'o>,
}

impl<'a> Nesting<'a> for Printer<'a, '_> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.input.0
    }
}

impl Printer<'_, '_> {
    fn item(&mut self) -> Result<()> {
        self.item_with(self.expansion)
    }

    fn item_with(&mut self, expansion: Expansion) -> Result<()> {
        let start = self.input.0.rest;
        let head = self.input.head()?;
        match head.major() {
            TAG if self.input.is_bignum(head) => self.bignum(head),
            TAG => self.nested(1, start, |this| this.tag(head)),
            ARRAY | MAP => self.nested(1, start, |this| this.container(head)),
            BYTES | TEXT if head.is_indefinite() => self.chunks(head.major(), expansion),
            _ if self.input.holds_item(head, expansion) => self.embedded(head),
            _ => self.scalar(head),
        }
    }

    /// Writes the indicator that a head needs, and says whether it did.
    fn indicator(&mut self, head: Head) -> bool {
        Indicator::needed_by(head).map(|indicator| self.layout.show(indicator)).is_some()
    }

    /// A byte string that is known to hold one item.
    fn embedded(&mut self, head: Head) -> Result<()> {
        self.layout.put("<<");
        self.nested(1, self.input.0.rest, Self::item)?;
        self.layout.put(">>");
        self.indicator(head);
        Ok(())
    }

    fn scalar(&mut self, head: Head) -> Result<()> {
        match head.major() {
            major @ (UNSIGNED | NEGATIVE) => {
                self.layout.show(Integer::small(major == NEGATIVE, head.argument))
            }
            BYTES => self.layout.show(format_args!("h'{}'", Hex(self.input.content(head)?))),
            TEXT => self.layout.show(Text(self.input.content(head)?)),
            _ if head.is_float() => self.layout.show(Float(head)),
            _ => self.layout.show(Simple(head.argument)),
        }
        self.indicator(head);
        Ok(())
    }

    fn chunks(&mut self, major: u8, expansion: Expansion) -> Result<()> {
        let is_whole = self.input.has_one_chunk();
        let mut separator = "(_ ";
        while let Some(head) = self.input.chunk(major)? {
            self.layout.put(separator);
            if is_whole && self.input.holds_item(head, expansion) {
                self.embedded(head)?;
            } else {
                self.scalar(head)?;
            }
            separator = ", ";
        }
        self.layout.put(match (separator, major) {
            (", ", _) => ")",
            (_, BYTES) => "''_",
            _ => "\"\"_",
        });
        Ok(())
    }

    /// A bignum in its shortest form is shown as a number, and any other as the tag that it is.
    fn bignum(&mut self, head: Head) -> Result<()> {
        match read_string(BYTES, self.input.0.rest) {
            Some((digits, rest)) if integer::is_shortest(digits) && !head.is_long() => {
                self.input.0.rest = rest;
                self.layout
                    .show(Integer::from_digits(head.argument == integer::NEGATIVE_BIGNUM, digits));
                Ok(())
            }
            _ => self.tag(head),
        }
    }

    fn tag(&mut self, head: Head) -> Result<()> {
        self.layout.show(head.argument);
        self.indicator(head);
        self.layout.put("(");
        self.item_with(self.expansion.in_tag(head.argument))?;
        self.layout.put(")");
        Ok(())
    }

    fn container(&mut self, head: Head) -> Result<()> {
        let is_map = head.major() == MAP;
        self.layout.open(if is_map { "{" } else { "[" });
        let is_marked = self.indicator(head);
        let mut count = 0;
        while self.input.has_more(head, count) {
            self.layout.entry(count, is_marked);
            let start = self.input.0.rest;
            if is_map {
                self.item()?;
                let key = self.input.0.since(start);
                self.layout.put(": ");
                self.item().map_err(|error| error.in_key(key))?;
            } else {
                self.item().map_err(|error| error.in_index(count))?;
            }
            count += 1;
        }
        self.layout.close(if is_map { "}" } else { "]" }, count, is_marked);
        Ok(())
    }
}
