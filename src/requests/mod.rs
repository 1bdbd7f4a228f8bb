//! How our own types talk to our encoder and decoder through serde, by private names.
//!
//! A type writes a request as a newtype of that name. It reads by asking for the newtype `DIRECT`:
//! our decoder answers with `visit_some`, and is then asked for a tuple struct with the request's
//! name. Anyone else answers with `visit_newtype_struct`. `ser/answers.rs` and `de/answers.rs` answer.
//!
//! | Request | Made by | Our encoder or decoder | serde's buffer | Another format |
//! |---|---|---|---|---|
//! | `MARKED`, writing | `Tag`, `Integer`, `Simple`, `Value` | writes `(mark, number, content)` as an item | | a tuple; in text, the plain form |
//! | `TAG`, `INTEGER`, `SIMPLE`, `ANY` | the same, reading | gives that sequence, or a plain value | has kept the sequence | gives the tuple |
//! | `PEEK` | times, exponents, optional tags | gives `(Ahead, item)` | gives the item; see `replay` | is not asked |
//! | `RAW` | `RawValue` | the item's bytes | an error | a byte string |
//! | `RECEIVED` | `Received` | writes the bytes; gives a map of the item and its bytes | an error | a byte string |
//! | `INDEFINITE`, writing [in a form](in_form) | `Indefinite` | writes the array or map inside with an indefinite length | | the content |
//! | `NARROWEST`, the same | `with::float16` | writes the float inside without `full_width_floats` | | is not asked |
//! | `SET` | `with::sorted_set` | sorts; checks the order | a sequence, unchecked | a sequence |
//! | `EMBEDDED` | `Embedded`, `EmbeddedSeq` | the items as a sequence; asked for as a unit struct, so that no tuple struct compiles it | bytes, for a new decoder | a tuple or a sequence |
//! | `FIELDS`, reading | protocol structs and enums | names fields and variants in a path | is not asked | is not asked |
//! | `PROTOCOL`, `PARTS` | protocol structs and enums | see [`protocol`] | is not asked | is not asked |
//! | `UNLESS_DCBOR`, `UNLESS_DAG`, `LINK`, writing | enums that choose by type | an error under the options that would change the item's type | | is not asked |
//! | `FOREIGN`, writing | times, and without `std` protocol types, in a format that is not known to be ours | an error | | the other format's form |

mod ask;
mod atom;
pub(crate) mod capture;
mod form;
pub(crate) mod forward;
pub(crate) mod identify;
mod label;
pub(crate) mod marked;
pub(crate) mod protocol;
pub(crate) mod replay;

pub use self::ask::{Ahead, ask};
pub use self::atom::Atom;
pub use self::form::in_form;
pub use self::label::{Label, Type};
use crate::error::{Error, ErrorKind};

/// Starts each of our names.
pub const PRIVATE: &str = "$cbor::";
pub const DIRECT: &str = "$cbor::Direct";
pub const MARKED: &str = "$cbor::Marked";
pub const TAG: &str = "$cbor::Tag";
pub const INTEGER: &str = "$cbor::Integer";
pub const SIMPLE: &str = "$cbor::Simple";
pub const ANY: &str = "$cbor::Any";
pub const PEEK: &str = "$cbor::Peek";
pub const RAW: &str = "$cbor::Raw";
pub const RECEIVED: &str = "$cbor::Received";
pub const INDEFINITE: &str = "$cbor::Indefinite";
pub const NARROWEST: &str = "$cbor::Narrowest";
pub const SET: &str = "$cbor::Set";
pub const EMBEDDED: &str = "$cbor::Embedded";
pub const UNLESS_DCBOR: &str = "$cbor::UnlessDcbor";
pub const UNLESS_DAG: &str = "$cbor::UnlessDag";
pub const LINK: &str = "$cbor::Link";
pub const FOREIGN: &str = "$cbor::Foreign";
/// Starts the name. The rest names the struct's fields.
pub const FIELDS: &str = crate::__cbor_fields!("");

#[doc(hidden)]
#[macro_export]
macro_rules! __cbor_fields {
    ($table:literal) => {
        concat!("$cbor::Fields\n", $table)
    };
}

/// Marks a tag; with the number 2 or 3, an integer.
pub const TAG_MARK: char = 'T';
/// Marks a tag that the options let a type pass over if it wants another.
pub const SKIPPABLE_MARK: char = 't';
/// Marks a simple value. The content is a unit.
pub const SIMPLE_MARK: char = 'S';
/// The marks of a tag and of a simple value in serde's buffer, where a user's newtype may hand the
/// sequence to anyone. The number is then inside a newtype and an option, which as good as no other
/// crate's value takes both of. They are noncharacters, so they also tell `Value` a mark from data
/// behind a wrapper that replaces the error type.
pub const BUFFERED_MARKS: [char; 2] = ['\u{fdd0}', '\u{fdd1}'];

/// What a struct is told for a key that is not text. A struct with a field of this name gets an error.
pub const NOT_TEXT: &str = "<a key that is not text>";

/// The error for a request that is not made as the table has it.
#[cold]
pub fn misused() -> Error {
    Error::new(ErrorKind::Custom, "a type uses one of this crate's private names")
}

/// Whether `E` is our error. If it is, the format is ours, also under serde's buffer. If it is not,
/// only [`Format`](crate::foreign::Format) can tell.
#[inline]
pub fn is_our_error<E>() -> bool {
    typeid::of::<E>() == typeid::of::<Error>()
}
