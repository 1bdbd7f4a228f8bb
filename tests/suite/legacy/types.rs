//! Derived types of every shape, and random values of them.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr};
use std::ops::Range;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_cbor_core::Tag;

use crate::support::Random;

pub trait Sample {
    fn sample(random: &mut Random) -> Self;
}

fn any<T: Sample>(random: &mut Random) -> T {
    T::sample(random)
}

macro_rules! samples {
    ($random:ident; $($(for<$($name:ident $(: $bound:ident)?),*>)? [$type:ty] => $value:expr,)*) => {$(
        impl$(<$($name: Sample $(+ $bound)?),*>)? Sample for $type {
            fn sample($random: &mut Random) -> Self {
                $value
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty)*) => {
        samples! { r; $([$type] => match r.below(6) {
            0 => r.pick(&[Self::MIN, Self::MAX]),
            1 | 2 => r.below(4) as Self,
            3 => !(r.sized() as Self),
            _ => ((u128::from(r.bits()) << 64 | u128::from(r.bits())) >> r.below(128)) as Self,
        },)* }
    };
}

integers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

samples! { r;
    [bool] => r.below(2) == 0,
    [char] => r.pick(&['a', 'b', '\0', 'é', '€', '🚀']),
    [f32] => if r.below(2) == 0 { f32::from_bits(r.bits() as u32) } else { any::<f64>(r) as f32 },
    [f64] => match r.below(3) {
        0 => f64::from_bits(r.bits()),
        1 => any::<i64>(r) as f64,
        _ => r.pick(&[0.0, -0.0, 1.5, 0.1, f64::INFINITY, f64::NAN]),
    },
    [String] => any::<Vec<char>>(r).into_iter().collect(),
    [ByteBuf] => Self::from(if any(r) { any::<String>(r).into_bytes() } else { any(r) }),
    [Duration] => Self::new(any::<u32>(r).into(), any::<u32>(r) % 1_000_000_000),
    [SystemTime] => Self::UNIX_EPOCH + any::<Duration>(r),
    [Ipv4Addr] => any::<u32>(r).into(),
    [IpAddr] => if any(r) { Self::V4(any(r)) } else { Self::V6(any::<u128>(r).into()) },
    for<T> [Range<T>] => any(r)..any(r),
    for<T> [Tag<6, T>] => Self(any(r)),
    for<T> [Box<T>] => Self::new(any(r)),
    for<T> [Option<T>] => (r.below(3) > 0).then(|| any(r)),
    for<T> [Vec<T>] => (0..r.below(4)).map(|_| any(r)).collect(),
    for<T> [[T; 2]] => [any(r), any(r)],
    for<A, B> [(A, B)] => (any(r), any(r)),
    for<A, B, C> [(A, B, C)] => (any(r), any(r), any(r)),
    for<A, B> [Result<A, B>] => if any(r) { Ok(any(r)) } else { Err(any(r)) },
    for<K: Ord, V> [BTreeMap<K, V>] => any::<Vec<(K, V)>>(r).into_iter().collect(),
}

impl Sample for () {
    fn sample(_: &mut Random) {}
}

macro_rules! derived {
    ($($item:item)*) => {$(
        #[derive(Serialize, Deserialize, Debug)]
        $item
    )*};
}

derived! {
    pub struct Unsigned(u8, u16, u32, u64);
    pub struct Signed { a: i8, b: i16, c: i32, d: i64 }
    pub struct Unit;
    pub struct Empty {}
    pub struct Newtype(Option<u16>);
    pub struct Point { x: u8, y: Option<u8> }
    pub struct Nested { point: Point, all: Vec<Point>, next: Option<Box<Nested>> }

    pub struct Attributes {
        #[serde(rename = "n", alias = "a", alias = "é")]
        name: String,
        #[serde(default)]
        count: u8,
        #[serde(skip)]
        _cache: u8,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        note: Option<bool>,
        #[serde(default, with = "serde_bytes")]
        data: Vec<u8>,
    }

    #[derive(Default)]
    #[serde(default)]
    pub struct Defaults { a: u8, b: String }

    /// Writes fields that it skips on reading.
    pub struct Skipping {
        a: u8,
        #[serde(skip_deserializing, serialize_with = "filler")]
        _rest: (),
    }

    #[serde(deny_unknown_fields)]
    pub struct Closed { b: bool, a: Option<i8> }

    #[serde(transparent)]
    pub struct Transparent { inner: Vec<u16> }

    #[derive(PartialEq, Eq, PartialOrd, Ord, Clone, Copy)]
    pub enum Plain { A, #[serde(alias = "a")] B, C, #[serde(other)] Other }

    pub enum External {
        Unit,
        Newtype(u8),
        Optional(Option<Plain>),
        Tuple(u8, i16),
        Struct { a: u8, b: Option<String> },
        NoElements(),
        NoFields {},
        List(Vec<u8>),
    }

    #[serde(tag = "t")]
    pub enum Internal {
        Unit,
        Newtype(Point),
        Struct { a: f32, b: Option<ByteBuf> },
        Enum { e: External },
    }

    /// The key of its tag sorts first.
    #[serde(tag = "t", content = "value")]
    pub enum Adjacent { Unit, Newtype(Option<u8>), Tuple(u8, String), Struct { a: f32, e: Plain } }

    /// The key of its content sorts first.
    #[serde(tag = "type", content = "c", deny_unknown_fields)]
    pub enum Backward {
        Unit,
        Newtype(Point),
        Bytes(ByteBuf),
        Enum(External),
        Inner(Adjacent),
        Address(Ipv4Addr),
    }

    #[serde(untagged)]
    pub enum Untagged {
        Unit,
        Integer(i64),
        Float(f64),
        Tuple(bool, u8),
        Struct { a: bool, b: Option<u8> },
        Text(String),
    }

    #[serde(untagged)]
    pub enum Binary { Integer(u64), Map(BTreeMap<u8, bool>), Bytes(ByteBuf) }

    #[serde(untagged)]
    pub enum BufferedTag { Only(Tag<6, u8>) }

    /// Null fits both the option and what is in it.
    pub struct Nullable(Option<()>, Option<Untagged>, Option<Option<u8>>);

    /// The packed formats count the skipped variant on writing, and not on reading.
    pub enum Gapped { A, #[serde(skip)] _Gap, B, C(u8) }

    pub struct FlatExternal { id: u8, #[serde(flatten)] kind: Result<Point, Plain> }
    pub struct Flat {
        id: u8,
        #[serde(flatten)] point: Point,
        #[serde(flatten)] rest: BTreeMap<String, i16>,
    }
    pub struct FlatEnum { id: Option<u8>, #[serde(flatten)] kind: Internal }
}

fn filler<S: serde::Serializer>((): &(), serializer: S) -> Result<S::Ok, S::Error> {
    ("é€", 1.5, BTreeMap::from([(1, ()), (2, ())])).serialize(serializer)
}

samples! { r;
    [Unsigned] => Self(any(r), any(r), any(r), any(r)),
    [Signed] => Self { a: any(r), b: any(r), c: any(r), d: any(r) },
    [Newtype] => Self(any(r)),
    [Point] => Self { x: any(r), y: any(r) },
    [Nested] => Self { point: any(r), all: any(r), next: (r.below(4) == 0).then(|| any(r)) },
    [Attributes] => Self { name: any(r), count: any(r), _cache: 0, note: any(r), data: any(r) },
    [Defaults] => Self { a: any(r), b: any(r) },
    [Skipping] => Self { a: any(r), _rest: () },
    [Closed] => Self { b: any(r), a: any(r) },
    [Transparent] => Self { inner: any(r) },
    [Plain] => r.pick(&[Self::A, Self::B, Self::C, Self::Other]),
    [External] => match r.below(8) {
        0 => Self::Unit,
        1 => Self::Newtype(any(r)),
        2 => Self::Optional(any(r)),
        3 => Self::Tuple(any(r), any(r)),
        4 => Self::Struct { a: any(r), b: any(r) },
        5 => Self::NoElements(),
        6 => Self::NoFields {},
        _ => Self::List(any(r)),
    },
    [Internal] => match r.below(4) {
        0 => Self::Unit,
        1 => Self::Newtype(any(r)),
        2 => Self::Struct { a: any(r), b: any(r) },
        _ => Self::Enum { e: if any(r) { External::Unit } else { External::Tuple(any(r), 1) } },
    },
    [Adjacent] => match r.below(4) {
        0 => Self::Unit,
        1 => Self::Newtype(any(r)),
        2 => Self::Tuple(any(r), any(r)),
        _ => Self::Struct { a: any(r), e: any(r) },
    },
    [Backward] => match r.below(6) {
        0 => Self::Unit,
        1 => Self::Newtype(any(r)),
        2 => Self::Bytes(any(r)),
        3 => Self::Enum(any(r)),
        4 => Self::Address(any(r)),
        _ => Self::Inner(any(r)),
    },
    [Untagged] => match r.below(6) {
        0 => Self::Unit,
        1 => Self::Integer(any(r)),
        2 => Self::Float(any(r)),
        3 => Self::Tuple(any(r), any(r)),
        4 => Self::Struct { a: any(r), b: any(r) },
        _ => Self::Text(any(r)),
    },
    [Binary] => match r.below(3) {
        0 => Self::Integer(any(r)),
        1 => Self::Map(any(r)),
        _ => Self::Bytes(any(r)),
    },
    [Nullable] => {
        Self(None, any::<Option<_>>(r).map(Untagged::Integer), any::<Option<_>>(r).map(Some))
    },
    [BufferedTag] => Self::Only(any(r)),
    [Gapped] => match r.below(3) {
        0 => Self::A,
        1 => Self::B,
        _ => Self::C(any(r)),
    },
    [FlatExternal] => Self { id: any(r), kind: any(r) },
    [Flat] => Self { id: any(r), point: any(r), rest: any(r) },
    [FlatEnum] => Self { id: any(r), kind: any(r) },
}

impl Sample for Unit {
    fn sample(_: &mut Random) -> Self {
        Self
    }
}

impl Sample for Empty {
    fn sample(_: &mut Random) -> Self {
        Self {}
    }
}
