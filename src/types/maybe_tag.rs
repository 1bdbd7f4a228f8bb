//! An item with any tag, or with none.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, EnumAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::{Serialize, SerializeTupleVariant, Serializer};

use super::AnyTag;
use crate::error::{ErrorKind, Fault};
use crate::requests::replay::{self, TagReader};
use crate::requests::{self, Ahead, CIBORIUM_ENUM, CIBORIUM_TAGGED, CIBORIUM_UNTAGGED, marked};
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaybeTag<T> {
    /// The tag's number, if there is a tag.
    pub number: Option<u64>,
    /// The item inside the tag, or the whole item.
    pub content: T,
}

// Another binary format must be told which case follows. It gets the enum of ciborium's tag types,
// which is still a tag to our encoder and decoder behind a wrapper that hides their error type.
const VARIANTS: &[&str] = &[CIBORIUM_UNTAGGED, CIBORIUM_TAGGED];

impl<T: Serialize> Serialize for MaybeTag<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let content = &self.content;
        let is_enum = !requests::is_ours::<S::Error>() && !serializer.is_human_readable();
        match self.number {
            Some(number) if is_enum && !is_bignum_tag(number) => {
                let mut tag =
                    serializer.serialize_tuple_variant(CIBORIUM_ENUM, 1, CIBORIUM_TAGGED, 2)?;
                tag.serialize_field(&number)?;
                tag.serialize_field(content)?;
                tag.end()
            }
            Some(number) => AnyTag { number, content }.serialize(serializer),
            None if is_enum => {
                serializer.serialize_newtype_variant(CIBORIUM_ENUM, 0, CIBORIUM_UNTAGGED, content)
            }
            None => content.serialize(serializer),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for MaybeTag<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if requests::is_ours::<D::Error>() {
            replay::read(deserializer, Either(PhantomData))
        } else if deserializer.is_human_readable() {
            untagged(deserializer)
        } else {
            deserializer.deserialize_enum(CIBORIUM_ENUM, VARIANTS, Either(PhantomData))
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
        match item.variant_seed(IsTagged)? {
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

/// Reads one of [`VARIANTS`], by its index or its name.
struct IsTagged;

impl<'de> de::DeserializeSeed<'de> for IsTagged {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, variant: D) -> Result<bool, D::Error> {
        variant.deserialize_identifier(self)
    }
}

impl Visitor<'_> for IsTagged {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("whether there is a tag")
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<bool, E> {
        match index {
            0 | 1 => Ok(index == 1),
            _ => Err(E::invalid_value(de::Unexpected::Unsigned(index), &self)),
        }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<bool, E> {
        match name {
            CIBORIUM_UNTAGGED | CIBORIUM_TAGGED => Ok(name == CIBORIUM_TAGGED),
            _ => Err(E::unknown_variant(name, VARIANTS)),
        }
    }
}
