//! Encoding: serde's data model onto the wire layer's encoder.

mod answers;
mod compound;
mod encoded;
mod indefinite;
mod key;
#[cfg_attr(for_size, expect(dead_code))]
pub(crate) mod parts;
mod request;
mod serializer;
#[cfg(feature = "alloc")]
mod standalone;
mod tuple_variant;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use serde::Serialize;

#[cfg(feature = "alloc")]
pub use self::standalone::Serializer;
use crate::error::Result;
use crate::options::Options;
use crate::wire::check;
#[cfg(feature = "alloc")]
use crate::wire::write::buffer::Buffer;
use crate::wire::write::counter::Counter;
use crate::wire::write::output::Output;
use crate::wire::write::slice::Slice;

/// Encodes `value` in CBOR Common Deterministic Encoding: equal values give equal bytes.
///
/// Needs the feature `alloc`.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Point { y: u8, x: u8 }
///
/// let bytes = serde_cbor_core::to_vec_cde(&Point { y: 2, x: 1 })?;
/// assert_eq!(bytes, b"\xa2\x61x\x01\x61y\x02");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// - [`DuplicateKey`](crate::ErrorKind::DuplicateKey) if a map has the same key twice.
/// - The kind that names a rule of CDE, if a type such as [`Received`](crate::Received) or
///   [`Indefinite`](crate::Indefinite) asks for a form that breaks the rule.
/// - [`InvalidTagContent`](crate::ErrorKind::InvalidTagContent) if one of the tags 0 to 3 holds the wrong type.
/// - [`DepthLimit`](crate::ErrorKind::DepthLimit) if items nest more than 256 deep.
/// - [`LengthMismatch`](crate::ErrorKind::LengthMismatch) if a `Serialize` impl declares a wrong
///   length.
/// - Any error of `value`'s own `Serialize` impl, or of an adapter.
#[cfg(feature = "alloc")]
pub fn to_vec_cde<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    Options::CDE.to_vec(value)
}

/// [`to_vec_cde`], under the name that serde's users look for.
///
/// Needs the feature `alloc`.
///
/// # Errors
///
/// Fails in the same cases as [`to_vec_cde`].
#[cfg(feature = "alloc")]
pub fn to_vec<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    to_vec_cde(value)
}

/// Encodes `value` to a writer, in few large writes, and does not flush it.
///
/// Needs the feature `std`.
///
/// A long array goes out in bounded memory, because only these items are held back:
///
/// - a sequence or a map whose length is not declared, such as a struct with `flatten`, unless the
///   sequence is in an [`Indefinite`](crate::Indefinite);
/// - an [`Embedded`](crate::Embedded) item;
/// - a map or a struct, until its last key has been written and turns out to sort last.
///   [`Options::PREFERRED_PLUS`] waits only for the last key.
///
/// ```
/// let mut file = Vec::new();
/// serde_cbor_core::to_writer(&mut file, &[1, 2])?;
/// assert_eq!(file, [0x82, 1, 2]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails with [`Io`](crate::ErrorKind::Io) if the writer does, and otherwise in the same cases as
/// [`to_vec_cde`]. A value that fails after 64 KiB leaves part of itself in the writer. If that
/// matters, write the result of [`to_vec`].
#[cfg(feature = "std")]
pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    Options::CDE.to_writer(writer, value)
}

