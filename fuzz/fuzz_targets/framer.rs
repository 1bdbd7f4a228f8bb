//! However a stream is split, the framer and the reader find what the slice decoder does.
#![no_main]

use std::io::BufReader;

use serde_cbor_core::stream::{Framer, Reader};
use serde_cbor_core::{ErrorKind, Options, RawValueBuf, diag};

/// Where each item ends, and how the stream does.
fn frame(bytes: &[u8], size: usize) -> (Vec<usize>, Option<(ErrorKind, Option<usize>)>) {
    let (mut framer, mut ends) = (Framer::new(), Vec::new());
    for mut piece in bytes.chunks(size) {
        while let Ok(Some(length)) = framer.feed(piece) {
            ends.push(framer.offset());
            piece = &piece[length..];
        }
    }
    (ends, framer.finish().err().map(|error| (error.kind(), error.offset())))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&size, bytes)) = input.split_first() else { return };
    let size = 1 + usize::from(size % 16);
    let framed = frame(bytes, usize::MAX);
    assert_eq!(frame(bytes, size), framed);

    // The printer also asks only that an item is well-formed.
    let is_item = |bytes: &[u8]| diag::to_string(bytes).map(drop).map_err(|error| error.kind());
    let mut start = 0;
    for end in framed.0 {
        assert!(matches!(is_item(&bytes[start..end]), Ok(()) | Err(ErrorKind::DepthLimit)));
        start = end;
    }
    assert!(!matches!(is_item(&bytes[start..]), Ok(()) | Err(ErrorKind::TrailingBytes)));
    assert_eq!(framed.1.is_none(), start == bytes.len());

    for options in [Options::CDE, Options::GENERAL, Options::DAG_CBOR] {
        let mut reader = Reader::with_options(BufReader::with_capacity(size, bytes), options);
        assert!(
            reader
                .items::<RawValueBuf>()
                .map(Result::ok)
                .eq(options.sequence(bytes).map(Result::ok))
        );
    }
});
