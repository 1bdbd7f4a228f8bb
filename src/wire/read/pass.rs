//! Passes over items that have already been checked, and looks only at their heads.

use crate::wire::rules::head::{
    ARRAY, BYTES, Head, MAP, SIMPLE, TAG, TEXT, read_shortest, split, split_item,
};

/// What follows the first `count` items. Bytes that were never checked give some part of themselves.
pub fn after_items(input: &[u8], count: u64) -> &[u8] {
    let (mut at, mut due) = (0, count);
    while due > 0 {
        let Some(&initial) = input.get(at) else { return &[] };
        #[cfg(test)]
        HEADS_PASSED.set(HEADS_PASSED.get() + 1);
        // Branches, not a table: the processor then guesses where the next head is, and need not
        // wait for this one.
        let short = initial & 0x1f;
        if initial.wrapping_sub(TEXT) < 24 {
            (at, due) = (at + 1 + usize::from(short), due - 1);
        } else if initial < 24 || (SIMPLE..SIMPLE | 24).contains(&initial) {
            (at, due) = (at + 1, due - 1);
        } else if initial < 28 {
            (at, due) = (at + 1 + (1 << (initial - 24)), due - 1);
        } else if initial.wrapping_sub(MAP) < 24 {
            (at, due) = (at + 1, (due - 1).saturating_add(2 * u64::from(short)));
        } else if initial.wrapping_sub(ARRAY) < 24 {
            (at, due) = (at + 1, (due - 1).saturating_add(short.into()));
        } else {
            let (rest, inside) = after_other(&input[at..]).unwrap_or_default();
            (at, due) = (input.len() - rest.len(), (due - 1).saturating_add(inside));
        }
    }
    input.get(at..).unwrap_or_default()
}

/// What follows a head and any string that it starts, and how many items are still inside it.
#[inline]
fn after_other(input: &[u8]) -> Option<(&[u8], u64)> {
    if let Some((length, content)) = read_shortest(TEXT, input) {
        return Some((split(content, length)?.1, 0));
    }
    let (head, rest) = Head::parse(input).ok()?;
    Some(match head.major() {
        _ if head.is_indefinite() => (split_item(input).1, 0),
        BYTES | TEXT => (split(rest, head.argument)?.1, 0),
        ARRAY | MAP | TAG => (rest, head.items()),
        _ => (rest, 0),
    })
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
