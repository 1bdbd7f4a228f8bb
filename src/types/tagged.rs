//! Writing a tag, and reading its content, in any format but a text format.

use core::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::error::Signal;
use crate::foreign::{Format, ciborium, ipld};
use crate::requests::{Atom, SKIPPABLE_MARK, TAG_MARK, marked};
use crate::wire::rules::dag::LINK;
use crate::wire::rules::integer::is_bignum_tag;

/// Writes `content` inside the tag `number`. In a text format it is just `content`.
#[inline]
pub fn serialize<S: Serializer, T: Serialize + ?Sized>(
    serializer: S,
    number: u64,
    content: &T,
) -> Result<S::Ok, S::Error> {
    match Format::of_serializer(&serializer)? {
        Format::Binary if ipld::is_error::<S::Error>() => {
            ipld::serialize_tag(serializer, number, content)
        }
        Format::Ours | Format::Binary => marked::serialize(serializer, TAG_MARK, number, content),
        Format::Ciborium => ciborium::serialize_tag(serializer, number, content),
        Format::Text => content.serialize(serializer),
    }
}

/// Reads what is inside the newtype of a marked item. Under serde's buffer that may be anything,
/// since a user's newtype can strip ours.
pub fn read_marked<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    visitor: V,
) -> Result<V::Value, D::Error> {
    match Format::of_deserializer(&deserializer)? {
        Format::Binary if !ipld::is_error::<D::Error>() => {
            deserializer.deserialize_tuple(3, visitor)
        }
        _ => deserializer.deserialize_any(visitor),
    }
}

/// Reads what `seed` does inside one of the tags `numbers`, or inside any if there are none.
/// It gives the number too.
pub struct Tagged<'n, S> {
    pub numbers: &'n [u64],
    pub seed: S,
}

impl<'de, S: DeserializeSeed<'de>> Tagged<'_, S> {
    /// Reads the content, after the mark and the number.
    #[inline]
    fn content<A: SeqAccess<'de>>(
        self,
        mark: char,
        number: u64,
        mut seq: A,
    ) -> Result<(u64, S::Value), A::Error> {
        let is_wanted = self.numbers.is_empty() || self.numbers.contains(&number);
        match mark {
            TAG_MARK | SKIPPABLE_MARK if is_wanted && !is_bignum_tag(number) => {
                marked::next(&mut seq, self.seed).map(|content| (number, content))
            }
            SKIPPABLE_MARK => marked::next(&mut seq, self),
            _ => Err(marked::unexpected(mark, number, &self)),
        }
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Tagged<'_, S> {
    type Value = (u64, S::Value);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        if const { cfg!(feature = "dag-cbor") }
            && (crate::foreign::may_hold_link(&deserializer) || ipld::is_error::<D::Error>())
            && (self.numbers.is_empty() || self.numbers == [LINK])
        {
            return deserializer.deserialize_any(Buffered { tagged: self, is_in_newtype: false });
        }
        crate::requests::ask(deserializer, crate::requests::TAG, self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Tagged<'_, S> {
    type Value = (u64, S::Value);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(result) = Signal::NEEDS_TAG.give(f) {
            return result;
        }
        match self.numbers {
            [] => f.write_str("a tag"),
            [first, others @ ..] => {
                write!(f, "tag {first}")?;
                others.iter().try_for_each(|other| write!(f, " or {other}"))
            }
        }
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Self::Value, D::Error> {
        read_marked(deserializer, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let (mark, number) = marked::read_head(&mut seq, &self)?;
        self.content(mark, number, seq)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tag: A) -> Result<Self::Value, A::Error> {
        ciborium::visit_tag(tag, self)
    }
}

/// Reads a tag from a buffer, as a link if it is one.
struct Buffered<'n, S> {
    tagged: Tagged<'n, S>,
    is_in_newtype: bool,
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Buffered<'_, S> {
    type Value = (u64, S::Value);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tagged.expecting(f)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        inside: D,
    ) -> Result<Self::Value, D::Error> {
        let link = Self { is_in_newtype: true, ..self };
        if ipld::is_error::<D::Error>() {
            inside.deserialize_bytes(link)
        } else {
            inside.deserialize_any(link)
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, marked: A) -> Result<Self::Value, A::Error> {
        self.tagged.visit_seq(marked)
    }

    fn visit_bytes<E: de::Error>(self, cid: &[u8]) -> Result<Self::Value, E> {
        if !self.is_in_newtype {
            return Err(E::invalid_type(de::Unexpected::Bytes(cid), &self));
        }
        let content =
            with_zero(cid, |content| self.tagged.seed.deserialize(Atom::Bytes(content).shown()));
        Ok((LINK, content?))
    }
}

#[cfg(feature = "alloc")]
fn with_zero<T, E>(cid: &[u8], read: impl FnOnce(&[u8]) -> Result<T, E>) -> Result<T, E> {
    read(&[&[0], cid].concat())
}

#[cfg(not(feature = "alloc"))]
fn with_zero<T, E: de::Error>(_: &[u8], _: impl FnOnce(&[u8]) -> Result<T, E>) -> Result<T, E> {
    let message = "a link under serde's buffer must be copied to be read as a tag";
    Err(crate::Error::needs_heap(crate::ErrorKind::TypeMismatch, message).into_de())
}
