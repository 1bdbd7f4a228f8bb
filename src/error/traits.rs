//! serde's error traits, and the way our own types get a kind through them.

use core::fmt::{self, Display, Write};

use serde::de::{self, Expected, Unexpected};
use serde::ser;

use super::{Error, ErrorKind, Quoted};

/// A message with a kind, for code that has only `S::Error::custom` to raise it with.
///
/// `custom` can recognize the type but not downcast it, so it asks for the kind with `{:+#}`.
pub(crate) struct Fault<'a>(ErrorKind, &'a dyn Display);

impl Fault<'_> {
    /// The error of any deserializer; ours keeps `kind`.
    #[cold]
    pub(crate) fn de<E: de::Error>(kind: ErrorKind, message: impl Display) -> E {
        E::custom(Fault(kind, &message))
    }

    /// The error of any serializer; ours keeps `kind`.
    #[cold]
    pub(crate) fn ser<E: ser::Error>(kind: ErrorKind, message: impl Display) -> E {
        E::custom(Fault(kind, &message))
    }
}

impl Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.sign_plus() && f.alternate() {
            f.write_char(char::from(self.0 as u8))
        } else {
            self.1.fmt(f)
        }
    }
}

impl Error {
    /// This error as that of any deserializer.
    pub(crate) fn into_de<E: de::Error>(self) -> E {
        match self.field() {
            Some(name) => E::missing_field(name),
            None => Fault::de(self.kind(), self),
        }
    }

    /// This error as that of any serializer.
    #[cfg(feature = "alloc")]
    pub(crate) fn into_ser<E: ser::Error>(self) -> E {
        Fault::ser(self.kind(), self)
    }
}

fn kind_of<T: Display>(message: &T) -> ErrorKind {
    struct Answer(ErrorKind);

    impl Write for Answer {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let kind = text.bytes().next().and_then(|index| ErrorKind::ALL.get(usize::from(index)));
            self.0 = *kind.ok_or(fmt::Error)?;
            Ok(())
        }
    }

    let mut answer = Answer(ErrorKind::Custom);
    if typeid::of::<T>() == typeid::of::<Fault<'_>>() {
        let _ = write!(answer, "{message:+#}");
    }
    answer.0
}

impl ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::detailed(kind_of(&message), message)
    }
}

/// What a visitor was given, in CBOR's terms.
struct Found<'a>(Unexpected<'a>);

impl Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Unexpected::Str(text) => write!(f, "text {}", Quoted(text)),
            Unexpected::Bytes(_) => f.write_str("a byte string"),
            Unexpected::Unit => f.write_str("null"),
            Unexpected::Seq => f.write_str("an array"),
            Unexpected::Map => f.write_str("a map"),
            Unexpected::NewtypeStruct | Unexpected::Char(_) => {
                f.write_str("a tag, a big integer or a simple value")
            }
            other => other.fmt(f),
        }
    }
}

/// The names that a struct or an enum knows.
struct OneOf(&'static [&'static str]);

impl Display for OneOf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, name)| {
            write!(f, "{} `{}`", if index == 0 { ", expected" } else { " or" }, shown(name))
        })
    }
}

/// A field's name without the NUL that starts the serde name of an integer-keyed field.
pub(super) fn shown(name: &str) -> &str {
    name.strip_prefix('\0').unwrap_or(name)
}

/// The same without the key that ends it.
pub(super) fn plain(name: &str) -> &str {
    let keyed = name.strip_prefix('\0').and_then(|name| name.rsplit_once(" (key "));
    keyed.map_or(name, |(name, _)| name)
}

impl Error {
    /// Whether one of this crate's types has found no tag where it needs one.
    pub(crate) fn misses_tag(&self) -> bool {
        let found = self.0.message.split_once(", found ");
        found.is_some_and(|(expected, found)| {
            let needs = ["expected tag ", "expected a tag"];
            needs.iter().any(|words| expected.starts_with(words)) && !found.starts_with("tag")
        })
    }

    /// Adds the remedy for a type that serde's buffer cannot serve. Only serde's words tell which
    /// type that is, so without a heap there is none.
    fn under_buffer(self) -> Self {
        #[cfg(feature = "alloc")]
        match &*self.0.message {
            "i128 is not supported" | "u128 is not supported" => {
                return self.remedy("under serde's buffer, with::int128 reads it");
            }
            // Their compact forms, where the buffer has claimed to be human-readable.
            "expected IPv4 address, found an array"
            | "expected IPv6 address, found an array"
            | "expected IPv4 socket address, found an array"
            | "expected IPv6 socket address, found an array"
            | "expected IP address, found a map"
            | "expected socket address, found a map" => {
                return self.remedy(
                    "under serde's buffer it must be text: write and read it with Options::human_readable",
                );
            }
            _ => {}
        }
        self
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::detailed(kind_of(&message), message).under_buffer()
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let message = format_args!("expected {expected}, found {}", Found(found));
        let error = Self::detailed(ErrorKind::TypeMismatch, message);
        match found {
            Unexpected::NewtypeStruct => error.remedy("Value keeps it as it is"),
            _ => error.under_buffer(),
        }
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let kind = match found {
            Unexpected::Unsigned(_) | Unexpected::Signed(_) | Unexpected::Float(_) => {
                ErrorKind::OutOfRange
            }
            _ => ErrorKind::TypeMismatch,
        };
        Self::detailed(kind, format_args!("expected {expected}, found {}", Found(found)))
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
        let mut error = Self::new(ErrorKind::Custom, field);
        error.0.is_field = true;
        error
    }

    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        Self::detailed(
            ErrorKind::DuplicateKey,
            format_args!("field `{}` is repeated", shown(field)),
        )
    }
}
