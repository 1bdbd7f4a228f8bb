//! Comparing what a visitor says it expects, without a heap.

use core::fmt::{self, Write};

use serde::de::Expected;

/// The words of a visitor, if they are few.
#[derive(PartialEq, Eq)]
pub struct Words {
    bytes: [u8; 32],
    length: usize,
}

impl Words {
    pub fn of(visitor: &dyn Expected) -> Option<Self> {
        let mut words = Self { bytes: [0; 32], length: 0 };
        write!(words, "{visitor}").ok().map(|()| words)
    }
}

impl Write for Words {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}

/// Whether `visitor` expects exactly `text`.
pub fn says(visitor: &dyn Expected, text: &str) -> bool {
    Words::of(visitor).is_some_and(|words| words.bytes[..words.length] == *text.as_bytes())
}
