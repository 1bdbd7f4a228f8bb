//! The tag around a time.

use core::marker::PhantomData;

use serde::{Deserialize, Deserializer};

use crate::requests::Ahead;
use crate::types::Tag;
use crate::types::peek::{AfterPeek, Peeked, peek};
use crate::wire::rules::{integer::is_bignum_tag, preset::SELF_DESCRIBED};

/// A time's `T`, inside tag `N` if `IS_TAGGED`. Options that coerce read it with or without that
/// tag, but not with another in its place, which may count in other units or from another day.
pub struct TimeTag<const N: u64, T, const IS_TAGGED: bool = true>(pub T);

impl<'de, const N: u64, T: Deserialize<'de>, const IS_TAGGED: bool> Deserialize<'de>
    for TimeTag<N, T, IS_TAGGED>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        peek(deserializer, PhantomData::<Self>)
    }
}

impl<'de, const N: u64, T: Deserialize<'de>, const IS_TAGGED: bool> AfterPeek<'de>
    for PhantomData<TimeTag<N, T, IS_TAGGED>>
{
    type Value = TimeTag<N, T, IS_TAGGED>;

    fn read<D: Deserializer<'de>>(self, ahead: Peeked, item: D) -> Result<Self::Value, D::Error> {
        let is_tagged = match ahead {
            Some(Ahead { coerces: true, tag: Some(SELF_DESCRIBED), .. }) => {
                return Tag::<SELF_DESCRIBED, _>::deserialize(item).map(|tag| tag.0);
            }
            Some(Ahead { coerces: true, tag, .. }) => tag.is_some_and(|tag| !is_bignum_tag(tag)),
            _ => IS_TAGGED,
        };
        if is_tagged {
            Tag::<N, T>::deserialize(item).map(|tag| TimeTag(tag.0))
        } else {
            T::deserialize(item).map(TimeTag)
        }
    }
}
