//! An exchange with Python's `cbor2`, run by the interpreter that `CBOR2_PYTHON` names.
#![cfg(all(feature = "date-time", feature = "uuid"))]

use std::process::Command;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};
use serde_cbor_core::{BigFloat, Decimal, Integer, Rational, with};

use crate::support::hex;
use crate::{CDE, GENERAL};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Exchange {
    decimals: Vec<Decimal>,
    fractions: Vec<Rational>,
    integers: Vec<Integer>,
    #[serde(with = "with::epoch_time")]
    epoch: SystemTime,
    #[serde(with = "with::date_time")]
    text: SystemTime,
    #[serde(with = "with::uuid")]
    uuid: uuid::Uuid,
    /// `cbor2` reads these and never writes one.
    #[serde(default)]
    bigfloat: Option<BigFloat>,
}

#[test]
#[ignore = "needs CBOR2_PYTHON"]
fn numbers_times_and_uuids_pass_both_ways() {
    let mut value = Exchange {
        decimals: ["273.15", "-1200", "0", "123456789012345678901234567890.5"]
            .map(|text| text.parse().unwrap())
            .into(),
        fractions: vec![Rational::new(-2, 6).unwrap(), Rational::new(1, 1u128 << 80).unwrap()],
        integers: vec![(1u128 << 64).into(), (-1i128 << 64).into(), (-1i128 << 100).into()],
        epoch: UNIX_EPOCH - Duration::from_millis(1500),
        text: UNIX_EPOCH + Duration::from_micros(1_363_896_240_000_250),
        uuid: "8b0d1a20-dcc5-11d9-bda9-0002a5d5c51b".parse().unwrap(),
        bigfloat: Some(1.5.try_into().unwrap()),
    };
    let output = Command::new(std::env::var_os("CBOR2_PYTHON").expect("CBOR2_PYTHON is set"))
        .args([
            "-c",
            include_str!("../data/exchange.py"),
            &hex::encode(CDE.to_vec(&value).unwrap()),
        ])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    value.bigfloat = None;
    assert_eq!(
        GENERAL
            .from_slice::<Exchange>(hex(str::from_utf8(&output.stdout).unwrap().trim()))
            .unwrap(),
        value
    );
}
