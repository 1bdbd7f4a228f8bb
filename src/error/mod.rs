//! The one error type: what went wrong, where, and the remedy.

#[cfg(feature = "std")]
mod echo;
mod fault;
mod kind;
mod path;
mod quote;
mod remedy;

#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, boxed::Box, string::String};
use core::fmt::{self, Display};

pub(crate) use fault::{Fault, Signal};
pub use kind::ErrorKind;
pub(crate) use quote::Quoted;
#[cfg(feature = "alloc")]
pub(crate) use quote::write_escaped;
pub use remedy::Remedy;

/// The result of everything in this crate that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why encoding, decoding or parsing failed.
///
/// It prints as one line: what, where, and the remedy if there is one.
///
/// ```
/// use serde_cbor_core::{ErrorKind, from_slice};
///
/// let error = from_slice::<Vec<u8>>(&[0x82, 0x01, 0x18, 0x02]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NonShortestHead);
/// assert_eq!(error.offset(), Some(2));
/// assert_eq!(error.path(), Some("[1]"));
/// ```
///
/// Match on the [`kind`](Self::kind), because the wording of a message may change.
///
/// Without `alloc`, the message is fixed for each kind. A build for size without `alloc` also gives
/// fewer remedies, and checks skipped fields more slowly.
pub struct Error(#[cfg(feature = "alloc")] Box<Report>, #[cfg(not(feature = "alloc"))] Report);

/// What code further out must know of an error, beyond its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    None,
    /// One of this crate's types has found no tag where it needs one.
    MissingTag,
    /// A visitor has refused a marked item. The message does not yet say which item that is.
    RefusedMark,
    /// A visitor has refused text or a byte string.
    RefusedString,
}

struct Report {
    kind: ErrorKind,
    detail: Detail,
    offset: Option<usize>,
    /// Where in a stream `offset` counts from.
    #[cfg(feature = "alloc")]
    origin: u64,
    /// The address of the input that `offset` counts in, once a decoder has said so.
    #[cfg(feature = "std")]
    input: usize,
    remedy: Option<Remedy>,
    /// The name by which serde knows the field that is missing.
    missing_field: Option<&'static str>,
    #[cfg(not(feature = "alloc"))]
    message: &'static str,
    #[cfg(feature = "alloc")]
    message: Cow<'static, str>,
    #[cfg(feature = "alloc")]
    path: String,
    #[cfg(feature = "std")]
    source: Option<std::io::Error>,
}

impl Error {
    /// The rule that was broken.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// On a decoding error, the first byte of the item at fault; for
    /// [`UnexpectedEnd`](ErrorKind::UnexpectedEnd), the length of the input. In a stream it counts
    /// from the stream's start. On a 32-bit machine it is `usize::MAX` from 4 GiB on, where only
    /// the message has the exact number.
    pub fn offset(&self) -> Option<usize> {
        #[cfg(feature = "alloc")]
        return self.position().map(|position| position.try_into().unwrap_or(usize::MAX));
        #[cfg(not(feature = "alloc"))]
        self.0.offset
    }

    #[cfg(feature = "alloc")]
    fn position(&self) -> Option<u64> {
        self.0.offset.map(|offset| self.0.origin + offset as u64)
    }

    /// The way from the outermost item to the one at fault, such as `items[3].price`. There is none
    /// for the outermost item itself, nor without the `alloc` feature.
    pub fn path(&self) -> Option<&str> {
        #[cfg(feature = "alloc")]
        if !self.0.path.is_empty() {
            return Some(&self.0.path);
        }
        None
    }

