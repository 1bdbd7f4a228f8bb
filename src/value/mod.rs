//! Any CBOR item, without a schema.

mod access;
mod convert;
mod de;
mod index;
mod kinds;
mod macros;
pub mod map;
mod ser;
mod view;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::map::Map;
use crate::error::Result;
use crate::number::Integer;
use crate::types::Simple;

/// Any CBOR item.
///
/// Needs the feature `alloc`.
///
/// Two values are equal exactly when their encodings are, and `Ord` and `Hash` agree with that. So
/// a NaN equals itself, `0.0` differs from `-0.0` and from `0`, and `1 < 500 < -1 < "b" < "aa"`.
///
/// ```
/// use serde_cbor_core::{Value, cbor, from_slice, to_vec};
///
/// let mut value: Value = from_slice(b"\xa1\x61a\x82\x01\x02")?;
/// assert_eq!(value["a"][1].as_u8(), Some(2));
///
/// value[-7] = cbor!(true);
/// assert_eq!(to_vec(&value)?, b"\xa2\x26\xf5\x61a\x82\x01\x02");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// Equal values give equal answers from every method. So a `Value::Tag(2, bytes)` that you build by
/// hand is an integer and not a tag, and simple value 20 is a bool. A value built by hand may also
/// be invalid, such as tag 0 around an integer. Encoding that value is an error.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// `null`.
    #[default]
    Null,
    /// `false` or `true`.
    Bool(bool),
    /// An integer of any size, bignums too.
    Integer(Integer),
    /// A float of any width. A NaN keeps its sign and its payload.
    Float(f64),
    /// A byte string.
    Bytes(Vec<u8>),
    /// A text string.
    Text(String),
    /// An array.
    Array(Vec<Value>),
    /// A map.
    Map(Map),
    /// A tag's number and content. Tags 2 and 3 decode as [`Integer`](Self::Integer).
    Tag(u64, Box<Value>),
    /// Any other simple value, such as `undefined`.
    Simple(Simple),
}

/// The value that `value`'s encoding decodes to.
///
/// Needs the feature `alloc`.
///
/// ```
/// use serde_cbor_core::{cbor, to_value};
///
/// assert_eq!(to_value(&(1, "a", None::<u8>))?, cbor!([1, "a", null]));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails in the same cases as [`to_vec`](crate::to_vec).
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value> {
    crate::de::from_slice(&crate::ser::to_vec(value)?)
}

/// Decodes `value`'s encoding, so it accepts and refuses what [`from_slice`](crate::from_slice)
/// does. An error's offset counts in that encoding.
///
/// Needs the feature `alloc`.
///
/// ```
/// use serde_cbor_core::{cbor, from_value};
///
/// assert_eq!(from_value::<(u8, String)>(cbor!([1, "a"]))?, (1, "a".to_owned()));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails if `value` cannot be encoded, or does not fit `T`.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    crate::de::from_slice(&crate::ser::to_vec(&value)?)
}
