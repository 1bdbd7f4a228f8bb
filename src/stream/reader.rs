//! Items from an `io::Read`: framed, and then handed to the slice decoder.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use std::io::{BufRead, BufReader, Read};

use serde::de::DeserializeOwned;

use super::Framer;
use super::entered::{Entered, Levels};
use super::source::fill;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::Options;
use crate::wire::read::cursor::trailing_bytes;
use crate::wire::rules::head::{ARRAY, MAP};

/// Decodes the whole of `reader` as one item in CDE. It buffers, so a `File` needs no `BufReader`.
/// It first tries a short read as the whole item, so `T`'s `Deserialize` impl may run twice.
///
/// Needs the feature `std`.
///
/// ```
/// let pair: (u8, bool) = serde_cbor_core::from_reader(&[0x82, 0x01, 0xf5][..])?;
/// assert_eq!(pair, (1, true));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails with [`Io`](crate::ErrorKind::Io) if the reader does, and with
/// [`SizeLimit`](crate::ErrorKind::SizeLimit) if the item has more than 256 MiB. Otherwise it fails
/// in the same cases as [`from_slice`](crate::from_slice).
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Options::CDE.from_reader(reader)
}

impl Options {
    /// [`from_reader`] with these options.
    ///
    /// Needs the feature `std`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`from_reader`], by the rules of these options.
    #[allow(clippy::wrong_self_convention)]
    pub fn from_reader<R: Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        let trailing = |offset| trailing_bytes().at(offset).remedy(Remedy::ReadStream);
        let mut reader = BufReader::with_capacity(BUFFERED_BYTES, reader);
        // A small item mostly arrives in one piece. Trying that first spares finding its end.
        let length = fill(&mut reader)?.len();
        if length == 0 {
            return self.from_slice(&[]);
        }
        if length < BUFFERED_BYTES.min(self.max_item_size)
            && let Ok(value) = self.from_slice(reader.buffer())
        {
            reader.consume(length);
            return if fill(&mut reader)?.is_empty() { Ok(value) } else { Err(trailing(length)) };
        }
        let mut reader = Reader::with_options(reader, *self);
        match reader.read() {
            Ok(Some(_)) if !fill(&mut reader.reader)?.is_empty() => Err(trailing(reader.offset())),
            Ok(Some(value)) => Ok(value),
            Ok(None) => self.from_slice(&[]),
            // The decoder says the same with a path, or finds an earlier fault.
            Err(error) if error.kind() == ErrorKind::UnexpectedEnd && reader.offset() == 0 => {
                self.from_slice(&reader.partial)
            }
            Err(error) => Err(error),
        }
    }
}

/// Reads a sequence of items from a `BufRead`, and consumes no byte beyond the last one returned.
///
/// Needs the feature `std`.
///
/// ```
/// use serde_cbor_core::stream::Reader;
///
/// let mut reader = Reader::new(&b"\x01\x61a"[..]);
/// assert_eq!(reader.read::<u8>()?, Some(1));
/// assert_eq!(reader.read::<String>()?.as_deref(), Some("a"));
/// assert_eq!(reader.read::<u8>()?, None);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
pub struct Reader<R> {
    reader: R,
    framer: Framer,
    /// What has arrived of an item that did not lie whole in the reader's buffer.
    partial: Vec<u8>,
    /// None until an item is entered.
    entered: Option<Box<dyn Entered>>,
}

/// The most that [`from_reader`] asks for in one read.
const BUFFERED_BYTES: usize = 8 << 10;

/// After a larger item, its memory is freed.
const KEPT_BYTES: usize = 1 << 20;

