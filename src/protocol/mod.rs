//! What the output of `cbor_struct` and `cbor_enum` calls. It is not part of the API, and matches only
//! the macros of the same version.
//!
//! The macros write one body for each struct or variant and direction, and constant tables. That body
//! serves every form: the code here decides at run time whether a field goes by its name or its key, and
//! whatever does not depend on a field's type is compiled only once.

mod read;
mod tables;
mod write;

pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use core::result::Result::{self, Err, Ok};

pub use serde;

pub use self::read::choice::{Choice, Content};
pub use self::read::fields::{Elements, Entries, Fields, ReadWith, Via};
pub use self::read::record::Tape;
pub use self::read::whole::{Enum, Struct, read};
pub use self::tables::{Form, Layout, Protocol, Style, Table, Unknown, Variants};
pub use self::write::target::{Target, With, Write, WriteWith, write};
pub use crate::requests::protocol::Place;
pub use crate::requests::{Label, Type};
