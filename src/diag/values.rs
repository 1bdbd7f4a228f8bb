//! Makes a [`Value`] of what the parser reads. A value has no encoding, so indicators are dropped.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::indicator::Indicator;
use super::parse::Parsed;
use crate::error::{Remedy, Result};
use crate::number::Integer;
use crate::options::Options;
use crate::value::Value;
use crate::wire::rules::{integer, preset};

impl Parsed for Value {
    const OBEYS_INDICATORS: bool = false;
    const SEVERAL_ITEMS: Remedy = Remedy::ParseSequence;

    type Entries = BTreeMap<Self, Self>;

    fn literal(value: Value, _: Option<Indicator>) -> Result<Self> {
        Ok(value)
    }

    fn array(mut items: Vec<Self>, _: Option<Indicator>) -> Result<Self> {
        items.shrink_to_fit();
        Ok(Self::Array(items))
    }

    fn insert(entries: &mut Self::Entries, key: Self, value: Self) -> bool {
        entries.insert(key, value).is_none()
    }

    fn map(entries: Self::Entries, _: Option<Indicator>) -> Result<Self> {
        Ok(Self::from_iter(entries))
    }

    fn tag(number: u64, _: Option<Indicator>, content: Self) -> Result<Self> {
        preset::check_tag_content(number, content.initial_byte())?;
        Ok(match content {
            Self::Bytes(digits) if integer::is_bignum_tag(number) => {
                Integer::from_digits(number == integer::NEGATIVE_BIGNUM, &digits).into()
            }
            content => Self::Tag(number, Box::new(content)),
        })
    }

    fn chunks(is_text: bool, chunks: Vec<Self>) -> Result<Self> {
        Ok(if is_text {
            Self::Text(chunks.iter().filter_map(Self::as_str).collect())
        } else {
            Self::Bytes(chunks.iter().filter_map(Self::as_bytes).flatten().copied().collect())
        })
    }

    fn embed(self, options: Options, bytes: &mut Vec<u8>) -> Result<()> {
        options.append_to_vec(&self, bytes)
    }
}
