//! Raw bytes: `Received` passes them on exactly under the options that read them, and looking inside
//! them or entering them agrees with `Value`.
#![no_main]

use serde_cbor_core::{Options, RawValue};
use serde_cbor_core_fuzz::OPTIONS;

#[path = "../../tests/support/kept.rs"]
mod kept;
#[path = "../../tests/support/stepwise.rs"]
mod stepwise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_valid = Options::GENERAL.validate(bytes).is_ok();
    assert_eq!(kept::passes_on(Options::GENERAL, Options::GENERAL, bytes), is_valid);
    let is_cde = serde_cbor_core::canonicalize(bytes).is_ok_and(|cde| cde == bytes);
    assert_eq!(kept::passes_on(Options::GENERAL, Options::CDE, bytes), is_cde);

    // Any input will have each of the options in turn, as the fuzzer changes its length.
    let options = OPTIONS[bytes.len() % OPTIONS.len()];
    kept::passes_on(Options::GENERAL, options, bytes);
    kept::passes_on(options, options.full_width_floats(true), bytes);
    if ![Options::LENIENT, Options::LEGACY].contains(&options) {
        stepwise::agrees(options, bytes, 5);
    }
    stepwise::agrees(Options::GENERAL, bytes, 4096);

    if let Ok((item, _)) = Options::GENERAL.take_from_slice::<RawValue<'_>>(bytes) {
        let value = Options::GENERAL.from_slice(item.as_bytes()).unwrap();
        kept::agrees(Options::GENERAL, item, &value);
    }
});
