//! The diagnostic parser and printer undo each other.
#![no_main]

use serde_cbor_core::{Options, Value, diag, to_vec_cde, validate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = str::from_utf8(bytes) {
        match diag::parse(text) {
            Ok(value) => {
                assert_eq!(
                    diag::to_string(&to_vec_cde(&value).unwrap()).unwrap(),
                    value.to_string()
                );
                assert_eq!(diag::parse(&format!("{value:#}")).unwrap(), value);
                assert_eq!(diag::parse_seq(text).unwrap(), [value]);
            }
            Err(error) => {
                assert!(error.offset().is_some_and(|offset| text.is_char_boundary(offset)))
            }
        }
    }

    let (text, dump) = (diag::to_string(bytes), diag::annotate(bytes));
    let value = Options::GENERAL.from_slice::<Value>(bytes).ok();
    assert!(text.is_ok() == dump.is_ok() && (text.is_ok() || value.is_none()));
    if let (Ok(text), Ok(dump)) = (text, dump) {
        assert!(!text.contains(char::is_control));
        assert_eq!(diag::parse(&text).ok(), value);
        // Text in a comment is quoted, and a mark comes before any quote of its line.
        let is_marked = dump
            .lines()
            .any(|line| line.split('"').next().is_some_and(|start| start.contains("!!")));
        assert_eq!(is_marked, validate(bytes).is_err());
    }
});
