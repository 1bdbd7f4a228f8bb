//! A place in the input, with the options and the depth that apply there.

use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::Options;
use crate::wire::rules::head::Flaw;
use crate::wire::rules::preset::{self, Number};

pub struct Cursor<'a> {
    /// What has not been read yet.
    pub rest: &'a [u8],
    /// How many more levels may be entered.
    depth: usize,
    pub options: Options,
    /// The kind and the offset of the first fault of the encoding. A visitor may swallow that error,
    /// and must not get a value out of the input.
    pub fault: Option<(ErrorKind, usize)>,
    /// The address of offset 0, which lets any part of the input tell its own offset.
    origin: usize,
    /// The address of the latest item in a form that the options read but do not write.
    pub deviation: usize,
    /// The number that [`STAND_IN`] reads as.
    pub stand_in: Option<Number>,
    #[cfg(feature = "alloc")]
    pub detached: Option<super::detached::DetachedString>,
}

/// The rest while an element of a typed array is read. No fast path takes its reserved byte.
pub static STAND_IN: [u8; 1] = [0xfc];

/// A reader with a cursor. Only [`nested`](Self::nested) changes the depth, so a level that is
/// entered is always left.
pub trait Nesting<'a>: Sized {
    fn cursor(&mut self) -> &mut Cursor<'a>;

    /// Runs `read` inside the array, map, tag or embedded item at `start`. That is more than one
    /// level if tags around it were passed over.
    #[cfg_attr(for_speed, inline(always))]
    fn nested<T>(
        &mut self,
        levels: usize,
        start: &[u8],
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.cursor().depth;
        match outer.checked_sub(levels) {
            Some(inner) => self.cursor().depth = inner,
            None => return Err(self.cursor().too_deep(start)),
        }
        let result = read(self);
        self.cursor().depth = outer;
        result
    }
}

impl<'a> Nesting<'a> for Cursor<'a> {
    #[inline]
    fn cursor(&mut self) -> &mut Self {
        self
    }
}

impl<'a> Cursor<'a> {
    #[cfg_attr(drops_unused_options, inline(always))]
    #[cfg_attr(not(drops_unused_options), inline)]
    pub fn new(input: &'a [u8], options: Options) -> Self {
        options.link();
        Self {
            rest: input,
            depth: options.max_depth,
            options,
            fault: None,
            origin: input.as_ptr().addr(),
            deviation: 0,
            stand_in: None,
            #[cfg(feature = "alloc")]
            detached: None,
        }
    }

    /// Where `part` starts in the input.
    #[inline]
    pub fn offset_of(&self, part: &[u8]) -> usize {
        self.offset_at(part.as_ptr())
    }

    #[inline]
    pub fn offset_at(&self, byte: *const u8) -> usize {
        byte.addr().wrapping_sub(self.origin)
    }

    /// What has been read since `start` was the rest.
    #[inline]
    pub fn since(&self, start: &'a [u8]) -> &'a [u8] {
        &start[..start.len().saturating_sub(self.rest.len())]
    }

    /// Gives up on the input, with an error in the item at `start`.
    #[cold]
    pub fn fail(&mut self, error: Error, start: &[u8]) -> Error {
        let error = error.at_in(self.offset_of(start), self.origin);
        self.fault = self.fault.or(error.offset().map(|offset| (error.kind(), offset)));
        error
    }

    pub fn fail_here(&mut self, error: Error) -> Error {
        self.fail(error, self.rest)
    }

    /// Gives up on the input, because the item at `start` is not well-formed.
    #[cold]
    pub fn flawed(&mut self, flaw: Flaw, start: &[u8]) -> Error {
        if let Err(earlier) = self.check_intact() {
            return earlier;
        }
        let offset = self.offset_of(start);
        self.fail(flaw.at(offset, offset.wrapping_add(start.len())), start)
    }

    /// Meets an item at `start` that is valid but not deterministic, which an option may allow.
    #[cold]
    pub(super) fn deviate(&mut self, allowed: bool, kind: ErrorKind, start: &[u8]) -> Result<()> {
        if !allowed {
            let error =
                Error::new(kind, kind.summary()).remedy(preset::relaxed(&self.options, kind));
            return Err(self.fail(error, start));
        }
        self.note_deviation(start);
        Ok(())
    }

    pub(crate) fn note_deviation(&mut self, start: &[u8]) {
        self.deviation = start.as_ptr().addr();
    }

    /// Whether anything in `item`, which has just been read, was not in its deterministic form.
    #[inline]
    pub(crate) fn has_deviated(&self, item: &[u8]) -> bool {
        self.deviation.wrapping_sub(item.as_ptr().addr()) < item.len()
    }

    /// Whether nothing has been read since `start` was the rest.
    #[inline]
    pub fn is_at(&self, start: &[u8]) -> bool {
        self.rest.as_ptr() == start.as_ptr()
    }

    /// Whether nothing has been read after `item`.
    #[inline]
    pub fn is_at_end_of(&self, item: &[u8]) -> bool {
        self.rest.as_ptr() == item.as_ptr_range().end
    }

    /// The address of the input.
    #[inline]
    pub fn origin(&self) -> usize {
        self.origin
    }

    /// How many more levels may be entered.
    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[cold]
    #[inline(never)]
    pub fn too_deep(&mut self, start: &[u8]) -> Error {
        self.fail(preset::too_deep(), start)
    }

    /// Takes the next byte if it is `byte`.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        match self.rest.split_first() {
            Some((&first, rest)) if first == byte => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    /// Checks that no fault of the encoding was swallowed on the way here.
    #[inline]
    pub fn check_intact(&self) -> Result<()> {
        self.fault.map_or(Ok(()), |(kind, offset)| Err(swallowed(&self.options, kind).at(offset)))
    }

    /// Checks that the whole input has been read.
    #[inline]
    pub fn finish(&mut self) -> Result<()> {
        self.check_intact()?;
        if self.rest.is_empty() { Ok(()) } else { Err(self.fail(trailing_bytes(), self.rest)) }
    }
}

#[cold]
pub fn trailing_bytes() -> Error {
    Error::new(ErrorKind::TrailingBytes, "bytes follow the item").remedy(Remedy::ReadSequence)
}

#[cold]
fn swallowed(options: &Options, kind: ErrorKind) -> Error {
    use ErrorKind::*;

    let error = Error::new(kind, kind.summary());
    match kind {
        UnsortedKeys | NonShortestHead | NonShortestFloat | NonShortestBignum
        | IndefiniteLength
            if cfg!(feature = "alloc") =>
        {
            error.remedy(preset::relaxed(options, kind))
        }
        _ => error,
    }
}
