//! The diagnostic parser and printer undo each other.
#![no_main]

use serde_cbor_core::diag::{self, Notation};
use serde_cbor_core::{Error, ErrorKind, Options, Value, to_vec_cde, validate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = str::from_utf8(bytes) {
        check_text(text);
    }
    check_values(bytes);
    // The low limit is one that embedded items reach.
    for notation in [Notation::new(), Notation::with_options(Options::CDE.max_depth(3))] {
        check_exact_bytes(bytes, notation);
    }
});

fn check_text(text: &str) {
    let (value, exact) = (diag::parse(text), diag::to_bytes(text));
    for error in [value.as_ref().err(), exact.as_ref().err()].into_iter().flatten() {
        assert!(error.offset().is_some_and(|offset| text.is_char_boundary(offset)));
    }
    if let Ok(value) = &value {
        assert_eq!(diag::to_string(&to_vec_cde(value).unwrap()).unwrap(), value.to_string());
        assert_eq!(diag::parse(&format!("{value:#}")).unwrap(), *value);
        assert_eq!(diag::parse_seq(text).unwrap(), std::slice::from_ref(value));
        assert!(exact.is_ok() || text.contains('_'));
    }
    if let Ok(exact) = exact {
        let printed = diag::to_string(&exact).unwrap();
        // Only `parse` rewrites embedded items.
        assert!(text.contains("<<") || diag::parse(&printed).ok() == value.ok());
        assert_eq!(diag::to_bytes_seq(text).unwrap(), [exact]);
    }
}

fn check_values(bytes: &[u8]) {
    let (text, dump) = (diag::to_string(bytes), diag::annotate(bytes));
    let value = Options::GENERAL.from_slice::<Value>(bytes);
    assert!(text.is_ok() == dump.is_ok() && (text.is_ok() || value.is_err()));
    if let (Ok(text), Ok(dump)) = (text, dump) {
        assert!(!text.contains(char::is_control));
        if !value.as_ref().is_err_and(|error| is_small_bignum_in_tag_1(bytes, error)) {
            assert_eq!(diag::parse(&text).ok(), value.ok());
        }
        // Text in a comment is quoted, and a mark comes before any quote of its line.
        let is_marked = dump
            .lines()
            .any(|line| line.split('"').next().is_some_and(|start| start.contains("!!")));
        assert_eq!(is_marked, validate(bytes).is_err());
    }
}

/// Decoding refuses any bignum in tag 1. Parsing sees only its value, which may fit 64 bits.
fn is_small_bignum_in_tag_1(bytes: &[u8], error: &Error) -> bool {
    let Some((1, content)) = error.offset().and_then(|offset| split_tag(&bytes[offset..])) else {
        return false;
    };
    let integer = Options::GENERAL.take_from_slice::<i128>(content);
    error.kind() == ErrorKind::InvalidTagContent
        && matches!(split_tag(content), Some((2 | 3, _)))
        && integer.is_ok_and(|(integer, _)| (-1 << 64..1 << 64).contains(&integer))
}

/// The number of the tag that `bytes` starts with, and what follows its head.
fn split_tag(bytes: &[u8]) -> Option<(u64, &[u8])> {
    match *bytes {
        [initial @ 0xc0..0xd8, ref rest @ ..] => Some(((initial - 0xc0).into(), rest)),
        [initial @ 0xd8..0xdc, ref rest @ ..] => {
            let (number, rest) = rest.split_at_checked(1 << (initial - 0xd8))?;
            Some((number.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)), rest))
        }
        _ => None,
    }
}

/// What is printed gives its own bytes again, unless it has text that is not UTF-8.
fn check_exact_bytes(bytes: &[u8], notation: Notation) {
    let print = |notation: Notation| {
        let mut text = String::new();
        notation.print(bytes, &mut text).ok().map(|()| text)
    };
    let (plain, embedded) = (print(notation), print(notation.embedded(true).indented(true)));
    let mut dump = String::new();
    assert_eq!(notation.embedded(true).annotate(bytes, &mut dump).is_ok(), plain.is_some());
    assert_eq!(embedded.is_some(), plain.is_some());
    let (Some(plain), Some(embedded)) = (plain, embedded) else { return };

    let is_utf8 = !plain.replace("\\\\", "").contains("\\x");
    for text in [plain, embedded] {
        assert_eq!(notation.to_bytes(&text).ok().as_deref(), is_utf8.then_some(bytes));
    }
    let digits: String = dump.lines().filter_map(|line| line.split('#').next()).collect();
    assert_eq!(diag::parse(&format!("h'{digits}'")).unwrap().as_bytes(), Some(bytes));
}
