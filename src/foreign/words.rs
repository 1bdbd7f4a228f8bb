//! Comparing what a visitor says it expects, without a heap.

use core::fmt::{self, Write};

use serde::de::Expected;

/// The words of a visitor, if they are few.
#[derive(Clone, Copy, PartialEq, Eq)]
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
    displays_as(&visitor, text)
}

/// Whether `value` is shown as exactly `text`.
pub fn displays_as(value: &dyn fmt::Display, text: &str) -> bool {
    struct Rest<'a>(&'a [u8]);

    impl Write for Rest<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = self.0.strip_prefix(text.as_bytes()).ok_or(fmt::Error)?;
            Ok(())
        }
    }

    let mut rest = Rest(text.as_bytes());
    write!(rest, "{value}").is_ok() && rest.0.is_empty()
}