    /// The field that a struct needs and its map lacks. The kind is then
    /// [`Custom`](ErrorKind::Custom). The name is the one after serde's `rename`, also for a field
    /// with an integer key. It needs no heap.
    ///
    /// ```
    /// #[derive(serde::Deserialize, Debug)]
    /// struct User { id: u8 }
    ///
    /// let error = serde_cbor_core::from_slice::<User>(&[0xa0]).unwrap_err();
    /// assert_eq!(error.missing_field(), Some("id"));
    /// ```
    pub fn missing_field(&self) -> Option<&'static str> {
        self.0.missing_field.map(plain_name)
    }

    /// The underlying error, when the kind is [`Io`](ErrorKind::Io). It is also the
    /// [`source`](core::error::Error::source), so the message does not repeat it.
    ///
    /// Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.source.as_ref()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: &'static str) -> Self {
        #[cfg(feature = "alloc")]
        return Self(Box::new(Report {
            kind,
            detail: Detail::None,
            offset: None,
            origin: 0,
            #[cfg(feature = "std")]
            input: 0,
            remedy: None,
            missing_field: None,
            message: Cow::Borrowed(message),
            path: String::new(),
            #[cfg(feature = "std")]
            source: None,
        }));
        #[cfg(not(feature = "alloc"))]
        Self(Report {
            kind,
            detail: Detail::None,
            offset: None,
            remedy: None,
            missing_field: None,
            message,
        })
    }

    /// An error that says `message` where there is a heap, and the kind's summary otherwise.
    #[inline]
    pub(crate) fn detailed(kind: ErrorKind, message: impl Display) -> Self {
        #[cfg(feature = "alloc")]
        return Self::formatted(kind, &message);
        #[cfg(not(feature = "alloc"))]
        {
            let _ = message;
            Self::new(kind, kind.summary())
        }
    }

    #[cfg(feature = "alloc")]
    #[cold]
    fn formatted(kind: ErrorKind, message: &dyn Display) -> Self {
        let mut error = Self::new(kind, kind.summary());
        error.0.message = Cow::Owned(quote::one_line(message));
        error
    }

    /// For a check that cannot run without a heap, and must not be skipped.
    #[cfg(not(feature = "alloc"))]
    #[cold]
    pub(crate) fn needs_heap(kind: ErrorKind, message: &'static str) -> Self {
        Self::new(kind, message).remedy(Remedy::EnableAlloc)
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn followed_by(mut self, more: impl Display) -> Self {
        self.0.message = Cow::Owned(alloc::format!("{}{more}", self.0.message));
        self
    }

    pub(crate) fn remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    /// For a place where the remedy `failing` does not work.
    pub(crate) fn with_remedy_for(self, failing: Remedy, remedy: Remedy) -> Self {
        if self.0.remedy == Some(failing) { self.remedy(remedy) } else { self }
    }

    /// For a place where the caller's options do not apply: `reason` replaces advice on them.
    pub(crate) fn with_fixed_options(self, reason: Remedy) -> Self {
        if self.0.remedy.is_some_and(Remedy::changes_options) { self.remedy(reason) } else { self }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn without_remedy(mut self) -> Self {
        self.0.remedy = None;
        self
    }

    pub(crate) fn detail(&self) -> Detail {
        self.0.detail
    }

    pub(crate) fn with_detail(mut self, detail: Detail) -> Self {
        self.0.detail = detail;
        self
    }

    /// The message alone, to be compared with what another crate is known to say.
    pub(crate) fn message(&self) -> &str {
        AsRef::as_ref(&self.0.message)
    }

    /// The message, the path and the remedy as they are printed. Only the command calls this, to
    /// print them in its own way. It is not part of the API.
    #[cfg(feature = "alloc")]
    #[doc(hidden)]
    pub fn __parts(&self) -> (String, Option<String>, Option<Remedy>) {
        use alloc::string::ToString;

        let path = self.path().map(|path| path::Shortened(path).to_string());
        (Message(self).to_string(), path, self.0.remedy)
    }

    /// As [`at`](Self::at), for the decoder of the input at the address `input`.
    #[cold]
    pub(crate) fn at_in(self, offset: usize, input: usize) -> Self {
        #[cfg(feature = "std")]
        return self.at(offset).in_input(input);
        #[cfg(not(feature = "std"))]
        {
            let _ = input;
            self.at(offset)
        }
    }

    /// Gives the error an offset, unless an inner item has already given it one.
    #[cold]
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Drops an offset that points into other bytes than the caller's input.
    pub(crate) fn unplaced(mut self) -> Self {
        self.0.offset = None;
        #[cfg(feature = "alloc")]
        {
            self.0.origin = 0;
        }
        #[cfg(feature = "std")]
        {
            self.0.input = 0;
        }
        self
    }

    /// Takes over the path of another error.
    #[cfg(feature = "alloc")]
    pub(crate) fn on_path_of(mut self, other: Option<Self>) -> Self {
        self.0.path = other.map(|other| other.0.path).unwrap_or_default();
        self
    }

    /// Makes the offset count from `base` bytes earlier.
    pub(crate) fn after(mut self, base: usize) -> Self {
        self.0.offset = self.0.offset.map(|offset| offset.saturating_add(base));
        self
    }

    /// For an error in the item that starts at `origin` in a stream.
    #[cfg(feature = "alloc")]
    pub(crate) fn in_stream(mut self, origin: u64) -> Self {
        if self.0.offset.is_some() {
            self.0.origin = origin;
        }
        self
    }
}

/// A field's name without the NUL that starts the serde name of an integer-keyed field.
pub(crate) fn shown_name(name: &str) -> &str {
    name.strip_prefix('\0').unwrap_or(name)
}

/// The same without the key that ends it.
pub(crate) fn plain_name(name: &str) -> &str {
    let keyed = name.strip_prefix('\0').and_then(|name| name.rsplit_once(" (key "));
    keyed.map_or(name, |(name, _)| name)
}

/// What went wrong.
struct Message<'a>(&'a Error);

