//! Finds where items end in bytes that arrive in pieces.

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::Options;
use crate::wire::read::pass::{LONGER_BYTES, LONGER_TEXT, PLAIN};
use crate::wire::rules::head::{ARRAY, BREAK, BYTES, Flaw, Head, MAP, TEXT, Window};
use crate::wire::rules::preset;

/// Finds where each item ends in bytes that arrive in pieces. It does no I/O and keeps no item.
///
/// Needs the feature `alloc`.
///
/// It goes on where it stopped, so an item that arrives a byte at a time costs linear time. It
/// checks that items are well-formed and within [`Options::max_item_size`]; every other rule is for
/// the decoder. After an error no boundary can be trusted, and every later call gives it again.
///
/// ```
/// let mut framer = serde_cbor_core::stream::Framer::new();
/// assert_eq!(framer.feed(&[0x82, 0x01])?, None);
/// // The array ends with the first byte of this piece.
/// assert_eq!(framer.feed(&[0x02, 0xf5])?, Some(1));
/// assert_eq!(framer.feed(&[0xf5])?, Some(1));
/// framer.finish()?;
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Framer {
    options: Options,
    /// Where the current item starts, and how much of it has been taken.
    position: u64,
    taken: usize,
    /// Items that are due before the innermost indefinite length can end. Definite lengths need no
    /// stack: they only add to this.
    due: u64,
    /// Bytes of a string that are due.
    content: u64,
    /// The open indefinite lengths, and the least that is due outside them.
    open: Vec<Indefinite>,
    due_outside: u64,
    /// The first bytes of a head that a piece ended in.
    partial: Window,
    partial_length: usize,
    /// With its offset in the current item.
    failure: Option<(Failure, usize)>,
}

#[derive(Clone, Copy, Debug)]
struct Indefinite {
    major: u8,
    /// What was due around it.
    due: u64,
}

#[derive(Clone, Copy, Debug)]
enum Failure {
    Flaw(Flaw),
    TooLarge,
    TooDeep,
}

impl Framer {
    /// A framer with the default limits.
    pub const fn new() -> Self {
        Self::with_options(Options::CDE)
    }

    /// A framer with the limits of `options`.
    pub const fn with_options(options: Options) -> Self {
        Self {
            options,
            position: 0,
            taken: 0,
            due: 1,
            content: 0,
            open: Vec::new(),
            due_outside: 0,
            partial: [0; 9],
            partial_length: 0,
            failure: None,
        }
    }

    /// Takes the stream's next bytes. If the current item ends in them, returns how many belong to
    /// it; the others have not been taken, and are to be fed again.
    ///
    /// # Errors
    ///
    /// Fails with [`Malformed`](crate::ErrorKind::Malformed) if the bytes are not well-formed, with
    /// [`SizeLimit`](crate::ErrorKind::SizeLimit) if the item is too large, and with
    /// [`DepthLimit`](crate::ErrorKind::DepthLimit) if indefinite lengths nest too deep.
    pub fn feed(&mut self, piece: &[u8]) -> Result<Option<usize>> {
        if self.failure.is_none() {
            match self.scan(piece) {
                Ok(end) => return Ok(end),
                Err(failure) => self.failure = Some(failure),
            }
        }
        self.finish().map(|()| None)
    }

    /// Checks that the stream may end here, between two items.
    ///
    /// # Errors
    ///
    /// Fails with [`UnexpectedEnd`](crate::ErrorKind::UnexpectedEnd) inside an item, and repeats
    /// any earlier error of [`feed`](Self::feed).
    pub fn finish(&self) -> Result<()> {
        let end = self.taken;
        let error = match self.failure {
            None if self.taken == 0 => return Ok(()),
            None => Flaw::Truncated.at(end, end),
            Some((Failure::Flaw(flaw), offset)) => flaw.at(offset, end),
            Some((Failure::TooDeep, offset)) => preset::too_deep().at(offset),
            Some((Failure::TooLarge, _)) => {
                let message =
                    format_args!("the item is larger than {} bytes", self.options.max_item_size);
                Error::detailed(ErrorKind::SizeLimit, message).at(0).remedy(Remedy::RaiseItemSize)
            }
        };
        Err(error.in_stream(self.position))
    }

    /// Where the last whole item ends.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// [`position`](Self::position), or `usize::MAX` if that is less, as it is beyond 4 GiB on a
    /// 32-bit machine.
    pub fn offset(&self) -> usize {
        self.position.try_into().unwrap_or(usize::MAX)
    }

    /// The fewest bytes that can end the current item.
    #[cfg(feature = "std")]
    pub(super) fn least_due(&self) -> u64 {
        let least = self.least();
        if self.partial_length == 0 {
            return least;
        }
        let head = Head { initial: self.partial[0], argument: 0 };
        let missing = u64::from(head.argument_length()) + 1 - self.partial_length as u64;
        // `due` counts a byte for this head, unless it stands where a break could.
        least.saturating_add(missing - u64::from(self.due > 0))
    }

    /// Each item that is due has a byte at least.
    #[inline]
    fn least(&self) -> u64 {
        self.content.saturating_add(self.due).saturating_add(self.due_outside)
    }

