//! What DAG-CBOR and DRISL say about floats, keys, tags and links.

use super::float::{self, SIGN};
use super::head::{self, TEXT};
use super::integer::is_bignum_tag;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::{Model, Options};

/// The tag of a link.
pub const LINK: u64 = 42;

#[cold]
pub fn excluded(message: &'static str) -> Error {
    Error::new(ErrorKind::Disallowed, message)
}

#[cold]
pub fn negative_zero() -> Error {
    excluded("DAG-CBOR and DRISL have no -0.0")
}

#[cold]
pub fn not_bytes() -> Error {
    excluded("a link, tag 42, must hold a byte string")
}

#[inline]
pub fn written_float(options: &Options, bits: u64) -> Result<u64> {
    match bits {
        SIGN if options.model == Model::Drisl => {
            Err(negative_zero().remedy(Remedy::DagCborWritesZero))
        }
        SIGN => Ok(0),
        _ if float::is_finite(bits) => Ok(bits),
        _ => Err(excluded("DAG-CBOR has no NaN and no infinity")),
    }
}

/// Checks a map's key by its initial byte.
#[inline]
pub fn check_key(initial: u8) -> Result<()> {
    if head::major(initial) == TEXT {
        Ok(())
    } else {
        Err(excluded("DAG-CBOR's map keys must be text"))
    }
}

pub fn check_tag(number: u64) -> Result<()> {
    match number {
        LINK => Ok(()),
        _ if is_bignum_tag(number) => {
            Err(excluded("DAG-CBOR has no bignums, and no integers outside -2^64 to 2^64-1"))
        }
        _ => {
            let message = format_args!("DAG-CBOR has no tag but 42, found tag {number}");
            Err(Error::detailed(ErrorKind::Disallowed, message))
        }
    }
}

/// The CID in the byte string of a link.
#[inline]
pub fn cid_in(content: &[u8]) -> Result<&[u8]> {
    content.strip_prefix(&[0]).ok_or_else(|| excluded("a link's bytes must start with a zero"))
}

/// Checks that `cid` is one CID, and nothing more.
#[inline]
pub fn check_cid(options: &Options, cid: &[u8]) -> Result<()> {
    match cid {
        // Raw bytes or DRISL, by SHA-256 or BLAKE3.
        [1, 0x55 | 0x71, 0x12 | 0x1e, 32, digest @ ..] if digest.len() == 32 => Ok(()),
        _ if options.model == Model::Drisl => {
            let message = "DRISL's links must be DASL CIDs: version 1, codec 55 or 71, hash type 12 or 1e, and 32 bytes of digest";
            let error = excluded(message);
            Err(if is_cid(cid) { error.remedy(Remedy::DagCborTakesAnyCid) } else { error })
        }
        _ if is_cid(cid) => Ok(()),
        _ => Err(excluded("a link must hold exactly one well-formed CID")),
    }
}

/// Version 0 is a bare SHA-256 multihash. Version 1 has a codec, a hash type and the digest's length.
pub fn is_cid(cid: &[u8]) -> bool {
    match cid {
        [0x12, 32, digest @ ..] => digest.len() == 32,
        [1, rest @ ..] => (0..3)
            .try_fold((0, rest), |(_, rest), _| varint(rest))
            .is_some_and(|(length, digest)| length == digest.len() as u64),
        _ => false,
    }
}

/// Splits off multiformats' varint: up to nine groups of seven bits, the lowest first, none spare.
fn varint(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let last = bytes.iter().take(9).position(|&byte| byte < 0x80)?;
    let (groups, rest) = bytes.split_at(last + 1);
    let value = groups.iter().rfold(0, |value, &byte| value << 7 | u64::from(byte & 0x7f));
    (last == 0 || groups[last] != 0).then_some((value, rest))
}
