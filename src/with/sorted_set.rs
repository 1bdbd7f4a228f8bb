//! A `HashSet` or a `BTreeSet` as an array in the bytewise order of its members' encodings.
//!
//! Needs the feature `alloc`, and `std` for `HashSet`.
//!
//! Reading refuses a repeated member, and any other order unless the options allow unsorted maps.
//! Under serde's buffer (`flatten`, untagged and internally tagged enums) the encodings are gone,
//! so there the order is not checked.
//!
//! Members are compared by their deterministic forms, like a map's keys. So a member is
//! `Disallowed` under all options if it holds an `Indefinite`, a `Received` that is not
//! deterministic, or a float that would be written wider than it needs to be.

use alloc::collections::BTreeSet;
use core::fmt;
#[cfg(feature = "std")]
use core::hash::{BuildHasher, Hash};
#[cfg(feature = "std")]
use std::collections::HashSet;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::field::{Read, Write, adapter};
use crate::error::{ErrorKind, Fault};
use crate::requests;

adapter!();

impl<T: Serialize> Write<ThisAdapter> for BTreeSet<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(requests::SET, self)
    }
}

impl<'de, T: Deserialize<'de> + Ord> Read<'de, ThisAdapter> for BTreeSet<T> {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        requests::ask(deserializer, requests::SET, Members(Self::insert))
    }
}

#[cfg(feature = "std")]
impl<T: Serialize, H> Write<ThisAdapter> for HashSet<T, H> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(requests::SET, self)
    }
}

#[cfg(feature = "std")]
impl<'de, T: Deserialize<'de> + Eq + Hash, H: BuildHasher + Default> Read<'de, ThisAdapter>
    for HashSet<T, H>
{
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        requests::ask(deserializer, requests::SET, Members(Self::insert))
    }
}

/// Fills a set through its `insert`.
struct Members<C, T>(fn(&mut C, T) -> bool);

impl<'de, C: Default, T: Deserialize<'de>> Visitor<'de> for Members<C, T> {
    type Value = C;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of a set's members")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<C, D::Error> {
        deserializer.deserialize_seq(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<C, A::Error> {
        let mut set = C::default();
        while let Some(member) = members.next_element()? {
            if !self.0(&mut set, member) && requests::is_our_error::<A::Error>() {
                return Err(Fault::de(ErrorKind::DuplicateKey, "a set member is repeated"));
            }
        }
        Ok(set)
    }
}
