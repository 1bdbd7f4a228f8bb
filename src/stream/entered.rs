//! The arrays and maps that a `Reader` has stepped into.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::Framer;
use super::keys::EarlierKeys;
use super::source::Source;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::wire::read::cursor::Cursor;
use crate::wire::rules::head::{
    self, ARRAY, BREAK, BYTES, Flaw, Head, MAP, NEGATIVE, TAG, TEXT, UNSIGNED,
};
use crate::wire::rules::integer::NEGATIVE_BIGNUM;
use crate::wire::rules::preset;

/// What a reader asks of [`Levels`]. It holds them as an object, so that a program which enters
/// nothing links none of their code.
pub trait Entered: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Steps into the next item, which must be of the type `major`. An error leaves it to be read.
    fn enter(
        &mut self,
        major: u8,
        source: &mut dyn Source,
        framer: &mut Framer,
    ) -> Result<Option<u64>>;

    /// Whether an item is to be read, and not the end of the innermost level, which this then takes.
    /// What `enter` has consumed of that item goes to `framer` and to `partial`.
    fn start_item(
        &mut self,
        source: &mut dyn Source,
        framer: &mut Framer,
        partial: &mut Vec<u8>,
    ) -> Result<bool>;

    /// Counts the whole `item`, and checks it if it is a key.
    fn count_item(&mut self, item: &[u8], framer: &Framer) -> Result<()>;

    /// Puts the way to the latest item that was started in front of an error's path.
    fn locate(&self, error: Error) -> Error;
}

#[derive(Default)]
pub struct Levels {
    /// The innermost is last.
    open: Vec<Level>,
    /// What has been consumed of an item that could not be entered, or not yet. It never includes the
    /// last byte of the array's or the map's head, so it is never a whole item.
    heads: Vec<u8>,
}

struct Level {
    /// In elements or entries.
    length: Option<u64>,
    /// How many elements or values have been read or entered.
    count: u64,
    /// The depth that was left outside it.
    outer_depth: usize,
    /// Whether the latest item that was started has been counted.
    is_counted: bool,
    map: Option<MapState>,
}

#[derive(Default)]
struct MapState {
    earlier: EarlierKeys,
    /// The latest key, for paths.
    key: Vec<u8>,
    awaits_value: bool,
}

impl Level {
    fn awaits_key(&self) -> bool {
        self.map.as_ref().is_some_and(|map| !map.awaits_value)
    }

    /// Looks for the end, and consumes nothing. A definite length does not wait for more input.
    fn is_at_end(&self, source: &mut dyn Source, framer: &Framer) -> Result<bool> {
        if self.length == Some(self.count) {
            return Ok(true);
        }
        let next = source.peek()?.ok_or_else(|| truncated(0).in_stream(framer.position()))?;
        Ok(next == BREAK && self.length.is_none() && (self.map.is_none() || self.awaits_key()))
    }

    fn count_value(&mut self) {
        (self.count, self.is_counted) = (self.count + 1, true);
        if let Some(map) = &mut self.map {
            map.awaits_value = false;
        }
    }

    fn locate(&self, mut error: Error) -> Error {
        match &self.map {
            // A fault in a key has the path of its map.
            Some(map) if map.awaits_value == self.is_counted => error,
            Some(map) => error.in_key(&map.key),
            None => {
                error.prepend(format_args!("[{}]", self.count - u64::from(self.is_counted)));
                error
            }
        }
    }
}

impl Levels {
    /// Checks that the next item may be entered, whatever it is.
    fn check_turn(&mut self, source: &mut dyn Source, framer: &Framer) -> Result<()> {
        if let Some(level) = self.open.last_mut() {
            level.is_counted = false;
        }
        if !framer.is_between_items() {
            framer.check_unfailed()?;
            let message = "an item cannot be entered once a part of it has been read";
            return Err(refusal(ErrorKind::Custom, message, framer).remedy(Remedy::ReadInstead));
        }
        let Some(level) = self.open.last().filter(|_| self.heads.is_empty()) else { return Ok(()) };
        if level.is_at_end(source, framer)? {
            let message = "the array or map that was entered has no more items";
            return Err(refusal(ErrorKind::LengthMismatch, message, framer).remedy(Remedy::ReadEnd));
        }
        if level.awaits_key() {
            let message = "a map's key cannot be entered, since it is compared as a whole";
            return Err(
                refusal(ErrorKind::TypeMismatch, message, framer).remedy(Remedy::ReadInstead)
            );
        }
        Ok(())
    }

