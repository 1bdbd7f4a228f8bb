//! Diagnostic notation (RFC 8949 8, and CBOR::Core's syntax): CBOR as text that people read and write.
//!
//! Needs the feature `alloc`.
//!
//! [`parse`](fn@parse) gives the value that a text means, and [`to_bytes`] the bytes that it spells.
//! [`to_string`] and [`annotate`](fn@annotate) go the other way.
//! [`Value`] implements `FromStr` and `Display` with it, indented under `{:#}`.
//!
//! ```
//! use serde_cbor_core::{diag, to_vec};
//!
//! let value = diag::parse(r#"{"b": h'ff', "a": 1(2.5)}  # sorted when parsed"#)?;
//! assert_eq!(diag::to_string(&to_vec(&value)?)?, r#"{"a": 1(2.5), "b": h'ff'}"#);
//! # Ok::<(), serde_cbor_core::Error>(())
//! ```
//!
//! [Diagnostic notation](crate::manual::diagnostic_notation) introduces the syntax.
//!
//! # Finer points of the syntax
//!
//! - A comma, white space or a comment separates items, so `[1 2]` is `[1, 2]`, and [`parse_seq`]
//!   reads JSON Lines.
//! - `-0` is the integer 0. After a prefix such as `0x`, `_` groups digits. A decimal integer may
//!   have at most 10,000 digits, so write a larger one in hex.
//! - `0xffff_1` has two readings. In CBOR::Core it is the number `0xffff1`, and `parse` reads it
//!   so. In the IETF working group's draft it is 65535 with an encoding indicator. [`to_bytes`]
//!   refuses it, so write `0xffff1` or `65535_1`.
//! - The digits of `float'…'` give only the value. To write that float wider than its shortest
//!   form, add an indicator.
//! - A line break in a string is `\n`, whichever line endings the file has. A `\` before a line
//!   break joins the lines.
//! - `b64'…'` takes either alphabet of base64.
//! - `dt'…'` is an integer, or a float if the text has a fraction.
//! - `ip'…'` is a byte string for an address, and a length followed by bytes for a prefix. `IP'…'`
//!   adds tag 52 for IPv4, and tag 54 for IPv6.
//! - `#` and `//` comments run to the end of the line. Comments may stand between the digits of
//!   `h'…'`, and `#` comments between those of `b64'…'`. The string's closing quote also ends a `#`
//!   or `//` comment, so write an apostrophe in one as `\'`.
//! - In the working group's draft, `/*` starts a comment that only `*/` ends. In CBOR::Core, the
//!   next `/` ends it. `to_bytes` follows the working group. `parse` follows CBOR::Core if the
//!   whole text is correct by that rule and has all its commas, and follows the working group
//!   otherwise.
//!
//! Three things are errors because they would lose data: half a surrogate pair, a float beyond the
//! range of `f64`, and an IP prefix with a bit set after its length.
//!
//! # What is not supported
//!
//! These parts of the working group's draft (draft-ietf-cbor-edn-literals) give an error that says
//! so:
//!
//! - the ellipsis `...`, raw strings in backquotes, and strings joined with `+`;
//! - other prefixes, such as `hash'…'` and `cri'…'`, and any prefix before `<<`;
//! - escapes among the digits of `h'…'` and `b64'…'`, and `ip'…'` as a chunk of a string;
//! - the spellings `+1`, `.5`, `1.` and `0XFF`.

mod annotate;
mod embedded;
mod exact;
mod extension;
mod indicator;
mod layout;
mod number;
mod parse;
mod print;
mod scanner;
mod string;
mod unsupported;
mod values;
mod walker;

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use self::embedded::Expansion;
use self::exact::Encoded;
use self::scanner::Grammar;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::value::Value;

