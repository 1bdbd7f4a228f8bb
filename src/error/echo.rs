//! Gets an error back after another crate has turned it into text.
//!
//! erased-serde and serde_transcode print our error into one of their own, and later hand that text
//! to `Error::custom`. A decoder would add an offset to it at each level. So the error that a thread
//! printed last is kept, and takes the place of a custom error that says exactly the same.

use alloc::boxed::Box;
use core::cell::Cell;

use super::{Error, ErrorKind, Report, quote};

std::thread_local! {
    static PRINTED: Cell<Option<Error>> = const { Cell::new(None) };
}

impl Error {
    /// Notes the address of the input that the offset counts in, unless an inner decoder has.
    pub(super) fn in_input(mut self, input: usize) -> Self {
        if self.0.input == 0 {
            self.0.input = input;
        }
        self
    }

    pub(super) fn note_printed(&self) {
        if self.0.input != 0 {
            let (message, path) = (self.0.message.clone(), self.0.path.clone());
            let copy = Self(Box::new(Report { message, path, source: None, ..*self.0 }));
            // This fails only while the thread ends.
            let _ = PRINTED.try_with(|printed| printed.set(Some(copy)));
        }
    }

    /// The error of which this one is only the text, if that is about `input`. An error about other
    /// bytes, which a `Deserialize` impl has decoded on its own, stays a custom one.
    pub(crate) fn or_original(self, input: usize) -> Self {
        if self.kind() != ErrorKind::Custom || self.0.offset.is_some() {
            return self;
        }
        let printed = PRINTED.try_with(Cell::take).ok().flatten();
        let is_original =
            |printed: &Self| printed.0.input == input && quote::one_line(printed) == self.message();
        printed.filter(is_original).unwrap_or(self)
    }
}