    /// Gathers the head of type `major`, after any tags that the options pass over. It gives that head,
    /// whose last byte is still to be consumed, and the depth that is left inside it.
    fn gather(
        &mut self,
        major: u8,
        source: &mut dyn Source,
        framer: &Framer,
    ) -> Result<(Head, usize)> {
        let options = framer.options();
        let (mut start, mut depth) = (0, options.max_depth);
        loop {
            let (head, bytes) = self.head_at(start, source)?;
            let bytes = &bytes[..1 + head.argument_length() as usize];
            let is_passed = options.coerces
                && head.major() == TAG
                && head.argument > NEGATIVE_BIGNUM
                && !preset::is_reference(head.argument);
            if head.major() != major && !is_passed {
                return Err(mismatch(major, head).at(start));
            }
            Cursor::new(bytes, options).token().map_err(|error| error.after(start))?;
            depth = depth.checked_sub(1).ok_or_else(|| preset::too_deep().at(start))?;
            if !is_passed {
                return Ok((head, depth));
            }
            start += bytes.len();
            if self.heads.len() < start {
                self.heads.extend(bytes.last());
                source.advance();
            }
        }
    }

    /// The head at `start` of the item, and a window that begins with its bytes. All but the last of
    /// those are consumed.
    fn head_at(&mut self, start: usize, source: &mut dyn Source) -> Result<(Head, head::Window)> {
        let mut window = [0; 9];
        for length in 1..=window.len() {
            let at = start + length - 1;
            window[length - 1] = match self.heads.get(at) {
                Some(&byte) => byte,
                None => source.peek()?.ok_or_else(|| truncated(at))?,
            };
            match Head::parse_item(&window[..length]) {
                Ok((head, _)) => return Ok((head, window)),
                Err(Flaw::Truncated) if at < self.heads.len() => {}
                Err(Flaw::Truncated) => {
                    self.heads.push(window[length - 1]);
                    source.advance();
                }
                Err(flaw) => return Err(flaw.at(start, at)),
            }
        }
        Err(truncated(self.heads.len()))
    }
}

impl Entered for Levels {
    fn enter(
        &mut self,
        major: u8,
        source: &mut dyn Source,
        framer: &mut Framer,
    ) -> Result<Option<u64>> {
        self.check_turn(source, framer)?;
        let (head, depth) = self
            .gather(major, source, framer)
            .map_err(|error| error.in_stream(framer.position()))?;
        source.advance();
        if let Some(outer) = self.open.last_mut() {
            outer.count_value();
        }
        self.open.push(Level {
            length: head.length(),
            count: 0,
            outer_depth: framer.options().max_depth,
            is_counted: false,
            map: (major == MAP).then(MapState::default),
        });
        framer.change_level(self.heads.len() + 1, depth);
        self.heads.clear();
        Ok(head.length())
    }

    fn start_item(
        &mut self,
        source: &mut dyn Source,
        framer: &mut Framer,
        partial: &mut Vec<u8>,
    ) -> Result<bool> {
        if !self.heads.is_empty() {
            partial.append(&mut self.heads);
            framer.feed(partial)?;
        }
        let Some(level) = self.open.last_mut() else { return Ok(true) };
        level.is_counted = false;
        if !framer.is_between_items() || !level.is_at_end(source, framer)? {
            return Ok(true);
        }
        let has_break = level.length.is_none();
        if has_break {
            source.advance();
        }
        framer.change_level(has_break.into(), level.outer_depth);
        self.open.pop();
        Ok(false)
    }

    fn count_item(&mut self, item: &[u8], framer: &Framer) -> Result<()> {
        let Some(level) = self.open.last_mut() else { return Ok(()) };
        let Some(map) = level.map.as_mut().filter(|map| !map.awaits_value) else {
            level.count_value();
            return Ok(());
        };
        (map.awaits_value, level.is_counted) = (true, true);
        item.clone_into(&mut map.key);
        map.earlier.admit(item, &framer.options())
    }

    fn locate(&self, error: Error) -> Error {
        if error.kind() == ErrorKind::Io {
            return error;
        }
        self.open.iter().rev().fold(error, |error, level| level.locate(error))
    }
}

fn truncated(end: usize) -> Error {
    Flaw::Truncated.at(end, end)
}

#[cold]
fn refusal(kind: ErrorKind, message: &'static str, framer: &Framer) -> Error {
    Error::new(kind, message).at(0).in_stream(framer.position())
}

#[cold]
fn mismatch(wanted: u8, found: Head) -> Error {
    let name = |major| match major {
        UNSIGNED | NEGATIVE => "an integer",
        BYTES => "a byte string",
        TEXT => "text",
        ARRAY => "an array",
        MAP => "a map",
        TAG => "a tag",
        _ if found.is_float() => "a float",
        _ => "a simple value",
    };
    let (wanted, found) = (name(wanted), name(found.major()));
    Error::detailed(ErrorKind::TypeMismatch, format_args!("expected {wanted}, found {found}"))
        .remedy(Remedy::ReadInstead)
}
