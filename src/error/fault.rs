//! How an error's kind and remedy get through serde's error traits, which take only a `Display`.

use core::fmt::{self, Display, Write};

use serde::{de, ser};

use super::{Error, ErrorKind, Placed, Remedy};

/// Two small numbers that a value of ours gives in place of its text, when it is formatted with
/// `{:+#}`. Without unsafe code that is the only way to look inside a `Display`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Signal(u8, u8);

impl Signal {
    /// From the `expecting` of a visitor that needs a tag.
    pub(crate) const NEEDS_TAG: Self = Self(0, 0);
    /// From the `expecting` of the visitor that records a tape.
    pub(crate) const RECORDS: Self = Self(0, 1);

    /// Answers [`of`](Self::of), if that is what `f` formats for.
    pub(crate) fn give(self, f: &mut fmt::Formatter<'_>) -> Option<fmt::Result> {
        let answer = ['\0', self.0.into(), self.1.into()];
        (f.sign_plus() && f.alternate()).then(|| answer.iter().try_for_each(|&c| f.write_char(c)))
    }

    /// What `value` gives, if it gives a signal.
    pub(crate) fn of(value: &dyn Display) -> Option<Self> {
        struct Answer([u8; 3], usize);

        impl Write for Answer {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                for byte in text.bytes() {
                    *self.0.get_mut(self.1).ok_or(fmt::Error)? = byte;
                    self.1 += 1;
                }
                Ok(())
            }
        }

        let mut answer = Answer([0; 3], 0);
        write!(answer, "{value:+#}").ok()?;
        let Answer([0, first, second], 3) = answer else { return None };
        Some(Self(first, second))
    }
}

// Each number of a signal is one byte of UTF-8.
const _: () = assert!(ErrorKind::ALL.len() < 0x7f && Remedy::ALL.len() < 0x7f);
const NO_REMEDY: u8 = 0x7f;

/// An error for code that has only `S::Error::custom` to raise it with.
pub(crate) struct Fault<'a> {
    kind: ErrorKind,
    message: &'a dyn Display,
    remedy: Option<Remedy>,
}

/// A fault without its message, for which our error has no place without a heap.
struct Bare(ErrorKind, Option<Remedy>);

macro_rules! raise {
    ($($name:ident: $error:path,)*) => {$(
        #[inline(always)]
        fn $name<E: $error>(self) -> E {
            if !cfg!(feature = "alloc") && typeid::of::<E>() == typeid::of::<Error>() {
                return E::custom(Bare(self.kind, self.remedy));
            }
            E::custom(self)
        }
    )*};
}

impl Fault<'_> {
    raise!(into_de: de::Error, into_ser: ser::Error,);

    /// The error of any deserializer; ours keeps `kind`.
    #[cfg_attr(feature = "alloc", cold)]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn de<E: de::Error>(kind: ErrorKind, message: impl Display) -> E {
        Fault { kind, message: &message, remedy: None }.into_de()
    }

    /// The error of any serializer; ours keeps `kind`.
    #[cfg_attr(feature = "alloc", cold)]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn ser<E: ser::Error>(kind: ErrorKind, message: impl Display) -> E {
        Fault { kind, message: &message, remedy: None }.into_ser()
    }
}

impl Display for Bare {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Signal(self.0 as u8, self.1.map_or(NO_REMEDY, |remedy| remedy as u8))
            .give(f)
            .unwrap_or(Ok(()))
    }
}

impl Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.sign_plus() && f.alternate() {
            return Bare(self.kind, self.remedy).fmt(f);
        }
        write!(f, "{}", self.message)?;
        // With `{:+}`, our own error takes the message alone.
        let remedy = self.remedy.filter(|_| !f.sign_plus());
        remedy.map_or(Ok(()), |remedy| write!(f, "; {}", remedy.text()))
    }
}

impl Error {
    /// This error as that of any deserializer.
    pub(crate) fn into_de<E: de::Error>(self) -> E {
        match self.0.missing_field {
            Some(name) => E::missing_field(name),
            None => Fault { kind: self.kind(), message: &Placed(&self), remedy: self.0.remedy }
                .into_de(),
        }
    }

    /// This error as that of any serializer.
    #[cfg(feature = "alloc")]
    pub(crate) fn into_ser<E: ser::Error>(self) -> E {
        Fault { kind: self.kind(), message: &Placed(&self), remedy: self.0.remedy }.into_ser()
    }

    /// The body of `custom`, in both of serde's traits.
    #[cold]
    pub(crate) fn from_display<T: Display>(message: T) -> Self {
        if typeid::of::<T>() == typeid::of::<Fault<'_>>()
            || typeid::of::<T>() == typeid::of::<Bare>()
        {
            Self::from_fault(&message)
        } else {
            Self::detailed(ErrorKind::Custom, message)
        }
    }

    fn from_fault(fault: &dyn Display) -> Self {
        let Signal(kind, remedy) = Signal::of(fault).unwrap_or(Signal(u8::MAX, NO_REMEDY));
        let kind = ErrorKind::ALL.get(usize::from(kind)).map_or(ErrorKind::Custom, |&kind| kind);
        let mut error = Self::detailed(kind, format_args!("{fault:+}"));
        error.0.remedy = Remedy::ALL.get(usize::from(remedy)).copied();
        error
    }

    pub(crate) fn of_missing_field(name: &'static str) -> Self {
        let mut error = Self::new(ErrorKind::Custom, "missing field");
        error.0.missing_field = Some(name);
        error
    }
}

impl ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::from_display(message)
    }
}
