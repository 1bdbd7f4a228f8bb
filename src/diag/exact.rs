//! Makes bytes of what the parser reads, exactly as it is written, whether or not that is valid.

use alloc::vec::Vec;

use super::indicator::Indicator;
use super::parse::Parsed;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::options::Options;
use crate::value::Value;
use crate::wire::rules::head::{ARRAY, BREAK, BYTES, Head, MAP, TAG, TEXT};

/// One well-formed item.
pub struct Encoded(pub Vec<u8>);

impl Encoded {
    /// The head `shortest` in the form that `indicator` asks for, and then `content`.
    fn new<'a>(
        shortest: Head,
        indicator: Option<Indicator>,
        content: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<Self> {
        let head = indicator.map_or(Ok(shortest), |indicator| indicator.apply(shortest))?;
        let mut bytes = Vec::from([head.initial]);
        bytes.extend(&head.argument.to_be_bytes()[8 - head.argument_length() as usize..]);
        content.into_iter().for_each(|piece| bytes.extend(piece));
        bytes.extend(head.is_indefinite().then_some(BREAK));
        Ok(Self(bytes))
    }

    fn around(head: Head, indicator: Option<Indicator>, items: &[Self]) -> Result<Self> {
        Self::new(head, indicator, items.iter().map(|item| &item.0[..]))
    }
}

impl Parsed for Encoded {
    const OBEYS_INDICATORS: bool = true;
    const SEVERAL_ITEMS: Remedy = Remedy::EncodeSequence;

    /// Keys and values in turn.
    type Entries = Vec<Self>;

    fn literal(value: Value, indicator: Option<Indicator>) -> Result<Self> {
        let bytes = Options::CDE.to_vec(&value)?;
        let Some(indicator) = indicator else { return Ok(Self(bytes)) };
        let (head, content) = Head::parse(&bytes).map_err(|flaw| flaw.at(0, 0).unplaced())?;
        let (kind, message) = match value {
            Value::Integer(_) if head.major() == TAG => (
                ErrorKind::OutOfRange,
                "no indicator can hold an integer beyond 64 bits (expected none, or a tag such as `2_0(h'…'_1)`)",
            ),
            Value::Tag(..) | Value::Array(_) => (
                ErrorKind::Syntax,
                "an indicator on a literal that has several heads is not supported (write the tag or the array out)",
            ),
            _ if indicator == Indicator::Indefinite && !content.is_empty() => (
                ErrorKind::Syntax,
                "expected an empty string before `_` (write a string in chunks as `(_ \"a\", \"b\")`)",
            ),
            _ => return Self::new(head, Some(indicator), [content]),
        };
        Err(Error::new(kind, message))
    }

    fn array(items: Vec<Self>, indicator: Option<Indicator>) -> Result<Self> {
        Self::around(Head::new(ARRAY, items.len() as u64), indicator, &items)
    }

    fn insert(entries: &mut Self::Entries, key: Self, value: Self) -> bool {
        entries.extend([key, value]);
        true
    }

    fn map(entries: Self::Entries, indicator: Option<Indicator>) -> Result<Self> {
        Self::around(Head::new(MAP, entries.len() as u64 / 2), indicator, &entries)
    }

    fn tag(number: u64, indicator: Option<Indicator>, content: Self) -> Result<Self> {
        Self::around(Head::new(TAG, number), indicator, &[content])
    }

    fn chunks(is_text: bool, chunks: Vec<Self>) -> Result<Self> {
        let major = if is_text { TEXT } else { BYTES };
        Self::around(Head::new(major, 0), Some(Indicator::Indefinite), &chunks)
    }

    fn embed(self, _: Options, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.extend(self.0);
        Ok(())
    }
}