impl Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = self.0.message();
        match (self.0.0.missing_field, self.0.detail()) {
            (Some(name), _) => write!(f, "{message} `{}`", quote::Visible(shown_name(name))),
            (_, Detail::RefusedMark) if cfg!(feature = "alloc") => {
                write!(f, "{message}, found a tag, a big integer or a simple value")
            }
            _ => f.write_str(message),
        }
    }
}

/// What went wrong, and where.
struct Placed<'a>(&'a Error);

impl Display for Placed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Message(self.0).fmt(f)?;
        #[cfg(feature = "alloc")]
        let offset = self.0.position();
        #[cfg(not(feature = "alloc"))]
        let offset = self.0.offset();
        match (offset, self.0.path().map(path::Shortened)) {
            (Some(offset), Some(path)) => write!(f, " (byte {offset}, in {path})"),
            (Some(offset), None) => write!(f, " (byte {offset})"),
            (None, Some(path)) => write!(f, " (in {path})"),
            (None, None) => Ok(()),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "std")]
        self.note_printed();
        Placed(self).fmt(f)?;
        self.0.remedy.map_or(Ok(()), |remedy| write!(f, "; {}", remedy.text()))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self}", self.kind())?;
        #[cfg(feature = "std")]
        if let Some(source) = self.io_error() {
            write!(f, ": {source}")?;
        }
        f.write_str(")")
    }
}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.io_error().map(|source| source as _)
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    #[cold]
    fn from(source: std::io::Error) -> Self {
        // The cause is the `source`, which whoever prints a chain of errors adds to this.
        let mut error = Self::new(ErrorKind::Io, ErrorKind::Io.summary());
        error.0.source = Some(source);
        error
    }
}

/// An I/O error comes back as it was. `UnexpectedEnd` becomes `UnexpectedEof`, and the rest
/// `InvalidData`, each with this error inside.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(mut error: Error) -> Self {
        error.0.source.take().unwrap_or_else(|| match error.kind() {
            ErrorKind::UnexpectedEnd => Self::new(std::io::ErrorKind::UnexpectedEof, error),
            _ => Self::new(std::io::ErrorKind::InvalidData, error),
        })
    }
}
