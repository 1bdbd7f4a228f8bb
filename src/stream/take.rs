//! One item from an `io::Read` that has no buffer to give bytes back to.

use alloc::vec::Vec;
use std::io::{self, Read};

use serde::de::DeserializeOwned;

use super::Framer;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

/// A read asks for at most this much, or as much as has arrived, whatever a head announces.
const FIRST_READ: usize = 8 << 10;

/// Decodes the next item of `reader`, in CDE, and reads no byte beyond it. What follows need not be
/// CBOR.
///
/// Needs the feature `std`.
///
/// Each read asks for the fewest bytes that the item can still have, so one item takes several
/// reads. Give a file or a socket a `BufReader`, and keep that between calls.
///
/// ```
/// let mut input = &b"\x82\x01\xf5rest"[..];
/// let pair: (u8, bool) = serde_cbor_core::take_from_reader(&mut input)?;
/// assert_eq!((pair, input), ((1, true), &b"rest"[..]));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Offsets count from the item's start.
///
/// - [`UnexpectedEnd`](ErrorKind::UnexpectedEnd) at offset 0 if the reader is at its end.
/// - [`Io`](ErrorKind::Io) if the reader fails. The bytes that had arrived are lost, whereas a
///   [`Reader`](super::Reader) keeps them.
/// - [`SizeLimit`](ErrorKind::SizeLimit) if the item has more than 256 MiB.
/// - Any error of [`take_from_slice`](crate::take_from_slice). A well-formed item that fails to
///   decode has been read whole, so the next call reads the next item.
pub fn take_from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Options::CDE.take_from_reader(reader)
}

impl Options {
    /// [`take_from_reader`] with these options.
    ///
    /// Needs the feature `std`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`take_from_reader`], by the rules of these options.
    pub fn take_from_reader<R: Read, T: DeserializeOwned>(&self, mut reader: R) -> Result<T> {
        let (item, framed) = gather(&mut reader, Framer::with_options(*self))?;
        match framed {
            Ok(()) => self.from_slice(&item),
            Err(error) if error.kind() == ErrorKind::SizeLimit => Err(error),
            Err(error) => Err(clearer(error, self.from_slice::<T>(&item).err(), item.len())),
        }
    }
}

/// The bytes that were read, and whether they are a whole item.
fn gather(reader: &mut dyn Read, mut framer: Framer) -> io::Result<(Vec<u8>, Result<()>)> {
    let (mut item, mut filled) = (Vec::new(), 0);
    let framed = loop {
        let end = filled + framer.least_due().min(FIRST_READ.max(filled) as u64) as usize;
        item.resize(end.max(item.len()), 0);
        let piece = match reader.read(&mut item[filled..end]) {
            Ok(0) => break framer.finish(),
            Ok(length) => &item[filled..end][..length],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error),
        };
        filled += piece.len();
        if let Some(framed) = framer.feed(piece).transpose() {
            break framed.map(drop);
        }
    };
    item.truncate(filled);
    Ok((item, framed))
}

/// The decoder says what the framer does with a path, or finds an earlier fault. But the end that
/// it meets may be only where reading stopped.
#[cold]
fn clearer(framed: Error, decoded: Option<Error>, length: usize) -> Error {
    let is_end =
        |error: &Error| error.kind() == ErrorKind::UnexpectedEnd && error.offset() == Some(length);
    decoded.filter(|decoded| is_end(&framed) || !is_end(decoded)).unwrap_or(framed)
}