/// Parses one item. Any JSON text is one. Maps are sorted and encoding indicators are dropped,
/// inside `<<…>>` too; [`to_bytes`] keeps both.
///
/// ```
/// use serde_cbor_core::{cbor, diag};
///
/// assert_eq!(diag::parse("[_ 1_0, 0x1.8p0]")?, cbor!([1, 1.5]));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails, with a line and a column, on text that is not one item, on a repeated key, on wrong
/// content in the tags 0 to 3, on a number that is too large, and on more than 256 levels.
pub fn parse(text: &str) -> Result<Value> {
    Notation::new().parse(text)
}

/// Parses any number of items, with a comma or white space between them.
///
/// ```
/// assert_eq!(serde_cbor_core::diag::parse_seq("1, [2]\n3")?.len(), 3);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails where [`parse`](fn@parse) would on one of the items.
pub fn parse_seq(text: &str) -> Result<Vec<Value>> {
    Notation::new().parse_seq(text)
}

/// Encodes one item exactly as it is written. Entries keep their order, a repeated key is written
/// twice, and encoding indicators are obeyed. An item without an indicator takes its shortest form.
///
/// The result is well-formed CBOR, but need not be deterministic or valid.
///
/// ```
/// let bytes = serde_cbor_core::diag::to_bytes("{2: 0, 1: [_ 5_0]}")?;
/// assert_eq!(bytes, [0xa2, 0x02, 0x00, 0x01, 0x9f, 0x18, 0x05, 0xff]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails, with a line and a column, on text that is not one item, on a number that is too large,
/// and on more than 256 levels. An indicator that cannot hold its value, as in `256_0` or `1.1_2`,
/// is [`OutOfRange`](crate::ErrorKind::OutOfRange). A prefixed integer that ends like an indicator,
/// such as `0xffff_1`, is refused as ambiguous.
pub fn to_bytes(text: &str) -> Result<Vec<u8>> {
    Notation::new().to_bytes(text)
}

/// Encodes any number of items as [`to_bytes`] does, and gives the bytes of each. A comma or white
/// space stands between them.
///
/// ```
/// let items = serde_cbor_core::diag::to_bytes_seq("1_0, [2]")?;
/// assert_eq!(items.concat(), [0x18, 0x01, 0x81, 0x02]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails where [`to_bytes`] would on one of the items.
pub fn to_bytes_seq(text: &str) -> Result<Vec<Vec<u8>>> {
    Notation::new().to_bytes_seq(text)
}

/// Prints one well-formed item on one line, as it really is: keys in their order, and an indicator
/// wherever an encoding is not the shortest.
///
/// ```
/// assert_eq!(serde_cbor_core::diag::to_string(&[0x9f, 0x18, 0x05, 0xff])?, "[_ 5_0]");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// [`to_bytes`] reads the result back, unless a text string is not UTF-8. The bad bytes of such a
/// string are shown as `\xNN`, which does not parse. Control characters, and characters that
/// reorder text, are escaped. An integer of more than 4,096 bytes is printed in hex.
///
/// # Errors
///
/// Fails if the bytes are not exactly one well-formed item, or nest more than 256 levels.
pub fn to_string(bytes: &[u8]) -> Result<String> {
    let mut text = String::new();
    Notation::new().print(bytes, &mut text).map(|()| text)
}

/// Dumps one well-formed item as hex, with a line and a comment for each head. `!!` marks each
/// place that breaks a rule of CDE.
///
/// ```
/// let dump = serde_cbor_core::diag::annotate(&[0x81, 0x18, 0x05])?;
/// assert!(dump.ends_with("# 5 !! a head is longer than needed\n"));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails where [`to_string`] does.
pub fn annotate(bytes: &[u8]) -> Result<String> {
    let mut text = String::new();
    Notation::new().annotate(bytes, &mut text).map(|()| text)
}

/// This module's functions with another depth limit, with indentation, with embedded items shown,
/// or keeping what was printed before a fault.
///
/// ```
/// use serde_cbor_core::diag::Notation;
///
/// let mut text = String::new();
/// assert!(Notation::new().indented(true).print(&[0x82, 0x01], &mut text).is_err());
/// assert_eq!(text, "[\n  1,\n  ");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notation {
    options: Options,
    is_indented: bool,
    expansion: Expansion,
}

