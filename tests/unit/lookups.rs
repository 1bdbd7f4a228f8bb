//! What lookups cost, in heads passed over, and their fast way of passing items against the plain one.

use std::vec::Vec;

use super::RawValue;
use crate::wire::read::pass::{HEADS_PASSED, split_first};
use crate::wire::rules::head::{Head, split_item};

fn heads_passed<T>(lookup: impl FnOnce() -> T) -> (T, usize) {
    HEADS_PASSED.set(0);
    (lookup(), HEADS_PASSED.get())
}

fn zeros(count: u16) -> Vec<u8> {
    [&[0x99][..], &count.to_be_bytes(), &std::vec![0; count.into()]].concat()
}

#[test]
fn an_item_ends_at_the_same_place_whatever_its_initial_byte() {
    for initial in 0..0xff {
        let mut input = std::vec![0; 200];
        input[0] = initial;
        if Head::parse(&input).is_ok_and(|(head, _)| head.is_indefinite()) {
            input[1] = 0xff;
        } else if initial & 0x1f >= 24 {
            input[1 << ((initial & 0x1f) - 24).min(3)] = 40;
        }
        if Head::parse(&input).is_ok() {
            assert_eq!(split_first(&input), split_item(&input), "{initial:02x}");
        }
    }
}

#[test]
fn a_lookup_stops_after_what_it_finds() {
    let array = zeros(1000);
    assert_eq!(heads_passed(|| RawValue(&array).get(9)), (Some(RawValue(&[0])), 10));
    assert_eq!(heads_passed(|| RawValue(&array).get(1000)), (None, 0));
    assert_eq!(heads_passed(|| RawValue(&array).elements().unwrap().count()), (1000, 999));

    let map = [&[0xa2, 1, 0xf5, 2][..], &array].concat();
    assert_eq!(heads_passed(|| RawValue(&map).get(1)), (Some(RawValue(&[0xf5])), 2));
    assert_eq!(heads_passed(|| RawValue(&map).get(2)), (Some(RawValue(&array)), 3));
}

#[test]
fn nested_lookups_pass_over_an_item_once_for_each_level_around_it() {
    const DEPTH: usize = 50;
    let array = zeros(1000);
    // [[[array, 0], 0], 0]
    let input = [&[0x82; DEPTH][..], &array, &[0; DEPTH]].concat();
    let (found, heads) =
        heads_passed(|| (0..DEPTH).try_fold(RawValue(&input), |item, _| item.get(0)));
    assert_eq!(found, Some(RawValue(&array)));
    assert_eq!(heads, (0..DEPTH).map(|levels| 1001 + 2 * levels).sum::<usize>());
}
