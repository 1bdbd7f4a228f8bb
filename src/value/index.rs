//! Looking things up in values and maps.

use alloc::string::String;
use core::cmp::Ordering;
use core::ops::{Index, IndexMut};

use super::view::View;
use super::{Map, Value};
use crate::number::Integer;
use crate::types::Simple;
use crate::wire::rules::head::TEXT;
use crate::wire::rules::integer::Int;

/// What a [`Map`] or a [`Value`] can be indexed by: text, an integer, a bool, a [`Simple`], a
/// [`Value`], or a reference to one. In an array, an integer is a position.
///
/// It cannot be implemented outside this crate.
pub trait Key: Sealed {}

pub trait Sealed {
    fn compare(&self, other: &Value) -> Ordering;

    fn to_key(&self) -> Value;

    fn position(&self) -> Option<usize> {
        None
    }
}

impl<T: Key + ?Sized> Key for &T {}

impl<T: Key + ?Sized> Sealed for &T {
    fn compare(&self, other: &Value) -> Ordering {
        T::compare(self, other)
    }

    fn to_key(&self) -> Value {
        T::to_key(self)
    }

    fn position(&self) -> Option<usize> {
        T::position(self)
    }
}

macro_rules! keys {
    ($($($type:ty),+ => |$key:ident, $other:ident| $compare:expr $(, $position:expr)?;)*) => {
        $(keys!(@each [$($type),+] $key $other ($compare) ($($position)?));)*
    };
    (@each [$($type:ty),+] $key:ident $other:ident $compare:tt $position:tt) => {
        $(keys!(@one $type, $key $other $compare $position);)+
    };
    (@one $type:ty, $key:ident $other:ident ($compare:expr) ($($position:expr)?)) => {
        impl Key for $type {}

        impl Sealed for $type {
            #[inline]
            fn compare(&self, $other: &Value) -> Ordering {
                let $key = self;
                $compare
            }

            fn to_key(&self) -> Value {
                Value::from(alloc::borrow::ToOwned::to_owned(self))
            }

            $(fn position(&self) -> Option<usize> {
                let $key = self;
                $position
            })?
        }
    };
}

keys! {
    str, String => |key, other| View::string(TEXT, key.as_bytes()).compare(other.view());
    bool => |key, other| Value::Bool(*key).cmp(other);
    Simple => |key, other| Value::Simple(*key).cmp(other);
    Value => |key, other| key.cmp(other), usize::try_from(key).ok();
    Integer => |key, other| key.view().compare(other.view()), usize::try_from(key).ok();
    u8, u16, u32, usize => |key, other| compare_int((*key as u64).into(), other), Int::from(*key as u64).to();
    i8, i16, i32, isize => |key, other| compare_int((*key as i64).into(), other), Int::from(*key as i64).to();
    u64, u128, i64, i128 => |key, other| compare_int((*key).into(), other), Int::from(*key).to();
}

#[inline]
fn compare_int(int: Int, other: &Value) -> Ordering {
    match u64::try_from(int.argument) {
        Ok(argument) => View::integer(int.negative, argument).compare(other.view()),
        Err(_) => View::bignum(int.negative, &int.argument.to_be_bytes()).compare(other.view()),
    }
}

impl Value {
    /// The value for a key of a map, or at a position of an array.
    pub fn get(&self, key: impl Key) -> Option<&Self> {
        match self {
            Self::Map(map) => map.get(key),
            Self::Array(items) => items.get(key.position()?),
            _ => None,
        }
    }

    /// As [`get`](Self::get), to change the value.
    pub fn get_mut(&mut self, key: impl Key) -> Option<&mut Self> {
        match self {
            Self::Map(map) => map.get_mut(key),
            Self::Array(items) => items.get_mut(key.position()?),
            _ => None,
        }
    }
}

/// Gives `Null` where [`Value::get`] gives none.
impl<K: Key> Index<K> for Value {
    type Output = Self;

    fn index(&self, key: K) -> &Self {
        static NULL: Value = Value::Null;
        self.get(key).unwrap_or(&NULL)
    }
}

/// Inserts `Null` for a key that a map lacks, and treats `Null` as an empty map.
///
/// # Panics
///
/// On a position beyond an array's end, and on any other type.
impl<K: Key> IndexMut<K> for Value {
    fn index_mut(&mut self, key: K) -> &mut Self {
        if self.is_null() {
            *self = Self::Map(Map::new());
        }
        match self {
            Self::Map(map) => map.entry(key.to_key()).or_insert(Self::Null),
            other => {
                other.get_mut(key).expect("the value is a map, or an array with that position")
            }
        }
    }
}

/// # Panics
///
/// If the map lacks the key.
impl<K: Key> Index<K> for Map {
    type Output = Value;

    fn index(&self, key: K) -> &Value {
        self.get(key).expect("the map has the key")
    }
}

/// # Panics
///
/// If the map lacks the key.
impl<K: Key> IndexMut<K> for Map {
    fn index_mut(&mut self, key: K) -> &mut Value {
        self.get_mut(key).expect("the map has the key")
    }
}
