//! The syntax that comes from the working group's draft, and the part of it that is not supported.

use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::diag::{parse, parse_seq, to_bytes};
use serde_cbor_core::{ErrorKind, cbor};

use super::exact::spell;
use crate::{CDE, writes};

/// Both readers give these bytes.
#[track_caller]
fn mean(cases: &[(&str, &str)]) {
    spell(cases);
    for (text, expected) in cases {
        writes(CDE, &parse(text).unwrap(), expected);
    }
}

/// Both readers refuse each text, with these words in the message.
#[track_caller]
fn refused(kind: ErrorKind, cases: &[(&str, &str)]) {
    for (text, words) in cases {
        for error in [parse(text).expect_err(text), to_bytes(text).expect_err(text)] {
            let message = error.to_string();
            assert!(error.kind() == kind && message.contains(words), "{text}: {error:?}");
            assert!(message.contains(" at line 1, column "), "{text}: {error:?}");
        }
    }
}

#[test]
fn white_space_or_a_comment_stands_for_a_comma() {
    mean(&[
        ("[1 2, 3\n-4,]", "84 01 02 03 23"),
        ("[[] []/c/{}]", "83 80 80 a0"),
        ("{1: \"n\" \"x\": \"a\"}", "a2 01616e 61786161"),
        ("<<1 2>>", "42 0102"),
        ("[1 (2)]", "81 c102"),
    ]);
    spell(&[("[1 (_ 'a' 'b')]", "82 01 5f41614162ff")]);
    assert_eq!(parse_seq("1 2/c/3,").unwrap(), [cbor!(1), cbor!(2), cbor!(3)]);
    refused(
        Syntax,
        &[
            ("[[][]]", "expected `,` or `]`, found \"[\""),
            ("[1-2]", "expected `,` or `]`"),
            ("[\"a\"\"b\"]", "expected `,` or `]`"),
            ("[1 }", "expected `,` or `]`, found \"}\""),
            ("[1 ", "expected `,` or `]`, found the end"),
            ("{1 2}", "expected `:`"),
            ("6(1 2)", "expected `)`"),
        ],
    );
}

#[test]
fn a_sequence_is_advised_only_where_another_item_may_follow() {
    for (text, is_advised) in
        [("1 2", true), ("1,2", true), ("null_0", false), ("[1][2]", false), ("[1] ]", false)]
    {
        for error in [parse(text).unwrap_err(), to_bytes(text).unwrap_err()] {
            let message = error.to_string();
            assert!(message.starts_with("expected the end of the text"), "{message}");
            assert_eq!(message.ends_with("_seq reads several items"), is_advised, "{message}");
        }
        assert_eq!(parse_seq(text).is_ok(), is_advised, "{text}");
    }
}

#[test]
fn a_comment_with_stars_may_hold_slashes() {
    mean(&[
        ("4 /* HMAC 256/64 */", "04"),
        ("/**/ [/*** a\n* / ***/ 1 /*/ 2 */]", "81 01"),
        ("h'01 /* 02/03 */ 04'", "42 0104"),
    ]);
    mean(&[("[/* 1/2/3 */ 4]", "81 04")]);
    refused(Syntax, &[("[1 /* 256/64]", "expected a `*/`")]);
}

#[test]
fn parse_ends_a_comment_as_cbor_core_does_where_the_whole_text_allows_it() {
    writes(CDE, &parse("/*foo/ 1").unwrap(), "01");
    assert_eq!(parse_seq("/*foo/ 1\n2").unwrap(), [cbor!(1), cbor!(2)]);
    let text = "[1, /* a / 2, / b */ 3]";
    writes(CDE, &parse(text).unwrap(), "83 01 02 03");
    spell(&[(text, "82 01 03")]);
}

