//! Writes the `{key: content}` of a protocol enum. One entry is always in order, so nothing is noted.

use serde::ser::{Serialize, SerializeMap};

use super::key::KeySerializer;
use crate::error::{Error, Result};
use crate::requests::misused;
use crate::wire::rules::dag;
use crate::wire::rules::head::MAP;
use crate::wire::write::encoder::Encoder;
use crate::wire::write::output::Output;

/// The map inside [`ENTRY`](crate::requests::ENTRY).
pub struct OneEntry<'a, O> {
    encoder: &'a mut Encoder<O>,
    /// How many keys and values have been written.
    items: usize,
}

impl<'a, O: Output> OneEntry<'a, O> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn open(encoder: &'a mut Encoder<O>) -> Result<Self> {
        encoder.enter()?;
        encoder.head(MAP, 1)?;
        Ok(Self { encoder, items: 0 })
    }
}

impl<O: Output> SerializeMap for OneEntry<'_, O> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.items += 1;
        let mut scalar = None;
        let mut result =
            key.serialize(KeySerializer { encoder: self.encoder, scalar: &mut scalar });
        if self.encoder.options.is_dag() {
            let initial = scalar.map_or(0, |entry| (entry.rank >> 56) as u8);
            result = result.and_then(|()| dag::check_key(initial));
        }
        result.map_err(|error| self.encoder.fail(error))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.items += 1;
        value.serialize(&mut *self.encoder).map_err(|error| self.encoder.fail(error))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        self.serialize_key(key)?;
        let result = self.serialize_value(value);
        #[cfg(feature = "alloc")]
        let result = result.map_err(|error| in_key(error, key));
        result
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<()> {
        if self.items != 2 {
            return Err(self.encoder.fail(misused()));
        }
        self.encoder.leave();
        Ok(())
    }
}

/// The output may no longer have the key.
#[cfg(feature = "alloc")]
#[cold]
fn in_key<K: Serialize + ?Sized>(error: Error, key: &K) -> Error {
    error.in_key(&crate::options::Options::CDE.to_vec(key).unwrap_or_default())
}
