//! Writes items to an [`Output`] in the form that the options ask for.

use super::output::Output;
use super::reorder::{Repeat, Settled};
use crate::error::{Error, ErrorKind, Quoted, Remedy, Result};
use crate::options::Options;
use crate::wire::rules::dag;
use crate::wire::rules::float::{self, BINARY32};
use crate::wire::rules::head::{
    self, BYTES, DOUBLE, HALF, Head, NEGATIVE, SIMPLE, SINGLE, TAG, TEXT, UNSIGNED,
};
use crate::wire::rules::integer::{self, Int};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::preset::{self, Number};

/// Searches written entries for keys that are equal though their bytes differ.
pub type DistinctKeys = fn(&[u8], Keyed) -> Result<(), Repeat>;

/// The state of one encoding.
pub struct Encoder<O> {
    pub(crate) out: O,
    pub(crate) options: Options,
    /// How many more levels may be entered.
    depth: usize,
    /// Needed only where maps are left unsorted.
    pub(super) distinct: Option<DistinctKeys>,
    /// Set once an error has left part of an item behind. A `Serialize` impl may swallow that
    /// error, and must not get bytes for it.
    failed: bool,
    /// One more than where in the stream the latest item starts that was asked for in a form that is
    /// not deterministic.
    pub(crate) deviation: u64,
}

/// An array, a map or a string whose content is being written.
#[derive(Clone, Copy)]
pub(crate) struct Open {
    /// The length in the head, or none if the head is still a placeholder.
    pub declared: Option<usize>,
    /// Where the placeholder is.
    at: usize,
    pub count: usize,
}

impl Open {
    /// For the end of an indefinite length, which has no placeholder to fill in. A length that was
    /// declared must still hold.
    pub(crate) fn waive_length(&mut self) {
        self.declared.get_or_insert(self.count);
    }
}

impl<O: Output> Encoder<O> {
    #[inline]
    pub(crate) fn over(out: O, options: Options, distinct: Option<DistinctKeys>) -> Self {
        Self { out, options, distinct, depth: options.max_depth, failed: false, deviation: 0 }
    }

    #[cold]
    pub(crate) fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    /// Checks that the output is made of whole items.
    #[inline]
    pub(crate) fn check_intact(&self) -> Result<()> {
        if self.depth == self.options.max_depth { self.check_unfailed() } else { Err(went_on()) }
    }

