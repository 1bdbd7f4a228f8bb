//! An output's third job: passing bytes on before the item ends.

use super::reorder::Settled;
use crate::error::Result;

/// When an output may let go of the bytes that it has taken. The defaults are for one that never does.
///
/// The encoder calls [`hold`](Self::hold) before it writes anything that it may still read, move or
/// change, and [`release`](Self::release) when it is done with that. The pairs nest. While nothing is
/// held, the output may send its bytes during [`between_items`](Self::between_items), or as it takes
/// a long string. Positions then start again at 0, so a position is good only during a hold.
///
/// A map is released before its last value if the last key [stays last](Self::ends_with_greatest). The
/// encoder then calls [`keep_key`](Self::keep_key), and [`forget_key`](Self::forget_key) after that value.
pub trait Stream {
    /// Whether bytes leave as soon as nothing holds them back.
    const STREAMS: bool = false;

    /// How many bytes have been sent.
    #[inline]
    fn sent(&self) -> u64 {
        0
    }

    /// Keeps what is written from now on within reach.
    #[inline]
    fn hold(&mut self) {}

    /// Ends the latest hold.
    #[inline]
    fn release(&mut self) {}

    /// Called between the elements of an array: a chance to pass bytes on.
    #[inline]
    fn between_items(&mut self) -> Result<()> {
        Ok(())
    }

    /// Whether the last of `count` entries sorts after the others, and only their map holds the output.
    fn ends_with_greatest(&self, _count: usize) -> bool {
        false
    }

    /// Keeps enough of `key` to name it in an error, even if it is sent. Returns where it starts in the
    /// stream.
    #[inline]
    fn keep_key(&mut self, _key: Settled) -> u64 {
        0
    }

    /// The first bytes of the key that was kept at `position`.
    #[inline]
    fn kept_key(&self, _position: u64) -> Option<&[u8]> {
        None
    }

    /// Forgets the latest key that was kept.
    #[inline]
    fn forget_key(&mut self) {}
}
