//! `to_bytes`: the bytes as they are written.

use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::diag::{Notation, parse, to_bytes, to_bytes_seq, to_string};
use serde_cbor_core::{Options, cbor};

use crate::CDE;
use crate::support::model::items;
use crate::support::{Random, hex, rows};

#[track_caller]
pub fn spell(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let bytes = to_bytes(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(bytes, hex(expected), "{text}");
    }
}

#[test]
fn an_item_without_an_indicator_takes_its_shortest_form() {
    for row in rows(include_str!("../../data/encodings.tsv")) {
        spell(&[(row[0], row[1])]);
    }
}

#[test]
fn entries_keep_their_order_and_need_not_be_valid() {
    spell(&[
        ("{2: 0, 1: 0}", "a2 0200 0100"),
        ("{1: 2, 1: 3}", "a2 0102 0103"),
        ("[<<{4: 0, 1: -7}, 1_0>>]", "81 47 a204000126 1801"),
        ("[0(1), 2(2(h'')), 2(h'0001'), 1(2(h'e2'))]", "84 c001 c2c240 c2420001 c1c241e2"),
    ]);
}

/// The first two groups are the tables of the working group's draft.
#[test]
fn indicators_are_obeyed() {
    spell(&[
        ("1_1", "190001"),
        ("-1_1", "390000"),
        ("'A'_1", "59000141"),
        ("\"A\"_1", "79000141"),
        ("[_1 \"bar\"]", "99000163626172"),
        ("{_1 \"bar\": 1}", "b900016362617201"),
        ("1_1(4711)", "d90001191267"),
        ("0x4711p+03_3", "fb4101c44000000000"),
    ]);
    spell(&[
        ("[1.5_1, 1.5_2, 1.5_3]", "83 f93e00 fa3fc00000 fb3ff8000000000000"),
        ("[NaN_1, NaN_2, NaN_3]", "83 f97e00 fa7fc00000 fb7ff8000000000000"),
        ("[Infinity_2, -Infinity_3, 1.1_3]", "83 fa7f800000 fbfff0000000000000 fb3ff199999999999a"),
    ]);
    spell(&[
        ("[23_i, 255_0, -256_0, 65535_1, 0_3]", "85 17 18ff 38ff 19ffff 1b0000000000000000"),
        ("[[_ ], {_ 1: [_ 2]}, [_0 ], [_i 1]]", "84 9fff bf019f02ffff 9800 8101"),
        ("[''_, \"\"_, (_ ''), (_ \"a\"_0, \"b\")]", "84 5fff 7fff 5f40ff 7f7801616162ff"),
        ("[<<1>>_1, (_ <<1>>, h'02')]", "82 59000101 5f41014102ff"),
        ("2_3(h'0001'_1)", "db0000000000000002 5900020001"),
        ("float'7e01'_2", "fa7fc02000"),
    ]);
}

#[test]
fn an_indicator_that_cannot_hold_its_value_is_an_error() {
    let (zeros, entries) = ("0 ".repeat(256), "0: 0 ".repeat(24));
    let containers =
        [format!("[_0 {zeros}]"), format!("<<{zeros}>>_0"), format!("{{_i {entries}}}")];
    let scalars = [
        "24_i",
        "256_0",
        "-257_0",
        "65536_1",
        "4294967296_2",
        "18446744073709551616_3",
        "256_0(0)",
        "1.1_1",
        "1.1_2",
        "65536.0_1",
        "1.5_0",
        "0.0_i",
        "float'7f800001'_1",
    ];
    for text in scalars.into_iter().chain(containers.iter().map(String::as_str)) {
        assert_eq!(to_bytes(text).expect_err(text).kind(), OutOfRange, "{text}");
    }
    assert_eq!(
        to_bytes("[\n 256_0]").unwrap_err().to_string(),
        "the indicator `_0` cannot hold the argument 256 (expected `_1` or none) at line 2, column 2 (byte 3)"
    );
    assert_eq!(parse("[256_0, 1.1_1]").unwrap(), cbor!([256, 1.1]));
}

