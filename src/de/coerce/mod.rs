//! All that `LENIENT` and `LEGACY` add. The strict decoder comes here only after it has found an item
//! that it would refuse, and only if `Options::coerces` says so.
//!
//! | File | `LENIENT` reads | `LEGACY` also reads |
//! |---|---|---|
//! | `tags.rs` | an item inside tags that nobody asked for | the same under serde's buffer |
//! | `numbers.rs` | integers and floats as each other, `undefined` as null | |
//! | `option.rs` | `undefined` and a tagged null as `None` | |
//! | `strings.rs` | text and arrays as bytes | a bignum as bytes; any scalar, for a visitor that takes it |
//! | `containers.rs`, `packed.rs` | bytes and typed arrays as arrays | an array as a struct |
//! | `names.rs`, `position.rs` | a name as a byte string | a field or a variant by its position |

pub(super) mod containers;
mod names;
pub(super) mod numbers;
mod option;
mod packed;
pub(super) mod position;
mod strings;
pub(super) mod tags;

use crate::wire::rules::typed_array::Element;

/// What the coercions keep between the decoder's calls.
pub struct Coercions<'a> {
    /// The byte string that is being read as an array.
    packed: Option<packed::Packed<'a>>,
    /// The address of the content of the latest typed array whose tag a type has taken.
    typed: (usize, Element),
    /// Whether a buffer has been given an item without its tags.
    pub has_stripped_buffer: bool,
    /// The address of an element of an array that stands in for a struct, if it may be past the
    /// struct's last field.
    doubtful_element: usize,
}

impl Coercions<'_> {
    pub const NONE: Self = Self {
        packed: None,
        typed: (0, Element::BYTE),
        has_stripped_buffer: false,
        doubtful_element: 0,
    };

    /// Whether the cursor is at an element of a byte string, and not in the input.
    #[inline]
    pub fn is_in_packed(&self) -> bool {
        self.packed.is_some()
    }
}
