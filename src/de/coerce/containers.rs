//! Items that stand in for an array or for a struct's map.

use crate::de::Deserializer;
use crate::de::found::{Found, Target, Wanted};
use crate::error::Result;
use crate::wire::read::token::Token;
use crate::wire::rules::head::BREAK;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StandIn {
    /// A byte string, for an array.
    Packed,
    /// An array, for a struct: with this length, or up to a break.
    Positions(u16),
    PositionsToBreak,
}

impl<'a, L> Deserializer<'a, L> {
    /// Opens a byte string as an array.
    #[cold]
    pub(in crate::de) fn coerce_to_array(
        &mut self,
        found: Found<'a>,
        wanted: Wanted<'_>,
    ) -> Result<StandIn> {
        let found = self.bignum_as_bytes(found)?;
        let Token::Bytes(bytes) = found.token else { return Err(self.mismatch(&found, wanted)) };
        // Inside a type that has taken the tag, bytes are wanted only by a type of bytes.
        let (address, element) = self.coercions.typed;
        let is_typed = address == found.start.as_ptr().addr()
            && !matches!(wanted.target(), Target::Bytes | Target::ByteArray(_));
        let result = self.pack(bytes, if is_typed { element } else { found.element });
        self.placed(found.start, result.map(|()| StandIn::Packed))
    }

    /// Whether another element follows the first `count`.
    pub(in crate::de) fn has_more_in(&mut self, stand_in: StandIn, count: usize) -> bool {
        match stand_in {
            StandIn::Packed => self.next_packed(count),
            StandIn::Positions(length) => count < length.into(),
            StandIn::PositionsToBreak => self.cursor.fault.is_none() && !self.cursor.take(BREAK),
        }
    }
}

impl StandIn {
    /// For a struct, from an array of this length.
    pub fn positions(length: Option<u64>) -> Self {
        let length = length.map(|length| length.try_into().unwrap_or(u16::MAX));
        length.map_or(Self::PositionsToBreak, Self::Positions)
    }
}
