//! Byte strings that are shown as the item that they hold.

use serde_cbor_core::diag::Notation;

use crate::CDE;
use crate::support::hex;

const EMBEDDED: Notation = Notation::new().embedded(true);

/// The printed form, once it has given the same bytes again.
#[track_caller]
fn shown(notation: Notation, bytes: &[u8]) -> String {
    let mut text = String::new();
    notation.print(bytes, &mut text).unwrap();
    assert!(notation.to_bytes(&text).unwrap() == bytes, "{text}");
    text
}

#[test]
fn one_array_map_or_tag_is_shown_and_any_item_in_tag_24() {
    for (bytes, text) in [
        ("83 4180 43a10126 42c600", "[<<[]>>, <<{1: -7}>>, <<6(0)>>]"),
        ("a1 4180 45 81 43 81 4180", "{<<[]>>: <<[<<[<<[]>>]>>]>>}"),
        ("5807 bf 0100 011800 ff", "<<{_ 1: 0, 1: 0_0}>>_0"),
        ("83 d8184101 d818424101 d818424180", "[24(<<1>>), 24(<<h'01'>>), 24(<<<<[]>>>>)]"),
        ("82 5f4180ff d8185f4101ff", "[(_ <<[]>>), 24((_ <<1>>))]"),
        ("d818 81 4101", "24([h'01'])"),
    ] {
        assert_eq!(shown(EMBEDDED, hex(bytes)), text);
    }
    assert_eq!(shown(EMBEDDED.indented(true), hex("81 43a10126")), "[\n  <<{\n    1: -7\n  }>>\n]");
}

#[test]
fn any_other_string_stays_in_hex() {
    let scalars = ["40", "4101", "426161", "41f6", "d81840", "c24180", "5f41804180ff"];
    let broken = ["4181", "428000", "4281ff", "429f01", "43bf01ff", "44815f01ff", "d818420101"];
    // In notation, text that is not UTF-8 could not be read back.
    for bytes in scalars.into_iter().chain(broken).chain(["438161ff", "d8184261ff"]) {
        let bytes = hex(bytes);
        assert_eq!(shown(EMBEDDED, bytes), shown(Notation::new(), bytes));
    }
}

#[test]
fn the_depth_limit_counts_embedded_items() {
    let at = |depth| {
        shown(Notation::with_options(CDE.max_depth(depth)).embedded(true), hex("43 81 4180"))
    };
    assert_eq!(
        [0, 1, 2, 3, 4].map(at),
        ["h'814180'", "h'814180'", "<<[h'80']>>", "<<[h'80']>>", "<<[<<[]>>]>>"]
    );
}

#[test]
fn endless_nesting_stops_at_the_limit() {
    let levels = (0..20_000u32).rev();
    let heads =
        levels.flat_map(|inner| [&[0x5a][..], &(6 * inner + 2).to_be_bytes(), &[0x81]].concat());
    let bytes: Vec<u8> = heads.chain([0]).collect();
    let text = shown(EMBEDDED, &bytes);
    assert!(text.matches("<<").count() == 128 && text.len() < 3 * bytes.len());
    let mut dump = String::new();
    EMBEDDED.annotate(&bytes, &mut dump).unwrap();
    assert!(dump.matches("<<").count() == 128 && dump.len() < 6 * bytes.len());
}

#[test]
fn the_dump_shows_embedded_items_and_their_faults() {
    let mut dump = String::new();
    EMBEDDED.annotate(hex("a2 45a202000100 00 45a201000200 00"), &mut dump).unwrap();
    let expected = "\
a2                                           # map(2)
  45                                         # bytes(5) <<
    a2                                       # map(2)
      02                                     # 2
      00                                     # 0
      01                                     # 1 !! map key 1 must come before 2
      00                                     # 0
                                             # >>
  00                                         # 0
  45                                         # bytes(5) << !! map key ";
    assert_eq!(dump.get(..expected.len()), Some(expected));
    // The outer keys differ as bytes, although they hold equal maps.
    assert!(!dump.contains("repeated") && dump.matches("must come before").count() == 2, "{dump}");
}

#[test]
fn the_default_depth_fits_a_small_stack() {
    let job = || {
        for (opening, closing, count) in
            [("{0: ", "}", 256), ("<<[", "]>>", 128), ("24((_ <<", ">>))", 128)]
        {
            let text = format!("{}0{}", opening.repeat(count), closing.repeat(count));
            let bytes = EMBEDDED.to_bytes(&text).unwrap();
            assert!(shown(EMBEDDED, &bytes) == text);
            let mut dump = String::new();
            EMBEDDED.annotate(&bytes, &mut dump).unwrap();
            assert_eq!(dump.matches("<<").count(), text.matches("<<").count());
        }
        let chunks = format!("{}{}", "(_ <<".repeat(256), ">>)".repeat(256));
        assert!(EMBEDDED.to_bytes(&chunks).unwrap().ends_with(&[0xff; 256]));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(job).unwrap().join().unwrap();
}
