//! The example that reads CAR archives.

use sha2::{Digest, Sha256};

use super::{DIGEST, bytes};

#[path = "../../../examples/car.rs"]
#[allow(dead_code)]
pub mod car;

const HEADER: usize = 59;
/// The header and the root.
const ROOTED: usize = HEADER + 81;

/// An archive whose root is the DAG-CBOR `block`, followed by the raw block of no bytes.
fn archive(block: &str) -> Vec<u8> {
    let root = format!("01711220 {}", hex::encode(Sha256::digest(bytes(block))));
    let header = format!("3a a2 65726f6f7473 81 d82a5825 00 {root} 6776657273696f6e 01");
    let length = 36 + bytes(block).len();
    bytes(&format!("{header} {length:02x} {root} {block} 24 01551220 DIGEST")).to_vec()
}

fn listed(file: &[u8]) -> Result<String, String> {
    let mut out = Vec::new();
    car::list(file, &mut out).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn dag_cbor_blocks_are_printed_and_all_are_counted() {
    let listing = listed(&archive("a1 6161 LINK")).unwrap();
    let (cid, rest) = listing.split_once(' ').unwrap();
    assert!(cid.starts_with("bafyrei"));
    let summary = "blocks checked: 2; linked but not in the archive: 0";
    assert_eq!(rest, format!("{{\"a\": 42(h'0001551220{DIGEST}')}}\n{summary}\n"));
}

#[test]
fn a_cut_is_an_error_unless_it_leaves_a_whole_archive() {
    let file = archive("a1 6161 LINK");
    for end in 0..file.len() {
        let expected = match end {
            HEADER => "ends at byte 59 without its root",
            ROOTED => "linked but not in the archive: 1",
            _ if end < HEADER => "no CAR header at byte 0",
            _ if end < ROOTED => "the block at byte 59",
            _ => "the block at byte 140",
        };
        let outcome = listed(&file[..end]);
        assert_eq!(outcome.is_ok(), end == ROOTED);
        let text = outcome.unwrap_or_else(|error| error);
        assert!(text.contains(expected), "{end}: {text}");
    }
}

#[test]
fn every_flipped_bit_shows() {
    let file = archive("a1 6161 LINK");
    for (index, bit) in (0..file.len()).flat_map(|index| (0..8).map(move |bit| (index, bit))) {
        let mut damaged = file.clone();
        damaged[index] ^= 1 << bit;
        match listed(&damaged) {
            Err(error) => assert!(!error.contains('\n'), "{error}"),
            // No hash covers a block's own codec.
            Ok(listing) => assert!(index == ROOTED + 2 && listing.ends_with("archive: 1\n")),
        }
    }
}

#[test]
fn a_claimed_length_reserves_nothing() {
    let header = &archive("f6")[..HEADER];
    for start in [&[], header] {
        let error = listed(&[start, bytes("ffffffffffffffff3f 00")].concat()).unwrap_err();
        assert!(error.contains("ends after 1 of its 4611686018427387903 bytes"), "{error}");
    }
}

#[test]
fn what_is_not_read_is_named() {
    let header = &archive("f6")[..HEADER];
    for (file, message) in [
        (bytes("0a a1 6776657273696f6e 02").to_vec(), "has version 2"),
        (archive("a1 00 00"), "is not DAG-CBOR: DAG-CBOR's map keys must be text"),
        ([header, bytes("26 0155 a0e402 20 DIGEST")].concat(), "the hash type 0xb220"),
        ([header, &[0]].concat(), "the block at byte 59 starts with no CID"),
    ] {
        let error = listed(&file).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_shortened_digest_and_a_root_that_holds_its_block_are_intact() {
    let header = "19 a2 65726f6f7473 81 d82a45 0001550000 6776657273696f6e 01";
    let block = |length: usize| {
        format!("{header} {:02x} 015512{length:02x} {}", 4 + length, &DIGEST[..2 * length])
    };
    assert!(listed(bytes(&block(20))).unwrap().starts_with("blocks checked: 1;"));
    assert!(listed(bytes(&block(2))).unwrap_err().contains("does not match"));
}
