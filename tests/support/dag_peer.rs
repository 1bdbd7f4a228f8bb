//! Compares `DAG_CBOR` with serde_ipld_dagcbor, for the property test and the fuzz target.
//!
//! Where the two differ, the DAG-CBOR specification decides:
//!
//! - The peer drops bytes after a link's CID, and lets a varint in it have ten bytes. A block has
//!   nothing that a round trip loses ("Strictness"), and a multiformats varint has at most nine.
//! - It does not check a field that the type skips, and reads an enum's name and its content with
//!   or without the map around them. The rules of "Strictness" are about the block, not the type.
//! - It reads a string in chunks, which "Strictness" rules out with every indefinite length.
//! - It writes a repeated key, which RFC 8949 5.6 makes invalid, and which it does not read back.
//! - Each has its own limit on depth, about which the specification says nothing.

use std::collections::BTreeMap;
use std::fmt::Debug;

use ipld_core::cid::Cid;
use ipld_core::cid::multihash::Multihash;
use ipld_core::ipld::Ipld;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::{ErrorKind, Options};

/// Well within the peer's limit.
const OURS: Options = Options::DAG_CBOR.max_depth(60);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
pub struct Record {
    previous: Option<Cid>,
    id: i128,
    ratio: f32,
    data: ByteBuf,
    row: (u64, f64, Vec<Cid>),
    kind: Kind,
    embed: Embed,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Kind {
    Plain,
    Reply(Cid),
    Range { to: i8, from: i8 },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(tag = "$type")]
enum Embed {
    Blob { link: Cid, size: u64 },
    Other { fields: BTreeMap<String, Ipld> },
}

fn has_long_varint(ipld: &Ipld) -> bool {
    let is_long = |cid: &Cid| (cid.codec() | cid.hash().code()) >> 63 == 1;
    ipld.iter().any(|part| matches!(part, Ipld::Link(cid) if is_long(cid)))
}

/// Checks that both write `value` alike, and gives the bytes unless they refuse it.
pub fn write<T: Serialize + Debug>(value: &T) -> Option<Vec<u8>> {
    match (OURS.to_vec(value), serde_ipld_dagcbor::to_vec(value)) {
        (Ok(ours), Ok(theirs)) => {
            assert_eq!(ours, theirs, "{value:?}");
            assert_eq!(OURS.encoded_len(value).unwrap(), ours.len());
            assert_eq!(OURS.to_slice(value, &mut vec![0; ours.len()]).unwrap(), ours);
            return Some(ours);
        }
        (Err(ours), Err(_)) => assert_eq!(ours.kind(), ErrorKind::Disallowed),
        (Err(ours), Ok(theirs)) => {
            assert!(has_long_varint(&serde_ipld_dagcbor::from_slice(&theirs).unwrap()), "{ours}");
        }
        (Ok(_), Err(theirs)) => panic!("only the peer refuses {value:?}: {theirs}"),
    }
    None
}

/// Checks that both read `block` alike, and returns whether it is an `Ipld` and a [`Record`].
pub fn read(block: &[u8]) -> [bool; 2] {
    let verdict = OURS.validate(block);
    if verdict.as_ref().is_err_and(|error| error.kind() == ErrorKind::DepthLimit) {
        return [false; 2];
    }
    let (ours, theirs) = (OURS.from_slice(block), serde_ipld_dagcbor::from_slice::<Ipld>(block));
    let is_ipld = ours.is_ok();
    match (ours, theirs) {
        (Ok(ours), Ok(theirs)) => {
            assert!(verdict.is_ok() && theirs == ours, "{block:02x?}");
            assert_eq!(write(&ours).unwrap(), block);
            assert_eq!(OURS.canonicalize(block).unwrap(), block);
        }
        // A digest may be longer than the 64 bytes that `Cid` has room for.
        (Err(ours), Err(_)) => {
            assert!(verdict.is_err() || ours.to_string().contains("Failed to deserialize CID"));
        }
        (Err(ours), Ok(theirs)) => {
            let is_chunked = ours.kind() == ErrorKind::IndefiniteLength;
            assert!(is_chunked || ours.to_string().contains("well-formed CID"), "{ours}");
            assert!(verdict.is_err(), "{ours}");
            assert!(has_long_varint(&theirs) || is_lossy(&theirs, block), "{block:02x?}");
        }
        (Ok(_), Err(theirs)) => panic!("only the peer refuses {block:02x?}: {theirs}"),
    }

    let record = read_typed::<Record>(block, verdict.is_ok());
    [is_ipld, record]
}

fn is_lossy<T: Serialize>(value: &T, block: &[u8]) -> bool {
    serde_ipld_dagcbor::to_vec(value).ok().as_deref() != Some(block)
}

fn read_typed<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    block: &[u8],
    is_valid: bool,
) -> bool {
    match (OURS.from_slice::<T>(block), serde_ipld_dagcbor::from_slice::<T>(block)) {
        (Ok(ours), Ok(theirs)) => {
            assert!(is_valid && ours == theirs, "{block:02x?}");
            write(&ours);
            return true;
        }
        (Err(_), Err(_)) => {}
        // The block has been judged above. Of a valid one, the peer has misread an enum.
        (Err(ours), Ok(theirs)) => assert!(!is_valid || is_lossy(&theirs, block), "{ours}"),
        // serde's buffer holds an integer below `i64` only in our form, which a type can skip.
        (Ok(ours), Err(theirs)) => assert!(
            is_valid && is_lossy(&ours, block) && theirs.to_string().contains("i128"),
            "only the peer refuses {block:02x?}: {theirs}"
        ),
    }
    false
}

