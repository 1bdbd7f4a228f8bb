//! `encode --exact`, `show --embedded`, and what the command says about text.

use std::fs;

use crate::support::hex;
use crate::{fails, prints, run, run_in};

#[test]
fn exact_writes_what_is_spelled_and_checks_a_profile_only_if_given() {
    let text = "{2: <<{4: 0, 1: 0}>>, 1: 5_0, 1: [_ ]}";
    assert_eq!(prints("encode --exact --out hex", text), "a30245a204000100011805019fff\n");
    assert_eq!(
        prints("encode --exact --seq --out hex", "1_0 dt'1970-01-01T00:00:02Z'"),
        "1801\n02\n"
    );
    assert_eq!(prints("encode --exact --profile cde --out hex", "<<1_0>>"), "421801\n");
    fails(
        "encode --exact --profile cde --seq",
        "0, [1_0]",
        1,
        "longer than needed (byte 2, in [0])",
    );
    fails("encode --exact", "0xffff_1", 1, "`0xffff1` for one number, or `65535_1`");
}

#[test]
fn bad_text_gets_its_place_and_leaves_the_output_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out");
    fs::write(&file, "before").unwrap();
    for (arguments, text, message) in [
        ("--exact --seq", "1\n[2 256_0]", "(expected `_1` or none) at line 2, column 4\n"),
        ("--exact", "[1,\n  }", "expected `,` or `]`, found \"}\" at line 2, column 3\n"),
        ("--exact --seq --profile cde", "1 2_0", "NonShortestHead"),
        (
            "--seq",
            "1\n[...]",
            "is not supported (write the data that it stands for) at line 2, column 2\n",
        ),
    ] {
        let ran = run_in(folder.path(), &format!("encode -o out {arguments}"), text.as_bytes());
        assert!(ran.status == 1 && ran.err.contains(message), "{}", ran.err);
        assert_eq!(fs::read(&file).unwrap(), b"before");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn plain_encode_says_when_it_changes_an_embedded_item() {
    for (arguments, text, bytes) in [
        ("encode", "<<{2: 0, 1: 0}>>", "45 a201000200"),
        ("encode", "{<<1_0>>: 0}", "a1 4101 00"),
        ("encode", "<<<<[_ ]>>, 2(h'01')>>", "43 4180 01"),
        ("encode --seq", "<<1>> <<1_0>> <<2_0>>", "4101 4101 4102"),
        ("encode --profile dcbor", "<<2.0>>", "41 02"),
        ("encode", "<<256_0>>", "43 190100"),
    ] {
        let ran = run(arguments, text);
        assert_eq!(
            (ran.status, &ran.out[..], ran.err.lines().count()),
            (0, hex(bytes), 1),
            "{text}"
        );
        assert!(ran.err.contains("inside <<…>>") && ran.err.contains("--exact"), "{}", ran.err);
    }
    for (text, bytes) in [
        ("{2: <<{1: 0, 2: 0}>>_1, 1: 0_0}", "a201000245a201000200\n"),
        ("[\"<<{2: 0}\"_0, 1(2(<<1>>))]", "82683c3c7b323a20307dc101\n"),
        ("0xf_1", "18f1\n"),
    ] {
        assert_eq!(prints("encode --out hex", text), bytes);
    }
}

#[test]
fn show_opens_embedded_items() {
    let message = hex("d2 84 43a10126 a0 d8184101 40");
    let text = prints("show --embedded --seq", message);
    assert_eq!(text, "18([<<{1: -7}>>, {}, 24(<<1>>), h''])\n");
    assert_eq!(run("encode --exact", prints("show --embedded", message)).out, message);
    let dump = prints("show --embedded --annotate", message);
    assert!(dump.contains("# bytes(3) <<\n") && dump.contains("# -7\n"), "{dump}");
    assert_eq!(run("canon --in hex", dump).out, message);
    assert_eq!(run("show --embedded --json", message).status, 2);
}

#[test]
fn embedded_items_may_nest_as_deep_as_the_limit() {
    let text =
        format!("{}{}\n", "24((_ <<".repeat(2500), ">>))".repeat(2500)).replace("<<>>", "<<0>>");
    let bytes = run("encode --exact --max-depth 5000", &text).out;
    assert!(prints("show --embedded --max-depth 5000", &bytes) == text);
    assert_eq!(
        prints("show --embedded --annotate --max-depth 5000", &bytes).matches("<<").count(),
        2500
    );
}

#[test]
fn show_gives_text_its_hint_and_nothing_else() {
    let long_hex = "a1616101".repeat(20_000);
    let long_array = format!("[{}0x00]", "0x00, ".repeat(2000));
    let long_notation = format!("/ a message / 18([{}])", "h'00', ".repeat(2000));
    for (text, hint) in [
        ("a1616101\n", "--in hex"),
        (&long_hex, "--in hex"),
        ("[0xa5, 0x01]\n", "--in hex"),
        (&long_array, "--in hex"),
        ("oWFhAQ==\n", "--in base64"),
        ("00000000: a161 6101    .aa.\n", "--in dump"),
        ("000000 a1 61 61 01\n000004\n", "--in dump"),
        ("{\"a\": 1}\n", "`cbor-cde encode`"),
        (&long_notation, "`cbor-cde encode`"),
    ] {
        for arguments in ["show", "show --annotate", "show --json", "show --seq"] {
            let ran = run(arguments, text);
            assert_eq!(
                (ran.status, ran.out.len(), ran.err.lines().count()),
                (1, 0, 1),
                "{}",
                ran.err
            );
            assert!(ran.err.contains(hint) && !ran.err.contains("byte"), "{}", ran.err);
        }
    }
}

#[test]
fn show_still_reads_cbor_that_looks_like_text() {
    assert_eq!(prints("show", "dIETF"), "\"IETF\"\n");
    assert_eq!(prints("show", "a\n"), "\"\\n\"\n");
    assert_eq!(prints("show --seq", "aaab0"), "\"a\"\n\"b\"\n-17\n");
    assert_eq!(prints("show --seq", "fhello\n".repeat(200_000)).lines().count(), 200_000);
    assert_eq!(prints("show --seq --in binary", "aa\n"), "\"a\"\n10\n");
}
