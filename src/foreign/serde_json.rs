//! serde_json's private forms. Any crate in a build can turn them on, so they must not reach the
//! output: a number under `arbitrary_precision`, and a `RawValue`.
//!
//! The structs' names are how serde_json talks to itself. If one changes, or the names of the types
//! that present a number lose the word `Number`, such a number is what it is to any other format: a
//! map of one entry that holds its text.

use core::any::type_name;

use serde::Serialize;

use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::requests::Atom;
use crate::requests::capture::capture;
use crate::wire::rules::preset::Number;

/// A struct of one field, which holds the number's text.
pub const NUMBER: &str = "$serde_json::private::Number";
/// A struct of one field, which holds JSON text.
pub const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// Whether `A` is the map by which serde_json's deserializer presents a number.
#[cfg(feature = "alloc")]
#[inline]
pub fn is_number_map<A>() -> bool {
    is_number_type(type_name::<A>())
}

/// Whether `K` is the key of that map, as serde_transcode passes it on.
#[cfg_attr(for_speed, inline(always))]
pub fn is_number_key<K: ?Sized>() -> bool {
    cfg!(feature = "alloc")
        && type_name::<K>().starts_with("serde_transcode::")
        && type_name::<K>().split_once('<').is_some_and(|(_, inner)| is_number_type(inner))
}

#[inline]
fn is_number_type(name: &str) -> bool {
    // A type with parameters may have a user's `Number` among them.
    name.starts_with("serde_json::") && !name.contains('<') && name.contains("Number")
}

#[cold]
pub fn transcoded() -> Error {
    let message = "under serde_json's arbitrary_precision, this number cannot be transcoded";
    Error::new(ErrorKind::TypeMismatch, message).remedy(Remedy::ParseJsonIntoValue)
}

#[cold]
pub fn unwritable(name: &str) -> Error {
    if name == NUMBER {
        return Error::new(ErrorKind::TypeMismatch, "a number has no place for a variant's tag");
    }
    Error::new(ErrorKind::TypeMismatch, "serde_json's RawValue is JSON text, and has no CBOR form")
        .remedy(Remedy::ParseRawJson)
}

/// The number in the field of a [`NUMBER`].
#[inline]
pub fn number<T: Serialize + ?Sized>(field: &T) -> Result<Number> {
    fn from_atom(atom: Atom<'_>) -> Option<Result<Number>> {
        if let Atom::Text(text) = atom { Some(parse(text)) } else { None }
    }
    capture(field, from_atom).unwrap_or_else(|| parse(""))
}

#[cfg(not(feature = "alloc"))]
fn parse(_: &str) -> Result<Number> {
    Err(Error::needs_heap(ErrorKind::OutOfRange, "serde_json's number must be converted from text"))
}

/// What serde_json makes of the text without `arbitrary_precision`, if that keeps every digit.
#[cfg(feature = "alloc")]
#[cold]
pub fn parse(text: &str) -> Result<Number> {
    use alloc::format;
    use alloc::string::String;

    /// Without the point, the exponent, and zeros at either end.
    fn digits(number: &str) -> String {
        let mantissa = number.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
        let digits: String = mantissa.filter(u8::is_ascii_digit).map(char::from).collect();
        digits.trim_matches('0').into()
    }
    /// No binary64 has more.
    const MOST_DIGITS: usize = 767;

    if let Ok(value) = text.parse::<u64>() {
        return Ok(Number::Integer(value.into()));
    }
    if let Ok(value @ ..0) = text.parse::<i64>() {
        return Ok(Number::Integer(value.into()));
    }
    let given = digits(text);
    let keeps_digits = |value: &f64| {
        let printed = || format!("{value:.*e}", given.len().clamp(1, MOST_DIGITS) - 1);
        value.is_finite()
            && (digits(ryu::Buffer::new().format(*value)) == given || digits(&printed()) == given)
    };
    let value = text.parse().ok().filter(keeps_digits).ok_or_else(|| {
        let text = crate::error::Quoted(text);
        Error::detailed(
            ErrorKind::OutOfRange,
            format_args!("the JSON number {text} does not fit f64"),
        )
        .remedy(Remedy::ExactNumberTypes)
    })?;
    Ok(Number::Float(value.to_bits()))
}
