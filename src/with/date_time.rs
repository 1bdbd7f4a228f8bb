//! A point in time as tag 0: RFC 3339 text. Needs the feature `date-time`.
//!
//! It takes the same types as [`epoch_time`](super::epoch_time), in the years 0000 to 9999. It
//! writes UTC with `Z`, and no trailing zeros in the fraction. It reads any offset, and does not
//! keep it; digits beyond nanoseconds are dropped, and a leap second is the second after it.

use alloc::format;
use alloc::string::String;

use chrono::{DateTime, Datelike, SecondsFormat};

use super::clock::{chrono_from_nanos, chrono_to_nanos, time_adapter};
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::types::Tag;

time_adapter!(Instant, |nanos| to_text(nanos).map(Tag::<0, _>), |tag: Tag<0, String>| from_text(
    &tag.0
));

/// The same text without its tag, as CBOR::Core allows.
pub mod untagged {
    use super::{String, from_text, time_adapter, to_text};

    time_adapter!(Instant, to_text, |text: String| from_text(&text));
}

fn to_text(nanos: i128) -> Result<String> {
    let time = chrono_from_nanos(nanos).filter(|time| (0..=9999).contains(&time.year()));
    let time = time.ok_or_else(|| {
        Error::new(ErrorKind::OutOfRange, "RFC 3339 has only the years 0000 to 9999")
            .remedy("with::extended_time has any")
    })?;
    let text = time.to_rfc3339_opts(SecondsFormat::Nanos, true);
    Ok(format!("{}Z", text.trim_end_matches(['Z', '0']).trim_end_matches('.')))
}

fn from_text(text: &str) -> Result<i128> {
    // chrono also takes a typographic minus sign, which RFC 3339 does not.
    let time = DateTime::parse_from_rfc3339(text).ok().filter(|_| text.is_ascii());
    time.as_ref().map(chrono_to_nanos).ok_or_else(|| {
        Error::detailed(
            ErrorKind::Syntax,
            format_args!("{} is not an RFC 3339 date and time", Quoted(text)),
        )
    })
}

#[cfg(feature = "std")]
impl crate::value::Value {
    /// The time in RFC 3339 text, with or without tag 0. Needs the feature `date-time`.
    pub fn as_date_time(&self) -> Option<std::time::SystemTime> {
        let text =
            self.as_tag().filter(|(number, _)| *number == 0).map_or(self, |(_, content)| content);
        super::clock::Nanos::from_nanos(from_text(text.as_str()?).ok()?)
    }
}
