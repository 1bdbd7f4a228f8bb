//! `serde::de::Error`: the errors that visitors raise, in CBOR's terms.

use core::fmt::{self, Display};

use serde::de::{self, Expected, Unexpected};

use crate::error::{Detail, Error, ErrorKind, Quoted, Remedy, Signal, shown_name};
use crate::foreign::serde_buffer;

/// What a visitor was given, in CBOR's terms.
struct InCborTerms<'a>(Unexpected<'a>);

impl Display for InCborTerms<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Unexpected::Str(text) => write!(f, "text {}", Quoted(text)),
            Unexpected::Bytes(_) => f.write_str("a byte string"),
            Unexpected::Unit => f.write_str("null"),
            Unexpected::Seq => f.write_str("an array"),
            Unexpected::Map => f.write_str("a map"),
            other => other.fmt(f),
        }
    }
}

/// The names that a struct or an enum knows.
struct OneOf(&'static [&'static str]);

impl Display for OneOf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, name)| {
            write!(f, "{} `{}`", if index == 0 { ", expected" } else { " or" }, shown_name(name))
        })
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        serde_buffer::with_remedy_for_wide_integer(Self::from_display(message))
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let kind = ErrorKind::TypeMismatch;
        if !cfg!(feature = "alloc") && !matches!(found, Unexpected::NewtypeStruct) {
            return Self::new(kind, kind.summary());
        }
        let needs_tag = || Signal::of(&expected) == Some(Signal::NEEDS_TAG);
        let detail = match found {
            // Data is never shown as either, so this is a marked item or its mark.
            Unexpected::NewtypeStruct | Unexpected::Char(_) => {
                let error = Self::detailed(kind, format_args!("expected {expected}"));
                return error.with_detail(Detail::RefusedMark).remedy(Remedy::ValueKeepsIt);
            }
            _ if needs_tag() => Detail::MissingTag,
            Unexpected::Str(_) | Unexpected::Bytes(_) => Detail::RefusedString,
            _ => Detail::None,
        };
        let error =
            Self::detailed(kind, format_args!("expected {expected}, found {}", InCborTerms(found)));
        if serde_buffer::is_compact_address(found, expected) {
            return error.remedy(Remedy::AddressAsText);
        }
        error.with_detail(detail)
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let kind = match found {
            Unexpected::Unsigned(_) | Unexpected::Signed(_) | Unexpected::Float(_) => {
                ErrorKind::OutOfRange
            }
            _ => ErrorKind::TypeMismatch,
        };
        Self::detailed(kind, format_args!("expected {expected}, found {}", InCborTerms(found)))
    }

    #[cold]
    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        let message = format_args!("expected {expected}, found a length of {length}");
        Self::detailed(ErrorKind::LengthMismatch, message)
    }

    #[cold]
    fn unknown_variant(variant: &str, known: &'static [&'static str]) -> Self {
        let message = format_args!("unknown variant {}{}", Quoted(variant), OneOf(known));
        Self::detailed(ErrorKind::Custom, message)
    }

    #[cold]
    fn unknown_field(field: &str, known: &'static [&'static str]) -> Self {
        let message = format_args!("unknown field {}{}", Quoted(field), OneOf(known));
        Self::detailed(ErrorKind::Custom, message)
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Self::of_missing_field(field)
    }

    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        Self::detailed(
            ErrorKind::DuplicateKey,
            format_args!("field `{}` is repeated", shown_name(field)),
        )
    }
}
