//! The private rules: against other implementations, and each fast path against the rule it restates.

use std::vec::Vec;

use super::float::*;
use super::head::{self, Head};
use super::{order, utf8};

#[test]
fn every_binary16_agrees_with_the_half_crate() {
    for bits in 0..=u16::MAX {
        let wide = BINARY16.widen(bits.into());
        let expected = half::f16::from_bits(bits).to_f64();
        assert!(if expected.is_nan() { is_nan(wide) } else { wide == expected.to_bits() });
        assert_eq!(BINARY16.narrow(wide), Some(bits.into()));
        assert_eq!(BINARY16.narrow(wide + (1 << 41)), None);
    }
}

#[test]
fn binary32_agrees_with_the_processor() {
    for bits in (0..=u32::MAX).step_by(4099).chain(0..70_000) {
        let value = f32::from_bits(bits);
        let wide = BINARY32.widen(bits.into());
        assert_eq!(BINARY32.narrow(wide), Some(bits.into()));
        if value.is_finite() {
            assert_eq!(wide, f64::from(value).to_bits());
            let fits = half::f16::from_f32(value).to_f32() == value;
            assert_eq!(BINARY16.narrow(wide).is_some(), fits);
            let (mantissa, exponent) = decompose(wide);
            assert_eq!(compose(mantissa.into(), exponent.into()), Some(wide & !SIGN));
        }
    }
}

/// Both sides of every power of two and of 24.
fn arguments() -> impl Iterator<Item = u64> {
    (0..64)
        .flat_map(|bit| [(1 << bit) - 1, 1 << bit, (1 << bit) + 1])
        .chain(20..30)
        .chain([u64::MAX])
}

fn written(write: impl FnOnce(&mut head::Window) -> usize) -> Vec<u8> {
    let mut window = [0; 9];
    let length = write(&mut window);
    window[..length].to_vec()
}

#[test]
fn every_way_to_write_or_rank_a_head_agrees() {
    for (major, argument) in (0..7).flat_map(|major| arguments().map(move |n| (major << 5, n))) {
        let bytes = written(|window| head::write(window, major, argument));
        assert_eq!(written(|window| head::write_evenly(window, major, argument)), bytes);
        for length in 0..10 {
            let key = [&bytes[..], &b"0123456789"[..length]].concat();
            let expected =
                u64::from_be_bytes([&key[..], &[0; 8]].concat()[..8].try_into().unwrap());
            assert_eq!(order::rank_of(major, argument, &key[bytes.len()..]), expected);
            assert_eq!(order::prefix(&[&key[..], &[0xff; 8]].concat(), key.len()), expected);
            assert_eq!(order::prefix(&key, key.len()), expected);
        }
    }
}

#[test]
fn the_fast_reader_takes_exactly_the_shortest_definite_heads() {
    for (initial, argument) in (0..0xe0).flat_map(|initial| arguments().map(move |n| (initial, n)))
    {
        for size in [0, 1, 2, 4, 8] {
            let input = [&[initial], &argument.to_be_bytes()[8 - size..]].concat();
            let parsed = Head::parse(&input).ok().filter(|(head, _)| !head.is_long());
            let expected = parsed.and_then(|(head, rest)| Some((head.length()?, rest)));
            for major in (0..7).map(|major| major << 5) {
                let expected = expected.filter(|_| major == head::major(initial));
                assert_eq!(head::read_shortest(major, &input), expected);
            }
        }
    }
}

#[test]
fn the_fast_paths_take_only_finite_floats_in_their_narrowest_width() {
    for (initial, size, fraction) in
        [(head::HALF, 2, 10), (head::SINGLE, 4, 23), (head::DOUBLE, 8, 52)]
    {
        let fractions = (0..fraction).map(|bit| 1 << bit).chain([0]);
        let tops =
            |low: u64| (0..1 << (8 * size - fraction)).map(move |top: u64| top << fraction | low);
        for argument in fractions.flat_map(tops) {
            let (head, input) = (Head { initial, argument }, argument.to_be_bytes());
            let input = [&[initial], &input[8 - size..]].concat();
            let is_plain = is_finite(value(head)) && shortest(value(head)) == head;
            let fast = read_finite(&input).map(|(bits, _)| bits);
            assert!(fast.is_none_or(|bits| is_plain && bits == value(head)));
            assert!(fast.is_some() == is_plain || size == 8 && !is_plain_double(argument));
            assert!(size != 8 || is_plain || !is_plain_double(argument));
            assert!(size != 4 || is_plain || !is_plain_single(argument as u32));
        }
    }
}

#[test]
fn the_utf8_check_agrees_with_the_standard_library() {
    let edges =
        [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5];
    for index in 0..edges.len().pow(4) {
        let sequence =
            [0, 1, 2, 3].map(|place| edges[index / edges.len().pow(place) % edges.len()]);
        let bytes = [&[b'a'; 80][..index % 71], &sequence, &[b'z'; 9][..index % 7]].concat();
        assert_eq!(utf8::check(&bytes), str::from_utf8(&bytes).ok());
    }
}

#[test]
fn a_bound_on_a_head_only_leaves_out_what_is_above_it() {
    for (info, argument) in (0..32).flat_map(|info| arguments().map(move |n| (info, n))) {
        let width = Head { initial: info, argument: 0 }.argument_length() as usize;
        let bytes = [&[info], &argument.to_be_bytes()[8 - width..], &[7]].concat();
        let parsed = Head::parse(&bytes).ok().filter(|(head, _)| !head.is_long());
        for most in arguments() {
            let expected = parsed.map(|(head, rest)| (head.argument, rest));
            let expected = expected.filter(|&(argument, _)| argument <= most);
            assert_eq!(head::read_within(head::UNSIGNED, most, &bytes), expected);
        }
    }
}
