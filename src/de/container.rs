//! What arrays and maps have in common: the head, the count and the end.

use super::Deserializer;
use super::coerce::containers::StandIn;
use super::found::{Found, Wanted};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::read::token::Token;
use crate::wire::rules::head::{ARRAY, BREAK, Flaw, MAP, read_within};

/// What a type asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Array,
    Map,
    /// A map whose length sizes no allocation.
    Struct,
    /// The same, which `LEGACY` also reads from an array.
    StructOrArray,
}

/// How the end of a container is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Counted,
    Break,
    /// Another item is read as the container.
    Coerced(StandIn),
}

/// An open array or map.
#[derive(Clone, Copy)]
pub struct Container {
    /// What is left of a definite length. The other kinds count in `length` alone.
    left: usize,
    length: usize,
    pub end: End,
    /// Its own level, and those of the tags passed over.
    pub levels: usize,
}

impl Container {
    /// What a variant has that is only a name.
    pub const NONE: Self = Self { left: 0, length: 0, end: End::Counted, levels: 0 };

    /// A map of one entry, which is being read.
    pub const LAST_ENTRY: Self = Self { length: 1, levels: 1, ..Self::NONE };

    /// Whether another entry follows.
    #[cfg_attr(for_speed, inline(always))]
    pub fn next<L>(&mut self, de: &mut Deserializer<'_, L>) -> bool {
        if self.left > 0 {
            self.left -= 1;
            return true;
        }
        if self.end == End::Counted {
            return false;
        }
        let has_more = de.has_more_uncounted(self.end, self.length);
        if has_more {
            self.length += 1;
        } else {
            self.end = End::Counted;
        }
        has_more
    }

    /// Takes over the progress that a copy has made.
    #[cfg_attr(for_speed, inline(always))]
    pub fn advance_to(&mut self, copy: &Self) {
        (self.left, self.length) = (copy.left, copy.length);
        // That is its only change, and saying so saves a few instructions for each struct.
        if copy.end == End::Counted {
            self.end = End::Counted;
        }
    }

    /// The position of the entry that is being read.
    #[inline]
    pub fn index(&self) -> usize {
        (self.length - self.left).wrapping_sub(1)
    }

    #[inline]
    pub fn size_hint(&self) -> Option<usize> {
        (self.end == End::Counted).then_some(self.left)
    }

    /// Whether a definite length has an entry left, for [`count_one`](Self::count_one) to take.
    #[inline]
    pub fn has_counted_entry(&self) -> bool {
        self.left > 0
    }

    #[inline]
    pub fn count_one(&mut self) {
        self.left -= 1;
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.left == 0 && self.end == End::Counted
    }

    /// Whether a struct's fields come by position, without keys.
    #[inline]
    pub fn has_positions(&self) -> bool {
        matches!(self.end, End::Coerced(StandIn::Positions(_) | StandIn::PositionsToBreak))
    }
}

impl<'a, L> Deserializer<'a, L> {
    /// A length that may size an allocation is charged to the budget.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn open<'w>(
        &mut self,
        opening: Opening,
        wanted: impl FnOnce() -> Wanted<'w>,
    ) -> Result<Container> {
        let is_charged = matches!(opening, Opening::Array | Opening::Map);
        let major = if opening == Opening::Array { ARRAY } else { MAP };
        // A struct is seldom long, and every one has a copy of this code.
        let most = if is_charged { self.budget as u64 } else { u8::MAX.into() };
        if let Some((length, rest)) = read_within(major, most, self.cursor.rest) {
            let length = length as usize;
            self.cursor.rest = rest;
            self.budget -= if is_charged { length } else { 0 };
            return Ok(Container { left: length, length, end: End::Counted, levels: 1 });
        }
        let (length, end, levels) = self.open_unusual(opening, wanted())?;
        Ok(Container { left: length, length, end, levels })
    }

    /// Opens a short array of the length that a tuple has.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn open_expected(&mut self, length: usize) -> Option<Container> {
        let container = Container { left: length, length, end: End::Counted, levels: 1 };
        (length < 24 && self.cursor.take(ARRAY | length as u8)).then_some(container)
    }

    #[cold]
    #[inline(never)]
    fn open_unusual(
        &mut self,
        opening: Opening,
        wanted: Wanted<'_>,
    ) -> Result<(usize, End, usize)> {
        let found = self.untagged()?;
        let Found { start, tags, .. } = found;
        let is_array = opening == Opening::Array;
        let (length, end) = match found.token {
            Token::Array(None) if is_array => (0, End::Break),
            Token::Map(None) if !is_array => (0, End::Break),
            Token::Array(Some(length)) if is_array => (length, End::Counted),
            Token::Map(Some(length)) if !is_array => (length, End::Counted),
            Token::Array(length)
                if opening == Opening::StructOrArray && self.cursor.options.is_legacy() =>
            {
                (0, End::Coerced(StandIn::positions(length)))
            }
            _ if is_array && self.cursor.options.coerces() => {
                return Ok((0, End::Coerced(self.coerce_to_array(found, wanted)?), 0));
            }
            Token::Bytes(ref bytes) if is_array => {
                return Err(self.bytes_for_array(&found, bytes.len(), wanted));
            }
            _ => return Err(self.mismatch(&found, wanted)),
        };
        if tags >= self.cursor.depth() {
            return Err(self.cursor.too_deep(start));
        }
        let Some(length) = usize::try_from(length).ok().filter(|&length| length <= self.budget)
        else {
            // This container or one around it announces more than the input has.
            self.cursor.rest = start;
            self.cursor.skip()?;
            return Err(self.cursor.flawed(Flaw::Truncated, start));
        };
        self.budget -= length;
        Ok((length, end, tags + 1))
    }

    /// After a fault nothing follows, so that a visitor which swallows errors comes to an end.
    #[inline(never)]
    fn has_more_uncounted(&mut self, end: End, count: usize) -> bool {
        match end {
            End::Coerced(stand_in) if self.cursor.options.coerces() => {
                self.has_more_in(stand_in, count)
            }
            _ => self.cursor.fault.is_none() && !self.cursor.take(BREAK),
        }
    }

    /// Closes the container at `start`, which its visitor must have read to the end. The result is
    /// passed by value throughout: a reference would force it into memory.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn close<T>(
        &mut self,
        container: Container,
        start: &'a [u8],
        result: Result<T>,
    ) -> Result<T> {
        let Container { left, length, end, .. } = container;
        match result {
            Ok(value) if container.is_finished() => Ok(value),
            Ok(value) => self.close_unfinished(left, length, end, start).map(|()| value),
            Err(error) => Err(self.close_failed(error, end, start)),
        }
    }

    #[cold]
    #[inline(never)]
    fn close_unfinished(
        &mut self,
        left: usize,
        length: usize,
        end: End,
        start: &'a [u8],
    ) -> Result<()> {
        if let (End::Break | End::Coerced(StandIn::PositionsToBreak), rest @ []) =
            (end, self.cursor.rest)
        {
            return Err(self.cursor.flawed(Flaw::Truncated, rest));
        }
        if left == 0 && !self.has_more_uncounted(end, length) {
            return Ok(());
        }
        let read = length - left;
        let message = format_args!("expected a length of {read}, found more entries");
        Err(self.close_failed(Error::detailed(ErrorKind::LengthMismatch, message), end, start))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn close_failed(&mut self, error: Error, end: End, start: &'a [u8]) -> Error {
        if end != End::Coerced(StandIn::Packed) {
            return self.abandon(error, start);
        }
        self.unpack();
        self.place(error.unplaced(), start)
    }
}
