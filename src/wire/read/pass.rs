//! Passes over items that have already been checked, and looks only at their heads.

use crate::wire::rules::head::{
    ARRAY, BYTES, Head, MAP, NEGATIVE, SIMPLE, TEXT, UNSIGNED, split, split_item,
};

/// What follows the first `count` items. Bytes that were never checked give some part of themselves.
pub fn after_items(input: &[u8], count: u64) -> &[u8] {
    let (mut at, mut due) = (0, count);
    while due != 0 {
        let Some(&initial) = input.get(at) else { return &[] };
        #[cfg(test)]
        HEADS_PASSED.set(HEADS_PASSED.get() + 1);
        // With a branch for each kind of head, the processor guesses where the next one is. A table
        // would make it wait for two loads at every head.
        let short = |major: u8| {
            Some(usize::from(initial).wrapping_sub(major.into())).filter(|&argument| argument < 24)
        };
        let (length, inside) = if let Some(length) = short(TEXT) {
            (1 + length, 0)
        } else if initial < UNSIGNED | 24 {
            (1, 0)
        } else if initial < UNSIGNED | 28 {
            (1 + (1 << (initial - 24)), 0)
        } else if let Some(length) = short(MAP) {
            (1, 2 * length as u64)
        } else if let Some(length) = short(ARRAY) {
            (1, length as u64)
        } else if short(SIMPLE).is_some() || short(NEGATIVE).is_some() {
            (1, 0)
        } else if let (LONGER_TEXT, Some(&length)) = (initial, input.get(at + 1)) {
            (2 + usize::from(length), 0)
        } else {
            let Some(other) = measure(&input[at..]) else { return &[] };
            other
        };
        (at, due) = (at + length, due.wrapping_add(inside).wrapping_sub(1));
    }
    input.get(at..).unwrap_or_default()
}

/// The initial byte of text whose length is the next byte.
const LONGER_TEXT: u8 = TEXT | 24;

/// The length of a head with any string that it starts, and how many items are still inside it. An
/// item of indefinite length is measured whole.
#[inline(never)]
fn measure(input: &[u8]) -> Option<(usize, u64)> {
    let (head, rest) = Head::parse(input).ok()?;
    let rest = match head.major() {
        _ if head.is_indefinite() => split_item(input).1,
        BYTES | TEXT => split(rest, head.argument)?.1,
        _ => rest,
    };
    Some((input.len() - rest.len(), head.items()))
}

/// The first item, and what follows it.
#[inline]
pub fn split_first(input: &[u8]) -> (&[u8], &[u8]) {
    input.split_at(input.len() - after_items(input, 1).len())
}

#[cfg(test)]
std::thread_local! {
    /// Lets a test hold the cost of lookups without a clock.
    pub static HEADS_PASSED: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}
