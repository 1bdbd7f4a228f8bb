//! The built command, run as a user runs it.

#[path = "cli/dumps.rs"]
mod dumps;
#[path = "cli/notation.rs"]
mod notation;
mod support;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use support::{corpus_folder, hex};

const COMMAND: &str = env!("CARGO_BIN_EXE_cbor-cde");

struct Ran {
    status: i32,
    out: Vec<u8>,
    err: String,
}

fn run_in(folder: &Path, arguments: &str, input: &[u8]) -> Ran {
    let mut command = Command::new(COMMAND);
    command
        .current_dir(folder)
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: output.stdout,
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    run_in(Path::new("."), arguments, input.as_ref())
}

#[track_caller]
fn prints(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let ran = run(arguments, input);
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
    String::from_utf8(ran.out).unwrap()
}

#[track_caller]
fn fails(arguments: &str, input: impl AsRef<[u8]>, status: i32, message: &str) {
    let ran = run(arguments, input);
    assert!(ran.status == status && ran.err.contains(message), "{}: {}", ran.status, ran.err);
}

#[test]
fn check_gives_the_rule_the_offset_the_path_and_the_bytes() {
    assert_eq!(prints("check", hex("a1 6161 01")), "standard input: ok\n");
    let ran = run("check --seq -", hex("00 a1 6161 81 1805"));
    let report = "cbor-cde: standard input: a head is longer than needed (byte 5, in a[0]); --profile general reads non-deterministic CBOR
  rule: NonShortestHead
  from byte 1: a1 61 61 81 18 05
                           ^^\n";
    assert_eq!((ran.status, ran.err.as_str()), (1, report));
    fails("check", hex("00 00"), 1, "--seq reads a sequence");
    fails("check", [], 1, "UnexpectedEnd");
    fails("check --seq", hex("00 82 01"), 1, "(byte 3, in [1])");
}

#[test]
fn every_profile_has_its_own_rules() {
    let inputs = ["f9fe00", "a2 2000 186400", "1805", "f93c00"];
    let verdicts = [
        ("cde", [0, 1, 1, 0]),
        ("deterministic", [1, 1, 1, 0]),
        ("ordinary", [1, 0, 1, 0]),
        ("preferred-plus", [1, 0, 1, 0]),
        ("general", [0, 0, 0, 0]),
        ("lenient", [0, 0, 0, 0]),
        ("legacy", [0, 0, 0, 0]),
        ("length-first", [0, 0, 1, 0]),
        ("dcbor", [1, 1, 1, 1]),
        ("dag-cbor", [1, 1, 1, 1]),
        ("drisl", [1, 1, 1, 1]),
    ];
    for (profile, statuses) in verdicts {
        assert_eq!(
            inputs.map(|input| run(&format!("check --profile {profile}"), hex(input)).status),
            statuses,
            "{profile}"
        );
    }
}

#[test]
fn the_dag_cbor_and_drisl_profiles() {
    let link = format!("d82a58250001711220{}", "07".repeat(32));
    let block = format!("a26162fb3ff8000000000000626161{link}");
    for profile in ["--profile dag-cbor", "--profile drisl"] {
        assert_eq!(prints(&format!("check {profile}"), hex(&block)), "standard input: ok\n");
        let old = hex(&format!("a2 626161 {link} 6162 f93e00"));
        assert_eq!(run(&format!("canon {profile}"), old).out, hex(&block));
        let text = prints(&format!("show {profile}"), hex(&block));
        assert_eq!(run(&format!("encode {profile}"), text).out, hex(&block));

        for old in ["f93e00", "1801", "9fff", "a2 6162 00 6161 00"] {
            let remedy = "; `cbor-cde canon` with the same --profile rewrites it";
            fails(&format!("check {profile}"), hex(old), 1, remedy);
        }
        fails(&format!("canon {profile}"), hex("a1 00 00"), 1, "keys must be text (byte 1)");
        fails(&format!("show {profile}"), hex("c1 00"), 1, "no tag but 42");
        fails(&format!("encode {profile}"), "[NaN]", 1, "no NaN");
        fails(&format!("check {profile}"), hex("fb8000000000000000"), 1, "no -0.0 (byte 0)\n");
    }
    assert_eq!(prints("encode --profile dag-cbor --out hex", "-0.0"), "fb0000000000000000\n");
    fails("encode --profile drisl", "-0.0", 1, "; --profile dag-cbor writes it as 0.0");
    let identity = hex("d82a 45 00 01550000");
    assert_eq!(prints("check --profile dag-cbor", identity), "standard input: ok\n");
    fails("check --profile drisl", identity, 1, "; --profile dag-cbor takes any CID");
}

