//! Reading arrays, and what arrays and maps have in common: the head, the count and the end.

use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::Deserializer;
use super::lend::Lend;
use super::scalar::{Found, Wanted};
use crate::bridge::askers::Holds;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::read::cursor::{Nesting, STAND_IN};
use crate::wire::read::token::{Piece, Token};
use crate::wire::rules::head::{ARRAY, BREAK, Flaw, MAP, UNSIGNED, read_shortest};
use crate::wire::rules::typed_array::Element;

/// How the end of a container is found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Counted,
    Break,
    /// A byte string stands in for an array.
    Packed,
}

/// An open array or map.
#[derive(Clone, Copy)]
pub struct Container {
    /// What is left of a definite length. The other kinds count in `length` alone.
    left: usize,
    length: usize,
    end: End,
    /// Its own level, and those of the tags passed over.
    pub levels: usize,
}

/// A byte string that is read as an array, and the input after it.
pub struct Packed<'a> {
    bytes: Piece<'a, [u8]>,
    element: Element,
    rest: &'a [u8],
}

/// Each byte's value as an item. Elements of a byte string are read from here, by the same code as
/// any others.
static SMALL_INTEGERS: [[u8; 2]; 256] = {
    let mut items = [[0; 2]; 256];
    let mut value = 0;
    while value < 256 {
        items[value] = if value < 24 { [value as u8, 0] } else { [UNSIGNED | 24, value as u8] };
        value += 1;
    }
    items
};

impl Container {
    /// Whether another entry follows.
    #[cfg_attr(for_speed, inline(always))]
    pub fn next<L>(&mut self, de: &mut Deserializer<'_, L>) -> Result<bool> {
        if self.left > 0 {
            self.left -= 1;
            return Ok(true);
        }
        if self.end == End::Counted {
            return Ok(false);
        }
        let has_more = de.has_more_uncounted(self.end, self.length)?;
        if has_more {
            self.length += 1;
        } else {
            self.end = End::Counted;
        }
        Ok(has_more)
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
}

impl<'a, L> Deserializer<'a, L> {
    /// Opens an array or a map. One whose length may size an allocation `is_charged` to the budget.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn open(
        &mut self,
        major: u8,
        is_charged: bool,
        wanted: Wanted<'_>,
    ) -> Result<Container> {
        if let Some((length, rest)) = read_shortest(major, self.cursor.rest)
            && length <= if is_charged { self.budget } else { usize::MAX } as u64
        {
            let length = length as usize;
            self.cursor.rest = rest;
            self.budget -= if is_charged { length } else { 0 };
            return Ok(Container { left: length, length, end: End::Counted, levels: 1 });
        }
        let (length, end, levels) = self.open_unusual(major, wanted)?;
        Ok(Container { left: length, length, end, levels })
    }

    /// Opens a short array of the length that a tuple has.
    #[cfg_attr(for_speed, inline(always))]
    fn open_expected(&mut self, length: usize) -> Option<Container> {
        (length < 24 && self.cursor.take(ARRAY | length as u8)).then_some(Container {
            left: length,
            length,
            end: End::Counted,
            levels: 1,
        })
    }

    #[inline(never)]
    fn open_unusual(&mut self, major: u8, wanted: Wanted<'_>) -> Result<(usize, End, usize)> {
        let found = self.untagged()?;
        let Found { start, tags, element, .. } = found;
        let length = match found.token {
            Token::Array(length) if major == ARRAY => length,
            Token::Map(length) if major == MAP => length,
            Token::Bytes(bytes) if major == ARRAY && self.cursor.options.coerces => {
                if bytes.len() % element.size() != 0 {
                    let size = element.size();
                    let message =
                        format_args!("the typed array's length is no multiple of {size} bytes");
                    return Err(
                        self.place(Error::detailed(ErrorKind::LengthMismatch, message), start)
                    );
                }
                self.packed = Some(Packed { bytes, element, rest: self.cursor.rest });
                return Ok((0, End::Packed, 0));
            }
            Token::Bytes(ref bytes) if major == ARRAY => {
                let error = self.mismatch(&found, wanted);
                let fits = [Holds::Bytes, Holds::ByteArray(bytes.len())].contains(&wanted.holds);
                let remedy = "a byte string needs serde_bytes, or Options::LENIENT";
                return Err(if fits { error.remedy(remedy) } else { error });
            }
            _ => return Err(self.mismatch(&found, wanted)),
        };
        if tags >= self.cursor.depth() {
            return Err(self.cursor.too_deep(start));
        }
        let (length, end) = match length
            .map(|length| usize::try_from(length).ok().filter(|&length| length <= self.budget))
        {
            None => (0, End::Break),
            Some(Some(length)) => (length, End::Counted),
            // This container or one around it announces more than the input has.
            Some(None) => {
                self.cursor.rest = start;
                self.cursor.skip()?;
                return Err(self.cursor.flawed(Flaw::Truncated, start));
            }
        };
        self.budget -= length;
        Ok((length, end, tags + 1))
    }

