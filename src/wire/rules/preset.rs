//! What the options say about values, as opposed to their encoding. The encoder and the decoder
//! both ask here, so that each accepts what the other does.

use super::float::{self, QUIET_NAN};
use super::head::{self, BYTES, DOUBLE, HALF, NEGATIVE, TEXT, UNSIGNED};
use super::integer::Int;
use super::{dag, dcbor};
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::{NonFinite, Options};

/// The remedy for an encoding that is valid but not the deterministic one. Under DAG-CBOR it is
/// the switch, since no other preset reads a link into a `Cid`.
pub fn relaxed(options: &Options, kind: ErrorKind) -> Remedy {
    match kind {
        _ if !options.is_dag() => Remedy::ReadAnyForm,
        ErrorKind::UnsortedKeys => Remedy::AllowUnsortedMaps,
        ErrorKind::IndefiniteLength => Remedy::AllowIndefiniteLengths,
        _ => Remedy::AllowLongNumbers,
    }
}

/// Checks that an indefinite length may be written, as it may if it would be read.
pub fn check_indefinite(options: &Options) -> Result<()> {
    if options.indefinite_lengths {
        return Ok(());
    }
    let remedy =
        if options.is_dag() { Remedy::WriteIndefiniteLengths } else { Remedy::WriteIndefinite };
    let kind = ErrorKind::IndefiniteLength;
    Err(Error::new(kind, kind.summary()).remedy(remedy))
}

/// The tag that marks data as CBOR and means nothing else (RFC 8949 3.4.6).
pub const SELF_DESCRIBED: u64 = 55799;

/// Whether a tag stands for another item: a string reference, or a shared value's. Passing over
/// it would leave an index in the place of that item.
pub const fn is_reference(number: u64) -> bool {
    matches!(number, 25 | 29)
}

#[cold]
pub fn unexpanded(number: u64) -> Error {
    let message = format_args!("tag {number} refers to another item, and is not expanded");
    Error::detailed(ErrorKind::Disallowed, message).remedy(Remedy::ValueKeepsIt)
}

#[cold]
fn excluded(message: &'static str) -> Error {
    Error::new(ErrorKind::Disallowed, message).remedy(Remedy::AllowAnyValue)
}

/// The bits of a binary64, or an integer.
#[derive(Clone, Copy)]
pub enum Number {
    Float(u64),
    Integer(Int),
}

pub fn written_float(options: &Options, bits: u64) -> Result<Number> {
    if options.is_dag() {
        return dag::written_float(options, bits).map(Number::Float);
    }
    let bits = if options.one_nan && float::is_nan(bits) { QUIET_NAN } else { bits };
    let allowed = match options.non_finite {
        NonFinite::Reject => float::is_finite(bits),
        NonFinite::Simple => float::is_simple(bits),
        NonFinite::Any => true,
    };
    if !allowed {
        return Err(Error::new(ErrorKind::Disallowed, "Options::non_finite excludes this float")
            .remedy(Remedy::AllowNonFinite));
    }
    if options.is_dcbor()
        && let Some(int) = dcbor::reduced(bits)
    {
        return Ok(Number::Integer(int));
    }
    Ok(Number::Float(bits))
}

/// Refuses a float that the options would have written as something else.
pub fn check_float(options: &Options, bits: u64) -> Result<()> {
    if options.is_dag() && bits == float::SIGN {
        return Err(dag::negative_zero());
    }
    match written_float(options, bits)? {
        Number::Float(written) if written == bits => Ok(()),
        Number::Float(_) => Err(excluded("this preset has no NaN but f97e00")),
        Number::Integer(_) => Err(excluded(dcbor::WHOLE_FLOAT)),
    }
}

#[inline]
pub fn check_negative(options: &Options, argument: u64) -> Result<()> {
    if options.is_dcbor() && !dcbor::has_negative(argument) {
        return Err(excluded(dcbor::LOW_INTEGER));
    }
    Ok(())
}

pub fn check_simple(options: &Options, number: u8) -> Result<()> {
    match number {
        20..=22 => Ok(()),
        _ if options.is_dcbor() => Err(excluded(dcbor::SIMPLE_VALUE)),
        _ if options.is_dag() => {
            Err(dag::excluded("DAG-CBOR has no simple values but false, true and null"))
        }
        _ => Ok(()),
    }
}

/// Whether the options write `text` as it is.
#[inline]
pub fn is_normal(options: &Options, text: &str) -> bool {
    #[cfg(feature = "dcbor")]
    if options.is_dcbor() {
        return dcbor::is_nfc(text);
    }
    let _ = (options, text);
    true
}

pub fn check_text(options: &Options, text: &str) -> Result<()> {
    if is_normal(options, text) {
        return Ok(());
    }
    Err(excluded(dcbor::UNNORMALIZED))
}

/// Checks the content of tags 0 to 3 by its initial byte (RFC 8949 3.4.1 to 3.4.3).
pub fn check_tag_content(number: u64, initial: u8) -> Result<()> {
    let message = match (number, head::major(initial)) {
        (0, TEXT) | (1, UNSIGNED | NEGATIVE) | (2 | 3, BYTES) | (4.., _) => return Ok(()),
        (1, _) if matches!(initial, HALF..=DOUBLE) => return Ok(()),
        (0, _) => "tag 0 must hold text",
        (1, _) => "tag 1 must hold a float or an integer of at most 64 bits",
        _ => "tags 2 and 3 must hold a byte string",
    };
    Err(Error::new(ErrorKind::InvalidTagContent, message))
}

#[cold]
pub fn too_deep() -> Error {
    Error::new(ErrorKind::DepthLimit, "items nest deeper than the limit").remedy(Remedy::RaiseDepth)
}
