//! The path, which an error gathers on its way out of the containers around it.

use core::fmt::{self, Display};

use super::{Error, Quoted};

impl Error {
    /// Puts `step`, a name or something in brackets, in front of the path.
    #[inline]
    pub(crate) fn prepend(&mut self, step: impl Display) {
        #[cfg(feature = "alloc")]
        {
            let path = &self.0.path;
            let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
            self.0.path = alloc::format!("{step}{dot}{path}");
        }
        #[cfg(not(feature = "alloc"))]
        let _ = step;
    }

    #[cold]
    pub(crate) fn in_index(mut self, index: usize) -> Self {
        self.prepend(format_args!("[{index}]"));
        self
    }

    #[cold]
    pub(crate) fn in_field(mut self, name: &str) -> Self {
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
        if cfg!(feature = "alloc") && (1..=64).contains(&name.len()) && name.chars().all(is_word) {
            self.prepend(name);
        } else {
            self.prepend(format_args!("[{}]", Quoted(name)));
        }
        self
    }

    /// Replaces an integer key or a position at the front of the path by the name of its field.
    /// `table` has a line such as `[1]issuer` for each.
    #[cold]
    pub(crate) fn named_by(self, table: &str) -> Self {
        #[cfg(feature = "alloc")]
        for (step, name) in
            table.lines().filter_map(|line| line.split_at_checked(line.find(']')? + 1))
        {
            if let Some(rest) = self.0.path.strip_prefix(step) {
                let rest = rest.trim_start_matches('.').into();
                let mut error = self;
                error.0.path = rest;
                return error.in_field(name);
            }
        }
        let _ = table;
        self
    }
}

/// A path without its middle, if it is very long.
pub(super) struct Shortened<'a>(pub &'a str);

impl Display for Shortened<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const KEPT: usize = 60;
        let starts = || self.0.char_indices().map(|(index, _)| index);
        match (starts().nth(KEPT), starts().nth_back(KEPT)) {
            (Some(front), Some(back)) if front < back => {
                write!(f, "{}...{}", &self.0[..front], &self.0[back..])
            }
            _ => f.write_str(self.0),
        }
    }
}
