mod embedded;
mod exact;
mod syntax;

use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::diag::{Notation, annotate, parse, parse_seq, to_string};
use serde_cbor_core::{Value, cbor, from_slice, to_value, to_vec};

use crate::support::model::items;
use crate::support::{Random, hex, rows};
use crate::{CDE, writes};

#[test]
fn the_drafts_examples_parse_encode_and_print() {
    let table: Vec<_> = rows(include_str!("../../data/encodings.tsv")).collect();
    assert_eq!(table.len(), 96);
    for row in table {
        let value = parse(row[0]).unwrap();
        writes(CDE, &value, row[1]);
        assert_eq!(from_slice::<Value>(hex(row[1])).unwrap(), value);
        // The tables spell some NaNs wider than they are encoded.
        if !row[0].starts_with("float'") {
            assert_eq!([to_string(hex(row[1])).unwrap(), value.to_string()], [row[0]; 2]);
        }
    }
}

#[test]
fn all_of_the_syntax_parses() {
    let cases = [
        ("/ a\ncomment / [1, # another\r\n 2] # last", "820102"),
        ("[0b100_000000001, 0o17, -0xFF, 0x1_0, 007, -0]", "86 190801 0f 38fe 10 07 00"),
        ("0x1_0000_0000_0000_0000", "c249010000000000000000"),
        ("[1e2, 1E+2, -1.5e-1, 1e-400]", "84 f95640 f95640 fbbfc3333333333333 f90000"),
        ("h' 01 a B\n'", "42 01ab"),
        ("[b64'-_8', b64'+/8=', b64'AQ ==', b64'']", "84 42fbff 42fbff 4101 40"),
        (r#"['a\'"', "\"\\\/\b\f\n\r\t'"]"#, "82 43612722 69225c2f080c0a0d0927"),
        (r#""\u00e9\ud83d\uDE80""#, "66 c3a9 f09f9a80"),
        ("\"a\\\nb\\\r\nc\r\nd\re\"", "67 616263 0a 64 0a 65"),
        ("[<<>>, << 1, {2: 0, 1: 0} >>]", "82 40 46 01a201000200"),
        ("[undefined, simple(20), simple( 255 ), 0x10(0), 2(h'0001')]", "85 f7 f4 f8ff d000 01"),
        (
            "[_ 1_0, 1.5_3, \"a\"_1, {_0 }, 6_1(NaN_2), (_ 'a', h'62'), \"\"_]",
            "87 01 f93e00 6161 a0 c6f97e00 426162 60",
        ),
        ("\u{feff}{\"b\": 1, \"a\": 2}", "a2 6161 02 6162 01"),
    ];
    for (text, expected) in cases {
        writes(CDE, &parse(text).unwrap_or_else(|error| panic!("{text}: {error}")), expected);
    }
    assert_eq!(
        parse_seq("1, [2]\n3 # c\r\n,4\n").unwrap(),
        [cbor!(1), cbor!([2]), cbor!(3), cbor!(4)]
    );
    assert_eq!(parse_seq(" # nothing").unwrap(), []);
}

#[test]
fn comments_and_last_commas_add_nothing() {
    let cases = [
        ("{\"a\": 1 //, \"b\": 2\n}", "a1 6161 01"),
        ("[1, // a/b, it's 2\r3] //", "82 01 03"),
        ("/ a // b / 1", "01"),
        ("[1, 2,]", "82 01 02"),
        ("[1] , # and so on", "81 01"),
        ("[{1: 2, / c / }, <<1,>>, (_ 'a', ), ]", "83 a10102 4101 4161"),
        ("h'01 / one / 02'", "42 0102"),
        ("h'01 # one\n02'", "42 0102"),
        ("h'/ it's / 0 // 3\n1 # it\\'s \\ 4\n'", "41 01"),
        ("[h'01 # one', h'02 # \\\\', h'03\n']", "83 4101 4102 4103"),
        ("b64'# ones\n//8 # more\n= # end'", "42 ffff"),
        ("float'3e / 1.5 / 00'", "f93e00"),
        ("['# /a/', \"//\"]", "82 4523202f612f 622f2f"),
    ];
    for (text, expected) in cases {
        writes(CDE, &parse(text).unwrap_or_else(|error| panic!("{text}: {error}")), expected);
    }
    assert_eq!(parse_seq("1 // , 2\n3").unwrap(), [cbor!(1), cbor!(3)]);
}

#[test]
fn an_error_gives_the_line_the_column_and_what_was_expected() {
    let messages = [
        ("[1,\r\n \"é\"2]", "expected `,` or `]`, found \"2\" at line 2, column 5 (byte 10)"),
        ("{1: }", "expected an item, found \"}\" at line 1, column 5 (byte 4)"),
        ("1e", "expected a digit, found the end of the text at line 1, column 3 (byte 2)"),
        ("{1: 0,\n0x1: 0}", "map key 0x1 is repeated at line 2, column 1 (byte 7)"),
        (
            "1, 2",
            "expected the end of the text, found \",\" at line 1, column 2 (byte 1); diag::parse_seq reads several items",
        ),
    ];
    for (text, message) in messages {
        assert_eq!(parse(text).unwrap_err().to_string(), message);
    }
    let wrong = [
        "",
        "[,]",
        "[1,,]",
        "{,}",
        "{1:,}",
        "6(1,)",
        "[1 // 2]",
        "h'01 / open'",
        "h'01 # it's\n02'",
        "1_000",
        "0x",
        "0x1_",
        "1_",
        "+1",
        ".5",
        "h'1'",
        "h'xy'",
        "b64'A'",
        "b64'AR'",
        "float'00'",
        "\"a",
        "\"\\x\"",
        "\"\\ud800\"",
        "\"\\udc00\"",
        "\"\\u12\"",
        "/ open",
        "simple(24)",
        "-1(0)",
        "1.0(0)",
        "(_ 'a', \"b\")",
        "(_ )",
        "truth",
        "{1}",
        "<<1>",
    ];
    for text in wrong {
        assert_eq!(parse(text).expect_err(text).kind(), Syntax, "{text}");
    }
    assert!(parse_seq("[1][2]").is_err() && parse_seq("1,,").is_err());
    assert_eq!(
        ["0(1)", "2(2(h''))", "1e999"].map(|text| parse(text).unwrap_err().kind()),
        [InvalidTagContent, InvalidTagContent, OutOfRange]
    );
}

#[test]
fn nesting_is_limited() {
    for opening in ["[", "{0: ", "6(", "<<", "(_ <<", "2(<<"] {
        assert_eq!(parse(&opening.repeat(100_000)).unwrap_err().kind(), DepthLimit);
    }
    assert_eq!(annotate(&[0x81; 100_000]).unwrap_err().kind(), DepthLimit);
    assert!(Notation::with_options(CDE.max_depth(1)).parse("[[]]").is_err());
}

#[test]
fn huge_integers_go_by_hex() {
    assert!(parse(&"9".repeat(10_000)).is_ok());
    assert_eq!(parse(&"9".repeat(10_001)).unwrap_err().kind(), SizeLimit);
    for (size, start) in [(4096, "-14154"), (4097, "-0x01")] {
        let bytes = [&[0xc3, 0x59], &(size as u16).to_be_bytes()[..], &vec![0xff; size]].concat();
        let text = to_string(&bytes).unwrap();
        assert!(text.starts_with(start), "{}", &text[..10]);
        assert!(to_vec(&parse(&text).unwrap()).unwrap() == bytes);
    }
}

#[test]
fn printing_shows_what_is_really_there() {
    let cases = [
        ("82 fa40000000 1805", "[2.0_2, 5_0]"),
        ("a3 02 00 01 00 01 00", "{2: 0, 1: 0, 1: 0}"),
        ("9f bf 00 9800 ff 9fff ff", "[_ {_ 0: [_0 ]}, [_ ]]"),
        ("84 5f 4101 580102 ff 7fff 5fff 79000161", "[(_ h'01', h'02'_0), \"\"_, ''_, \"a\"_1]"),
        (
            "84 c24101 d80249010000000000000000 d9000600 c001",
            "[2(h'01'), 2_0(h'010000000000000000'), 6_1(0), 0(1)]",
        ),
        (
            "84 fb7ff8000000000000 f97e01 fa7fffe000 f7",
            "[NaN_3, float'7e01', float'7fffe000'_2, undefined]",
        ),
        ("6b 1b 7f c29b e280ae 22 0a c0ae", r#""\u001b\u007f\u009b\u202e\"\n\xc0\xae""#),
        (
            "83 fb444b1ae4d6e2ef50 fb3eb0c6f7a0b5ed8d fb3e7ad7f29abcaf48",
            "[1.0e+21, 0.000001, 1.0e-7]",
        ),
    ];
    for (bytes, text) in cases {
        assert_eq!(to_string(hex(bytes)).unwrap(), text);
    }
    assert_eq!(
        ["82 01", "01 02", "ff"].map(|bytes| to_string(hex(bytes)).unwrap_err().kind()),
        [UnexpectedEnd, TrailingBytes, Malformed]
    );
    assert_eq!(
        format!("{:#}", cbor!({"a": [1, []], 2: {}})),
        "{\n  2: {},\n  \"a\": [\n    1,\n    []\n  ]\n}"
    );
}

#[test]
fn what_is_printed_parses_to_the_same_value() {
    let mut random = Random(9);
    for item in items(9, 1000) {
        let (value, sloppy) = (to_value(&item).unwrap(), item.sloppy(&mut random));
        let mut indented = String::new();
        Notation::new().indented(true).print(&sloppy, &mut indented).unwrap();
        for text in [to_string(&sloppy).unwrap(), indented, format!("{value:#}")] {
            assert_eq!(parse(&text).unwrap(), value);
        }
        let dump = annotate(&sloppy).unwrap();
        assert_eq!(dump.contains("!!"), sloppy != item.cde());
        assert!(
            hex(&dump.lines().map(|line| line.split('#').next().unwrap()).collect::<String>())
                == sloppy
        );
    }
}

#[test]
fn the_dump_marks_every_broken_rule() {
    let dump = annotate(hex("bf 6162 fa3fc00000 6161 c24101 780162 c061ff 6163 c1f6 ff")).unwrap();
    let lines: Vec<String> =
        dump.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let expected = [
        "bf # map(*) !! an indefinite length is not deterministic",
        "61 # text(1)",
        "62 # \"b\"",
        "fa 3fc00000 # 1.5 !! a float is wider than needed",
        "61 # text(1) !! map key \"a\" must come before \"b\"",
        "61 # \"a\"",
        "c2 # tag(2) !! a bignum has leading zeros or fits an ordinary integer",
        "41 # bytes(1)",
        "01",
        "78 01 # text(1) !! a head is longer than needed !! map key \"b\" is repeated",
        "62 # \"b\"",
        "c0 # tag(0)",
        "61 # text(1) !! text is not valid UTF-8",
        "ff # \"\\xff\"",
        "61 # text(1)",
        "63 # \"c\"",
        "c1 # tag(1) !! tag 1 must hold a float or an integer of at most 64 bits",
        "f6 # null",
        "ff # break",
    ];
    assert_eq!(lines, expected);
}
