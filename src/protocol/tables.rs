//! What the attributes say, as constants.

use crate::requests::Label;
use crate::requests::protocol::Place;

/// The options of a struct or an enum.
pub trait Protocol {
    /// The tag around the item.
    const TAG: Option<u64>;
    /// Whether the item is also read without that tag.
    const IS_TAG_OPTIONAL: bool;
    /// Whether it has its CBOR shape in other binary formats too.
    const IS_PORTABLE: bool;
    /// Whether that shape is its named form anyway.
    const IS_PLAIN: bool;
}

/// An enum's variants, each known by its index in the declaration.
pub trait Variants: Protocol {
    /// Finds a variant.
    const TABLE: &'static Table;
    /// What chooses it.
    const FORM: Form;
    /// Where its label is.
    const PLACE: Place;
    /// Whether a variant takes the whole item if no other claims it.
    const HAS_REST: bool;
}

/// What chooses a variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `5` or `{5: content}`.
    Key,
    /// `[5, a, b]`.
    First,
    /// `{1: 5, …}`, with the deciding key, its name for when it is missing, and the words for such a map.
    Field(Label<'static>, &'static str, &'static str),
    /// `N(content)`.
    Tags,
    /// The type or the tag of the content.
    Types,
}

/// How to read the fields of a struct or of a variant, or the variants of an enum.
pub struct Table {
    /// The name of the type, or nothing for a variant.
    pub name: &'static str,
    /// What its visitor expects.
    pub expecting: &'static str,
    /// Of an enum, the variants' labels in an error's words.
    pub labels: &'static str,
    /// The names in other formats, with their aliases.
    pub names: &'static [&'static str],
    /// The same in CBOR, where an integer key goes by a name such as `"\0expires (key 4)"`.
    pub cbor_names: &'static [&'static str],
    /// The name of the newtype that puts names in an error's path, or nothing.
    pub hint: &'static str,
    /// How many there are to read.
    pub count: usize,
    /// The index of the one with this label.
    pub find: fn(Label<'_>) -> Option<usize>,
    /// What becomes of any other label.
    pub unknown: Unknown,
    /// The shape.
    pub style: Style,
}

/// What becomes of a label that nothing has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unknown {
    /// Its entry is passed over.
    Skip,
    /// It is an unknown field.
    Deny,
    /// It stands for this variant, or else is an unknown one.
    Variant(Option<usize>),
}

/// The shape of a struct or of a variant's content.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Named fields, in a map.
    Map,
    /// The same, with `flatten` on some.
    Flattened,
    /// Named fields, which CBOR has in an array.
    Array,
    /// Fields with no names.
    Tuple,
    /// One field, with nothing around it.
    Newtype,
    /// No field.
    Unit,
}

/// How to write a struct or a variant.
pub struct Layout {
    /// The name of the type.
    pub name: &'static str,
    /// The variant's index.
    pub index: u32,
    /// The variant's name.
    pub variant: &'static str,
    /// The variant's name in an error's path, or nothing.
    pub step: &'static str,
    /// The variant's key, tag or type, if it has one.
    pub label: Option<Label<'static>>,
}
