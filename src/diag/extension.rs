//! The content of `dt'…'` and `ip'…'`. Each gives a value, and the tag that its prefix adds when it
//! is written in capitals.

use alloc::vec::Vec;
use core::net::IpAddr;

use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::value::Value;

const IPV4: u64 = 52;
const IPV6: u64 = 54;

/// Seconds since 1970: a float if the text has a fraction, and an integer otherwise.
#[cfg(feature = "date-time")]
pub fn date_time(text: &str) -> Result<(u64, Value)> {
    const EPOCH_TIME: u64 = 1;
    let nanos = crate::time::text::to_nanos(&text.to_ascii_uppercase(), None)?;
    let seconds = crate::time::clock::split(nanos).0 as i64;
    let Some((_, rest)) = text.split_once('.') else { return Ok((EPOCH_TIME, seconds.into())) };
    let fraction = rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or(rest);
    Ok((EPOCH_TIME, Value::Float(sum(seconds, fraction.trim_end_matches('0')))))
}

/// The float nearest to `seconds` plus a decimal `fraction` that does not end in a zero. The sum is
/// spelled out in decimal, so that it is rounded only once.
#[cfg(feature = "date-time")]
fn sum(seconds: i64, fraction: &str) -> f64 {
    use alloc::{format, string::String};

    let decimal = if seconds >= 0 || fraction.is_empty() {
        format!("{seconds}.{fraction}")
    } else {
        let complement = fraction.bytes().enumerate().map(|(index, digit)| {
            char::from(b'9' - (digit - b'0') + u8::from(index + 1 == fraction.len()))
        });
        format!("-{}.{}", -(seconds + 1), complement.collect::<String>())
    };
    decimal.parse().expect("a sign, digits and a point are a float")
}

#[cfg(not(feature = "date-time"))]
pub fn date_time(_: &str) -> Result<(u64, Value)> {
    let message = "`dt'…'` is not supported in this build (enable the feature `date-time`)";
    Err(Error::new(ErrorKind::Syntax, message))
}

/// An address as its bytes, or a prefix as its length and its bytes (RFC 9164 4.2).
pub fn ip_address(text: &str) -> Result<(u64, Value)> {
    let expected = |wanted: &str| {
        Error::detailed(
            ErrorKind::Syntax,
            format_args!("expected {wanted}, found {}", Quoted(text)),
        )
    };
    let (address, length) = text.split_once('/').map_or((text, None), |(a, b)| (a, Some(b)));
    let (number, mut bytes) = match address.parse() {
        Ok(IpAddr::V4(address)) => (IPV4, Vec::from(address.octets())),
        Ok(IpAddr::V6(address)) => (IPV6, Vec::from(address.octets())),
        Err(_) => return Err(expected("an IPv4 or IPv6 address")),
    };
    let Some(digits) = length else { return Ok((number, Value::Bytes(bytes))) };
    let is_plain = digits == "0" || !digits.starts_with(['0', '+']);
    let length = digits.parse::<usize>().ok().filter(|&bits| is_plain && bits <= 8 * bytes.len());
    let length =
        length.ok_or_else(|| expected("a prefix length of 0 to 32, or to 128 for IPv6"))?;
    if (length..8 * bytes.len()).any(|bit| bytes[bit / 8] & 0x80 >> (bit % 8) != 0) {
        return Err(expected("only zero bits after the prefix"));
    }
    while bytes.pop_if(|byte| *byte == 0).is_some() {}
    Ok((number, Value::Array(Vec::from([Value::from(length as u64), Value::Bytes(bytes)]))))
}