    #[inline]
    pub(crate) fn check_unfailed(&self) -> Result<()> {
        if self.failed { Err(went_on()) } else { Ok(()) }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn head(&mut self, major: u8, argument: u64) -> Result<()> {
        Settled::head(&mut self.out, major, argument).map(drop)
    }

    /// As [`head`](Self::head), for an integer in the data.
    #[inline]
    pub(crate) fn data_head(&mut self, major: u8, argument: u64) -> Result<()> {
        self.out.put_integer(major, argument)
    }

    #[inline]
    pub(crate) fn byte(&mut self, byte: u8) -> Result<()> {
        self.out.put_head(move |window| head::write_wide(window, byte, []))
    }

    #[inline]
    pub(crate) fn integer(&mut self, negative: bool, argument: u64) -> Result<()> {
        if negative {
            preset::check_negative(&self.options, argument)?;
        }
        self.head(if negative { NEGATIVE } else { UNSIGNED }, argument)
    }

    pub(crate) fn int(&mut self, int: Int) -> Result<()> {
        match u64::try_from(int.argument) {
            Ok(argument) => self.integer(int.negative, argument),
            Err(_) => self.bignum(int.negative, &int.argument.to_be_bytes()),
        }
    }

    /// Writes the integer whose argument is the big-endian `digits`, in its shortest form.
    pub(crate) fn bignum(&mut self, negative: bool, digits: &[u8]) -> Result<()> {
        if let Some(argument) = integer::small(digits) {
            return self.integer(negative, argument);
        }
        self.check_tag(integer::bignum_tag(negative))?;
        self.head(TAG, integer::bignum_tag(negative))?;
        self.bytes(integer::trim(digits))
    }

    #[inline]
    pub(crate) fn double(&mut self, bits: u64) -> Result<()> {
        if float::is_plain_double(bits) && !self.options.is_dcbor() {
            self.out.put_head(move |window| head::write_wide(window, DOUBLE, bits.to_be_bytes()))
        } else {
            self.any_double(bits)
        }
    }

    #[inline]
    pub(crate) fn single(&mut self, bits: u32) -> Result<()> {
        if float::is_plain_single(bits) && self.options.narrows_floats() {
            self.out.put_head(move |window| head::write_wide(window, SINGLE, bits.to_be_bytes()))
        } else {
            self.any_single(bits)
        }
    }

    #[inline(never)]
    fn any_single(&mut self, bits: u32) -> Result<()> {
        self.any_float(BINARY32.widen(bits.into()), SINGLE)
    }

    #[inline(never)]
    fn any_double(&mut self, bits: u64) -> Result<()> {
        self.any_float(bits, DOUBLE)
    }

    /// `full` is the initial byte for the width of the float's type.
    #[cfg_attr(for_speed, inline(always))]
    fn any_float(&mut self, bits: u64, full: u8) -> Result<()> {
        let float = match preset::written_float(&self.options, bits)? {
            Number::Float(argument) if self.options.is_dag() => Head { initial: DOUBLE, argument },
            Number::Float(bits) if self.options.full_width_floats => self.full_width(bits, full),
            Number::Float(bits) => float::shortest(bits),
            Number::Integer(int) => return self.int(int),
        };
        self.out.put_head(move |window| match float.initial {
            HALF => head::write_wide(window, HALF, (float.argument as u16).to_be_bytes()),
            SINGLE => head::write_wide(window, SINGLE, (float.argument as u32).to_be_bytes()),
            _ => head::write_wide(window, DOUBLE, float.argument.to_be_bytes()),
        })
    }

    #[cold]
    fn full_width(&mut self, bits: u64, initial: u8) -> Head {
        let shortest = float::shortest(bits);
        if shortest.initial == initial || self.options.one_nan && float::is_nan(bits) {
            return shortest;
        }
        self.note_deviation();
        match BINARY32.narrow(bits) {
            Some(argument) if initial == SINGLE => Head { initial, argument },
            _ => Head { initial: DOUBLE, argument: bits },
        }
    }

    /// Notes that the next item is not in its deterministic form.
    pub(crate) fn note_deviation(&mut self) {
        self.deviation =
            self.out.sent().saturating_add(self.out.position() as u64).saturating_add(1);
    }

    /// Checks the form of the key or the set's member that starts at the position `start`.
    #[inline]
    pub(crate) fn check_key_form(&self, start: usize) -> Result<()> {
        if self.deviation > self.out.sent() + start as u64 { Err(deviating_key()) } else { Ok(()) }
    }

    /// The error for the key at `start`. If it deviates, no advice on options would help.
    #[cold]
    pub(crate) fn fail_in_key(&mut self, error: Error, start: usize) -> Error {
        let error = self.check_key_form(start).err().unwrap_or(error);
        self.fail(error)
    }

    /// `number` is outside 24 to 31.
    pub(crate) fn simple(&mut self, number: u8) -> Result<()> {
        preset::check_simple(&self.options, number)?;
        self.head(SIMPLE, number.into())
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.put_string(BYTES, bytes)
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> Result<()> {
        #[cfg(feature = "dcbor")]
        if self.options.is_dcbor() {
            return self.normalized_text(text);
        }
        self.out.put_string(TEXT, text.as_bytes())
    }

    #[cfg(feature = "dcbor")]
    #[cold]
    #[inline(never)]
    fn normalized_text(&mut self, text: &str) -> Result<()> {
        if preset::is_normal(&self.options, text) {
            return self.out.put_string(TEXT, text.as_bytes());
        }
        self.out.put_string(TEXT, crate::wire::rules::dcbor::normalized(text).as_bytes())
    }

    /// Refuses a name or a `char` that the options would change, since it could not be read back.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn check_name(&self, name: &str) -> Result<()> {
        // A plain loop, which the compiler evaluates for a constant where it would call `is_ascii`.
        let is_ascii = || name.bytes().fold(0, |bits, byte| bits | byte) < 0x80;
        if cfg!(feature = "dcbor") && !is_ascii() && !preset::is_normal(&self.options, name) {
            return Err(not_normal(name));
        }
        Ok(())
    }

    /// Writes a name or a `char`.
    #[inline]
    pub(crate) fn name(&mut self, name: &str) -> Result<()> {
        if self.options.is_dcbor() {
            self.check_name(name)?;
        }
        self.out.put_string(TEXT, name.as_bytes())
    }

    #[inline]
    pub(crate) fn check_tag(&self, number: u64) -> Result<()> {
        if self.options.is_dag() { dag::check_tag(number) } else { Ok(()) }
    }

    /// Under DAG-CBOR, writes a link to `cid`.
    #[inline]
    pub(crate) fn link(&mut self, cid: &[u8]) -> Result<()> {
        dag::check_cid(&self.options, cid)?;
        self.enter()?;
        self.head(TAG, dag::LINK)?;
        self.head(BYTES, cid.len() as u64 + 1)?;
        self.byte(0)?;
        self.out.put(cid)?;
        self.leave();
        Ok(())
    }

    /// Writes a tag other than a bignum's or a link's around what `content` writes.
    #[inline]
    pub(crate) fn tag(
        &mut self,
        number: u64,
        content: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.enter()?;
        self.head(TAG, number)?;
        let start = self.out.position();
        let is_checked = number < integer::POSITIVE_BIGNUM;
        if is_checked {
            self.out.hold();
            self.out.watch();
        }
        content(self)?;
        if is_checked {
            preset::check_tag_content(number, self.out.initial_byte(start))?;
            self.out.release();
        }
        self.leave();
        Ok(())
    }

    /// The options, with the depth that is left.
    pub(crate) fn reading_options(&self) -> Options {
        self.options.max_depth(self.depth)
    }

    #[inline]
    pub(crate) fn enter(&mut self) -> Result<()> {
        self.depth = self.depth.checked_sub(1).ok_or_else(preset::too_deep)?;
        Ok(())
    }

    #[inline]
    pub(crate) fn leave(&mut self) {
        self.depth += 1;
    }

    /// Starts an array, a map, or a byte string of embedded items.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn open(&mut self, major: u8, declared: Option<usize>) -> Result<Open> {
        self.enter()?;
        let Some(length) = declared else { return self.placeholder(major) };
        self.head(major, length as u64)?;
        Ok(Open { declared, at: 0, count: 0 })
    }

