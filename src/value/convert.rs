//! Making values from Rust's types. Each becomes the value that it would encode as.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use half::f16;
use serde_bytes::{ByteBuf, Bytes};

use super::{Map, Value};
use crate::number::Integer;
use crate::types::Simple;
use crate::wire::rules::float::{BINARY16, BINARY32};

macro_rules! from {
    ($($($type:ty),+ => |$value:pat_param| $make:expr;)*) => {$($(
        impl From<$type> for Value {
            #[inline]
            fn from($value: $type) -> Self {
                $make
            }
        }
    )+)*};
}

from! {
    u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize => |value| Self::Integer(value.into());
    Integer => |value| Self::Integer(value);
    f16 => |value| Self::Float(f64::from_bits(BINARY16.widen(value.to_bits().into())));
    f32 => |value| Self::Float(f64::from_bits(BINARY32.widen(value.to_bits().into())));
    f64 => |value| Self::Float(value);
    bool => |value| Self::Bool(value);
    () => |()| Self::Null;
    char, &str, &String, Box<str>, Cow<'_, str> => |value| Self::Text(value.into());
    String => |value| Self::Text(value);
    &Bytes => |value| Self::Bytes(value.to_vec());
    ByteBuf => |value| Self::Bytes(value.into_vec());
    Map => |value| Self::Map(value);
    Simple => |value| match value.number() {
        number @ (20 | 21) => Self::Bool(number == 21),
        22 => Self::Null,
        _ => Self::Simple(value),
    };
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// An array, also of `u8`. [`Value::Bytes`] makes a byte string.
impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::from_iter(items)
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Self::from_iter(items)
    }
}

impl<T: Into<Self> + Clone> From<&[T]> for Value {
    fn from(items: &[T]) -> Self {
        items.iter().cloned().collect()
    }
}

/// An array.
impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}

/// A map. Of several values for one key, the last stays.
impl<K: Into<Self>, V: Into<Self>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self::Map(Map::from_iter(entries))
    }
}
