//! Our types through ciborium, and through binary formats that have no tags.

use std::fmt::Debug;
use std::time::{Duration, SystemTime};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{
    AnyTag, BigFloat, Decimal, Embedded, EmbeddedSeq, FixedTime, Integer, MaybeTag, RawValue,
    Simple, Tag, Value, cbor, with,
};

use crate::support::hex;
use crate::{CDE, Field, Flattened};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Epoch(#[serde(with = "with::epoch_time")] SystemTime);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Shorts(#[serde(with = "with::typed_array")] Vec<u16>);

fn epoch() -> Epoch {
    Epoch(SystemTime::UNIX_EPOCH + Duration::from_secs(1_363_896_240))
}

fn written<T: Serialize>(value: &T) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).map_err(|error| error.to_string()).map(|()| bytes)
}

fn read<T: DeserializeOwned>(input: &str) -> Result<T, String> {
    ciborium::from_reader(hex(input)).map_err(|error| error.to_string())
}

#[track_caller]
fn pairs<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
    assert_eq!(CDE.to_vec(&value).unwrap(), hex(expected));
    assert_eq!(written(&value).unwrap(), hex(expected));
    assert_eq!(read::<T>(expected).as_ref(), Ok(&value));
    let tree = ciborium::Value::serialized(&value).unwrap();
    assert_eq!(written(&tree).unwrap(), hex(expected));
    assert_eq!(tree.deserialized::<T>().unwrap(), value);
}

#[test]
fn ciborium_writes_and_reads_what_we_do() {
    pairs(Tag::<24, _>(serde_bytes::ByteBuf::from([1])), "d818 4101");
    pairs(AnyTag { number: 7, content: Tag::<6, _>(1) }, "c7 c6 01");
    pairs([Some(7), None].map(|number| MaybeTag { number, content: 1 }), "82 c701 01");
    pairs(
        [0, -1, u64::MAX.into(), -1 << 64].map(Integer::from as fn(i128) -> _),
        "84 00 20 1bffffffffffffffff 3bffffffffffffffff",
    );
    pairs(Integer::from(1u128 << 64), "c2 49 010000000000000000");
    pairs(Integer::from(-1 - (1i128 << 64)), "c3 49 010000000000000000");
    let long = format!("c3 51 {}", "01".repeat(17));
    pairs(CDE.from_slice::<Integer>(hex(&long)).unwrap(), &long);
    pairs(CDE.from_slice::<Value>(hex(&long)).unwrap(), &long);
    pairs(Tag::<24, _>(Embedded(Tag::<6, _>([1, 2]))), "d818 44 c6820102");
    pairs(EmbeddedSeq(vec![1, 2]), "42 0102");
    pairs(Decimal::new(27315, -2).unwrap(), "c4 82 21 196ab3");
    pairs(BigFloat::new(3, -1).unwrap(), "c5 82 20 03");
    pairs(cbor!([Tag::<7, _>(1), {"a": 1u128 << 64}]), "82 c701 a1 6161 c249010000000000000000");
    pairs(Simple::new(21).unwrap(), "f5");
    pairs(epoch(), "c1 1a514b67b0");
    pairs(FixedTime::new(1_363_896_240, 1 << 31).unwrap(), "c1 fb41d452d9ec200000");
    pairs(Shorts(vec![1; 3000]), &format!("d845 591770 {}", "0100".repeat(3000)));
}

#[test]
fn what_ciborium_has_no_way_for_is_an_error() {
    assert!(written(&Simple::UNDEFINED).is_err());
    assert!(written(&Value::from(Simple::new(99).unwrap())).is_err());
    assert!(written(&RawValue::new(&[1]).unwrap()).is_err());
    assert!(written(&Flattened { rest: Tag::<7, _>(Field { a: 1 }) }).is_err());
    assert!(read::<Simple>("f7").is_err());
    assert!(read::<Tag<7, u8>>("01").is_err());
    assert!(read::<Tag<7, u8>>("c6 01").is_err());
    assert!(read::<Integer>("c6 01").is_err());
    assert!(read::<Integer>("6131").is_err());
    assert!(read::<Epoch>("d864 03").is_err());
}

#[test]
fn the_arrays_of_earlier_releases_are_read_back_through_ciborium() {
    assert_eq!(read("83 6154 1818 01"), Ok(Tag::<24, u8>(1)));
    assert_eq!(read("83 6154 03 4105"), Ok(Integer::from(-6)));
    assert_eq!(read("83 6153 17 f6"), Ok(Simple::UNDEFINED));
    assert_eq!(read("81 05"), Ok(Embedded(5)));
    assert_eq!(read("82 01 02"), Ok(EmbeddedSeq(vec![1, 2])));
    assert_eq!(
        read("83 6154 04 82 83615403 4101 83615402 426ab3"),
        Ok(Decimal::new(27315, -2).unwrap())
    );
    assert_eq!(read("1b 514b67b080000000"), Ok(FixedTime::new(1_363_896_240, 1 << 31).unwrap()));
    let nanos = hex::encode(written(&1_363_896_240_000_000_000i128.to_be_bytes()).unwrap());
    assert_eq!(read(&nanos), Ok(epoch()));
}

#[test]
fn postcard_and_bincode_get_a_mark_a_number_and_the_content() {
    let (value, plain) =
        (Tag::<24, _>(Integer::from(5)), ('T', 24u64, ('T', 2u64, &5u64.to_be_bytes()[7..])));
    assert_eq!(postcard::to_allocvec(&value).unwrap(), postcard::to_allocvec(&plain).unwrap());
    let bytes = bincode::serialize(&plain).unwrap();
    assert_eq!(bincode::serialize(&value).unwrap(), bytes);
    assert_eq!(bincode::deserialize::<Tag<24, Integer>>(&bytes).unwrap(), value);
}
