//! Encoding indicators (RFC 8949 8.1): how they are spelled, and the head that each one asks for.

use core::fmt::{self, Display};

use crate::error::{Error, ErrorKind, Result};
use crate::wire::rules::float::{self, BINARY16, BINARY32};
use crate::wire::rules::head::{DOUBLE, HALF, Head, SINGLE};

/// The low five bits of the initial byte of a head with a one-byte argument.
const ONE_BYTE: u8 = 24;
const INDEFINITE: u8 = 31;

#[derive(Clone, Copy, PartialEq)]
pub enum Indicator {
    /// `_i`: the argument is in the initial byte.
    Immediate,
    /// `_0` to `_3`: the argument has two to the power of this many bytes.
    Width(u8),
    /// `_`
    Indefinite,
}

impl Indicator {
    pub fn from_text(text: &str) -> Option<Self> {
        match text.as_bytes() {
            b"_" => Some(Self::Indefinite),
            b"_i" => Some(Self::Immediate),
            [b'_', digit @ b'0'..=b'3'] => Some(Self::Width(digit - b'0')),
            _ => None,
        }
    }

    /// The indicator without which `head` would be taken for a shorter or a definite one.
    pub fn needed_by(head: Head) -> Option<Self> {
        let is_long = match head.is_float() {
            true => float::shortest(float::value(head)) != head,
            false => head.is_long(),
        };
        if head.is_indefinite() {
            Some(Self::Indefinite)
        } else {
            is_long.then(|| Self::Width((head.initial & 0x1f) - ONE_BYTE))
        }
    }

    /// The head with the value of `shortest`, in the form that this indicator asks for.
    pub fn apply(self, shortest: Head) -> Result<Head> {
        if shortest.is_float() {
            return self.apply_to_float(float::value(shortest));
        }
        let Head { argument, .. } = shortest;
        let with_info = |info, argument| Ok(Head { initial: shortest.major() | info, argument });
        match self {
            Self::Indefinite => with_info(INDEFINITE, 0),
            Self::Immediate if shortest.argument_length() == 0 => Ok(shortest),
            Self::Width(power) if shortest.argument_length() <= 1 << power => {
                with_info(ONE_BYTE + power, argument)
            }
            _ => {
                let least = Self::Width(shortest.argument_length().ilog2() as u8);
                Err(self.too_narrow(format_args!("the argument {argument}"), least))
            }
        }
    }

    fn apply_to_float(self, bits: u64) -> Result<Head> {
        let head = match self {
            Self::Width(1) => BINARY16.narrow(bits).map(|argument| (HALF, argument)),
            Self::Width(2) => BINARY32.narrow(bits).map(|argument| (SINGLE, argument)),
            Self::Width(3) => Some((DOUBLE, bits)),
            _ => None,
        };
        head.map(|(initial, argument)| Head { initial, argument }).ok_or_else(|| {
            let least = Self::Width(float::shortest(bits).argument_length().ilog2() as u8);
            self.too_narrow("this float exactly", least)
        })
    }

    #[cold]
    fn too_narrow(self, what: impl Display, least: Self) -> Error {
        Error::detailed(
            ErrorKind::OutOfRange,
            format_args!("the indicator `{self}` cannot hold {what} (expected `{least}` or none)"),
        )
    }
}

impl Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Immediate => f.write_str("_i"),
            Self::Width(power) => write!(f, "_{power}"),
            Self::Indefinite => f.write_str("_"),
        }
    }
}
