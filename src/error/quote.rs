//! Text from the input, made safe to show: escaped, and cut short in messages.

#[cfg(feature = "alloc")]
use alloc::string::String;
use core::fmt::{self, Display, Write};

const MOST_QUOTED_CHARS: usize = 40;

/// Whether `c` could steer a terminal, break a line or reorder the text around it.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2066}'..='\u{2069}' | '\u{feff}')
}

fn write_visible(out: &mut impl Write, c: char) -> fmt::Result {
    match c {
        '\u{8}' => out.write_str("\\b"),
        '\u{c}' => out.write_str("\\f"),
        '\n' => out.write_str("\\n"),
        '\r' => out.write_str("\\r"),
        '\t' => out.write_str("\\t"),
        c if is_unsafe(c) => write!(out, "\\u{:04x}", u32::from(c)),
        c => out.write_char(c),
    }
}

/// Writes what stands between the quotes of a string in JSON or diagnostic notation.
pub(crate) fn write_escaped(out: &mut impl Write, text: &str) -> fmt::Result {
    text.chars().try_for_each(|c| {
        if matches!(c, '"' | '\\') {
            out.write_char('\\')?;
        }
        write_visible(out, c)
    })
}

/// Text that stays on one line.
pub(super) struct Visible<'a>(pub &'a str);

impl Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| write_visible(f, c))
    }
}

/// Text in quotes, escaped and cut short.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cut = self.0.char_indices().nth(MOST_QUOTED_CHARS).map(|(index, _)| index);
        f.write_char('"')?;
        write_escaped(f, &self.0[..cut.unwrap_or(self.0.len())])?;
        f.write_str(if cut.is_some() { "...\"" } else { "\"" })
    }
}

/// `message` on one line of bounded length, whatever a visitor has put into it.
#[cfg(feature = "alloc")]
pub(super) fn one_line(message: &dyn Display) -> String {
    const MOST_BYTES: usize = 400;
    struct Line(String);

    impl Write for Line {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|c| match self.0.len() {
                MOST_BYTES.. => Err(fmt::Error),
                _ => write_visible(&mut self.0, c),
            })
        }
    }

    let mut line = Line(String::new());
    if write!(line, "{message}").is_err() {
        line.0.push_str("...");
    }
    line.0
}
