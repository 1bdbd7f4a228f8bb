//! The serializer that a user can hold.

use alloc::vec::Vec;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::requests::forward::forward;
use crate::wire::check;
use crate::wire::write::buffer::Buffer;
use crate::wire::write::encoder::Encoder;

/// The serializer behind [`to_vec`](crate::to_vec), for code that drives one itself. `&mut Serializer` implements
/// [`serde::Serializer`]; several values make a CBOR sequence. Needs the feature `alloc`.
///
/// ```
/// let mut json = serde_json::Deserializer::from_str(r#"{"b": 1, "a": 2}"#);
/// let mut serializer = serde_cbor_core::Serializer::new();
/// serde_transcode::transcode(&mut json, &mut serializer)?;
/// assert_eq!(serializer.into_vec()?, b"\xa2\x61a\x02\x61b\x01");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
pub struct Serializer {
    encoder: Encoder<Buffer>,
}

impl Serializer {
    /// A serializer that writes CDE.
    pub fn new() -> Self {
        Self::with_options(Options::CDE)
    }

    /// A serializer that writes what `options` do.
    pub fn with_options(options: Options) -> Self {
        Self { encoder: check::encoder(Buffer::take(), options) }
    }

    /// The bytes of the values serialized.
    ///
    /// # Errors
    ///
    /// [`Custom`](crate::ErrorKind::Custom) if an error left one of the values unfinished.
    pub fn into_vec(self) -> Result<Vec<u8>> {
        self.encoder.check_intact()?;
        Ok(self.encoder.out.into_vec())
    }
}

impl Default for Serializer {
    fn default() -> Self {
        Self::new()
    }
}

impl core::fmt::Debug for Serializer {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Serializer").field("options", &self.encoder.options).finish_non_exhaustive()
    }
}

impl<'a> serde::Serializer for &'a mut Serializer {
    type Ok = ();
    type Error = Error;

    forward!(labels newtypes others => encoder: &'a mut Encoder<Buffer>);

    fn is_human_readable(&self) -> bool {
        self.encoder.says_human_readable()
    }
}
