//! Diagnostic notation (RFC 8949 8, and CBOR::Core's syntax): CBOR as text that people read and write.
//!
//! [`Value`] implements `FromStr` and `Display` with it, indented under `{:#}`.
//!
//! ```
//! use serde_cbor_core::{diag, to_vec};
//!
//! let value = diag::parse(r#"{"b": h'ff', "a": 1(2.5)}  # sorted when parsed"#)?;
//! assert_eq!(diag::to_string(&to_vec(&value)?)?, r#"{"a": 1(2.5), "b": h'ff'}"#);
//! # Ok::<(), serde_cbor_core::Error>(())
//! ```

mod annotate;
mod layout;
mod literal;
mod parse;
mod print;
mod scanner;
mod walker;

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::value::Value;

/// Parses one item. Any JSON text is one. Encoding indicators are read and dropped.
pub fn parse(text: &str) -> Result<Value> {
    Notation::new().parse(text)
}

/// Parses any number of items, with a comma or a line break between them.
///
/// ```
/// assert_eq!(serde_cbor_core::diag::parse_seq("1, [2]\n3")?.len(), 3);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
pub fn parse_seq(text: &str) -> Result<Vec<Value>> {
    Notation::new().parse_seq(text)
}

/// Prints one well-formed item on one line, as it really is: keys in their order, and an indicator
/// wherever an encoding is not the shortest.
///
/// ```
/// assert_eq!(serde_cbor_core::diag::to_string(&[0x9f, 0x18, 0x05, 0xff])?, "[_ 5_0]");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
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
pub fn annotate(bytes: &[u8]) -> Result<String> {
    let mut text = String::new();
    Notation::new().annotate(bytes, &mut text).map(|()| text)
}

/// This module's functions with another depth limit, with indentation, or keeping what was printed
/// before a fault.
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
}

impl Notation {
    /// The settings of this module's functions.
    pub const fn new() -> Self {
        Self::with_options(Options::CDE)
    }

    /// Takes the depth limit from `options`, and encodes the items in `<<…>>` with them.
    pub const fn with_options(options: Options) -> Self {
        Self { options, is_indented: false }
    }

    /// Prints each element and entry on a line of its own. The default is `false`.
    #[must_use]
    pub const fn indented(self, is_indented: bool) -> Self {
        Self { is_indented, ..self }
    }

    /// [`parse`](fn@parse) with these settings.
    pub fn parse(&self, text: &str) -> Result<Value> {
        parse::one(text, self.options)
    }

    /// [`parse_seq`] with these settings.
    pub fn parse_seq(&self, text: &str) -> Result<Vec<Value>> {
        parse::many(text, self.options)
    }

    /// Appends what [`to_string`] gives to `out`; after an error, what was read up to the fault.
    pub fn print(&self, bytes: &[u8], out: &mut String) -> Result<()> {
        print::item(bytes, self.options, layout::Layout::new(out, self.is_indented))
    }

    /// Appends what [`annotate`](fn@annotate) gives to `out`; after an error, what was read up to the fault.
    pub fn annotate(&self, bytes: &[u8], out: &mut String) -> Result<()> {
        annotate::item(bytes, self.options, out)
    }
}

/// See [`diag::parse`](fn@parse).
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text)
    }
}
