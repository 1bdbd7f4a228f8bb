//! Asking a value for its kind, and taking its content out. Both agree with the `as_*` methods.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Map, Value};
use crate::number::Integer;

macro_rules! is {
    ($($method:ident $access:ident $kind:literal)*) => {$(
        #[doc = concat!("Whether this is ", $kind, ".")]
        pub fn $method(&self) -> bool {
            self.$access().is_some()
        }
    )*};
}

macro_rules! into {
    ($($method:ident $variant:ident($type:ty) $kind:literal)*) => {$(
        #[doc = concat!("Takes the ", $kind, " out.")]
        ///
        /// # Errors
        ///
        /// Gives the value back unchanged if it is of another kind.
        pub fn $method(self) -> Result<$type, Self> {
            if let Self::$variant(content) = self { Ok(content) } else { Err(self) }
        }
    )*};
}

impl Value {
    is! {
        is_null as_null "`null`"
        is_bool as_bool "`false` or `true`"
        is_float as_f64 "a float"
        is_bytes as_bytes "a byte string"
        is_text as_str "text"
        is_array as_array "an array"
        is_map as_map "a map"
        is_tag as_tag "a tag other than a bignum's"
    }

    /// Whether this is an integer, of any size.
    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Tag(..)) && !self.is_tag()
    }

    into! {
        into_float Float(f64) "float"
        into_bytes Bytes(Vec<u8>) "byte string"
        into_text Text(String) "text"
        into_array Array(Vec<Self>) "array"
        into_map Map(Map) "map"
    }

    /// Takes the bool out.
    ///
    /// # Errors
    ///
    /// Gives the value back unchanged if it is of another kind.
    pub fn into_bool(self) -> Result<bool, Self> {
        self.as_bool().ok_or(self)
    }

    /// Takes the integer out, whatever its size.
    ///
    /// # Errors
    ///
    /// Gives the value back unchanged if it is of another kind.
    pub fn into_integer(self) -> Result<Integer, Self> {
        if let Self::Integer(integer) = self { Ok(integer) } else { self.as_integer().ok_or(self) }
    }

    /// Takes a tag's number and content out. A bignum is not a tag.
    ///
    /// # Errors
    ///
    /// Gives the value back unchanged if it is of another kind.
    pub fn into_tag(self) -> Result<(u64, Box<Self>), Self> {
        let is_tag = self.is_tag();
        match self {
            Self::Tag(number, content) if is_tag => Ok((number, content)),
            other => Err(other),
        }
    }
}
