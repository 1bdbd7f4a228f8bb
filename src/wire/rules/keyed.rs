//! Maps and sets: their keys, and how errors and paths name one.

use core::fmt::{self, Display};

use super::head::{self, Head, NEGATIVE, TEXT, UNSIGNED};
use super::integer::Int;
use crate::error::{Error, ErrorKind, Quoted};

/// What is being kept in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyed {
    /// The entries of a map, by their keys.
    Map,
    /// The members of a set, each its own key.
    Set,
}

impl Keyed {
    fn noun(self) -> &'static str {
        match self {
            Self::Map => "map key",
            Self::Set => "set member",
        }
    }

    /// Splits the first entry off bytes that have been written or checked: its key, and the later entries.
    pub fn split_entry(self, entries: &[u8]) -> (&[u8], &[u8]) {
        let (key, rest) = head::split_item(entries);
        (key, if self == Self::Map { head::split_item(rest).1 } else { rest })
    }

    pub fn keys(self, mut entries: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
        core::iter::from_fn(move || {
            let (key, rest) = (!entries.is_empty()).then(|| self.split_entry(entries))?;
            entries = rest;
            Some(key)
        })
    }

    #[cold]
    pub fn repeated(self, key: &[u8]) -> Error {
        let message = format_args!("{} {} is repeated", self.noun(), KeyInMessage(key));
        Error::detailed(ErrorKind::DuplicateKey, message)
    }

    #[cold]
    pub fn unsorted(self, key: &[u8], previous: &[u8]) -> Error {
        let message = format_args!(
            "{} {} must come before {}",
            self.noun(),
            KeyInMessage(key),
            KeyInMessage(previous)
        );
        Error::detailed(ErrorKind::UnsortedKeys, message)
    }
}

/// The text of a key, which may be cut short.
fn text(key: &[u8]) -> Option<&str> {
    let (head, content) = Head::parse(key).ok().filter(|(head, _)| head.is_chunk_of(TEXT))?;
    let text = content.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    (text.len() == content.len() || (content.len() as u64) < head.argument).then_some(text)
}

/// Text and integers as such, and any other key as the start of its encoding.
struct KeyInMessage<'a>(&'a [u8]);

impl Display for KeyInMessage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_BYTES: usize = 16;
        if let Some(text) = text(self.0) {
            return Quoted(text).fmt(f);
        }
        match Head::parse(self.0) {
            Ok((head, _)) if matches!(head.major(), UNSIGNED | NEGATIVE) => {
                Int { negative: head.major() == NEGATIVE, argument: head.argument.into() }.fmt(f)
            }
            Ok(_) => {
                f.write_str("<")?;
                self.0.iter().take(MOST_BYTES).try_for_each(|byte| write!(f, "{byte:02x}"))?;
                f.write_str(if self.0.len() > MOST_BYTES { "...>" } else { ">" })
            }
            Err(_) => f.write_str("?"),
        }
    }
}

impl Error {
    /// Puts an encoded key in front of the path.
    #[cold]
    pub(crate) fn in_key(mut self, key: &[u8]) -> Self {
        if cfg!(feature = "alloc")
            && let Some(name) = text(key)
        {
            return self.in_field(name);
        }
        self.prepend(format_args!("[{}]", KeyInMessage(key)));
        self
    }
}

/// The index of the first key that repeats an earlier one, by comparing each with all before it.
#[cfg(not(feature = "alloc"))]
pub fn first_repeat<'a>(keys: impl Iterator<Item = &'a [u8]> + Clone) -> Option<usize> {
    keys.clone()
        .enumerate()
        .position(|(index, key)| keys.clone().take(index).any(|other| other == key))
}
