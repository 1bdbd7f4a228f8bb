//! The types' side of `(mark, number, content)`, the form in which tags, big integers and simple
//! values pass through serde.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{
    self, DeserializeSeed, Deserializer, Error as _, Expected, SeqAccess, Unexpected, Visitor,
};
use serde::ser::{Serialize, Serializer};

use super::Atom;
use super::identify::{self, Answer};
use crate::requests;
use crate::wire::rules::integer;

#[inline]
pub fn serialize<S: Serializer, T: Serialize + ?Sized>(
    serializer: S,
    mark: char,
    number: u64,
    content: &T,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(requests::MARKED, &(mark, number, content))
}

/// Reads the mark and the number. An array of data is a type error, since it never holds a `char`.
#[inline]
pub fn read_head<'de, A: SeqAccess<'de>>(
    seq: &mut A,
    expected: &dyn Expected,
) -> Result<(char, u64), A::Error> {
    match seq.next_element_seed(Mark { may_be_text: false }) {
        Ok(Some(mark)) => read_number(mark, seq),
        _ => Err(A::Error::invalid_type(Unexpected::Seq, expected)),
    }
}

/// Reads on from the mark, and gives that as it is outside serde's buffer.
#[inline]
pub fn read_number<'de, A: SeqAccess<'de>>(
    mark: char,
    seq: &mut A,
) -> Result<(char, u64), A::Error> {
    match super::BUFFERED_MARKS.iter().position(|&buffered| buffered == mark) {
        Some(index) => Ok(([super::TAG_MARK, super::SIMPLE_MARK][index], next(seq, Unguard)?)),
        None => Ok((mark, next(seq, PhantomData)?)),
    }
}

struct Unguard;

impl<'de> DeserializeSeed<'de> for Unguard {
    type Value = u64;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u64, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Unguard {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tag's number")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<u64, D::Error> {
        self.deserialize(inside)
    }

    fn visit_some<D: Deserializer<'de>>(self, inside: D) -> Result<u64, D::Error> {
        de::Deserialize::deserialize(inside)
    }
}

/// A mark that `Value`'s visitor has met in the place of an item.
pub struct FirstMark(#[cfg(feature = "alloc")] pub char);

/// The number, if the mark and it are those of a tag and not of an integer or a simple value.
pub fn tag_of(mark: char, number: u64) -> Option<u64> {
    (mark != requests::SIMPLE_MARK && !integer::is_bignum_tag(number)).then_some(number)
}

/// A marked item whose mark and number have been read. As a sequence, it gives them again.
pub struct Opened<A> {
    mark: char,
    number: u64,
    given: u8,
    rest: A,
}

impl<'de, A: SeqAccess<'de>> Opened<A> {
    /// Reads on from the mark.
    pub fn after(mark: char, mut rest: A) -> Result<Self, A::Error> {
        let (mark, number) = read_number(mark, &mut rest)?;
        Ok(Self { mark, number, given: 0, rest })
    }

    pub fn tag(&self) -> Option<u64> {
        tag_of(self.mark, self.number)
    }

    pub fn content<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value, A::Error> {
        next(&mut self.rest, seed)
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Opened<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.given = self.given.saturating_add(1);
        match self.given {
            1 => {
                let mark = super::BUFFERED_MARKS[usize::from(self.mark == super::SIMPLE_MARK)];
                seed.deserialize(Atom::Char(mark).shown()).map(Some)
            }
            2 => seed.deserialize(Atom::Guarded(self.number, 2).shown()).map(Some),
            _ => self.rest.next_element_seed(seed),
        }
    }
}

#[inline]
pub fn next<'de, A: SeqAccess<'de>, S: DeserializeSeed<'de>>(
    seq: &mut A,
    seed: S,
) -> Result<S::Value, A::Error> {
    seq.next_element_seed(seed)?
        .ok_or_else(|| A::Error::invalid_length(0, &"a mark, a number and content"))
}

/// The error for a tag, an integer or a simple value where `expected` should be.
#[cold]
pub fn unexpected<E: de::Error>(mark: char, number: u64, expected: &dyn Expected) -> E {
    let kind = crate::ErrorKind::TypeMismatch;
    let mismatch = |found: fmt::Arguments<'_>| {
        crate::error::Fault::de(kind, format_args!("expected {expected}, found {found}"))
    };
    match mark {
        requests::SIMPLE_MARK => mismatch(format_args!("simple({number})")),
        _ if integer::is_bignum_tag(number) => mismatch(format_args!("a big integer")),
        _ => mismatch(format_args!("tag {number}")),
    }
}

struct Mark {
    may_be_text: bool,
}

impl<'de> DeserializeSeed<'de> for Mark {
    type Value = char;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<char, D::Error> {
        let may_be_text = !requests::is_our_error::<D::Error>()
            && identify::ask(|| deserializer.is_human_readable()) == Answer::Compact;
        deserializer.deserialize_char(Self { may_be_text })
    }
}

impl Visitor<'_> for Mark {
    type Value = char;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a mark")
    }

    #[inline]
    fn visit_char<E: de::Error>(self, mark: char) -> Result<char, E> {
        Ok(mark)
    }

    /// Some other formats give a `char` back as text.
    fn visit_str<E: de::Error>(self, text: &str) -> Result<char, E> {
        let mark = text.parse().ok().filter(|_| self.may_be_text);
        mark.ok_or_else(|| E::invalid_type(Unexpected::Str(text), &self))
    }
}
