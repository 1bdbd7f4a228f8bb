//! Hex dumps, and arrays from source code. The dumps are the tools' own output.

use crate::{fails, prints};

const XXD: &str = "\
00000000: a161 6158 5000 0000 0000 0000 0000 0000  .aaXP...........
00000010: 0000 0000 0000 0000 0000 0000 0000 0000  ................
00000020: 0000 0000 0000 0000 0000 0000 0000 0000  ................
00000030: 0000 0000 0000 0000 0000 0000 0000 0000  ................
00000040: 0000 0000 0000 0000 0000 0000 0000 0000  ................
00000050: 2361 2062 7c                             #a b|
";

const XXD_SKIPPING: &str = "\
00000000: A1 61 61 58 50 00 00 00 00 00 00 00 00 00 00 00  .aaXP...........
00000010: 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00  ................
*
00000050: 23 61 20 62 7C                                   #a b|
";

const HEXDUMP: &str = "\
00000000  a1 61 61 58 50 00 00 00  00 00 00 00 00 00 00 00  |.aaXP...........|
00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|
*
00000050  23 61 20 62 7c                                    |#a b||
00000055
";

const OD: &str = "\
000000 a1 61 61 58 50 00 00 00 00 00 00 00 00 00 00 00
000010 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
*
000050 23 61 20 62 7c
000055
";

const OD_WITH_TEXT: &str = "\
000000 a1 61 61 58 50 00 00 00 00 00 00 00 00 00 00 00  >.aaXP...........<
000010 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00  >................<
*
000050 23 61 20 62 7c                                   >#a b|<
000055
";

const DUMPS: [&str; 5] = [XXD, XXD_SKIPPING, HEXDUMP, OD, OD_WITH_TEXT];

const READ: &str = "canon --in dump --out hex";

#[test]
fn each_tools_dump_is_read_however_it_was_pasted() {
    let expected = format!("a161615850{}236120627c\n", "00".repeat(75));
    for dump in DUMPS {
        let indented = format!("# a note\n\n\t{}", dump.replace('\n', " \n    "));
        for text in [dump, dump.trim_end(), &dump.replace('\n', "\r\n"), &indented] {
            assert_eq!(prints(READ, text), expected);
        }
    }
    // A column of text may look like hex, or be blank.
    assert_eq!(prints(READ, "00000000: 6361 6263        cabc"), "63616263\n");
    assert_eq!(prints(READ, "00000000: 20"), "20\n");
    // A `*` repeats the line before it, which need not be zeros.
    let ones = "000000 01 01\n*\n000006 02\n000007";
    assert_eq!(prints("show --in dump --seq", ones), "1\n1\n1\n1\n1\n1\n2\n");
    assert_eq!(prints("show --in dump --seq", "000000\n"), "");
}

#[test]
fn offsets_are_checked() {
    let without_line = |dump: &str, index| {
        let lines = dump.lines().enumerate().filter(|&(other, _)| other != index);
        lines.map(|(_, line)| format!("{line}\n")).collect::<String>()
    };
    for (text, message) in [
        (
            &*without_line(XXD, 2),
            "expected the offset 00000020, found 00000030 at line 3, column 1",
        ),
        (&without_line(XXD, 0), "expected the offset 00000000, found 00000010 at line 1"),
        (&without_line(HEXDUMP, 2), "expected the offset 00000020, found 00000050 at line 3"),
        (&OD.replace(" 7c", ""), "expected the offset 000054, found 000055 at line 5"),
        (&OD.repeat(2), "expected the offset 000055, found 000000 at line 6"),
        (&OD.replace("000050", "000051"), "some lines of 16 bytes after 20, found 000051"),
        (&OD.replace("000050", "000010"), "some lines of 16 bytes after 20, found 000010"),
        ("*\n000010", "expected a line of bytes before `*`"),
        ("000000 00\n*\n", "expected an offset after `*`"),
        ("000000 00\n*\nffffffffffffffff", "more than 16 MiB at line 2, column 1; xxd without -a"),
        ("000000 00\n*\n900000 00\n*\n1200000", "more than 16 MiB at line 4"),
        ("$ xxd file\n00000000: 00", "expected an offset, found \"$ xxd file\" at line 1"),
    ] {
        fails(READ, text, 1, message);
    }
}

#[test]
fn a_dump_that_would_be_misread_is_refused() {
    for (text, message) in [
        (
            "0000000 0183 0302                              \n0000004\n",
            "expected one byte in hex, found \"0183\"",
        ),
        (
            "00000000: 03020183                             ....\n",
            "expected one or two bytes in hex",
        ),
        (
            "00000000: 6163 6362                                cabc\n",
            "expected the line's bytes as text",
        ),
        ("0000000 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00\n*\n0000100\n", "may be octal"),
        (
            "0000000 00 00 00 00 00 00 00 00 00\n0000011\n",
            "expected the offset 0000009, found 0000011",
        ),
    ] {
        fails("show --in dump --seq", text, 1, message);
    }
}

#[test]
fn hex_names_the_flag_for_a_dump() {
    let excerpts = [XXD.split_once('\n').unwrap().1, "000010 a1 61\n000012 61 01"];
    for dump in DUMPS.into_iter().chain(excerpts) {
        for arguments in ["show --in hex", "show --in hex --seq", "check"] {
            fails(arguments, dump, 1, "--in dump reads that");
        }
    }
    fails("show --in hex", "000000 a1 61 61 01", 1, "--in dump reads that");
    assert_eq!(prints("show --in hex --seq", "000000 01"), "0\n0\n0\n1\n");
    assert_eq!(prints("canon --in hex --out hex", "850102 03\n190100 05"), "8501020319010005\n");
}

#[test]
fn hex_reads_an_array_from_source_code() {
    for text in [
        "[0x82, 0x01, 0xf5]",
        "{0x82,0X1,0xF5,};\n",
        "&[0x82u8, 0x01_u8, 0xf5]",
        "// a pair\nvec![\r\n  0x82, // array(2)\r\n  0x01, /* one */ 0xf5 # true\r\n];",
    ] {
        assert_eq!(prints("canon --in hex --out hex", text), "8201f5\n");
    }
    for (text, message) in [
        ("[10, 20]", "expected a byte such as 0xa5, found '1' at line 1, column 2"),
        ("[0x81,\n 10]", "expected a byte such as 0xa5, found '1' at line 2, column 2"),
        ("[0x8101]", "expected `,` or `]` after a byte, found '0'"),
        ("[0x00; 4]", "expected `,` or `]` after a byte, found ';'"),
        ("{0x01]", "expected `,` or `}` after a byte, found ']'"),
        ("[0x01", "found the end of the text"),
        ("[0x01] 02", "expected the end of the text, found '0'"),
        ("[0x01 /* one ]", "expected `*/`"),
    ] {
        fails("show --in hex --seq", text, 1, message);
    }
}
