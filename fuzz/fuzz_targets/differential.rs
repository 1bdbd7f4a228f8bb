//! Verdicts and canonical forms, against the cbor-core crate.
#![no_main]

use cbor_core::{DecodeOptions, Strictness};
use serde_cbor_core::{ErrorKind, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The two count depth differently, so theirs is out of reach and ours decides.
    let strict = DecodeOptions::new().recursion_limit(400);
    let lenient = strict
        .clone()
        .strictness(Strictness { allow_duplicate_map_keys: false, ..Strictness::LENIENT });
    let options = Options::CDE.max_depth(100);
    let canonical = options.canonicalize(bytes);
    // cbor-core lets tags 0 to 3 hold anything, which RFC 8949 5.3.2 calls invalid.
    if canonical.as_ref().is_err_and(|error| {
        matches!(error.kind(), ErrorKind::DepthLimit | ErrorKind::InvalidTagContent)
    }) {
        return;
    }
    assert_eq!(options.validate(bytes).is_ok(), strict.decode(bytes).is_ok());
    assert_eq!(canonical.ok(), lenient.decode(bytes).ok().map(|value| value.encode()));
});
