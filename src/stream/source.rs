//! Looking at what a `BufRead` has, before it is consumed.

use std::io::{self, BufRead};

/// `fill_buf`, tried again when it is interrupted.
#[inline]
pub fn fill<R: BufRead>(reader: &mut R) -> io::Result<&[u8]> {
    loop {
        match reader.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
            Ok([]) => return Ok(&[]),
            // The borrow checker cannot return this one. A full buffer is given again without a read.
            Ok(_) => return reader.fill_buf(),
        }
    }
}

/// A `BufRead`, a byte at a time. As an object it links none of that trait's other methods.
pub trait Source {
    /// The next byte, or none at the end.
    fn peek(&mut self) -> io::Result<Option<u8>>;

    /// Consumes the byte that `peek` gave.
    fn advance(&mut self);
}

impl<R: BufRead> Source for R {
    fn peek(&mut self) -> io::Result<Option<u8>> {
        Ok(fill(self)?.first().copied())
    }

    fn advance(&mut self) {
        self.consume(1);
    }
}
