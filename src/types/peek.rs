//! Asking our decoder what the next item starts with, before it is read.

use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error as _, SeqAccess, Visitor};

use crate::foreign::{Format, may_hold_link};
use crate::requests::{Ahead, PEEK, ask};

/// None in another format, and under serde's buffer, which may have taken the newtype off a marked item.
pub type Peeked = Option<Ahead>;

/// A way of reading an item that depends on what [`peek`] finds.
pub trait AfterPeek<'de> {
    type Value;

    fn read<D: Deserializer<'de>>(self, ahead: Peeked, item: D) -> Result<Self::Value, D::Error>;
}

/// Looks at the next item, and then lets `then` read it.
#[inline]
pub fn peek<'de, D: Deserializer<'de>, P: AfterPeek<'de>>(
    deserializer: D,
    then: P,
) -> Result<P::Value, D::Error> {
    if Format::of_deserializer(&deserializer)? != Format::Ours || may_hold_link(&deserializer) {
        return then.read(None, deserializer);
    }
    ask(deserializer, PEEK, Peek(None, then))
}

struct Peek<P>(Option<Ahead>, P);

impl<'de, P: AfterPeek<'de>> DeserializeSeed<'de> for Peek<P> {
    type Value = P::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<P::Value, D::Error> {
        self.1.read(self.0, item)
    }
}

impl<'de, P: AfterPeek<'de>> Visitor<'de> for Peek<P> {
    type Value = P::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an item")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut answer: A) -> Result<P::Value, A::Error> {
        let ahead = answer.next_element()?.map(Ahead::from_bits);
        let value = answer.next_element_seed(Peek(ahead, self.1))?;
        value.ok_or_else(|| A::Error::invalid_length(1, &"an item"))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<P::Value, D::Error> {
        self.deserialize(other)
    }
}
