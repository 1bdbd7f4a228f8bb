//! A time as RFC 3339 text.

use alloc::{format, string::String};

use chrono::{DateTime, Datelike, SecondsFormat, Timelike};
use serde::{Deserialize, Deserializer};

use super::clock::{Nanos, chrono_from_nanos, chrono_to_nanos, from_nanos};
use crate::error::{Error, ErrorKind, Quoted, Remedy, Result};
use crate::types::Tag;
use crate::types::peek::{AfterPeek, Peeked, peek};

/// A time's text, inside tag 0 if `IS_TAGGED`.
pub struct Text<const IS_TAGGED: bool> {
    text: String,
    /// None where no options have a say, as under serde's buffer.
    coerces: Option<bool>,
}

impl<const IS_TAGGED: bool> Text<IS_TAGGED> {
    pub fn into_time<T: Nanos>(self) -> Result<T> {
        from_text(&self.text, self.coerces)
    }
}

impl<'de, const IS_TAGGED: bool> Deserialize<'de> for Text<IS_TAGGED> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        peek(deserializer, ReadText)
    }
}

struct ReadText<const IS_TAGGED: bool>;

impl<'de, const IS_TAGGED: bool> AfterPeek<'de> for ReadText<IS_TAGGED> {
    type Value = Text<IS_TAGGED>;

    fn read<D: Deserializer<'de>>(self, ahead: Peeked, item: D) -> Result<Self::Value, D::Error> {
        let coerces = ahead.map(|ahead| ahead.coerces);
        // Options that coerce find text inside any tags.
        let text = if IS_TAGGED && coerces != Some(true) {
            Tag::<0, String>::deserialize(item)?.0
        } else {
            String::deserialize(item)?
        };
        Ok(Text { text, coerces })
    }
}

pub fn to_text(nanos: i128) -> Result<String> {
    let time = chrono_from_nanos(nanos).filter(|time| (0..=9999).contains(&time.year()));
    let time = time.ok_or_else(|| {
        Error::new(ErrorKind::OutOfRange, "RFC 3339 has only the years 0000 to 9999")
            .remedy(Remedy::ExtendedTime)
    })?;
    let text = time.to_rfc3339_opts(SecondsFormat::Nanos, true);
    Ok(format!("{}Z", text.trim_end_matches(['Z', '0']).trim_end_matches('.')))
}

fn from_text<T: Nanos>(text: &str, coerces: Option<bool>) -> Result<T> {
    from_nanos(to_nanos(text, coerces)?)
}

pub fn to_nanos(text: &str, coerces: Option<bool>) -> Result<i128> {
    let fault = |what| Error::detailed(ErrorKind::Syntax, format_args!("{} {what}", Quoted(text)));
    // chrono also takes a typographic minus sign, which RFC 3339 does not.
    let time = DateTime::parse_from_rfc3339(text).ok().filter(|_| text.is_ascii());
    let time = time.ok_or_else(|| fault("is not an RFC 3339 date and time"))?;
    let nanos = chrono_to_nanos(&time);
    // chrono holds a leap second as a fraction from one up. It must end a month (RFC 3339 5.7).
    let starts_month = |utc: DateTime<_>| utc.day() == 1 && utc.num_seconds_from_midnight() == 0;
    if time.nanosecond() >= 1_000_000_000 && !chrono_from_nanos(nanos).is_some_and(starts_month) {
        return Err(fault("has a leap second that does not end a month in UTC"));
    }
    if coerces != Some(true) && text.contains([' ', 't', 'z']) {
        let error = fault("must have a capital T between date and time, and no small z");
        return Err(if coerces.is_some() { error.remedy(Remedy::LenientReadsIt) } else { error });
    }
    Ok(nanos)
}

#[cfg(feature = "std")]
impl crate::value::Value {
    /// The time in RFC 3339 text, with or without tag 0, as
    /// [`with::date_time`](crate::with::date_time) reads it by default.
    ///
    /// Needs the features `date-time` and `std`.
    pub fn as_date_time(&self) -> Option<std::time::SystemTime> {
        let text =
            self.as_tag().filter(|(number, _)| *number == 0).map_or(self, |(_, content)| content);
        from_text(text.as_str()?, None).ok()
    }
}