#[test]
fn an_escape_in_braces_is_any_scalar_value() {
    mean(&[
        (r#""\u{6f}\u{1F073}\u{2318}""#, "68 6f f09f81b3 e28c98"),
        (r"'\u{0}\u{0000000010ffff}'", "45 00 f48fbfbf"),
    ]);
    for text in
        [r#""\u{}""#, r#""\u{d800}""#, r#""\u{110000}""#, r#""\u{100000041}""#, r#""\u{+41}""#]
    {
        refused(Syntax, &[(text, "expected a Unicode scalar value")]);
    }
    refused(Syntax, &[(r#""\u{41""#, "expected a hex digit or `}`")]);
}

/// The rounded results are those of Python's `float.fromhex`.
#[test]
fn a_hex_float_is_rounded_to_the_nearest_and_ties_to_even() {
    mean(&[
        ("[0x1.8p0, 0x18p-4, 0X.CP+1, 0x3.p-1]", "84 f93e00 f93e00 f93e00 f93e00"),
        ("[0x4711p+03, -0x0p0, 0x0p99999999999999999999]", "83 fa480e2200 f98000 f90000"),
        ("0x1.00000000000008p0", "f93c00"),
        ("0x1.000000000000080000000001p0", "fb3ff0000000000001"),
        ("0x1.00000000000018p0", "fb3ff0000000000002"),
        ("0x1.fffffffffffff8p0", "f94000"),
        ("0x1.fffffffffffff7p1023", "fb7fefffffffffffff"),
        ("0x0.0000000000000000000001p88", "f93c00"),
        ("[0x1p-1074, 0x1.1p-1075]", "82 fb0000000000000001 fb0000000000000001"),
        ("0x3p-1075", "fb0000000000000002"),
        ("[0x1p-1075, -0x1p-99999999999999999999]", "82 f90000 f98000"),
    ]);
    for text in ["0x1p1024", "0x1.fffffffffffff8p1023", "0x1p99999999999999999999"] {
        refused(OutOfRange, &[(text, "too large for a float")]);
    }
    refused(Syntax, &[("0x1.8", "expected `p`"), ("0x.p0", "a hex digit"), ("0x1p", "a digit")]);
}

#[cfg(feature = "date-time")]
#[test]
fn dt_is_seconds_since_1970() {
    for (text, plain) in [
        ("dt'1969-07-21T02:56:16Z'", "-14159024"),
        ("dt'1969-07-21T02:56:16.0Z'", "-14159024.0"),
        ("dt'1969-07-21T02:56:16.5Z'", "-14159023.5"),
        ("DT'1969-07-21T02:56:16Z'", "1(-14159024)"),
        ("DT'2013-03-21t21:04:00.5+01:00'", "1(1363896240.5)"),
        ("dt'1969-12-31T23:59:59.9990z'", "-0.001"),
        ("dt'1970-01-01T00:00:00.000000000001Z'", "1e-12"),
        ("dt'1990-12-31T23:59:60Z'", "662688000"),
    ] {
        assert_eq!(parse(text).unwrap(), parse(plain).unwrap(), "{text}");
        assert_eq!(to_bytes(text).unwrap(), to_bytes(plain).unwrap(), "{text}");
    }
    spell(&[("dt'1970-01-01T00:00:01Z'_1", "190001")]);
    refused(
        Syntax,
        &[
            ("dt'2023-02-29T00:00:00Z'", "is not an RFC 3339 date and time"),
            ("dt'2023-01-01T00:00:00'", "is not an RFC 3339 date and time"),
            ("dt'2023-01-01 00:00:00Z'", "must have a capital T"),
            ("dt'2023-01-01T12:00:60Z'", "leap second"),
        ],
    );
}

#[cfg(not(feature = "date-time"))]
#[test]
fn dt_names_the_feature_that_it_needs() {
    refused(Syntax, &[("dt'1969-07-21T02:56:16Z'", "enable the feature `date-time`")]);
}

#[test]
fn ip_is_an_address_or_a_prefix() {
    mean(&[
        ("ip'192.0.2.42'", "44 c000022a"),
        ("IP'192.0.2.42'", "d834 44 c000022a"),
        ("IP'192.0.2.0/24'", "d834 82 1818 43 c00002"),
        ("IP'2001:db8::42'", "d836 50 20010db8000000000000000000000042"),
        ("IP'2001:db8::/64'", "d836 82 1840 44 20010db8"),
        ("ip'2001:db8::/56'", "82 1838 44 20010db8"),
        ("ip'::ffff:1.2.3.4'", "50 00000000000000000000ffff01020304"),
        ("[ip'0.0.0.0/0', ip'10.128.0.0/9']", "82 820040 8209420a80"),
    ]);
    refused(
        Syntax,
        &[
            ("ip'192.0.2'", "expected an IPv4 or IPv6 address"),
            ("ip'192.0.2.042'", "expected an IPv4 or IPv6 address"),
            ("ip'fe80::1%eth0'", "expected an IPv4 or IPv6 address"),
            ("IP'192.0.2.0/33'", "expected a prefix length"),
            ("IP'192.0.2.0/024'", "expected a prefix length"),
            ("IP'192.0.2.0/'", "expected a prefix length"),
            ("IP'10.192.0.0/9'", "expected only zero bits after the prefix"),
        ],
    );
}

#[test]
fn the_rest_of_the_draft_is_named_as_not_supported() {
    for (text, name) in [
        ("[1, ..., 3]", "the ellipsis `...`"),
        ("{1: 2 ...: ...}", "the ellipsis `...`"),
        ("h'4711...0815'", "the ellipsis `...`"),
        ("h'471...'", "the ellipsis `...`"),
        ("`a`", "a raw string"),
        ("```json\n1\n```", "a Markdown code fence"),
        ("[h``00``]", "a raw string"),
        ("(_ `a`)", "a raw string"),
        ("hash'foo'", "the prefix \"hash\""),
        ("CRI'https://example.com'", "the prefix \"CRI\""),
        ("b32'AE'", "the prefix \"b32\""),
        ("dt-x'a'", "the prefix \"dt-x\""),
        ("(_ ip'192.0.2.42')", "`ip'…'` as a chunk"),
        ("ip<<'192.0.2.42'>>", "a prefix before `<<`"),
        ("\"a\" + \"b\"", "joining strings with `+`"),
        ("[\"a\"+\"b\"]", "joining strings with `+`"),
        ("{'a' + 'b': 0}", "joining strings with `+`"),
        ("0(\"a\" + \"b\")", "joining strings with `+`"),
        ("+1", "the sign `+`"),
        ("-.5", "a number that starts with its point"),
        ("3.", "a number with no digit after its point"),
        ("0XFF", "a capital in an integer's prefix"),
        (r"h'00\n'", "an escape among digits"),
    ] {
        refused(Syntax, &[(text, &format!("{name} is not supported"))]);
    }
}
