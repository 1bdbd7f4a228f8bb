//! Decides which byte strings are shown as the item that they hold, in `<<…>>`.

use crate::wire::rules::head::{self, ARRAY, BYTES, Head, MAP, TAG, TEXT};
use crate::wire::rules::{integer, utf8};

/// The tag that says that its byte string holds an item (RFC 8949 3.4.5.1).
const ENCODED_ITEM: u64 = 24;

/// What a byte string must hold to be shown as `<<…>>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Expansion {
    #[default]
    Nothing,
    /// An array, a map or a tag. Too many strings are a number or a string by chance.
    Containers,
    AnyItem,
}

impl Expansion {
    /// The rule for the content of a tag.
    pub fn in_tag(self, number: u64) -> Self {
        match self {
            Self::Containers if number == ENCODED_ITEM => Self::AnyItem,
            _ if integer::is_bignum_tag(number) => Self::Nothing,
            _ => self,
        }
    }
}

/// Whether `content` is exactly one item of the kind that `expansion` asks for, whose notation
/// parses again where `depth` more levels may be entered.
pub fn holds_item(content: &[u8], expansion: Expansion, depth: usize) -> bool {
    let is_wanted = match expansion {
        Expansion::Nothing => false,
        Expansion::Containers => content
            .first()
            .is_some_and(|&initial| matches!(head::major(initial), ARRAY | MAP | TAG)),
        Expansion::AnyItem => true,
    };
    is_wanted && depth > 0 && after_item(content, depth - 1).is_some_and(<[u8]>::is_empty)
}

/// What follows the first item, if that is well-formed, has only UTF-8 in its text, and fits
/// `depth`. Byte strings are passed over, so nested strings are not checked once for each level.
fn after_item(input: &[u8], depth: usize) -> Option<&[u8]> {
    let (head, mut rest) = Head::parse_item(input).ok()?;
    match head.major() {
        major @ (BYTES | TEXT) if head.is_indefinite() => {
            while head::has_more(&mut rest, None, 0) {
                Head::parse(rest).ok().filter(|(chunk, _)| chunk.is_chunk_of(major))?;
                rest = after_item(rest, depth)?;
            }
        }
        major @ (BYTES | TEXT) => {
            let content;
            (content, rest) = head::split(rest, head.argument)?;
            if major == TEXT {
                utf8::check(content)?;
            }
        }
        TAG if is_bignum(head, rest) => rest = after_item(rest, depth)?,
        TAG => rest = after_item(rest, depth.checked_sub(1)?)?,
        major @ (ARRAY | MAP) => {
            let (depth, mut count) = (depth.checked_sub(1)?, 0);
            while head::has_more(&mut rest, head.length(), count) {
                if major == MAP {
                    rest = after_item(rest, depth)?;
                }
                rest = after_item(rest, depth)?;
                count += 1;
            }
        }
        _ => {}
    }
    Some(rest)
}

/// Whether `head` and the `rest` after it are a bignum. That is no level of nesting.
pub fn is_bignum(head: Head, rest: &[u8]) -> bool {
    let holds_bytes = rest.first().is_some_and(|&initial| head::major(initial) == BYTES);
    head.major() == TAG && integer::is_bignum_tag(head.argument) && holds_bytes
}
