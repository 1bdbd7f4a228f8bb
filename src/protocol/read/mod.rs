//! Reading a protocol type: first its form and its tag, and then its fields or its variant.

pub(super) mod choice;
pub(super) mod fields;
pub(super) mod flatten;
mod forms;
mod label;
mod look;
mod probe;
mod record;
mod source;
mod whole;
mod without;

pub use self::forms::{ByField, ByFirst, ByHead, ByKey, OrOther};
pub use self::whole::{Enum, Struct, Tagged, read};
