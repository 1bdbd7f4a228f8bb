//! Adapters for `#[serde(with = "serde_cbor_core::with::NAME")]`, each giving a value one encoding.
//!
//! Each works on the field's type and on an `Option` of it. As with any adapter, serde needs
//! `#[serde(default)]` to read a missing `Option`. Under a text format such as JSON, each gives the
//! type's ordinary form.
//!
//! ```
//! use std::collections::HashSet;
//! use serde_cbor_core::{to_vec, with};
//!
//! #[derive(serde::Serialize)]
//! struct Ports(#[serde(with = "with::sorted_set")] HashSet<u8>);
//!
//! assert_eq!(to_vec(&Ports(HashSet::from([9, 4])))?, [0x82, 4, 9]);
//! # Ok::<(), serde_cbor_core::Error>(())
//! ```
//!
//! [Numbers and time](crate::manual::numbers_and_time) compares the adapters.

#[cfg(feature = "num-bigint")]
pub mod bigint;
#[cfg(feature = "date-time")]
pub mod date_time;
#[cfg(feature = "rust_decimal")]
pub mod decimal;
#[cfg(feature = "alloc")]
pub mod duration;
#[cfg(feature = "alloc")]
pub mod epoch_time;
#[cfg(feature = "alloc")]
pub mod extended_time;
mod field;
pub mod finite;
pub mod float16;
pub mod int128;
pub mod simple_float;
#[cfg(feature = "alloc")]
pub mod sorted_set;
#[cfg(feature = "alloc")]
pub mod typed_array;
#[cfg(feature = "uuid")]
pub mod uuid;
