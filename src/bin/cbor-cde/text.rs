//! Text as people have it: its encodings, and bytes spelled in hex or base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

/// Turns text into the bytes that it spells.
pub type Parser = fn(&str) -> Result<Vec<u8>, String>;

const SAVE_AS_UTF8: &str = "save it as UTF-8, or as UTF-16 with a byte-order mark";

/// UTF-8 with or without a byte-order mark, or UTF-16 with one.
pub fn decode(bytes: &[u8], if_binary: &str) -> Result<String, String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(format!("the text is in UTF-32; {SAVE_AS_UTF8}"));
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..0x80, 0, ..] | [0, 1..0x80, ..] | [0, 0, 0, 1..0x80, ..] => {
            return Err(format!(
                "the input looks like UTF-16 or UTF-32 without a byte-order mark; {SAVE_AS_UTF8} ({if_binary})"
            ));
        }
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let valid = error.utf8_error().valid_up_to();
            let place = place(&String::from_utf8_lossy(&bytes[..valid]));
            let cause = "the input is binary, or in a legacy encoding such as Windows-1252";
            format!(
                "byte {:02x} at {place} is not UTF-8: {cause}; {SAVE_AS_UTF8} ({if_binary})",
                bytes[valid]
            )
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let text =
        char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
    let message =
        || format!("the text has UTF-16's byte-order mark, but is not UTF-16; {SAVE_AS_UTF8}");
    text.ok().filter(|_| odd.is_empty()).ok_or_else(message)
}

/// The line and the column at which `before` ends.
fn place(before: &str) -> String {
    let before = before.replace("\r\n", "\n");
    let column = before.chars().rev().take_while(|c| !matches!(c, '\r' | '\n')).count();
    format!("line {}, column {}", before.matches(['\r', '\n']).count() + 1, column + 1)
}

fn expected(wanted: &str, text: &str, rest: &str) -> String {
    let found =
        rest.chars().next().map_or_else(|| "the end of the text".into(), |c| format!("{c:?}"));
    format!("expected {wanted}, found {found} at {}", place(&text[..text.len() - rest.len()]))
}

/// Digits in either case, with white space, commas, colons, `0x` and `#` comments between bytes.
pub fn hex(text: &str) -> Result<Vec<u8>, String> {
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
        let prefixed = rest.strip_prefix("0x").or_else(|| rest.strip_prefix("0X"));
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

/// Either alphabet, with or without padding and line breaks. Padded pieces may follow each other.
pub fn base64(text: &str) -> Result<Vec<u8>, String> {
    if let Some(index) = text.find(|c: char| !is_base64(c)) {
        return Err(expected("a base64 digit", text, &text[index..]));
    }
    let digits = text.replace(char::is_whitespace, "").replace('-', "+").replace('_', "/");
    let mut bytes = Vec::new();
    for piece in digits.split('=') {
        let cut_off = |_| {
            "the base64 text ends in the middle of a byte: a digit is missing or wrong".to_owned()
        };
        STANDARD_NO_PAD.decode_vec(piece, &mut bytes).map_err(cut_off)?;
    }
    Ok(bytes)
}

fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || c.is_whitespace() || matches!(c, '+' | '/' | '-' | '_' | '=')
}

/// What to do instead, if the start of binary input that has failed looks like text.
pub fn resemblance(sample: &[u8]) -> Option<&'static str> {
    // The sample may end inside a character.
    let text = (0..4).find_map(|cut| {
        decode(&sample[..sample.len().checked_sub(cut)?], "")
            .ok()
            .filter(|_| cut == 0 || sample.len() > 1000)
    })?;
    let text = text.trim();
    if text.is_empty() || text.contains(|c: char| c.is_control() && !c.is_whitespace()) {
        None
    } else if hex(text).is_ok()
        || text.len() > 1000
            && hex(text.trim_end_matches(|c: char| c.is_ascii_alphanumeric())).is_ok()
    {
        Some("the input looks like hex; --in hex reads that")
    } else if text.starts_with(['{', '[', '"']) || serde_cbor_core::diag::parse_seq(text).is_ok() {
        Some(
            "the input looks like JSON or diagnostic notation; `cbor-cde encode` turns that into CBOR",
        )
    } else {
        text.chars().all(is_base64).then_some("the input looks like base64; --in base64 reads that")
    }
}
