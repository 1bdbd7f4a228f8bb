//! Protocol enums with a variant that is the whole item: `types`, and `other` in every form.

use std::mem::discriminant;

use arbitrary::{Arbitrary, Result, Unstructured};
use serde::{Deserialize, Serialize};
use serde_cbor_core::{Integer, Value};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::types::integer;

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum Whole {
    T(ByType),
    K(OpenKey),
    A(OpenFirst),
    F(OpenField),
    G(OpenTags),
}

impl Whole {
    pub fn has_variant_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::T(a), Self::T(b)) => discriminant(a) == discriminant(b),
            (Self::K(a), Self::K(b)) => discriminant(a) == discriminant(b),
            (Self::A(a), Self::A(b)) => discriminant(a) == discriminant(b),
            (Self::F(a), Self::F(b)) => discriminant(a) == discriminant(b),
            (Self::G(a), Self::G(b)) => discriminant(a) == discriminant(b),
            _ => false,
        }
    }
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
#[serde(tag = "t")]
pub enum BufferedWhole {
    A { w: Whole },
}

#[cbor_enum(types, portable)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum ByType {
    #[cbor(type = "null")]
    Null,
    #[cbor(type = "integer")]
    Integer(#[arbitrary(with = integer)] Integer),
    #[cbor(type = "float")]
    Float(f64),
    #[cbor(type = "bytes")]
    Bytes(#[serde(with = "serde_bytes")] Vec<u8>),
    #[cbor(type = "text")]
    Text(#[arbitrary(with = item)] Value),
    #[cbor(type = "array")]
    Array(Vec<ByType>),
    #[cbor(type = "map")]
    Map(Portable),
    #[cbor(tag = 7)]
    Tagged(Box<ByType>),
    Rest(#[arbitrary(with = item)] Value),
}

#[cbor_struct(portable)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub struct Portable {
    a: Option<Box<Whole>>,
    #[cbor(key = 1)]
    b: u8,
}

macro_rules! open_enum {
    ($name:ident ($($form:tt)*) $($known:tt)*) => {
        #[cbor_enum($($form)*)]
        #[derive(Serialize, Deserialize, Arbitrary, Debug)]
        pub enum $name {
            $($known)*
            #[cbor(other)]
            Other(#[arbitrary(with = item)] Value),
        }
    };
}

open_enum!(OpenKey () #[cbor(key = 0)] Unit, #[cbor(key = 1)] Item(u8), A,);
open_enum!(OpenFirst (array, portable) #[cbor(key = 0)] Unit, A(Vec<OpenFirst>),);
open_enum!(OpenField (field = 1) #[cbor(key = 0)] Unit, A { a: Vec<OpenField> },);
open_enum!(OpenTags (tags, optional_tag = 8) #[cbor(tag = 7)] Item(u8),);

/// A small item, which often has a label that a variant claims.
fn item(u: &mut Unstructured<'_>) -> Result<Value> {
    nested(u, 3)
}

fn nested(u: &mut Unstructured<'_>, depth: u8) -> Result<Value> {
    let count = |u: &mut Unstructured<'_>| u.int_in_range(0..=2).map(|count| 0..count);
    Ok(match u.int_in_range(0..=if depth == 0 { 5 } else { 8 })? {
        0 => Value::Null,
        1 => Value::Bool(u.arbitrary()?),
        2 => u.int_in_range(-1..=2)?.into(),
        3 => Value::Float(f64::from(u.int_in_range(0..=3)?) / 2.0),
        4 => Value::Text((*u.choose(&["A", "a"])?).into()),
        5 => Value::Bytes(vec![b'B']),
        6 => Value::Array(count(u)?.map(|_| nested(u, depth - 1)).collect::<Result<_>>()?),
        7 => {
            let entries = count(u)?.map(|_| Ok((nested(u, depth - 1)?, nested(u, depth - 1)?)));
            Value::Map(entries.collect::<Result<_>>()?)
        }
        _ => Value::Tag(u.int_in_range(6..=8)?, nested(u, depth - 1)?.into()),
    })
}
