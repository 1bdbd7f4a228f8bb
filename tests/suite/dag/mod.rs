//! DAG-CBOR and DRISL.

mod archive;
mod buffered;
mod corpus;
mod links;
mod peer;
mod rules;

use cid::Cid;
use serde_cbor_core::Options;

use crate::support::hex;

const DAG_CBOR: Options = Options::DAG_CBOR;
const DRISL: Options = Options::DRISL;
const BOTH: [Options; 2] = [DAG_CBOR, DRISL];

/// The SHA-256 of nothing.
const DIGEST: &str = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

/// The CID of no raw bytes.
fn cid() -> Cid {
    "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku".parse().unwrap()
}

fn cid_bytes() -> &'static [u8] {
    hex(&format!("01551220 {DIGEST}"))
}

/// What tag 42 holds for [`cid`].
fn content() -> &'static [u8] {
    hex(&format!("00 01551220 {DIGEST}"))
}

/// `text` with `LINK` as the link to [`cid`], `PLAIN` as its bytes in a plain string, and `DIGEST`.
fn spelled(text: &str) -> String {
    let text = text.replace("LINK", "d82a 5825 00 01551220 DIGEST");
    text.replace("PLAIN", "5824 01551220 DIGEST").replace("DIGEST", DIGEST)
}

fn bytes(text: &str) -> &'static [u8] {
    hex(&spelled(text))
}

fn relaxed(options: Options) -> Options {
    options.allow_long_numbers(true).allow_unsorted_maps(true).allow_indefinite_lengths(true)
}
