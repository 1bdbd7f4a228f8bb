//! Bytes spelled in hex: as bare digits, or as an array from source code.

use crate::text::expected;

/// Bare digits, or an array in brackets or braces.
pub fn parse(text: &str) -> Result<Vec<u8>, String> {
    let start = skip_blanks(text, text).unwrap_or(text);
    let array = [("[", ']'), ("&[", ']'), ("vec![", ']'), ("{", '}')]
        .into_iter()
        .find_map(|(opening, closing)| Some((start.strip_prefix(opening)?, closing)));
    match array {
        Some((elements, closing)) => array_of_bytes(text, elements, closing),
        None => digits(text),
    }
}

/// Digits in either case, with white space, commas, colons, `0x` and `#` comments between bytes.
fn digits(text: &str) -> Result<Vec<u8>, String> {
    let digit =
        |rest: &str| rest.chars().next().and_then(|c| c.to_digit(16)).map(|digit| digit as u8);
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == ':';
    let (mut rest, mut bytes) = (text, Vec::new());
    loop {
        rest = rest.trim_start_matches(is_separator);
        if rest.starts_with('#') {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
            continue;
        }
        if rest.is_empty() {
            return Ok(bytes);
        }
        let prefixed = after_prefix(rest);
        rest = prefixed.unwrap_or(rest);
        let high = digit(rest).ok_or_else(|| expected("a hex digit", text, rest))?;
        rest = &rest[1..];
        // `0x1` is a whole byte. Bare digits may be wrapped in the middle of one.
        if prefixed.is_some() && rest.chars().next().is_none_or(is_separator) {
            bytes.push(high);
            continue;
        }
        let wrapped = rest.trim_start_matches(['\r', '\n']);
        let low =
            digit(wrapped).ok_or_else(|| expected("a byte's second hex digit", text, rest))?;
        bytes.push(high << 4 | low);
        rest = &wrapped[1..];
    }
}

fn after_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// The `rest` of `[0xa5, 0x01]`. Each element needs its `0x`, since `[10, 20]` may be decimal.
fn array_of_bytes(text: &str, mut rest: &str, closing: char) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    rest = skip_blanks(text, rest)?;
    while bytes.is_empty() || !rest.starts_with(closing) {
        let digits = after_prefix(rest).ok_or_else(|| {
            expected("a byte such as 0xa5", text, rest) + "; hex without 0x stands without brackets"
        })?;
        let length = digits.bytes().take(2).take_while(u8::is_ascii_hexdigit).count();
        let (byte, after) = digits.split_at(length);
        bytes
            .push(u8::from_str_radix(byte, 16).map_err(|_| expected("a hex digit", text, digits))?);
        let suffix = after.strip_prefix("u8").or_else(|| after.strip_prefix("_u8"));
        rest = skip_blanks(text, suffix.unwrap_or(after))?;
        match rest.strip_prefix(',') {
            Some(after) => rest = skip_blanks(text, after)?,
            None if rest.starts_with(closing) => {}
            None => return Err(expected(&format!("`,` or `{closing}` after a byte"), text, rest)),
        }
    }
    rest = skip_blanks(text, &rest[1..])?;
    rest = skip_blanks(text, rest.strip_prefix([';', ',']).unwrap_or(rest))?;
    if rest.is_empty() { Ok(bytes) } else { Err(expected("the end of the text", text, rest)) }
}

/// Skips white space, and the comments of Rust, C and Python.
fn skip_blanks<'a>(text: &str, mut rest: &'a str) -> Result<&'a str, String> {
    loop {
        rest = rest.trim_start();
        if rest.starts_with('#') || rest.starts_with("//") {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unended = || expected("`*/`", text, &comment[comment.len()..]);
            (_, rest) = comment.split_once("*/").ok_or_else(unended)?;
        } else {
            return Ok(rest);
        }
    }
}
