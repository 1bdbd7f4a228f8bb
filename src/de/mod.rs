//! Decoding: one deserializer, over a slice, which checks as it reads.
//!
//! A read that fails leaves the cursor after its item, which has been checked, or else leaves a
//! fault with the cursor. So a `Deserialize` impl may swallow an error and go on.

mod adjacent;
mod answers;
mod any;
mod array;
mod coerce;
mod container;
mod deserializer;
mod embedded;
mod entries;
mod erased_key;
mod error;
mod expected;
mod found;
#[cfg(feature = "alloc")]
mod inexact;
mod key;
pub(crate) mod lend;
mod link;
mod map;
mod marked;
mod mismatch;
mod name;
mod notes;
pub(crate) mod protocol;
#[cfg(feature = "alloc")]
mod received;
mod scalar;
mod variant;
mod wrapper;

use core::fmt;
use core::marker::PhantomData;

use serde::Deserialize;

use self::lend::{Borrowed, Lend};
use crate::error::Result;
use crate::options::Options;
use crate::wire::check::{keys::Checker, scan};
use crate::wire::read::cursor::{Cursor, Nesting};

/// Decodes `bytes`, which must be exactly one item in CDE. Text and byte strings can be borrowed.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct User<'a> { name: &'a str }
///
/// let user: User = serde_cbor_core::from_slice(b"\xa1\x64name\x63Ada")?;
/// assert_eq!(user.name, "Ada");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// - Any error of [`validate`], if `bytes` are not exactly one item in CDE.
/// - [`TypeMismatch`](crate::ErrorKind::TypeMismatch), [`OutOfRange`](crate::ErrorKind::OutOfRange)
///   or [`LengthMismatch`](crate::ErrorKind::LengthMismatch) if the item does not fit `T`.
/// - [`Custom`](crate::ErrorKind::Custom) if `T`'s `Deserialize` impl refuses the item, as it does
///   for a missing field.
pub fn from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    Options::CDE.from_slice(bytes)
}

/// As [`from_slice`], and the value must encode back to `bytes`. That refuses unknown fields,
/// missing ones with a default, aliases, and other forms of the same value.
///
/// Needs the feature `alloc`.
///
/// ```
/// # use serde_cbor_core::{ErrorKind, from_slice_exact};
/// #[derive(Debug, serde::Serialize, serde::Deserialize)]
/// struct Order { id: u8 }
///
/// let with_extra = b"\xa2\x61x\x00\x62id\x07";
/// assert_eq!(from_slice_exact::<Order>(with_extra).unwrap_err().kind(), ErrorKind::NotExact);
/// ```
///
/// # Errors
///
/// Fails with [`NotExact`](crate::ErrorKind::NotExact) if the value encodes to other bytes. It also
/// fails if [`from_slice`] does, or if the value cannot be encoded.
#[cfg(feature = "alloc")]
pub fn from_slice_exact<'de, T: Deserialize<'de> + serde::Serialize>(
    bytes: &'de [u8],
) -> Result<T> {
    Options::CDE.from_slice_exact(bytes)
}

/// Decodes the first item, and returns the rest, which it does not judge and which need not be CBOR.
///
/// ```
/// let (flag, rest) = serde_cbor_core::take_from_slice::<bool>(&[0xf5, 0xff])?;
/// assert_eq!((flag, rest), (true, &[0xff][..]));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails in the same cases as [`from_slice`], except that bytes may follow the item.
pub fn take_from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<(T, &'de [u8])> {
    Options::CDE.take_from_slice(bytes)
}

/// Checks that `bytes` are exactly one item in CDE. Allocates nothing if they are.
///
/// ```
/// assert!(serde_cbor_core::validate(&[0x82, 1, 2]).is_ok());
/// assert!(serde_cbor_core::validate(&[0x9f, 1, 2, 0xff]).is_err());
/// ```
///
/// # Errors
///
/// - [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd), [`Malformed`](crate::ErrorKind::Malformed)
///   or [`TrailingBytes`](crate::ErrorKind::TrailingBytes) if `bytes` are not one well-formed item.
/// - [`InvalidUtf8`](crate::ErrorKind::InvalidUtf8), [`InvalidTagContent`](crate::ErrorKind::InvalidTagContent)
///   or [`DuplicateKey`](crate::ErrorKind::DuplicateKey) if the item is not valid.
/// - [`UnsortedKeys`](crate::ErrorKind::UnsortedKeys),
///   [`NonShortestHead`](crate::ErrorKind::NonShortestHead) or another kind that names a rule of
///   CDE, if the item is not deterministic.
/// - [`DepthLimit`](crate::ErrorKind::DepthLimit) if items nest more than 256 deep.
pub fn validate(bytes: &[u8]) -> Result<()> {
    Options::CDE.validate(bytes)
}

