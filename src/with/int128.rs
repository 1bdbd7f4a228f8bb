//! An `i128` or a `u128` that also works under serde's buffer (`flatten`, untagged and internally
//! tagged enums), which has no 128-bit integers. The bytes are the same as without it.

use core::fmt;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::bridge;
use crate::bridge::marked;
use crate::error::{ErrorKind, Fault};
use crate::wire::rules::integer::Int;

adapter!();

macro_rules! integers {
    ($($type:ident)*) => {$(
        impl Write<Form> for $type {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if !bridge::is_ours::<S::Error>() {
                    return self.serialize(serializer);
                }
                let int = Int::from(*self);
                marked::serialize_bignum(serializer, int.negative, &int.argument.to_be_bytes())
            }
        }

        impl<'de> Read<'de, Form> for $type {
            fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if !bridge::is_ours::<D::Error>() {
                    return Self::deserialize(deserializer);
                }
                let message = concat!("the integer does not fit ", stringify!($type));
                let int = bridge::ask(deserializer, bridge::INTEGER, IntVisitor)?;
                int.and_then(Int::to).ok_or_else(|| Fault::de(ErrorKind::OutOfRange, message))
            }
        }
    )*};
}

integers!(i128 u128);

/// Gives none for an integer of more than 128 bits.
struct IntVisitor;

impl<'de> Visitor<'de> for IntVisitor {
    type Value = Option<Int>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer")
    }

    marked::visit_integers!(|value| Some(Int::from(value)));

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Option<Int>, D::Error> {
        marked::read_inside(deserializer, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Option<Int>, A::Error> {
        marked::read_bignum(seq, &self, Int::from_digits)
    }
}
