//! Getting at what a value holds: CBOR::Core's range-checked primitives, as `as_*` methods and as
//! `TryFrom<&Value>`. Equal values give equal answers.

use alloc::string::String;
use alloc::vec::Vec;

use half::f16;

use super::view::Content;
use super::{Map, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::number::Integer;
use crate::types::Simple;
use crate::wire::rules::float::{self, BINARY16, BINARY32};
use crate::wire::rules::head::{self, ARRAY, BYTES, MAP, NEGATIVE, SIMPLE, TAG, TEXT, UNSIGNED};
use crate::wire::rules::integer::{Int, NEGATIVE_BIGNUM};

macro_rules! integers {
    ($($method:ident $type:ident)*) => {
        impl Value {$(
            #[doc = concat!("The integer, if it is in the range of `", stringify!($type), "`.")]
            pub fn $method(&self) -> Option<$type> {
                self.int()?.to()
            }
        )*}
        conversions!(Value::is_integer; $($type => |value| value.$method(),)*);
    };
}

/// `$is_type` tells a value that is out of range from one of the wrong type.
macro_rules! conversions {
    ($is_type:expr; $($type:ty => |$value:ident| $get:expr,)*) => {$(
        impl<'a> TryFrom<&'a Value> for $type {
            type Error = Error;

            fn try_from($value: &'a Value) -> Result<Self> {
                $get.ok_or_else(|| $value.refusal(stringify!($type), $is_type($value)))
            }
        }
    )*};
}

integers! {
    as_u8 u8 as_u16 u16 as_u32 u32 as_u64 u64 as_u128 u128 as_usize usize
    as_i8 i8 as_i16 i16 as_i32 i32 as_i64 i64 as_i128 i128 as_isize isize
}

conversions! { Value::is_float;
    f16 => |value| value.as_f16(),
    f32 => |value| value.as_f32(),
    f64 => |value| value.as_f64(),
}

// These take every value of their kind.
conversions! { |_| false;
    Integer => |value| value.as_integer(),
    bool => |value| value.as_bool(),
    () => |value| value.as_null(),
    Simple => |value| value.as_simple(),
    &'a str => |value| value.as_str(),
    String => |value| value.as_str().map(String::from),
    &'a [u8] => |value| value.as_bytes(),
    Vec<u8> => |value| value.as_bytes().map(Vec::from),
    &'a [Value] => |value| value.as_array().map(Vec::as_slice),
    &'a Map => |value| value.as_map(),
}

impl Value {
    /// The integer, of any size.
    pub fn as_integer(&self) -> Option<Integer> {
        let view = self.view();
        match (view.head.major(), view.content) {
            (major @ (UNSIGNED | NEGATIVE), _) => {
                Some(Integer::small(major == NEGATIVE, view.head.argument))
            }
            (_, Content::Digits(digits)) => {
                Some(Integer::from_digits(view.head.argument == NEGATIVE_BIGNUM, digits))
            }
            _ => None,
        }
    }

    /// The float, if binary16 holds it exactly.
    pub fn as_f16(&self) -> Option<f16> {
        Some(f16::from_bits(BINARY16.narrow(self.as_float_bits()?)? as u16))
    }

    /// The float, if binary32 holds it exactly.
    pub fn as_f32(&self) -> Option<f32> {
        Some(f32::from_bits(BINARY32.narrow(self.as_float_bits()?)? as u32))
    }

    /// The float. An integer is not one.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_float_bits().map(f64::from_bits)
    }

    /// The same as [`as_f64`](Self::as_f64).
    pub fn as_float(&self) -> Option<f64> {
        self.as_f64()
    }

    /// The float, unless it is infinite or a NaN.
    pub fn as_finite_f64(&self) -> Option<f64> {
        self.as_f64().filter(|value| value.is_finite())
    }

    /// The float, unless it is a NaN with a sign or a payload.
    ///
    /// ```
    /// use serde_cbor_core::{Value, from_slice};
    ///
    /// assert!(from_slice::<Value>(&[0xf9, 0x7e, 0x00])?.as_simple_f64().is_some_and(f64::is_nan));
    /// assert_eq!(from_slice::<Value>(&[0xf9, 0x7e, 0x01])?.as_simple_f64(), None);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    pub fn as_simple_f64(&self) -> Option<f64> {
        self.as_float_bits().filter(|&bits| float::is_simple(bits)).map(f64::from_bits)
    }

    /// The float's bits as a binary64, with a NaN's sign and payload exactly as they were encoded.
    pub fn as_float_bits(&self) -> Option<u64> {
        if let Self::Float(value) = self { Some(value.to_bits()) } else { None }
    }

    /// The bool.
    pub fn as_bool(&self) -> Option<bool> {
        let number = self.as_simple()?.number();
        matches!(number, 20 | 21).then_some(number == 21)
    }

    /// `Some(())` for `null`.
    pub fn as_null(&self) -> Option<()> {
        (self.as_simple()?.number() == 22).then_some(())
    }

    /// The simple value, which `false`, `true` and `null` are too.
    pub fn as_simple(&self) -> Option<Simple> {
        let head = self.view().head;
        (head.major() == SIMPLE && !head.is_float()).then(|| Simple::new(head.argument as u8))?
    }

    /// The text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The same as [`as_str`](Self::as_str).
    pub fn as_text(&self) -> Option<&str> {
        self.as_str()
    }

    /// The text, to change it.
    pub fn as_text_mut(&mut self) -> Option<&mut String> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The byte string.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    /// The byte string, to change it.
    pub fn as_bytes_mut(&mut self) -> Option<&mut Vec<u8>> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    /// The array.
    pub fn as_array(&self) -> Option<&Vec<Self>> {
        if let Self::Array(items) = self { Some(items) } else { None }
    }

    /// The array, to change it.
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Self>> {
        if let Self::Array(items) = self { Some(items) } else { None }
    }

    /// The map.
    pub fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// The map, to change it.
    pub fn as_map_mut(&mut self) -> Option<&mut Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// The number and the content of a tag other than a bignum's.
    pub fn as_tag(&self) -> Option<(u64, &Self)> {
        let view = self.view();
        if let Content::Tagged(content) = view.content {
            Some((view.head.argument, content))
        } else {
            None
        }
    }

    /// The number and the content of a tag other than a bignum's, to change them.
    pub fn as_tag_mut(&mut self) -> Option<(&mut u64, &mut Self)> {
        self.as_tag()?;
        if let Self::Tag(number, content) = self { Some((number, content)) } else { None }
    }

    /// Takes the value, and leaves `Null`.
    pub fn take(&mut self) -> Self {
        core::mem::take(self)
    }

    fn int(&self) -> Option<Int> {
        match self {
            Self::Integer(integer) => integer.int(),
            _ => self.as_integer()?.int(),
        }
    }

    #[cold]
    fn refusal(&self, wanted: &str, is_right_type: bool) -> Error {
        let found = match head::major(self.view().head.initial) {
            _ if self.is_integer() => "an integer",
            _ if self.is_float() => "a float",
            BYTES => "a byte string",
            TEXT => "text",
            ARRAY => "an array",
            MAP => "a map",
            TAG => "a tag",
            _ => "a simple value",
        };
        if is_right_type {
            Error::detailed(
                ErrorKind::OutOfRange,
                format_args!("{found} does not fit {wanted} exactly"),
            )
        } else {
            Error::detailed(
                ErrorKind::TypeMismatch,
                format_args!("expected {wanted}, found {found}"),
            )
        }
    }
}
