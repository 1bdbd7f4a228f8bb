//! A point in time as tag 0: RFC 3339 text. Needs the feature `date-time`.
//!
//! It takes the same types as [`epoch_time`](super::epoch_time), in the years 0000 to 9999. It
//! writes UTC with `Z`, and no trailing zeros in the fraction. It reads any offset, and does not
//! keep it; digits beyond nanoseconds are dropped, and a leap second is the second after it.
//!
//! As RFC 8949 3.4.1 requires, `T` and `Z` are capitals. `LENIENT` also reads small ones, and a space
//! for the `T`. A second of 60 is read only in the last minute of a month in UTC.

use super::field::time_adapter;
use crate::time::text::{Text, to_text};
use crate::types::Tag;

time_adapter!(Instant, |nanos| to_text(nanos).map(Tag::<0, _>), Text::<true>::into_time);

/// The same text without its tag, as CBOR::Core allows.
pub mod untagged {
    use super::{Text, time_adapter, to_text};

    time_adapter!(Instant, to_text, Text::<false>::into_time);
}
