//! The other crates that get special treatment, one in each file. No file outside this folder knows
//! another crate's private names or messages.
//!
//! serde does not say who is on the other side. `format.rs` finds out which format a type is talking
//! to, and `visitor.rs` which visitor the decoder is talking to. They follow three rules:
//!
//! - **Ask.** Our own encoder, decoder and types answer [requests](crate::requests).
//! - **Learn.** serde's private types are learned from serde's own derive, whatever their names are.
//! - **Refuse.** Any other crate is known by a name, or by what its visitor says. Its file opens with
//!   what a user sees if that changes.

pub(crate) mod ciborium;
pub(crate) mod cid;
pub(crate) mod erased_serde;
mod format;
pub(crate) mod ipld;
pub(crate) mod ron;
pub(crate) mod serde_buffer;
pub(crate) mod serde_cbor;
pub(crate) mod serde_json;
pub(crate) mod serde_value;
pub(crate) mod serde_visitors;
mod serde_with;
pub(crate) mod typetag;
mod visitor;
mod words;

pub(crate) use self::format::{Format, is_our_buffer, may_be_our_buffer, may_hold_link};
pub(crate) use self::visitor::VisitorKind;
pub(crate) use self::words::displays_as;