    fn scan(&mut self, piece: &[u8]) -> Result<Option<usize>, (Failure, usize)> {
        let mut rest = piece;
        loop {
            let skipped =
                usize::try_from(self.content).map_or(rest.len(), |content| content.min(rest.len()));
            rest = &rest[skipped..];
            self.content -= skipped as u64;
            if self.content == 0 && self.partial_length == 0 {
                rest = self.pass_plain(rest);
            }
            let used = piece.len() - rest.len();
            let taken = self.taken as u64 + used as u64;
            let least = self.least();
            if least.saturating_add(taken) > self.options.max_item_size as u64 {
                return Err((Failure::TooLarge, 0));
            }
            if least == 0 {
                (self.position, self.taken, self.due) = (self.position + taken, 0, 1);
                return Ok(Some(used));
            }
            let head_offset = self.taken + used - self.partial_length;
            match self.head(&mut rest) {
                Ok(head) => self.accept(head).map_err(|failure| (failure, head_offset))?,
                Err(Flaw::Truncated) => {
                    self.taken = self.taken.saturating_add(piece.len());
                    return Ok(None);
                }
                Err(flaw) => return Err((Failure::Flaw(flaw), head_offset)),
            }
        }
    }

    /// Passes over the items that are due, for as long as their heads are short and within reach.
    /// The fewest bytes that can end the item never shrink, so the limit can be checked afterwards.
    #[inline]
    fn pass_plain<'a>(&mut self, input: &'a [u8]) -> &'a [u8] {
        let (mut at, mut due) = (0, self.due);
        while due.wrapping_sub(1) < u64::MAX / 2
            && let Some(&[initial, next]) = input.get(at..).and_then(<[u8]>::first_chunk)
        {
            let (length, items) = match PLAIN[usize::from(initial)] {
                (0, _) if matches!(initial, LONGER_BYTES | LONGER_TEXT) => {
                    (2 + usize::from(next), 0)
                }
                (0, _) => break,
                (length, items) => (length.into(), items),
            };
            if length > input.len() - at {
                break;
            }
            (at, due) = (at + length, due - 1 + u64::from(items));
        }
        self.due = due;
        &input[at..]
    }

    /// Takes one head off `rest`, or keeps what there is of it.
    #[inline]
    fn head(&mut self, rest: &mut &[u8]) -> Result<Head, Flaw> {
        if self.partial_length == 0
            && let Ok((head, after)) = Head::parse(rest)
        {
            *rest = after;
            return Ok(head);
        }
        self.split_head(rest)
    }

    #[cold]
    fn split_head(&mut self, rest: &mut &[u8]) -> Result<Head, Flaw> {
        let (kept, added) =
            (self.partial_length, rest.len().min(self.partial.len() - self.partial_length));
        self.partial[kept..kept + added].copy_from_slice(&rest[..added]);
        self.partial_length = kept + added;
        let (head, after) = Head::parse(&self.partial[..kept + added])?;
        *rest = &rest[added - after.len()..];
        self.partial_length = 0;
        Ok(head)
    }

    #[inline]
    fn accept(&mut self, head: Head) -> Result<(), Failure> {
        if self.due == 0 {
            match self.open.last() {
                Some(&Indefinite { due, .. }) if head.initial == BREAK => {
                    self.open.pop();
                    (self.due, self.due_outside) = (due, self.due_outside - due - 1);
                    return Ok(());
                }
                Some(&Indefinite { major: major @ (BYTES | TEXT), .. })
                    if !head.is_chunk_of(major) =>
                {
                    return Err(Failure::Flaw(Flaw::BAD_CHUNK));
                }
                Some(Indefinite { major: MAP, .. }) => self.due = 2,
                _ => self.due = 1,
            }
        }
        self.due -= 1;
        match head.major() {
            _ if head.is_indefinite() => return self.open_indefinite(head),
            BYTES | TEXT => self.content = head.argument,
            _ => self.due = self.due.saturating_add(head.items()),
        }
        Ok(())
    }

    #[cold]
    fn open_indefinite(&mut self, head: Head) -> Result<(), Failure> {
        if head.initial == BREAK {
            return Err(Failure::Flaw(Flaw::STRAY_BREAK));
        }
        if matches!(head.major(), ARRAY | MAP) && self.open.len() >= self.options.max_depth {
            return Err(Failure::TooDeep);
        }
        // Its break is due too.
        self.due_outside = self.due_outside.checked_add(self.due + 1).ok_or(Failure::TooLarge)?;
        self.open.push(Indefinite { major: head.major(), due: core::mem::take(&mut self.due) });
        Ok(())
    }
}

/// For a reader, which frames the items inside an array or a map as if they were a sequence.
#[cfg(feature = "std")]
impl Framer {
    /// The options, with the depth that is left at the current level.
    #[inline]
    pub(super) fn options(&self) -> Options {
        self.options
    }

    pub(super) fn is_between_items(&self) -> bool {
        self.taken == 0 && self.failure.is_none()
    }

    pub(super) fn check_unfailed(&self) -> Result<()> {
        if self.failure.is_some() { self.finish() } else { Ok(()) }
    }

    /// Between items, passes over `length` bytes that start or end a level, after which `depth` is left.
    pub(super) fn change_level(&mut self, length: usize, depth: usize) {
        self.position += length as u64;
        self.options.max_depth = depth;
    }
}

impl Default for Framer {
    fn default() -> Self {
        Self::new()
    }
}
