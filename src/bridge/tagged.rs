//! Reading the content of a tag.

use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::{SKIPPABLE_MARK, TAG_MARK, marked};
use crate::wire::rules::integer::is_bignum_tag;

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
        super::ask(deserializer, super::TAG, self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Tagged<'_, S> {
    type Value = (u64, S::Value);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
        marked::read_inside(deserializer, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let (mark, number) = marked::read_head(&mut seq, &self)?;
        self.content(mark, number, seq)
    }
}
