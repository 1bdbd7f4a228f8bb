//! Raw bytes under every preset: the ways of reading agree, and so do the ways of rewriting.
#![no_main]

use serde::de::IgnoredAny;
use serde_cbor_core::{Error, ErrorKind, Options, RawValue, Value};
use serde_cbor_core_fuzz::{OPTIONS, encode_every_way};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let place =
        |error: Error| (error.kind(), error.offset().expect("a decoding error has an offset"));
    let general = Options::GENERAL.from_slice::<Value>(bytes).ok();
    for options in OPTIONS {
        let verdict = options.validate(bytes).map_err(place);
        assert_eq!(options.from_slice::<IgnoredAny>(bytes).map(drop).map_err(place), verdict);
        assert_eq!(options.from_slice::<RawValue>(bytes).map(drop).map_err(place), verdict);
        match options.from_slice::<Value>(bytes) {
            Ok(value) => assert!(verdict.is_ok() && Some(value) == general),
            Err(error) => assert!(verdict.is_err() && place(error).1 <= bytes.len()),
        }

        let canonical = options.canonicalize(bytes);
        let encoded = general.as_ref().and_then(|value| encode_every_way(options, value));
        assert_eq!(canonical.is_ok(), encoded.is_some());
        let Ok(canonical) = canonical else {
            assert!(verdict.is_err());
            continue;
        };
        assert_eq!(options.canonicalize(&canonical).unwrap(), canonical);
        assert!(options == Options::ORDINARY || Some(&canonical) == encoded.as_ref());
        if [
            Options::CDE,
            Options::DETERMINISTIC,
            Options::ORDINARY,
            Options::LENGTH_FIRST,
            Options::DCBOR,
            Options::DAG_CBOR,
            Options::DRISL,
        ]
        .contains(&options)
        {
            assert_eq!(verdict.is_ok(), canonical == bytes);
            assert!(verdict.is_ok() || verdict.unwrap_err().0 != ErrorKind::Malformed);
        }
    }
});
