//! An item with any tag, or with none.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, EnumAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use super::AnyTag;
use crate::error::{ErrorKind, Fault};
use crate::foreign::{Format, ciborium};
use crate::requests::{self, Ahead, marked};
use crate::types::by_tag::{self, TagReader};
use crate::wire::rules::integer::is_bignum_tag;

/// `T` inside a tag of any number, or with no tag. It is written as it was read.
///
/// The outermost tag always goes to `number`, so a `T` that is itself tagged is read back only if
/// `number` is `Some`. A bignum is content, and writing the number 2 or 3 is an error. In a text
/// format such as JSON it is just `T`, and is read with no number.
///
/// ```
/// use serde_cbor_core::{MaybeTag, from_slice, to_vec};
///
/// let tagged: MaybeTag<u8> = from_slice(&[0xc6, 0x05])?;
/// assert_eq!(tagged, MaybeTag { number: Some(6), content: 5 });
/// assert_eq!(to_vec(&tagged)?, [0xc6, 0x05]);
/// assert_eq!(from_slice::<MaybeTag<u8>>(&[0x05])?, MaybeTag { number: None, content: 5 });
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// Even under `LENIENT`, it takes the self-described tag 55799 as its number. Reading a bignum into
/// a `MaybeTag` through erased-serde is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaybeTag<T> {
    /// The tag's number, if there is a tag.
    pub number: Option<u64>,
    /// The item inside the tag, or the whole item.
    pub content: T,
}

// Another binary format must be told which case follows, and gets the enum of ciborium's tag types.
impl<T: Serialize> Serialize for MaybeTag<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let content = &self.content;
        let is_enum = Format::of_serializer(&serializer)? == Format::Binary;
        match self.number {
            Some(number) if is_enum && !is_bignum_tag(number) => {
                ciborium::serialize_tag(serializer, number, content)
            }
            Some(number) => AnyTag { number, content }.serialize(serializer),
            None if is_enum => {
                serializer.serialize_newtype_variant(ciborium::ENUM, 0, ciborium::UNTAGGED, content)
            }
            None => content.serialize(serializer),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for MaybeTag<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Behind a wrapper our decoder answers the enum too, with or without `std`.
        if !requests::is_our_error::<D::Error>() && !deserializer.is_human_readable() {
            let either = Either(PhantomData);
            return deserializer.deserialize_enum(ciborium::ENUM, ciborium::VARIANTS, either);
        }
        match Format::of_deserializer(&deserializer)? {
            Format::Ours => by_tag::read(deserializer, Either(PhantomData)),
            _ => untagged(deserializer),
        }
    }
}

fn untagged<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    item: D,
) -> Result<MaybeTag<T>, D::Error> {
    T::deserialize(item).map(|content| MaybeTag { number: None, content })
}

struct Either<T>(PhantomData<T>);

impl<T> Copy for Either<T> {}

impl<T> Clone for Either<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'de, T: Deserialize<'de>> TagReader<'de> for Either<T> {
    type Value = MaybeTag<T>;

    fn opens(self, _: u64) -> bool {
        true
    }

    fn content<D: Deserializer<'de>>(self, number: u64, item: D) -> Result<MaybeTag<T>, D::Error> {
        T::deserialize(item).map(|content| MaybeTag { number: Some(number), content })
    }

    fn whole<D: Deserializer<'de>>(self, _: Ahead, item: D) -> Result<MaybeTag<T>, D::Error> {
        untagged(item)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
    type Value = MaybeTag<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an item with or without a tag")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, item: A) -> Result<MaybeTag<T>, A::Error> {
        match item.variant_seed(ciborium::IsTagged)? {
            (true, tag) => tag.tuple_variant(2, self),
            (false, item) => {
                item.newtype_variant().map(|content| MaybeTag { number: None, content })
            }
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut tag: A) -> Result<MaybeTag<T>, A::Error> {
        let number = marked::next(&mut tag, PhantomData)?;
        if is_bignum_tag(number) {
            let message = "MaybeTag cannot read a big integer through this deserializer: use Value";
            return Err(Fault::de(ErrorKind::TypeMismatch, message));
        }
        Ok(MaybeTag { number: Some(number), content: marked::next(&mut tag, PhantomData)? })
    }
}
