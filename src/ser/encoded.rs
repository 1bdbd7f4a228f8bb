//! Writes an item that is already encoded, if the options allow its form.

use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::wire::check::scan;
use crate::wire::write::encoder::Encoder;
use crate::wire::write::output::Output;

/// Writes a `RawValue`, which must be in a form that the options would have written.
pub fn raw<O: Output>(encoder: &mut Encoder<O>, item: &[u8]) -> Result<()> {
    let options = encoder.reading_options().as_written();
    scan::validate(item, options).map_err(refused_as_raw)?;
    if options.full_width_floats && scan::validate(item, options.full_width_floats(false)).is_err()
    {
        encoder.note_deviation();
    }
    encoder.out.put(item)
}

#[cold]
fn refused_as_raw(error: Error) -> Error {
    match error.kind() {
        ErrorKind::DepthLimit => error,
        ErrorKind::Disallowed => error.remedy(Remedy::HoldAsBytes),
        _ => {
            #[cfg(feature = "alloc")]
            let error = error.followed_by(", and only a Received can be written in such a form");
            error.remedy(Remedy::CanonicalizeRawValue)
        }
    }
}

/// Writes a `Received`, which must be in a form that the options would read.
#[cfg(feature = "alloc")]
pub fn received<O: Output>(encoder: &mut Encoder<O>, item: &[u8]) -> Result<()> {
    let options = encoder.reading_options();
    if let Err(strict) = scan::validate(item, options.deterministic()) {
        // These two are about the value, whatever its form.
        if !matches!(strict.kind(), ErrorKind::DepthLimit | ErrorKind::Disallowed) {
            encoder.note_deviation();
        }
        scan::validate(item, options).map_err(refused_as_received)?;
    }
    encoder.out.put(item)
}

/// Turns advice on reading into the same advice on writing.
#[cfg(feature = "alloc")]
#[cold]
fn refused_as_received(error: Error) -> Error {
    error
        .with_remedy_for(Remedy::ReadAnyForm, Remedy::WriteAnyForm)
        .with_remedy_for(Remedy::AllowUnsortedMaps, Remedy::WriteUnsortedMaps)
        .with_remedy_for(Remedy::AllowIndefiniteLengths, Remedy::WriteIndefiniteLengths)
        .with_remedy_for(Remedy::AllowLongNumbers, Remedy::WriteLongNumbers)
}
