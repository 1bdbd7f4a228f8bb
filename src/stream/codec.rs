//! A sequence over tokio's `AsyncRead` and `AsyncWrite`.

use core::fmt;
use core::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio_util::bytes::{Buf, BytesMut};
use tokio_util::codec::{Decoder, Encoder};

use super::Framer;
use crate::error::{Error, Result};
use crate::options::Options;

/// A codec for tokio-util's `Framed` that decodes `T`, and encodes anything that is `Serialize`.
/// Needs the feature `tokio`.
///
/// All of its state is in the codec and in `Framed`'s buffer, so a cancelled read loses nothing.
/// A value that fails to encode adds nothing to the buffer.
///
/// After an error `Framed` yields one `None`. Polled again, it waits for more input or the end, and
/// then goes on with the next item, unless the error left no boundary to trust.
///
/// ```
/// use serde_cbor_core::stream::Codec;
/// use tokio_util::{bytes::BytesMut, codec::Decoder};
///
/// let mut codec = Codec::<u16>::new();
/// let mut buffer = BytesMut::from(&[0x19, 0x01][..]);
/// assert_eq!(codec.decode(&mut buffer)?, None);
/// buffer.extend_from_slice(&[0xf4]);
/// assert_eq!(codec.decode(&mut buffer)?, Some(500));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
pub struct Codec<T> {
    options: Options,
    framer: Framer,
    /// How much of the buffer the framer has seen.
    framed: usize,
    item: PhantomData<fn() -> T>,
}

impl<T> Codec<T> {
    /// A codec for CDE.
    pub const fn new() -> Self {
        Self::with_options(Options::CDE)
    }

    /// A codec that writes and reads what `options` do.
    pub const fn with_options(options: Options) -> Self {
        Self { options, framer: Framer::with_options(options), framed: 0, item: PhantomData }
    }
}

impl<T: DeserializeOwned> Decoder for Codec<T> {
    type Item = T;
    type Error = Error;

    fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<T>> {
        let start = self.framer.position();
        let Some(more) = self.framer.feed(buffer.get(self.framed..).unwrap_or(&[]))? else {
            self.framed = buffer.len();
            return Ok(None);
        };
        let length = core::mem::take(&mut self.framed) + more;
        let result = self.options.from_slice(&buffer[..length]);
        buffer.advance(length);
        result.map(Some).map_err(|error| error.in_stream(start))
    }

    fn decode_eof(&mut self, buffer: &mut BytesMut) -> Result<Option<T>> {
        match self.decode(buffer)? {
            None => self.framer.finish().map(|()| None),
            item => Ok(item),
        }
    }
}

impl<T, Item: Serialize> Encoder<Item> for Codec<T> {
    type Error = Error;

    fn encode(&mut self, item: Item, buffer: &mut BytesMut) -> Result<()> {
        self.options.encode_in_pieces(&item, |piece| buffer.extend_from_slice(piece))
    }
}

impl<T> Default for Codec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Codec<T> {
    fn clone(&self) -> Self {
        Self { framer: self.framer.clone(), ..*self }
    }
}

impl<T> fmt::Debug for Codec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codec").field("options", &self.options).finish_non_exhaustive()
    }
}