/// Makes values and damages blocks. Its function gives any 64 bits.
pub struct Maker<F>(pub F);

impl<F: FnMut() -> u64> Maker<F> {
    /// Compares one value of each type, and damaged copies of its block. Gives what [`read`] has
    /// found for each block.
    pub fn round(&mut self) -> Vec<[bool; 2]> {
        let depth = self.below(4);
        let mut verdicts = Vec::new();
        for block in [write(&self.ipld(depth)), write(&self.record())].into_iter().flatten() {
            verdicts.push(read(&block));
            verdicts.extend((0..6).map(|_| read(&self.damaged(&block))));
        }
        verdicts
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.0() % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn sized(&mut self) -> u64 {
        self.0() >> self.below(64)
    }

    fn integer(&mut self) -> i128 {
        let edge = (1 << self.pick(&[0, 5, 8, 16, 32, 63, 64])) - self.below(3) as i128;
        let size = if self.below(2) == 0 { edge } else { self.sized().into() };
        self.pick(&[size, !size])
    }

    fn float(&mut self) -> f64 {
        match self.below(12) {
            0 => self.pick(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 5e-324]),
            1..5 => self.pick(&[0.0, -0.0, 1.0, -1.5, 65504.0]),
            5..8 => f32::from_bits(self.0() as u32).into(),
            _ => f64::from_bits(self.0()),
        }
    }

    fn text(&mut self) -> String {
        let start = "a".repeat(self.pick(&[0, 0, 0, 7, 22, 254]));
        let rest = (0..self.below(4)).map(|_| self.pick(&['a', 'b', '\0', 'é', '\u{301}', '🚀']));
        start.chars().chain(rest).collect()
    }

    fn bytes(&mut self) -> Vec<u8> {
        match self.below(3) {
            0 => self.cid().to_bytes(),
            _ => self.text().into_bytes(),
        }
    }

    fn cid(&mut self) -> Cid {
        let digest = self.0().to_le_bytes().repeat(8);
        let hash = |code, length: usize| Multihash::wrap(code, &digest[..length]).unwrap();
        match self.below(4) {
            0 => Cid::new_v0(hash(0x12, 32)).unwrap(),
            1 => Cid::new_v1(self.sized(), hash(self.sized(), self.below(65))),
            _ => Cid::new_v1(self.pick(&[0x55, 0x71]), hash(self.pick(&[0x12, 0x1e]), 32)),
        }
    }

    fn map(&mut self, depth: usize) -> BTreeMap<String, Ipld> {
        (0..self.below(6)).map(|_| (self.text(), self.ipld(depth))).collect()
    }

    fn ipld(&mut self, depth: usize) -> Ipld {
        match self.below(if depth == 0 { 7 } else { 16 }) {
            0 => Ipld::Null,
            1 => Ipld::Bool(self.below(2) == 0),
            2 => Ipld::Integer(self.integer()),
            3 => Ipld::Float(self.float()),
            4 => Ipld::String(self.text()),
            5 => Ipld::Bytes(self.bytes()),
            6 => Ipld::Link(self.cid()),
            7..10 => Ipld::List((0..self.below(5)).map(|_| self.ipld(depth - 1)).collect()),
            _ => Ipld::Map(self.map(depth - 1)),
        }
    }

    fn record(&mut self) -> Record {
        Record {
            previous: (self.below(2) == 0).then(|| self.cid()),
            id: self.integer(),
            ratio: self.float() as f32,
            data: self.bytes().into(),
            row: (self.sized(), self.float(), (0..self.below(3)).map(|_| self.cid()).collect()),
            kind: match self.below(3) {
                0 => Kind::Plain,
                1 => Kind::Reply(self.cid()),
                _ => Kind::Range { to: self.0() as i8, from: self.0() as i8 },
            },
            embed: match self.below(2) {
                0 => Embed::Blob { link: self.cid(), size: self.sized() },
                _ => Embed::Other { fields: self.map(1) },
            },
        }
    }

    fn damaged(&mut self, block: &[u8]) -> Vec<u8> {
        const HEADS: &[u8] =
            b"\0\x18\x38\x40\x58\x5f\x60\x7f\x80\x9f\xa0\xa1\xc2\xd8\xf6\xf7\xf9\xfa\xfb\xff";
        let mut block = block.to_vec();
        let at = self.below(block.len());
        match self.below(8) {
            0 => block.truncate(at),
            1 => drop(block.remove(at)),
            2 => block.insert(at, self.pick(HEADS)),
            3 | 4 => block[at] = self.pick(HEADS),
            5 => block[at] = block[at].wrapping_add(self.pick(&[1, 0xff])),
            _ => block[at] ^= 1 << self.below(8),
        }
        block
    }
}
