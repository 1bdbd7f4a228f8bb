//! A sequence in a slice.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use serde::Deserialize;

use crate::error::Result;
use crate::options::Options;

/// Decodes the items in `bytes` one at a time. Nothing is assumed about those not yet reached.
///
/// ```
/// let mut items = serde_cbor_core::sequence::<u16>(&[0x01, 0x02, 0x19, 0x03]);
/// assert_eq!(items.next().transpose()?, Some(1));
/// assert_eq!(items.next().transpose()?, Some(2));
/// assert!(items.next().transpose().is_err());
/// assert_eq!((items.offset(), items.rest()), (2, &[0x19, 0x03][..]));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
pub fn sequence<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Sequence<'de, T> {
    Options::CDE.sequence(bytes)
}

impl Options {
    /// [`sequence`] with these options.
    pub fn sequence<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Sequence<'de, T> {
        Sequence { rest: bytes, offset: 0, options: *self, has_failed: false, item: PhantomData }
    }
}

/// The iterator that [`sequence`] returns. It stops after an error.
pub struct Sequence<'de, T> {
    rest: &'de [u8],
    offset: usize,
    options: Options,
    has_failed: bool,
    item: PhantomData<fn() -> T>,
}

impl<'de, T> Sequence<'de, T> {
    /// Where the last item that was decoded ends.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The bytes from [`offset`](Self::offset) on.
    pub fn rest(&self) -> &'de [u8] {
        self.rest
    }
}

impl<'de, T: Deserialize<'de>> Iterator for Sequence<'de, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.has_failed || self.rest.is_empty() {
            return None;
        }
        self.has_failed = true;
        Some(match self.options.take_from_slice(self.rest) {
            Ok((item, rest)) => {
                // A type that reads nothing would be found without end.
                self.has_failed = rest.len() == self.rest.len();
                self.offset += self.rest.len() - rest.len();
                self.rest = rest;
                Ok(item)
            }
            Err(error) => Err(error.after(self.offset)),
        })
    }
}

impl<'de, T: Deserialize<'de>> FusedIterator for Sequence<'de, T> {}

impl<T> fmt::Debug for Sequence<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sequence").field("offset", &self.offset).finish_non_exhaustive()
    }
}
