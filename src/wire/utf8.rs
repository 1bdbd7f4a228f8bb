//! The UTF-8 check, by the crate that is fastest at each length.

use super::head::TEXT;

/// The bytes as text, if they are UTF-8.
#[inline]
pub fn check(bytes: &[u8]) -> Option<&str> {
    if bytes.len() < 64 { smoothutf8::from_utf8(bytes) } else { check_long(bytes) }
}

#[inline(never)]
fn check_long(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes).ok()
}

/// Text under a one-byte head, if the input starts with that and has room after it. The room lets
/// one bounds check and whole-word loads serve every length.
#[cfg_attr(for_speed, inline(always))]
pub fn read_short(input: &[u8]) -> Option<&str> {
    let window = input.first_chunk::<{ 24 + smoothutf8::SLACK }>()?;
    let length = usize::from(window[0].wrapping_sub(TEXT));
    if length < 24 { smoothutf8::SlackBuf::new(window)?.to_str(1..1 + length) } else { None }
}