/// Rewrites any valid item in CDE, without building a tree. Keys that become equal are an error.
///
/// Needs the feature `alloc`.
///
/// ```
/// assert_eq!(serde_cbor_core::canonicalize(&[0x9f, 0x18, 1, 0xff])?, [0x81, 1]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails if `bytes` are not exactly one valid item, or nest more than 256 deep. Two keys that
/// become equal are [`DuplicateKey`](crate::ErrorKind::DuplicateKey).
#[cfg(feature = "alloc")]
pub fn canonicalize(bytes: &[u8]) -> Result<alloc::vec::Vec<u8>> {
    Options::CDE.canonicalize(bytes)
}

// The methods bear the names of the free functions.
#[allow(clippy::wrong_self_convention)]
impl Options {
    /// [`from_slice`] with these options.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`from_slice`], by the rules of these options.
    #[cfg_attr(drops_unused_options, inline(always))]
    pub fn from_slice<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<T> {
        let mut deserializer = Deserializer::with_options(bytes, *self);
        // Returned as it is, which spares copying a large value out of it and back.
        let result = T::deserialize(&mut deserializer);
        if result.is_err() {
            return result.map_err(|error| deserializer.place(error, bytes));
        }
        if !bytes.is_empty() {
            deserializer.pass_if_unread(bytes);
        }
        deserializer.cursor.finish()?;
        result
    }

    /// [`from_slice_exact`] with these options, for decoding and for encoding.
    ///
    /// Needs the feature `alloc`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`from_slice_exact`], by the rules of these options.
    #[cfg(feature = "alloc")]
    pub fn from_slice_exact<'de, T: Deserialize<'de> + serde::Serialize>(
        &self,
        bytes: &'de [u8],
    ) -> Result<T> {
        let value = self.from_slice(bytes)?;
        let written = self.to_vec(&value).map_err(|error| error.at(0))?;
        if written == bytes { Ok(value) } else { Err(inexact::not_exact(bytes, &written, self)) }
    }

    /// [`take_from_slice`] with these options.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`take_from_slice`], by the rules of these options.
    #[cfg_attr(drops_unused_options, inline(always))]
    pub fn take_from_slice<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, &'de [u8])> {
        let mut deserializer = Deserializer::with_options(bytes, *self);
        let value =
            deserializer.item(PhantomData).map_err(|error| deserializer.place(error, bytes))?;
        deserializer.cursor.check_intact()?;
        Ok((value, deserializer.rest()))
    }

    /// [`validate`] with these options. Where they allow more than one form, it may allocate.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`validate`], by the rules of these options.
    #[cfg_attr(drops_unused_options, inline(always))]
    pub fn validate(&self, bytes: &[u8]) -> Result<()> {
        scan::validate(bytes, *self)
    }

    /// Rewrites any valid item in the form that these options write.
    ///
    /// Needs the feature `alloc`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`canonicalize`]. A value that has no form under these options,
    /// such as a NaN in DAG-CBOR, is [`Disallowed`](crate::ErrorKind::Disallowed).
    #[cfg(feature = "alloc")]
    pub fn canonicalize(&self, bytes: &[u8]) -> Result<alloc::vec::Vec<u8>> {
        use crate::wire::{check, write::buffer::Buffer};

        check::canonical::rewrite(bytes, check::encoder(Buffer::take(), *self), &[])
    }
}

