//! An output's first job: taking bytes. One encoder fills a vector, a slice or a writer, or only counts.

use super::reorder::{Reorder, Settled};
use super::stream::Stream;
use crate::error::Result;
use crate::wire::rules::head::{self, Window};

/// Takes the encoder's bytes, each after the one before.
///
/// The first four methods are all that an output needs: the others are shortcuts, and [`Reorder`] and
/// [`Stream`] have defaults. After an error the bytes are of no use, but no call may panic.
pub trait Output: Reorder + Stream {
    /// How many bytes have been taken and not [sent](Stream::sent).
    fn position(&self) -> usize;

    /// Takes a head: `fill` puts it into the window, and returns its length.
    fn put_head(&mut self, fill: impl FnOnce(&mut Window) -> usize) -> Result<()>;

    /// Takes any bytes.
    fn put(&mut self, bytes: &[u8]) -> Result<()>;

    /// Turns the one byte at `at` into a head, and moves what follows if that is longer. That byte
    /// stood for a length that was not known, and has been [held](Stream::hold) since.
    fn set_head(&mut self, at: usize, head: &[u8]) -> Result<()>;

    /// Takes an integer in the data, whose size is hard to predict.
    #[inline]
    fn put_integer(&mut self, major: u8, argument: u64) -> Result<()> {
        self.put_head(
            #[cfg_attr(for_speed, inline(always))]
            move |window| head::write(window, major, argument),
        )
    }

    /// Takes a whole byte or text string.
    #[inline]
    fn put_string(&mut self, major: u8, content: &[u8]) -> Result<()> {
        self.put_head(|window| head::write(window, major, content.len() as u64))?;
        self.put(content)
    }

    /// As `put_string`, for a field's name, whose length is a constant once this is inlined.
    #[inline]
    fn put_name(&mut self, name: &str) -> Result<()> {
        self.put_string(head::TEXT, name.as_bytes())
    }
}

impl Settled {
    /// Carries out the moves that are pending from `start` on.
    #[inline]
    pub fn since(out: &mut impl Output, start: usize) -> Self {
        out.apply_moves(start);
        Self::written(out, start)
    }

    /// Writes a head, which goes out in one piece.
    #[cfg_attr(for_speed, inline(always))]
    pub fn head(out: &mut impl Output, major: u8, argument: u64) -> Result<Self> {
        let start = out.position();
        out.put_head(
            #[cfg_attr(for_speed, inline(always))]
            move |window| head::write(window, major, argument),
        )?;
        Ok(Self::written(out, start))
    }

    /// Writes text, which goes out in one piece.
    #[cfg_attr(for_speed, inline(always))]
    pub fn text(out: &mut impl Output, text: &str) -> Result<Self> {
        let start = out.position();
        out.put_name(text)?;
        Ok(Self::written(out, start))
    }

    #[inline]
    fn written(out: &impl Output, start: usize) -> Self {
        Self { start, length: out.position().wrapping_sub(start) }
    }
}