    /// Starts an array or a map of indefinite length. Before it is closed its length must be
    /// [waived](Open::waive_length), and after that comes the break.
    pub(crate) fn open_indefinite(&mut self, major: u8, declared: Option<usize>) -> Result<Open> {
        self.note_deviation();
        preset::check_indefinite(&self.options)?;
        self.enter()?;
        self.byte(major | head::INDEFINITE)?;
        Ok(Open { declared, at: 0, count: 0 })
    }

    /// Starts an item whose length will be known at its end.
    #[inline]
    pub(crate) fn placeholder(&mut self, major: u8) -> Result<Open> {
        self.out.hold();
        let at = self.out.position();
        self.byte(major)?;
        Ok(Open { declared: None, at, count: 0 })
    }

    /// Ends an array or a map.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn close(&mut self, major: u8, open: Open) -> Result<()> {
        match open.declared {
            Some(declared) if declared == open.count => {}
            Some(declared) => return Err(wrong_length(declared, open.count)),
            None => self.set_length(major, open.at, open.count)?,
        }
        self.leave();
        Ok(())
    }

    /// Ends a string that began with a placeholder.
    pub(crate) fn close_string(&mut self, major: u8, open: Open) -> Result<()> {
        self.set_length(major, open.at, (self.out.position() - open.at).saturating_sub(1))
    }

    #[inline]
    fn set_length(&mut self, major: u8, at: usize, length: usize) -> Result<()> {
        let mut window = [0; 9];
        let size = head::write(&mut window, major, length as u64);
        self.out.set_head(at, &window[..size])?;
        self.out.release();
        Ok(())
    }
}

#[cold]
pub(crate) fn wrong_length(declared: usize, count: usize) -> Error {
    let message =
        format_args!("a length of {declared} was declared, but {count} entries were written");
    Error::detailed(ErrorKind::LengthMismatch, message)
}

#[cold]
fn not_normal(name: &str) -> Error {
    let name = Quoted(name);
    let message = format_args!("dCBOR would change {name}, which is not in NFC");
    Error::detailed(ErrorKind::Disallowed, message).remedy(Remedy::NormalizeName)
}

#[cold]
fn deviating_key() -> Error {
    let message = "a map's key or a set's member must be in its deterministic form";
    Error::new(ErrorKind::Disallowed, message).remedy(Remedy::PlainKey)
}

#[cold]
fn went_on() -> Error {
    Error::new(
        ErrorKind::Custom,
        "a Serialize implementation went on after an error inside an item",
    )
}
