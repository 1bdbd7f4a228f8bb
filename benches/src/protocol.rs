//! The workloads' structs with a bare `#[cbor_struct]`. They have the same bytes as the plain ones.

// Fields are named as the JSON documents name them.
#![allow(non_snake_case)]

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

macro_rules! records {
    ($($name:ident { $($(#[$m:meta])* $f:ident : $t:ty),* $(,)? })*) => {$(
        #[serde_cbor_core_derive::cbor_struct]
        #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
        pub struct $name { $($(#[$m])* pub $f: $t),* }
    )*};
}
include!("records.rs");
