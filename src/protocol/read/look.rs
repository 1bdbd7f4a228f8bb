//! Looking at an item before it is read: at its tag, its type, or a label inside it.
//!
//! Our decoder can do that. From any other deserializer the item is copied to a tape, which can too.
//!
//! A recursive type has these calls on the stack at each level. Whatever comes before or instead of reading
//! the item is a function of its own, which keeps their frames small in a debug build.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{DeserializeSeed, Deserializer, Error as _, SeqAccess, Visitor};

use super::label::ReadLabel;
use super::source::Source;
use crate::__protocol::tables::Table;
use crate::de::protocol::is_decoder;
use crate::error::{ErrorKind, Signal};
use crate::requests::Ahead;
use crate::requests::protocol::{self, Place};
use crate::requests::replay::play::Played;
use crate::wire::rules::{integer, preset};

/// What is done with an item once it has been looked at.
pub trait Chooser<'de> {
    type Value;

    /// Where the label is, the table that it is found in, and whether any other item may stand there.
    const LABEL: Option<(Place, &'static Table, bool)> = None;

    /// Whether it takes the content of this tag, and not the whole item.
    fn opens(_: u64) -> bool {
        false
    }

    fn content<D: Deserializer<'de>>(_: Source, _: u64, _: D) -> Result<Self::Value, D::Error> {
        Err(crate::requests::misused().into_de())
    }

    /// `ahead` has no tag for a bignum. `variant` is what the label stands for.
    fn whole<D: Deserializer<'de>>(
        source: Source,
        ahead: Ahead,
        variant: Option<usize>,
        item: D,
    ) -> Result<Self::Value, D::Error>;
}

/// Lets `C` read the next item.
#[cfg_attr(any(for_speed, for_size), inline(always))]
pub fn look<'de, C: Chooser<'de>, D: Deserializer<'de>>(
    source: Source,
    item: D,
) -> Result<C::Value, D::Error> {
    let place = C::LABEL.map_or(Place::Head, |label| label.0);
    let look = Look::<C>::new(source);
    if is_decoder::<D>()
        || source == Source::Decoder
        || typeid::of::<D>() == typeid::of::<Played<'_, '_, D::Error>>()
    {
        return protocol::look(item, place, look);
    }
    #[cfg(feature = "alloc")]
    return look_at_copy(item, place, look);
    #[cfg(not(feature = "alloc"))]
    crate::types::by_tag::read(item, look)
}

#[cfg(feature = "alloc")]
#[inline]
fn look_at_copy<'de, C: Chooser<'de>, D: Deserializer<'de>>(
    item: D,
    place: Place,
    look: Look<C>,
) -> Result<C::Value, D::Error> {
    let mut tape = super::record::Tape::default();
    protocol::look(copy(item, look.source, place, &mut tape)?.played(), place, look)
}

/// Copies an item whose label is at `place`.
#[cfg(feature = "alloc")]
pub fn copy<'t, 'de, D: Deserializer<'de>>(
    item: D,
    source: Source,
    place: Place,
    tape: &'t mut super::record::OwnTape<'de>,
) -> Result<crate::requests::replay::tape::Item<'t, 'de>, D::Error> {
    use super::record::{Record, Store};

    if Record(tape).deserialize(item)? && place == Place::Key && source.is_buffer() {
        let message = "an enum with #[cbor(other)] cannot tell its entry from those beside it: do not flatten it";
        return Err(crate::error::Fault::de(ErrorKind::TypeMismatch, message));
    }
    let mut manner = source.manner();
    manner.takes_positions &= !matches!(place, Place::Field(_));
    Ok(tape.first(manner))
}

/// Visits the answer, and then reads its item.
struct Look<C> {
    source: Source,
    chooser: PhantomData<C>,
    ahead: Ahead,
    variant: Option<usize>,
}

impl<C> Copy for Look<C> {}

impl<C> Clone for Look<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'de, C: Chooser<'de>> Visitor<'de> for Look<C> {
    type Value = C::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a protocol type")
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut answer: A) -> Result<C::Value, A::Error> {
        self.learn(&mut answer)?;
        answer.next_element_seed(self)?.ok_or_else(|| A::Error::invalid_length(1, &"an item"))
    }
}