/// Encodes `value` to the front of `buffer`, and returns that part. It sorts in place, so it needs
/// no heap and no more room than [`encoded_len`] gives.
///
/// ```
/// let mut buffer = [0; 8];
/// assert_eq!(serde_cbor_core::to_slice(&(1, "a"), &mut buffer)?, b"\x82\x01\x61a");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Cost
///
/// Entries that come in order need no sorting. A protocol struct always gives its fields in order,
/// except in a build for size (`opt-level` `"s"` or `"z"`).
///
/// A map of up to 48 entries is rearranged through about 11 KiB of stack, and the keys and values
/// that were copied to the stack are wiped. Other maps are merge-sorted in place, which takes log n
/// small stack frames, and passes over the bytes of n entries about log² n times. So `to_vec` is
/// faster for long maps. The sort in place is used for:
///
/// - a longer map, or a map inside maps that have many entries;
/// - every map in a build for size;
/// - everything but a struct of up to ten fields, on a target with no operating system.
///
/// # Errors
///
/// Fails with [`BufferFull`](crate::ErrorKind::BufferFull) if `buffer` is too small, and otherwise
/// in the same cases as [`to_vec_cde`].
pub fn to_slice<'a, T: Serialize + ?Sized>(
    value: &T,
    buffer: &'a mut [u8],
) -> Result<&'a mut [u8]> {
    Options::CDE.to_slice(value, buffer)
}

/// The length of `value`'s encoding, in bytes.
///
/// ```
/// assert_eq!(serde_cbor_core::encoded_len(&500)?, 3);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails with [`SizeLimit`](crate::ErrorKind::SizeLimit) if a `usize` cannot hold the length, and
/// otherwise in the same cases as [`to_vec_cde`]. It keeps no keys, so it does not find a repeated
/// one.
pub fn encoded_len<T: Serialize + ?Sized>(value: &T) -> Result<usize> {
    Options::CDE.encoded_len(value)
}

impl Options {
    /// [`to_vec`] with these options.
    ///
    /// Needs the feature `alloc`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_vec_cde`], by the rules of these options.
    #[cfg(feature = "alloc")]
    pub fn to_vec<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        self.encode(value, Buffer::take()).map(Buffer::into_vec)
    }

    /// Encodes `value` to the end of `vec`, which an error leaves as it was.
    ///
    /// Needs the feature `alloc`.
    ///
    /// ```
    /// let mut sequence = vec![0x01];
    /// serde_cbor_core::Options::CDE.append_to_vec(&true, &mut sequence)?;
    /// assert_eq!(sequence, [0x01, 0xf5]);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_vec_cde`], by the rules of these options.
    #[cfg(feature = "alloc")]
    pub fn append_to_vec<T: Serialize + ?Sized>(&self, value: &T, vec: &mut Vec<u8>) -> Result<()> {
        self.encode(value, Buffer::take_for(vec)).map(|buffer| buffer.append_to(vec))
    }

    /// Gives `emit` the encoding, once it has succeeded.
    #[cfg(feature = "tokio")]
    pub(crate) fn encode_in_pieces<T: Serialize + ?Sized>(
        &self,
        value: &T,
        emit: impl FnMut(&[u8]),
    ) -> Result<()> {
        let mut buffer = self.encode(value, Buffer::take())?;
        buffer.drain(emit);
        buffer.recycle();
        Ok(())
    }

    /// [`to_writer`] with these options.
    ///
    /// Needs the feature `std`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_writer`], by the rules of these options.
    #[cfg(feature = "std")]
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        self.encode(value, crate::wire::write::writer::Writer::new(&mut writer))?.finish()
    }

    /// [`to_slice`] with these options.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`to_slice`], by the rules of these options.
    pub fn to_slice<'a, T: Serialize + ?Sized>(
        &self,
        value: &T,
        buffer: &'a mut [u8],
    ) -> Result<&'a mut [u8]> {
        let length = Slice::with(buffer, |slice| Ok(self.encode(value, slice)?.position()))?;
        Ok(&mut buffer[..length])
    }

    /// [`encoded_len`] with these options.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`encoded_len`], by the rules of these options.
    pub fn encoded_len<T: Serialize + ?Sized>(&self, value: &T) -> Result<usize> {
        self.encode(value, Counter::default())?.total()
    }

    #[inline]
    fn encode<T: Serialize + ?Sized, O: Output>(&self, value: &T, out: O) -> Result<O> {
        let mut encoder = check::encoder(out, *self);
        value.serialize(&mut encoder)?;
        encoder.check_intact()?;
        Ok(encoder.out)
    }
}