#[test]
fn check_takes_several_files_and_gives_the_worst_status() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("good"), [0]).unwrap();
    fs::write(folder.path().join("bad"), [0x18, 0]).unwrap();
    let ran = run_in(folder.path(), "check bad good", &[]);
    assert_eq!(
        (ran.status, &ran.out[..], ran.err.starts_with("cbor-cde: bad: ")),
        (1, &b"good: ok\n"[..], true)
    );
    assert_eq!(run_in(folder.path(), "check missing bad good", &[]).status, 2);
}

#[test]
fn wrong_usage_is_status_2() {
    for arguments in [
        "frobnicate",
        "check --profile strict",
        "show --json --annotate",
        "encode --in hex",
        "show .",
        "canon -o no/such/folder",
    ] {
        assert_eq!(run(arguments, [0]).status, 2, "{arguments}");
    }
}

#[test]
fn canon_and_encode_write_each_format() {
    assert_eq!(run("canon", hex("bf 02 00 1801 00 ff")).out, hex("a2 0100 0200"));
    assert_eq!(prints("canon --seq --out hex --profile dcbor", hex("f94000 9fff")), "02\n80\n");
    assert_eq!(prints("encode --seq --out base64", "1, [2]\n\"ab\"\n3"), "AYECYmFiAw==\n");
    assert_eq!(run("encode", r#"{"b": 1e0, "a": h'ff'}"#).out, hex("a2 6161 41ff 6162 f93c00"));
    fails(
        "encode",
        "{\"a\": 1}\n{\"a\": 2}\n",
        1,
        "line 2, column 1; --seq reads a sequence or JSON Lines",
    );
    fails("encode --profile dcbor", "[undefined]", 1, "dCBOR has no simple values");
    fails("canon", hex("a2 01 00 1801 00"), 1, "DuplicateKey");
}

#[test]
fn show_prints_what_is_there_up_to_a_fault() {
    assert_eq!(prints("show", hex("a1 01 1805")), "{\n  1: 5_0\n}\n");
    assert_eq!(prints("show --seq", hex("a1 01 02 8101")), "{1: 2}\n[1]\n");
    fails("show --profile cde", hex("1805"), 1, "NonShortestHead");
    for arguments in ["show --annotate", "show --annotate --seq"] {
        let ran = run(arguments, hex("82 6161 fc"));
        assert_eq!((ran.status, String::from_utf8(ran.out).unwrap().lines().count()), (1, 3));
        assert!(ran.err.contains("reserved (byte 3, in [1])"));
    }
}

#[test]
fn json_follows_the_rfc_and_refuses_colliding_keys() {
    let text = r#"{1: [h'fbff', 22(h'fbff'), 23([h'fbff']), 1(2.5), NaN, undefined], "a\u001b": [18446744073709551616, -18446744073709551617, -18446744073709551616]}"#;
    let json = r#"{"1":["-_8","+/8=",["FBFF"],2.5,null,null],"a\u001b":["AQAAAAAAAAAA","~AQAAAAAAAAAA",-18446744073709551616]}"#;
    assert_eq!(prints("show --json", run("encode", text).out).trim_end(), json);
    fails("show --json", hex("a2 01 00 6131 00"), 1, "collide as the JSON key \"1\"");
    fails("show --json", hex("a2 6161 00 c66161 00"), 1, "collide");
}

#[test]
fn hex_and_base64_are_read_as_people_have_them() {
    let dump = prints("show --annotate", hex("82 41ff 1bfbefbeffffffff01"));
    for text in [
        "8241FF1bfbefbeffffffff01",
        "82 41 ff\r\n1bf\nbefbeffffffff01\n",
        "0x82, 0x41,0XFF 0x1bfbefbeffffffff 0x1,",
        &dump,
    ] {
        assert_eq!(prints("canon --in hex --out hex", text), "8241ff1bfbefbeffffffff01\n");
    }
    for text in ["RPvvvv8=", "RPvvvv8", "RPvv\r\nvv8=\n"] {
        assert_eq!(prints("canon --in base64 --out hex", text), "44fbefbeff\n");
    }
    assert_eq!(
        prints("show --in base64 --seq", "Qvv/Qvv_Qvv+Qvv-"),
        "h'fbff'\nh'fbff'\nh'fbfe'\nh'fbfe'\n"
    );
    fails(
        "show --in hex",
        "82\n1 2",
        1,
        "expected a byte's second hex digit, found ' ' at line 2, column 2",
    );
    fails("show --in base64", "AA*A", 1, "found '*' at line 1, column 3");
    fails("show --in base64", "AAAAA", 1, "middle of a byte");
}

#[test]
fn text_is_read_in_the_encodings_that_mark_themselves() {
    let text = "\u{feff}{\"é\": \"a\r\nb\"} # note\r\n";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    for input in [text.as_bytes(), &utf16(u16::to_le_bytes, text), &utf16(u16::to_be_bytes, text)] {
        assert_eq!(prints("encode --out hex", input), "a162c3a963610a62\n");
    }
    assert_eq!(prints("show --in hex", utf16(u16::to_le_bytes, "\u{feff}F5\r\n")), "true\n");
    fails("encode", b"[\n\"\xe9\"]", 1, "byte e9 at line 2, column 2 is not UTF-8");
    fails("encode", utf16(u16::to_le_bytes, "[1]"), 1, "without a byte-order mark");
    fails("encode", b"\xff\xfe\0\0[\0\0\0", 1, "UTF-32");
}

#[test]
fn text_given_as_binary_is_named_and_never_guessed() {
    let long = "a1 61 61 01\n".repeat(1000);
    for (input, hint) in [
        ("a1616101\n", "--in hex"),
        (&long, "--in hex"),
        ("oWFhAQ==\n", "--in base64"),
        ("{\"a\": 1}\n", "`cbor-cde encode`"),
    ] {
        for arguments in ["check", "show", "canon"] {
            fails(arguments, input, 1, hint);
        }
    }
    assert!(!run("check", hex("1805")).err.contains("hint"));
}

#[test]
fn depth_is_limited_and_can_be_raised() {
    let deep = [vec![0x81; 50_000], vec![0]].concat();
    fails("check", &deep, 1, "--max-depth raises it");
    fails("encode", "[".repeat(300), 1, "nest deeper");
    let text = prints("show --seq --max-depth 50000", &deep);
    assert!(run("encode --max-depth 50000", text).out == deep);
    assert_eq!(prints("show --json --max-depth 50000", &deep).len(), 100_002);
}

#[test]
fn an_output_file_is_replaced_only_by_a_whole_result() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("data");
    for (before, status, after) in [("1805 9fff", 0, "05 80"), ("1805 9f", 1, "1805 9f")] {
        fs::write(&file, hex(before)).unwrap();
        assert_eq!(run_in(folder.path(), "canon --seq data -o data", &[]).status, status);
        assert_eq!(
            (fs::read(&file).unwrap(), folder.path().read_dir().unwrap().count()),
            (hex(after).to_vec(), 1)
        );
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_sequence_quietly() {
    let mut child = Command::new(COMMAND)
        .args(["show", "--seq"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    assert!((0..100_000).any(|_| stdin.write_all(&[0; 4096]).is_err()));
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn an_item_of_a_sequence_comes_out_before_the_next_arrives() {
    let mut child = Command::new(COMMAND)
        .args(["show", "--seq"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (piece, line) in [("01 82", "1"), ("02 03", "[2, 3]")] {
        stdin.write_all(hex(piece)).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), line);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn binary_is_not_written_to_a_terminal() {
    // The controlling side of a new pseudo-terminal is a terminal too.
    let terminal = fs::File::options().read(true).write(true).open("/dev/ptmx").unwrap();
    let output =
        Command::new(COMMAND).arg("encode").stdin(Stdio::null()).stdout(terminal).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("--out hex"));
}

/// Runs each `$ echo 'TEXT' | cbor-cde ARGUMENTS` of the manual, and compares what follows it.
#[test]
fn the_manuals_examples_hold() {
    let blocks = include_str!("../docs/command.md")
        .split("```console\n")
        .skip(1)
        .map(|block| block.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("$ echo '").skip(1)).collect();
    assert!(examples.len() > 5);
    for example in examples {
        let (line, expected) = example.split_once('\n').unwrap();
        let (input, arguments) = line.split_once("' | cbor-cde ").unwrap();
        let ran = run(arguments, format!("{input}\n"));
        assert_eq!(String::from_utf8(ran.out).unwrap() + &ran.err, expected);
    }
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn encoding_json_gives_what_serde_json_and_to_vec_cde_do() {
    for name in ["twitter.json", "citm_catalog.json", "canada.json"] {
        let folder = corpus_folder().join("json");
        let value: serde_json::Value =
            serde_json::from_slice(&fs::read(folder.join(name)).unwrap()).unwrap();
        assert!(
            run_in(&folder, &format!("encode {name}"), &[]).out
                == serde_cbor_core::to_vec_cde(&value).unwrap(),
            "{name}"
        );
    }
}