impl<C> Look<C> {
    #[inline(always)]
    fn new(source: Source) -> Self {
        Self { source, chooser: PhantomData, ahead: Ahead::UNKNOWN, variant: None }
    }

    /// Reads all of the answer but its item.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn learn<'de, A: SeqAccess<'de>>(&mut self, answer: &mut A) -> Result<(), A::Error>
    where
        C: Chooser<'de>,
    {
        self.ahead = Ahead::read(answer)?;
        self.ahead.tag = self.ahead.tag.filter(|&number| !integer::is_bignum_tag(number));
        if let (Some((_, table, is_lenient)), Some(_)) = (C::LABEL, self.ahead.position) {
            let label = if is_lenient { ReadLabel::lenient } else { ReadLabel::new };
            self.variant = answer.next_element_seed(label(table, self.source))?.flatten();
        }
        Ok(())
    }
}

impl<'de, C: Chooser<'de>> DeserializeSeed<'de> for Look<C> {
    type Value = C::Value;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<C::Value, D::Error> {
        let Self { source, ahead, variant, .. } = self;
        if const { C::LABEL.is_none() }
            && let Some(number) = ahead.tag
        {
            if C::opens(number) {
                return protocol::open_tag(item, Opened::<C>(source, PhantomData, Some(number)));
            }
            if ahead.coerces && number == preset::SELF_DESCRIBED {
                return pass_tag::<C, D>(source, item);
            }
        }
        C::whole(source, ahead, variant, item)
    }
}

/// Without a heap, a buffer can still show an item's tag.
#[cfg(not(feature = "alloc"))]
impl<'de, C: Chooser<'de>> crate::types::by_tag::TagReader<'de> for Look<C> {
    type Value = C::Value;

    fn opens(self, number: u64) -> bool {
        C::opens(number)
    }

    fn content<D: Deserializer<'de>>(self, number: u64, item: D) -> Result<C::Value, D::Error> {
        C::content(self.source, number, item)
    }

    fn whole<D: Deserializer<'de>>(self, ahead: Ahead, item: D) -> Result<C::Value, D::Error> {
        if const { C::LABEL.is_some() } {
            return Err(needs_heap());
        }
        C::whole(self.source, ahead, None, item)
    }
}

#[cfg(not(feature = "alloc"))]
pub fn needs_heap<E: serde::de::Error>() -> E {
    let message = "this enum must copy its item from a buffer or from another format";
    crate::Error::needs_heap(ErrorKind::Custom, message).into_de()
}

/// Passes over the item's tag, and looks again.
pub fn pass_tag<'de, C: Chooser<'de>, D: Deserializer<'de>>(
    source: Source,
    item: D,
) -> Result<C::Value, D::Error> {
    protocol::open_tag(item, Opened::<C>(source, PhantomData, None))
}

/// Reads the content of a tag: the one with this number, or one that is passed over.
struct Opened<C>(Source, PhantomData<C>, Option<u64>);

impl<'de, C: Chooser<'de>> Visitor<'de> for Opened<C> {
    type Value = C::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tag")
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<C::Value, D::Error> {
        // Only the decoder passes over tags, so that this needs no copy.
        let Self(source, _, number) = self;
        let Some(number) = number else { return look_again::<C, D>(source, content) };
        C::content(source, number, content)
    }
}

#[cold]
fn look_again<'de, C: Chooser<'de>, D: Deserializer<'de>>(
    source: Source,
    item: D,
) -> Result<C::Value, D::Error> {
    protocol::look(item, Place::Head, Look::<C>::new(source))
}

/// The error for an item that is not what is `expected`, in the words of whoever has the item.
#[inline(always)]
pub fn refuse<'de, D: Deserializer<'de>>(
    item: D,
    expected: &dyn fmt::Display,
    needs_tag: bool,
) -> D::Error {
    struct Refuse<'e>(&'e dyn fmt::Display, bool);

    impl Visitor<'_> for Refuse<'_> {
        type Value = core::convert::Infallible;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.1.then(|| Signal::NEEDS_TAG.give(f)).flatten().unwrap_or_else(|| self.0.fmt(f))
        }
    }

    // Without a heap, our error has no place for the words.
    let is_dropped = !cfg!(feature = "alloc") && crate::requests::is_our_error::<D::Error>();
    let Err(error) =
        protocol::refuse(item, Refuse(if is_dropped { &"" } else { expected }, needs_tag));
    error
}
