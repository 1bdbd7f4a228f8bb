//! Passes over items that have already been checked, and looks only at their heads.

use crate::wire::rules::head::{
    BYTES, Head, NEGATIVE, SIMPLE, TAG, TEXT, UNSIGNED, split, split_item,
};

/// The initial bytes of strings whose length is the next byte.
pub const LONGER_BYTES: u8 = BYTES | 24;
pub const LONGER_TEXT: u8 = TEXT | 24;

/// Where an initial byte tells them: the length up to the next head, and how many items are inside.
pub static PLAIN: [(u8, u8); 256] = {
    let mut table = [(0, 0); 256];
    let mut index = 0;
    while index < table.len() {
        let head = Head { initial: index as u8, argument: index as u64 & 0x1f };
        let length = 1 + head.argument_length() as u8;
        table[index] = match (head.major(), head.argument) {
            (BYTES | TEXT, ..24) => (length + head.argument as u8, 0),
            (_, ..=23) | (UNSIGNED | NEGATIVE | TAG, ..=27) | (SIMPLE, 25..=27) => {
                (length, head.items() as u8)
            }
            _ => (0, 0),
        };
        index += 1;
    }
    table
};

/// What follows the first `count` items. Bytes that were never checked give some part of themselves.
pub fn after_items(input: &[u8], count: u64) -> &[u8] {
    let (mut at, mut due) = (0, count);
    while due != 0 {
        let Some(&initial) = input.get(at) else { return &[] };
        #[cfg(test)]
        HEADS_PASSED.set(HEADS_PASSED.get() + 1);
        // Text is the commonest item, and its length is known without a second load from the table.
        if (TEXT..LONGER_TEXT).contains(&initial) {
            (at, due) = (at + 1 + usize::from(initial) - usize::from(TEXT), due - 1);
            continue;
        }
        let (length, inside) = match PLAIN[usize::from(initial)] {
            (0, _) => measure(&input[at..]).unwrap_or((input.len(), 0)),
            (length, inside) => (length.into(), inside.into()),
        };
        (at, due) = (at + length, (due - 1).wrapping_add(inside));
    }
    input.get(at..).unwrap_or_default()
}

/// The length of a head with any string that it starts, and how many items are still inside it. An
/// item of indefinite length is measured whole.
#[cold]
#[inline]
fn measure(input: &[u8]) -> Option<(usize, u64)> {
    if let &[LONGER_BYTES | LONGER_TEXT, length, ..] = input {
        return Some((2 + usize::from(length), 0));
    }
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
