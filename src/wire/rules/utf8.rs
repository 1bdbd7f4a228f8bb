//! The UTF-8 check, by the crate that is fastest at each length.

/// The bytes as text, if they are UTF-8.
#[inline]
pub fn check(bytes: &[u8]) -> Option<&str> {
    if super::IS_SMALLEST_BUILD {
        return core::str::from_utf8(bytes).ok();
    }
    if bytes.len() < 64 { smoothutf8::from_utf8(bytes) } else { check_long(bytes) }
}

#[inline(never)]
fn check_long(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes).ok()
}