impl Notation {
    /// The settings of this module's functions.
    pub const fn new() -> Self {
        Self::with_options(Options::CDE)
    }

    /// Takes the depth limit from `options`, with which [`parse`](Self::parse) also encodes the
    /// items in `<<…>>`.
    pub const fn with_options(options: Options) -> Self {
        Self { options, is_indented: false, expansion: Expansion::Nothing }
    }

    /// Prints each element and entry on a line of its own. The default is `false`.
    ///
    /// Each level adds two bytes to each line, so the text grows with the depth as well as with the
    /// input.
    #[must_use]
    pub const fn indented(self, is_indented: bool) -> Self {
        Self { is_indented, ..self }
    }

    /// Prints and annotates a byte string as `<<…>>` if it holds exactly one well-formed array, map
    /// or tag, or any one item in tag 24. The default is `false`.
    ///
    /// Each `<<…>>` is a level of nesting. A string stays in hex if its item would pass the depth
    /// limit, or has text that is not UTF-8. So [`to_bytes`](Self::to_bytes) reads the result back.
    ///
    /// ```
    /// use serde_cbor_core::diag::Notation;
    ///
    /// let mut text = String::new();
    /// Notation::new().embedded(true).print(&[0x82, 0x43, 0xa1, 0x01, 0x26, 0x41, 0x01], &mut text)?;
    /// assert_eq!(text, "[<<{1: -7}>>, h'01']");
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// This works at any depth, and the `!!` marks of a dump cover the embedded items too. The
    /// digits of a bignum, and a string in several chunks, stay in hex. A short string may be an
    /// item by chance, but it stands for the same bytes either way.
    #[must_use]
    pub const fn embedded(self, shows_embedded: bool) -> Self {
        let expansion = if shows_embedded { Expansion::Containers } else { Expansion::Nothing };
        Self { expansion, ..self }
    }

    /// [`parse`](fn@parse) with these settings.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`parse`](fn@parse), with this depth limit.
    pub fn parse(&self, text: &str) -> Result<Value> {
        parse::core_first(text, |grammar| parse::one(text, grammar, self.options))
    }

    /// [`parse_seq`] with these settings.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`parse_seq`], with this depth limit.
    pub fn parse_seq(&self, text: &str) -> Result<Vec<Value>> {
        parse::core_first(text, |grammar| parse::many(text, grammar, self.options))
    }

    /// [`to_bytes`] with this depth limit. No other option changes the bytes.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_bytes`], with this depth limit.
    pub fn to_bytes(&self, text: &str) -> Result<Vec<u8>> {
        parse::one(text, Grammar::Draft, self.options).map(|Encoded(bytes)| bytes)
    }

    /// [`to_bytes_seq`] with this depth limit. No other option changes the bytes.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_bytes_seq`], with this depth limit.
    pub fn to_bytes_seq(&self, text: &str) -> Result<Vec<Vec<u8>>> {
        let items = parse::many(text, Grammar::Draft, self.options)?;
        Ok(items.into_iter().map(|Encoded(bytes)| bytes).collect())
    }

    /// Appends what [`to_string`] gives to `out`; after an error, what was read up to the fault.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_string`], with this depth limit.
    pub fn print(&self, bytes: &[u8], out: &mut String) -> Result<()> {
        print::item(bytes, self.options, self.expansion, layout::Layout::new(out, self.is_indented))
    }

    /// Appends what [`annotate`](fn@annotate) gives to `out`; after an error, what was read up to the fault.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`annotate`](fn@annotate), with this depth limit.
    pub fn annotate(&self, bytes: &[u8], out: &mut String) -> Result<()> {
        annotate::item(bytes, self.options, self.expansion, out)
    }
}

/// See [`diag::parse`](fn@parse).
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text)
    }
}
