//! Derived types of every shape, which can be made from arbitrary bytes.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use arbitrary::{Arbitrary, Result, Unstructured};
use serde::{Deserialize, Serialize};
use serde_cbor_core::{
    AnyTag, BigFloat, Decimal, Embedded, EmbeddedSeq, FixedTime, Integer, Map, Rational, Tag,
    Value, with,
};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::whole::{BufferedWhole, Whole};

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum Any {
    Unit,
    #[serde(rename = "t")]
    Tuple(bool, char, i128, f32, f64),
    #[serde(rename = "s")]
    Struct {
        zz: String,
        y: Option<u16>,
        next: Vec<Any>,
    },
    #[serde(rename = "m")]
    Map(BTreeMap<(i16, String), Any>),
    #[serde(rename = "b")]
    Bytes(#[serde(with = "serde_bytes")] Vec<u8>),
    #[serde(rename = "i")]
    Internal(Internal),
    #[serde(rename = "a")]
    Adjacent(Adjacent),
    #[serde(rename = "u")]
    Untagged(Untagged),
    #[serde(rename = "f")]
    Flat(Flat),
    #[serde(rename = "k")]
    Keyed(Keyed),
    #[serde(rename = "p")]
    Positional(Positional),
    #[serde(rename = "n")]
    Number(Number),
    #[serde(rename = "c")]
    Time(Time),
    #[serde(rename = "e")]
    Embedded(
        #[arbitrary(with = |u: &mut Unstructured| u.arbitrary().map(Embedded))] Embedded<Box<Any>>,
    ),
    #[serde(rename = "q")]
    Sequence(
        #[arbitrary(with = |u: &mut Unstructured| u.arbitrary().map(EmbeddedSeq))] EmbeddedSeq<Any>,
    ),
    #[serde(rename = "g")]
    Tagged(
        #[arbitrary(with = |u: &mut Unstructured| Ok(AnyTag { number: u.arbitrary()?, content: u.arbitrary()? }))]
         AnyTag<Box<Any>>,
    ),
    #[serde(rename = "o")]
    Set(#[serde(with = "with::sorted_set")] BTreeSet<(i32, Vec<u8>)>),
    #[serde(rename = "h")]
    Choice(Choice),
    #[serde(rename = "j")]
    BufferedChoice(BufferedChoice),
    #[serde(rename = "w")]
    Whole(Whole),
    #[serde(rename = "x")]
    BufferedWhole(BufferedWhole),
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
#[serde(tag = "t")]
pub enum Internal {
    A,
    B {
        #[serde(with = "with::int128")]
        wide: i128,
        #[arbitrary(with = |u: &mut Unstructured| u.arbitrary().map(Tag))]
        d: Tag<1, u32>,
    },
    C(Flat),
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
#[serde(tag = "t", content = "c")]
pub enum Adjacent {
    A,
    B(u8, String),
    C(Number),
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
#[serde(untagged)]
pub enum Untagged {
    Flag(bool),
    Keyed(Keyed),
    Positional(Positional),
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub struct Flat {
    m: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, i64>,
}

#[cbor_struct(tag = 61)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub struct Keyed {
    z: u8,
    #[cbor(key = -1)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    minus: Option<String>,
    #[cbor(key = 500)]
    plus: bool,
    #[serde(flatten)]
    #[arbitrary(with = |u: &mut Unstructured| Ok(u.arbitrary::<Vec<(i16, String)>>()?.into_iter().collect()))]
    rest: Map,
}

#[cbor_struct(array, optional_tag = 18)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub struct Positional {
    #[arbitrary(with = |u: &mut Unstructured| integer(u).map(Value::from))]
    first: Value,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    second: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    third: Option<u8>,
}

/// A protocol enum by key, which holds the other forms.
#[cbor_enum]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum Choice {
    #[cbor(key = 0)]
    Unit,
    #[cbor(key = 1)]
    First(ByFirst),
    #[cbor(key = -1)]
    Fields(ByField, ByName),
    #[cbor(key = 500)]
    Tags {
        #[cbor(key = 1)]
        tagged: ByTag,
        keys: BTreeMap<ByName, u8>,
    },
    #[cbor(array)]
    A { x: u8, y: bool },
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
#[serde(tag = "t")]
pub enum BufferedChoice {
    A { c: Choice },
}

#[cbor_enum(array, optional_tag = 18)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum ByFirst {
    #[cbor(key = 0)]
    Unit,
    #[cbor(key = 1)]
    List(Vec<ByFirst>),
    #[cbor(key = 2)]
    Fields {
        first: i16,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        second: Option<String>,
    },
    #[serde(other)]
    Other,
}

#[cbor_enum(field = 1)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum ByField {
    #[cbor(key = 0)]
    Unit,
    #[cbor(key = 1)]
    Fields {
        #[cbor(key = -1)]
        after: String,
        #[cbor(key = 0)]
        before: Vec<ByField>,
    },
    #[cbor(key = 2)]
    Map(BTreeMap<i8, u8>),
    #[cbor(key = 3)]
    Nested(ByName),
}

#[cbor_enum(field = "t")]
#[derive(Serialize, Deserialize, Arbitrary, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ByName {
    A,
    B { z: u8, a: Option<bool> },
}

#[cbor_enum(tags)]
#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum ByTag {
    #[cbor(tag = 6)]
    Unit,
    #[cbor(tag = 121)]
    List(Vec<ByTag>),
    #[cbor(tag = 7)]
    Pair(u8, String),
    Other(#[arbitrary(with = maybe_tagged)] Value),
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum Number {
    I(#[arbitrary(with = integer)] Integer),
    D(
        #[arbitrary(with = |u: &mut Unstructured| Ok(Decimal::new(integer(u)?, i64::arbitrary(u)?).unwrap_or_default()))]
         Decimal,
    ),
    B(
        #[arbitrary(with = |u: &mut Unstructured| Ok(BigFloat::new(integer(u)?, i64::arbitrary(u)?).unwrap_or_default()))]
         BigFloat,
    ),
    R(
        #[arbitrary(with = |u: &mut Unstructured| Ok(Rational::new(integer(u)?, integer(u)?).unwrap_or_default()))]
         Rational,
    ),
    A(#[serde(with = "with::typed_array")] Vec<f32>),
}

#[derive(Serialize, Deserialize, Arbitrary, Debug)]
pub enum Time {
    E(
        #[serde(with = "with::epoch_time")]
        #[arbitrary(with = time)]
        SystemTime,
    ),
    T(
        #[serde(with = "with::date_time")]
        #[arbitrary(with = time)]
        SystemTime,
    ),
    X(
        #[serde(with = "with::extended_time")]
        #[arbitrary(with = time)]
        SystemTime,
    ),
    D(#[serde(with = "with::duration")] Duration),
    F(
        #[arbitrary(with = |u: &mut Unstructured| FixedTime::from_bits(u.arbitrary()?).ok_or(arbitrary::Error::IncorrectFormat))]
         FixedTime,
    ),
}

pub(crate) fn integer(u: &mut Unstructured<'_>) -> Result<Integer> {
    Ok(Integer::from_sign_and_magnitude(u.arbitrary()?, u.arbitrary()?))
}

fn maybe_tagged(u: &mut Unstructured<'_>) -> Result<Value> {
    let content = Value::from(integer(u)?);
    Ok(if u.arbitrary()? { Value::Tag(u.int_in_range(6..=9)?, content.into()) } else { content })
}

fn time(u: &mut Unstructured<'_>) -> Result<SystemTime> {
    let size = Duration::new(
        u64::arbitrary(u)? >> u.int_in_range(2..=63)?,
        u.int_in_range(0..=999_999_999)?,
    );
    Ok(if u.arbitrary()? { UNIX_EPOCH + size } else { UNIX_EPOCH - size })
}