/// The deserializer behind [`from_slice`], for a `DeserializeSeed` or a wrapper such as
/// `serde_path_to_error`. `&mut Deserializer` implements [`serde::Deserializer`].
///
/// Call [`end`](Self::end) after the last item. The second type parameter is internal.
///
/// ```
/// use serde::Deserialize;
///
/// let mut deserializer = serde_cbor_core::Deserializer::from_slice(&[0x82, 1, 2]);
/// assert_eq!(<[u8; 2]>::deserialize(&mut deserializer)?, [1, 2]);
/// deserializer.end()?;
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
pub struct Deserializer<'a, L = Borrowed> {
    cursor: Checker<'a>,
    /// How many more elements and entries the input can hold, at a byte each. A container that
    /// announces more is refused, so size hints add up to no more than the input's length.
    budget: usize,
    coercions: coerce::Coercions<'a>,
    #[cfg_attr(not(feature = "alloc"), expect(dead_code))]
    notes: notes::Notes,
    wrappers: wrapper::Wrappers,
    /// The address of the item that a visitor has been offered as a newtype.
    offered: usize,
    /// Whether a visitor has been given an error for a key, and so may have lost its place.
    has_refused_key: bool,
    /// How many more bytes the copies of embedded items in chunks may have before they give up their large strings.
    #[cfg(feature = "alloc")]
    copy_budget: usize,
    lend: PhantomData<L>,
}

impl<'de> Deserializer<'de> {
    /// A deserializer that reads only CDE.
    pub fn from_slice(bytes: &'de [u8]) -> Self {
        Self::with_options(bytes, Options::CDE)
    }

    /// A deserializer that reads what `options` do.
    #[cfg_attr(drops_unused_options, inline(always))]
    #[cfg_attr(not(drops_unused_options), inline)]
    pub fn with_options(bytes: &'de [u8], options: Options) -> Self {
        Self::over(bytes, options)
    }

    /// The bytes that have not been read.
    pub fn rest(&self) -> &'de [u8] {
        self.cursor.rest
    }

    /// Checks that the whole input has been read, and that no fault of its encoding was swallowed.
    ///
    /// # Errors
    ///
    /// Fails with [`TrailingBytes`](crate::ErrorKind::TrailingBytes) if input is left. If a
    /// `Deserialize` impl has ignored an error in the encoding, that error is returned.
    #[inline]
    pub fn end(&mut self) -> Result<()> {
        self.end_notes();
        self.cursor.finish()
    }
}

impl<'a, L> Deserializer<'a, L> {
    #[cfg_attr(drops_unused_options, inline(always))]
    #[cfg_attr(not(drops_unused_options), inline)]
    pub(crate) fn over(bytes: &'a [u8], options: Options) -> Self {
        Self {
            cursor: Checker::new(bytes, options),
            budget: bytes.len(),
            coercions: coerce::Coercions::NONE,
            notes: notes::Notes::default(),
            offered: 0,
            has_refused_key: false,
            wrappers: wrapper::Wrappers::default(),
            #[cfg(feature = "alloc")]
            copy_budget: bytes.len().saturating_mul(4).saturating_add(32 << 10),
            lend: PhantomData,
        }
    }

    /// Reads one item. An error that its visitor raises after the reading gets the item's offset.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn item<'de, S: serde::de::DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        match seed.deserialize(&mut *self) {
            Ok(value) => {
                self.pass_if_unread(start);
                Ok(value)
            }
            Err(error) => Err(self.fail_item(error, start)),
        }
    }

    /// A type may fail before it reads, and another swallow that.
    #[cfg_attr(for_speed, inline(always))]
    fn pass_if_unread(&mut self, start: &'a [u8]) {
        if self.cursor.is_at(start) {
            self.pass();
        }
    }

    #[cold]
    #[inline(never)]
    fn pass(&mut self) {
        self.cursor.abandon(self.cursor.rest);
    }

    #[inline]
    fn fail_item(&mut self, error: crate::Error, start: &'a [u8]) -> crate::Error {
        self.fail_item_at(error, start.as_ptr())
    }

    /// Its callers need not keep the length of the input.
    #[cold]
    #[inline(never)]
    fn fail_item_at(&mut self, error: crate::Error, start: *const u8) -> crate::Error {
        if self.cursor.rest.as_ptr() == start {
            self.pass();
        }
        self.place_at(error, start)
    }

    /// Gives up on the item at `start`, of which any part has been read.
    #[cold]
    fn abandon(&mut self, error: crate::Error, start: &'a [u8]) -> crate::Error {
        self.cursor.abandon(start);
        self.place(error, start)
    }
}

impl<'a, L> Nesting<'a> for Deserializer<'a, L> {
    #[inline]
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }
}

impl<L> fmt::Debug for Deserializer<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = self.cursor.offset_of(self.cursor.rest);
        f.debug_struct("Deserializer").field("offset", &offset).finish_non_exhaustive()
    }
}
