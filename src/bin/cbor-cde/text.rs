//! Text as people have it: its encodings, places in it, and bytes spelled in base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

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

/// The line and the column at which `part`, a slice of `text`, starts.
pub fn place_of(text: &str, part: &str) -> String {
    place(&text[..part.as_ptr().addr() - text.as_ptr().addr()])
}

/// The message for finding something other than `wanted` at `rest`, a slice of `text`.
pub fn expected(wanted: &str, text: &str, rest: &str) -> String {
    let found =
        rest.chars().next().map_or_else(|| "the end of the text".into(), |c| format!("{c:?}"));
    format!("expected {wanted}, found {found} at {}", place_of(text, rest))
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

pub fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || c.is_whitespace() || matches!(c, '+' | '/' | '-' | '_' | '=')
}
