//! Reads the output of `xxd`, `hexdump -C` and `od -Ax -tx1`, and checks its offsets.

use crate::text::{expected, place_of};

/// The most bytes that the `*` lines of a dump may stand for, since three lines can claim any number.
const MOST_REPEATED: u64 = 16 << 20;
/// `od -Ax` writes this many digits of an offset, and the others write more.
const LEAST_OFFSET_DIGITS: usize = 6;
/// Without `-Ax`, `od` writes this many digits of an offset, in octal.
const OCTAL_OFFSET_DIGITS: usize = 7;

const TOOLS: &str = "--in dump reads the output of xxd, hexdump -C and od -Ax -tx1";

/// A line that starts with an offset.
struct Row<'a> {
    digits: &'a str,
    offset: u64,
    /// None on the last line of `hexdump` and `od`.
    bytes: Vec<u8>,
    is_from_xxd: bool,
    has_text_column: bool,
}

/// What was expected, the part of the line that is something else, and the remedy.
struct Fault<'a>(&'static str, &'a str, &'static str);

/// The lines that are neither blank nor a `#` comment.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\r', '\n'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub fn parse(text: &str) -> Result<Vec<u8>, String> {
    let (mut bytes, mut last_length, mut repeated) = (Vec::new(), 0, 0);
    let (mut star, mut has_proved_hex, mut star_in_doubt) = (None, false, None);
    for line in lines(text) {
        if line == "*" {
            if last_length == 0 || star.replace(line).is_some() {
                return Err(expected("a line of bytes before `*`", text, line));
            }
            continue;
        }
        let row = Row::parse(line).map_err(|Fault(wanted, part, remedy)| {
            let found: String = part.chars().take(20).collect();
            format!("expected {wanted}, found {found:?} at {}; {remedy}", place_of(text, part))
        })?;
        let wrong_offset = |wanted: String, remedy: &str| {
            format!("expected {wanted}, found {} at {}; {remedy}", row.digits, place_of(text, line))
        };
        let length = bytes.len() as u64;
        if let Some(star) = star.take() {
            let gap = row.offset.saturating_sub(length);
            if gap == 0 || !gap.is_multiple_of(last_length as u64) {
                let wanted =
                    format!("an offset some lines of {last_length} bytes after {length:x}");
                return Err(wrong_offset(wanted, TOOLS));
            }
            repeated = gap.saturating_add(repeated);
            if repeated > MOST_REPEATED {
                return Err(unreadable_star("`*` lines stand for more than 16 MiB", text, star));
            }
            if row.digits.len() == OCTAL_OFFSET_DIGITS && !row.is_from_xxd {
                star_in_doubt = Some(star);
            }
            for _ in 0..gap / last_length as u64 {
                bytes.extend_from_within(bytes.len() - last_length..);
            }
        } else if row.offset != length {
            let wanted = format!("the offset {length:0width$x}", width = row.digits.len());
            let remedy =
                "a line is missing, repeated or cut, or the offsets are not hex that starts at 0";
            return Err(wrong_offset(wanted, remedy));
        } else {
            // After 16 bytes, an offset in octal or decimal would not have matched.
            has_proved_hex |= last_length >= 16;
        }
        last_length = row.bytes.len();
        bytes.extend(row.bytes);
    }
    match (star, star_in_doubt) {
        (Some(_), _) => Err(expected("an offset after `*`", text, &text[text.len()..])),
        (_, Some(star)) if !has_proved_hex => {
            Err(unreadable_star("the offsets around `*` may be octal", text, star))
        }
        _ => Ok(bytes),
    }
}

fn unreadable_star(reason: &str, text: &str, star: &str) -> String {
    let remedy = "xxd without -a, hexdump -Cv and od -Ax -tx1 -v write every line";
    format!("{reason} at {}; {remedy}", place_of(text, star))
}

/// Whether the text starts as every whole dump does: with the offset 0, and something after it.
pub fn starts_at_zero(text: &str) -> bool {
    lines(text).next().is_some_and(|line| {
        let rest = line.trim_start_matches('0');
        line.len() - rest.len() >= LEAST_OFFSET_DIGITS
            && rest.strip_prefix(':').unwrap_or(rest).starts_with(char::is_whitespace)
    })
}

/// Whether the first two lines have more of a dump than bare hex has by chance.
pub fn is_evident(text: &str) -> bool {
    let mut lines = lines(text);
    let Some(Ok(first)) = lines.next().map(Row::parse) else { return false };
    let follows = |line: &str| {
        line == "*"
            || Row::parse(line).is_ok_and(|second| {
                second.digits.len() == first.digits.len()
                    && (first.offset == 0
                        || second.offset.checked_sub(first.offset)
                            == Some(first.bytes.len() as u64))
            })
    };
    !first.bytes.is_empty()
        && (first.has_text_column
            || first.is_from_xxd && first.offset == 0
            || lines.next().is_some_and(follows))
}

impl<'a> Row<'a> {
    fn parse(line: &'a str) -> Result<Self, Fault<'a>> {
        let (word, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
        let is_from_xxd = word.ends_with(':');
        let digits = word.strip_suffix(':').unwrap_or(word);
        let offset = number(digits).filter(|_| digits.len() >= LEAST_OFFSET_DIGITS);
        let offset = offset.ok_or(Fault("an offset", line, TOOLS))?;
        let rest = rest.trim_start();
        // Two spaces start xxd's column of text. `hexdump -C` and `od -tx1z` put a mark before theirs.
        let end = if is_from_xxd { two_spaces(rest) } else { rest.find(['|', '>']) };
        let (groups, column) = rest.split_at(end.unwrap_or(rest.len()));
        let mut bytes = Vec::new();
        for group in groups.split_whitespace() {
            // The bytes of any other group may be in the machine's order.
            match number(group).map(u64::to_be_bytes) {
                Some([.., byte]) if group.len() == 2 => bytes.push(byte),
                Some([.., high, low]) if group.len() == 4 && is_from_xxd => {
                    bytes.extend([high, low])
                }
                _ if is_from_xxd => return Err(Fault("one or two bytes in hex", group, TOOLS)),
                _ => return Err(Fault("one byte in hex", group, TOOLS)),
            }
        }
        let column = column.trim();
        if is_from_xxd && !column.is_empty() && !shows(column, &bytes) {
            let remedy = "if the hex was edited, delete the text after it; xxd -e is not read";
            return Err(Fault("the line's bytes as text", column, remedy));
        }
        Ok(Self { digits, offset, bytes, is_from_xxd, has_text_column: !column.is_empty() })
    }
}

fn number(digits: &str) -> Option<u64> {
    u64::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

fn two_spaces(text: &str) -> Option<usize> {
    let mut spaces = text.match_indices(char::is_whitespace);
    spaces
        .find(|(index, space)| text[index + space.len()..].starts_with(char::is_whitespace))
        .map(|(index, _)| index)
}

/// Whether `column` is xxd's text for `bytes`. Nothing marks that column, so this proves that no
/// byte was taken for a part of it.
fn shows(column: &str, bytes: &[u8]) -> bool {
    let shown = |&byte: &u8| if byte.is_ascii_graphic() { char::from(byte) } else { '.' };
    column
        .chars()
        .filter(|c| !c.is_whitespace())
        .eq(bytes.iter().filter(|&&byte| byte != b' ').map(shown))
}