impl<R: BufRead> Reader<R> {
    /// A reader that takes only CDE.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::CDE)
    }

    /// A reader that takes what `options` do.
    pub fn with_options(reader: R, options: Options) -> Self {
        Self { reader, framer: Framer::with_options(options), partial: Vec::new(), entered: None }
    }

    /// The next item, or `None` at the end of the sequence or of the [entered](Self::enter_array)
    /// array or map.
    ///
    /// # Errors
    ///
    /// What the next call does depends on the error:
    ///
    /// - If a well-formed item breaks a rule of the options or does not fit `T`, the next call
    ///   reads the item after it.
    /// - After [`Io`](ErrorKind::Io), such as `WouldBlock` or a time-out, the next call continues
    ///   with nothing lost. `Interrupted` is retried without an error.
    /// - After [`UnexpectedEnd`](ErrorKind::UnexpectedEnd), the next call continues if the file has
    ///   grown. Any end inside an entered array or map gives that error.
    /// - After [`Malformed`](ErrorKind::Malformed), [`SizeLimit`](ErrorKind::SizeLimit), or
    ///   indefinite lengths that nest too deep, every call gives the same error. `SizeLimit` comes
    ///   as soon as a head shows that the item is too large.
    pub fn read<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        if let Some(entered) = &mut self.entered {
            let has_item =
                entered.start_item(&mut self.reader, &mut self.framer, &mut self.partial);
            if !has_item.map_err(|error| entered.locate(error))? {
                return Ok(None);
            }
        }
        let start = self.framer.position();
        loop {
            let piece = fill(&mut self.reader)?;
            if piece.is_empty() {
                return self.framer.finish().map(|()| None).map_err(|error| self.located(error));
            }
            let end = match self.framer.feed(piece) {
                Ok(end) => end,
                Err(error) => return Err(self.located(error)),
            };
            let Some(length) = end else {
                self.partial.extend_from_slice(piece);
                let length = piece.len();
                self.reader.consume(length);
                continue;
            };
            let mut item = &piece[..length];
            if !self.partial.is_empty() {
                self.partial.extend_from_slice(item);
                item = &self.partial;
            }
            let counted = match &mut self.entered {
                Some(entered) => entered.count_item(item, &self.framer),
                None => Ok(()),
            };
            let result = match counted {
                Ok(()) => self.framer.options().from_slice(item),
                Err(error) => Err(error),
            };
            self.reader.consume(length);
            self.partial.clear();
            self.partial.shrink_to(KEPT_BYTES);
            return result.map(Some).map_err(|error| self.located(error.in_stream(start)));
        }
    }

    /// Steps into the next item, which must be an array, and gives its length unless that is
    /// indefinite. [`read`](Self::read) then gives its elements, and none at its end, after which the
    /// reader is on the outer level again. So an array of any size is read in bounded memory.
    ///
    /// ```
    /// // [1, 2], "a"
    /// let mut reader = serde_cbor_core::stream::Reader::new(&b"\x82\x01\x02\x61a"[..]);
    /// assert_eq!(reader.enter_array()?, Some(2));
    /// assert_eq!(reader.items().collect::<Result<Vec<u8>, _>>()?, [1, 2]);
    /// assert_eq!(reader.read::<char>()?, Some('a'));
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// Every rule is checked inside it, and [`Options::max_item_size`] applies to each element. The
    /// length is only what the head says, so do not allocate by it.
    ///
    /// # Errors
    ///
    /// After any error the item is still the next one, to be read or entered.
    ///
    /// - [`TypeMismatch`](ErrorKind::TypeMismatch) if the item is no array, or is a map's key. Tags
    ///   around an array are passed over only under `LENIENT` and `LEGACY`.
    /// - [`LengthMismatch`](ErrorKind::LengthMismatch) at the end of an entered array or map.
    /// - [`UnexpectedEnd`](ErrorKind::UnexpectedEnd) at the end of the input.
    /// - The error that `read` would give, if the head breaks a rule or lies too deep.
    pub fn enter_array(&mut self) -> Result<Option<u64>> {
        self.enter(ARRAY)
    }

    /// As [`enter_array`](Self::enter_array), for a map. The length counts entries, and
    /// [`read`](Self::read) gives each key and then its value. A value can be entered in turn.
    ///
    /// ```
    /// // {"a": true}
    /// let mut reader = serde_cbor_core::stream::Reader::new(&b"\xa1\x61a\xf5"[..]);
    /// assert_eq!(reader.enter_map()?, Some(1));
    /// while let Some(key) = reader.read::<String>()? {
    ///     assert_eq!((&*key, reader.read()?), ("a", Some(true)));
    /// }
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// A key that is repeated or out of order is an error, and the next item is its value. Options that
    /// allow unsorted maps keep all of the map's keys until its end, to find a repeated one.
    ///
    /// Those keys take at most 48 times their size in the input.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`enter_array`](Self::enter_array), with a map in place of the
    /// array.
    pub fn enter_map(&mut self) -> Result<Option<u64>> {
        self.enter(MAP)
    }

    fn enter(&mut self, major: u8) -> Result<Option<u64>> {
        let entered = self.entered.get_or_insert_with(|| Box::new(Levels::default()));
        entered
            .enter(major, &mut self.reader, &mut self.framer)
            .map_err(|error| self.located(error))
    }

    #[cold]
    fn located(&self, error: Error) -> Error {
        match &self.entered {
            Some(entered) => entered.locate(error),
            None => error,
        }
    }

    /// An iterator over the remaining items of the current level, which stops after an error.
    pub fn items<T: DeserializeOwned>(&mut self) -> Items<'_, R, T> {
        Items { reader: Some(self), item: PhantomData }
    }
}

impl<R> Reader<R> {
    /// Where the last whole item ends: the length to cut a damaged log to. The head and the elements
    /// of an entered array or map count as items.
    ///
    /// ```
    /// let mut reader = serde_cbor_core::stream::Reader::new(&b"\x18\x64\x19\x01"[..]);
    /// assert_eq!(reader.read::<u16>()?, Some(100));
    /// assert!(reader.read::<u16>().is_err());
    /// assert_eq!(reader.position(), 2);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    pub fn position(&self) -> u64 {
        self.framer.position()
    }

    /// [`position`](Self::position), or `usize::MAX` if that is less, as it is beyond 4 GiB on a
    /// 32-bit machine. Cut a file by `position`.
    pub fn offset(&self) -> usize {
        self.framer.offset()
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    /// The underlying reader. Bytes taken from it are missing from the sequence and its offsets.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// The underlying reader. What has arrived of an unfinished item is dropped.
    pub fn into_inner(self) -> R {
        self.reader
    }
}

impl<R: fmt::Debug> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("reader", &self.reader)
            .field("offset", &self.position())
            .finish_non_exhaustive()
    }
}

/// The iterator that [`Reader::items`] returns.
///
/// Needs the feature `std`.
#[derive(Debug)]
pub struct Items<'r, R, T> {
    reader: Option<&'r mut Reader<R>>,
    item: PhantomData<fn() -> T>,
}

impl<R: BufRead, T: DeserializeOwned> Iterator for Items<'_, R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let item = self.reader.as_mut()?.read().transpose();
        if !matches!(item, Some(Ok(_))) {
            self.reader = None;
        }
        item
    }
}

impl<R: BufRead, T: DeserializeOwned> FusedIterator for Items<'_, R, T> {}
