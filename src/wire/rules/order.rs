//! The order of encoded keys (RFC 8949 4.2.1 and 4.2.3).

use core::cmp::Ordering;

use super::head::{Head, TEXT};
use crate::options::KeyOrder;

impl KeyOrder {
    #[inline]
    pub(crate) fn compare(self, a: &[u8], b: &[u8]) -> Ordering {
        match self {
            Self::Bytewise | Self::TextOnly => a.cmp(b),
            Self::LengthFirst => a.len().cmp(&b.len()).then_with(|| a.cmp(b)),
        }
    }
}

/// The first eight bytes of a key, big-endian and padded with zeros. Being given what follows the
/// key too lets it load them at once.
#[inline]
pub fn prefix(from: &[u8], length: usize) -> u64 {
    const MASKS: [u64; 9] = {
        let mut masks = [u64::MAX; 9];
        let mut length = 0;
        while length < 8 {
            masks[length] = !(u64::MAX >> (8 * length));
            length += 1;
        }
        masks
    };
    let word = from.first_chunk().map_or_else(|| last_word(from), |&word| u64::from_be_bytes(word));
    word & MASKS[length.min(8)]
}

#[inline(never)]
fn last_word(bytes: &[u8]) -> u64 {
    first_word(bytes)
}

/// The first eight bytes, big-endian and padded with zeros.
#[cfg_attr(for_speed, inline(always))]
fn first_word(bytes: &[u8]) -> u64 {
    let byte = |index: usize| u64::from(bytes[index]) << (56 - 8 * index);
    match (bytes.first_chunk(), bytes.first_chunk().zip(bytes.last_chunk())) {
        (Some(&word), _) => u64::from_be_bytes(word),
        // The parts overlap, which spares a loop.
        (_, Some((&front, &back))) => {
            u64::from(u32::from_be_bytes(front)) << 32
                | u64::from(u32::from_be_bytes(back)) << (64 - 8 * bytes.len())
        }
        _ if bytes.is_empty() => 0,
        _ => byte(0) | byte(bytes.len() / 2) | byte(bytes.len() - 1),
    }
}

/// The bytewise rank of the key with this shortest head and this content, before it is written.
#[cfg_attr(for_speed, inline(always))]
pub fn rank_of(major: u8, argument: u64, content: &[u8]) -> u64 {
    let head = Head::new(major, argument);
    let after_initial = match head.argument_length() {
        0 => first_word(content),
        8 => argument,
        length => argument << (64 - 8 * length) | first_word(content) >> (8 * length),
    };
    u64::from(head.initial) << 56 | after_initial >> 8
}

/// The same for text.
#[cfg_attr(for_speed, inline(always))]
pub fn name_rank(name: &str) -> u64 {
    rank_of(TEXT, name.len() as u64, name.as_bytes())
}