#[test]
fn an_indicator_without_a_meaning_is_an_error() {
    for text in ["'a'_", "<<1>>_", "(_ ''_)", "<<_0 1>>", "IP'1.2.3.4'_1", "ip'1.0.0.0/8'_0"] {
        assert_eq!(to_bytes(text).expect_err(text).kind(), Syntax, "{text}");
        assert!(parse(text).is_ok(), "{text}");
    }
    for text in ["1_", "1.5_", "1_4", "true_0", "simple(1)_0", "6_(0)"] {
        assert_eq!(to_bytes(text).expect_err(text).kind(), Syntax, "{text}");
    }
}

#[test]
fn a_prefixed_integer_that_ends_like_an_indicator_gets_both_spellings() {
    assert_eq!(parse("0xffff_1").unwrap(), cbor!(0xffff1));
    assert_eq!(
        to_bytes("0xffff_1").unwrap_err().to_string(),
        "`0xffff_1` is ambiguous (write `0xffff1` for one number, or `65535_1` for a number with an indicator) at line 1, column 1 (byte 0)"
    );
    spell(&[
        ("0xffff1", "1a000ffff1"),
        ("65535_1", "19ffff"),
        ("0xff_10", "19ff10"),
        ("0xf_4", "18f4"),
    ]);
    for (text, spelling) in [
        ("-0b1_0", "`-0b10` for one number, or `-1_0`"),
        ("[0o7_7_3]", "`0o7_73` for one number, or `63_3`"),
        ("0x10_1(0)", "`0x101` for one number, or `16_1`"),
        ("0b1_2", "not supported (write `1_2`)"),
        ("0x1_i", "not supported (write `1_i`)"),
        ("0x10000000000000000_0", "leave out the last `_`"),
    ] {
        let error = to_bytes(text).unwrap_err();
        assert!(error.kind() == Syntax && error.to_string().contains(spelling), "{error}");
    }
}

#[test]
fn a_sequence_gives_the_bytes_of_each_item() {
    assert_eq!(
        to_bytes_seq("1_0, {2: 0 1: 0}\n[_ ] 3").unwrap(),
        ["1801", "a202000100", "9fff", "03"].map(hex)
    );
    assert!(to_bytes_seq("/* nothing */").unwrap().is_empty());
    assert!(
        to_bytes("1 2")
            .unwrap_err()
            .to_string()
            .ends_with("diag::to_bytes_seq reads several items")
    );
}

#[test]
fn only_the_depth_limit_of_the_options_applies() {
    let notation = Notation::with_options(Options::LENGTH_FIRST.max_depth(2));
    assert_eq!(notation.to_bytes("<<{24: 2(h''), -1: 0}>>").unwrap(), hex("47 a2 1818 c240 2000"));
    for text in ["[[[]]]", "<<6(<<>>)>>", "[[2(\"\")]]", "[[2((_ \"\"))]]", "[IP'::/0']"] {
        assert_eq!(notation.to_bytes(text).expect_err(text).kind(), DepthLimit, "{text}");
    }
    for opening in ["[", "{0: ", "6(", "2(", "<<", "(_ <<", "2(<<", "2((_ <<"] {
        assert_eq!(to_bytes(&opening.repeat(100_000)).unwrap_err().kind(), DepthLimit);
    }
}

#[test]
fn what_is_printed_gives_its_own_bytes() {
    let mut random = Random(24);
    for item in items(24, 1000) {
        let sloppy = item.sloppy(&mut random);
        assert_eq!(to_bytes(&to_string(&sloppy).unwrap()).unwrap(), sloppy);
        let mut text = String::new();
        Notation::with_options(CDE)
            .embedded(true)
            .indented(true)
            .print(&sloppy, &mut text)
            .unwrap();
        assert_eq!(to_bytes(&text).unwrap(), sloppy);
    }
}