    #[inline(never)]
    fn has_more_uncounted(&mut self, end: End, count: usize) -> Result<bool> {
        self.cursor.check_intact()?;
        if end == End::Break {
            return Ok(!self.cursor.take(BREAK));
        }
        let Some(Packed { bytes, element, .. }) = &self.packed else { return Ok(false) };
        match bytes.get(count * element.size()..).and_then(|rest| rest.get(..element.size())) {
            Some(&[byte]) if *element == Element::BYTE => {
                self.cursor.rest = &SMALL_INTEGERS[usize::from(byte)];
            }
            Some(bytes) => {
                let inexact =
                    || Error::new(ErrorKind::OutOfRange, "a binary128 does not fit f64 exactly");
                self.cursor.stand_in = Some(element.read(bytes).ok_or_else(inexact)?);
                self.cursor.rest = &STAND_IN;
            }
            None => {
                self.unpack();
                return Ok(false);
            }
        }
        // Another item may have been at the same address.
        self.wrappers.count = 0;
        Ok(true)
    }

    /// Goes back to the input, after the byte string that was read as an array.
    fn unpack(&mut self) {
        if let Some(packed) = self.packed.take() {
            self.cursor.rest = packed.rest;
        }
    }

    /// Closes the container at `start`, which its visitor must have read to the end. The result is
    /// passed by value throughout: a reference would force it into memory.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn close<T>(
        &mut self,
        container: Container,
        start: &[u8],
        result: Result<T>,
    ) -> Result<T> {
        let Container { left, length, end, .. } = container;
        match result {
            Ok(value) if container.is_finished() => Ok(value),
            Ok(value) => self
                .close_unfinished(left, length, end, self.cursor.offset_of(start))
                .map(|()| value),
            Err(error) => Err(self.abandon(error, end, self.cursor.offset_of(start))),
        }
    }

    #[cold]
    #[inline(never)]
    fn close_unfinished(
        &mut self,
        left: usize,
        length: usize,
        end: End,
        offset: usize,
    ) -> Result<()> {
        if let (End::Break, rest @ []) = (end, self.cursor.rest) {
            return Err(self.cursor.flawed(Flaw::Truncated, rest));
        }
        if left == 0 && !self.has_more_uncounted(end, length)? {
            return Ok(());
        }
        let message = format_args!("expected a length of {}, found more entries", length - left);
        Err(self.abandon(Error::detailed(ErrorKind::LengthMismatch, message), end, offset))
    }

    #[cold]
    #[inline(never)]
    fn abandon(&mut self, mut error: Error, end: End, offset: usize) -> Error {
        if end == End::Packed {
            self.unpack();
            error = error.unplaced();
        }
        self.cursor.failed = true;
        error.at(offset)
    }
}

#[inline]
pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    de: &mut Deserializer<'a, L>,
    expected: Option<usize>,
    visitor: V,
) -> Result<V::Value> {
    let start = de.cursor.rest;
    // For an empty sequence the visitor shrinks to a constant.
    if !cfg!(for_size) && expected.is_none() && de.cursor.depth() > 0 && de.cursor.take(ARRAY) {
        return de.placed(start, visitor.visit_seq(NoElements));
    }
    let mut container = match expected.and_then(|length| de.open_expected(length)) {
        Some(container) => container,
        None => de.open(ARRAY, true, Wanted::elements(&visitor))?,
    };
    de.nested(
        container.levels,
        start,
        #[cfg_attr(for_speed, inline(always))]
        move |de| {
            let result = visitor.visit_seq(Elements { de, container: &mut container });
            de.close(container, start, result)
        },
    )
}

struct NoElements;

impl<'de> SeqAccess<'de> for NoElements {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<Option<S::Value>> {
        Ok(None)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(0)
    }
}

struct Elements<'d, 'a, L> {
    de: &'d mut Deserializer<'a, L>,
    container: &'d mut Container,
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for Elements<'_, 'a, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.container.next(self.de)? {
            return Ok(None);
        }
        let start = self.de.cursor.rest;
        match seed.deserialize(&mut *self.de) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.de.place(error, start).in_index(self.container.index())),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.container.size_hint()
    }
}
