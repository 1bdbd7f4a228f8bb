use std::time::{Duration, SystemTime, UNIX_EPOCH};

use serde::de::DeserializeOwned;
use serde_cbor_core::ErrorKind::{self, *};
use serde_cbor_core::{FixedTime, Tag, Value, diag, from_slice, from_value, to_value, to_vec};

use crate::adapters::adapted;
use crate::support::{Random, decode, fault};
use crate::{CDE, pairs, travels, writes};

adapted! {
    Epoch(SystemTime) "serde_cbor_core::with::epoch_time";
    BareEpoch(Option<SystemTime>) "serde_cbor_core::with::epoch_time::untagged";
    Extended(SystemTime) "serde_cbor_core::with::extended_time";
    Span(Duration) "serde_cbor_core::with::duration";
}

fn at(seconds: i64, nanos: u32) -> SystemTime {
    let whole = Duration::from_secs(seconds.unsigned_abs());
    (if seconds < 0 { UNIX_EPOCH - whole } else { UNIX_EPOCH + whole })
        + Duration::from_nanos(nanos.into())
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, ErrorKind> {
    from_value(diag::parse(text).unwrap()).map_err(|error| error.kind())
}

#[test]
fn epoch_time_is_an_integer_when_whole() {
    pairs(Epoch(at(1363896240, 0)), "c1 1a514b67b0");
    pairs(Epoch(at(1363896240, 500_000_000)), "c1 fb41d452d9ec200000");
    pairs(Epoch(at(-2, 500_000_000)), "c1 f9be00");
    pairs(Epoch(at((1 << 53) + 1, 0)), "c1 1b0020000000000001");
    pairs(BareEpoch(Some(at(-1, 0))), "20");
    writes(CDE, &Epoch(at(1363896239, 999_999_999)), "c1 1a514b67b0");
    // Halfway between two floats, in both directions.
    writes(CDE, &Epoch(at(1 << 52, 500_000_000)), "c1 1b0010000000000000");
    writes(CDE, &Epoch(at((1 << 52) + 1, 500_000_000)), "c1 1b0010000000000002");
    for time in [
        "1(NaN)",
        "1(-Infinity)",
        "1(1.0e300)",
        "1(18446744073709551615)",
        "1(-18446744073709551616)",
    ] {
        assert_eq!(read::<Epoch>(time), Err(OutOfRange), "{time}");
    }
    assert_eq!(
        (read::<Epoch>("5"), read::<BareEpoch>("1(5)")),
        (Err(TypeMismatch), Err(TypeMismatch))
    );
    assert_eq!(
        serde_json::to_string(&Epoch(at(1, 2))).unwrap(),
        serde_json::to_string(&at(1, 2)).unwrap()
    );
    travels(Epoch(at(-5, 250_000_000)));
}

#[test]
fn epoch_time_rounds_as_the_standard_library_does() {
    let mut random = Random(12);
    for _ in 0..20_000 {
        let (seconds, nanos) = (random.sized() >> 12, random.below(1_000_000_000) as u32);
        let nearest: f64 = format!("{seconds}.{nanos:09}").parse().unwrap();
        let size = Duration::new(seconds, nanos);
        for (time, sign) in [(UNIX_EPOCH + size, 1.0), (UNIX_EPOCH - size, -1.0)] {
            let expected = if nearest.fract() == 0.0 {
                Value::from((sign * nearest) as i64)
            } else {
                Value::from(sign * nearest)
            };
            assert_eq!(to_value(&BareEpoch(Some(time))).unwrap(), expected);
        }
        assert_eq!(
            from_slice::<Epoch>(&to_vec(&Tag::<1, _>(nearest)).unwrap()).unwrap().0,
            UNIX_EPOCH + Duration::from_secs_f64(nearest)
        );
    }
}

#[test]
fn extended_time_takes_the_coarsest_fraction_and_loses_nothing() {
    pairs(Extended(at(5, 0)), "d903e9 a1 01 05");
    pairs(Extended(at(-1, 500_000_000)), "d903e9 a2 01 20 22 1901f4");
    pairs(Extended(at(1697724754, 873_294_000)), "d903e9 a2 01 1a65313952 25 1a000d534e");
    pairs(Span(Duration::new(0, 1)), "d903ea a2 01 00 28 01");
    pairs(Span(Duration::MAX), "d903ea a2 01 1bffffffffffffffff 28 1a3b9ac9ff");
    let mut random = Random(13);
    for _ in 0..500 {
        let unit = random.pick(&[1, 1000, 1_000_000]);
        let nanos = random.below(1_000_000_000) as u32 / unit * unit;
        travels(Extended(at(random.sized() as i64 >> 1, nanos)));
        travels(Span(Duration::new(random.sized(), nanos)));
    }
}

#[test]
fn extended_time_reads_the_specifications_forms() {
    let cases = [
        ("{1: 1697724754, -6: 873294, -7: {1: 0, -6: 1000}}", at(1697724754, 873_294_000)),
        ("{1: 1697724754, -6: 873294, -7: {1: 0, -3: 1}}", at(1697724754, 873_294_000)),
        ("{1: 1697724754, -6: 873294, -7: {1: 0.001}}", at(1697724754, 873_294_000)),
        (
            r#"{1: 851042397, -10: "America/Los_Angeles", -11: {"u-ca": "hebrew"}}"#,
            at(851042397, 0),
        ),
        (r#"{1: 1.5, -1: 0, "note": 1, -1000: 1}"#, at(1, 500_000_000)),
        ("{1: 1, -3: 2500}", at(3, 500_000_000)),
        ("{1: 1, -18: 7000000000}", at(1, 7)),
        ("{4: [-2, -150]}", at(-2, 500_000_000)),
        ("{5: [-1, 3]}", at(1, 500_000_000)),
    ];
    for (map, time) in cases {
        assert_eq!(read(&format!("1001({map})")), Ok(Extended(time)));
    }
    let refused = [
        ("{1: 0, 10: \"UTC\"}", Disallowed),
        ("{1: 0, -1: 1}", Disallowed),
        ("{1: 0, -12: 1}", OutOfRange),
        ("{1: NaN}", OutOfRange),
        ("{4: [4611686018427387904, 1]}", OutOfRange),
        ("{5: [4611686018427387904, 1]}", OutOfRange),
        ("{}", TypeMismatch),
        ("{1: 0, 4: [0, 0]}", TypeMismatch),
        ("{1: 0, -3: 1, -6: 1}", TypeMismatch),
        ("{1: 0.5, -3: 1}", TypeMismatch),
        ("{1: 0, h'': 1}", TypeMismatch),
    ];
    for (map, kind) in refused {
        assert_eq!(read::<Extended>(&format!("1001({map})")), Err(kind), "{map}");
    }
    assert_eq!(read::<Span>("1002({1: -1})"), Err(OutOfRange));
}

#[cfg(feature = "date-time")]
#[test]
fn date_time_writes_utc_and_reads_any_offset() {
    adapted! {
        Text(SystemTime) "serde_cbor_core::with::date_time";
        Bare(SystemTime) "serde_cbor_core::with::date_time::untagged";
    }
    pairs(Text(at(1363896240, 0)), "c0 74 323031332d30332d32315432303a30343a30305a");
    let texts = [
        (at(0, 0), "1970-01-01T00:00:00Z"),
        (at(-1, 120_000_000), "1969-12-31T23:59:59.12Z"),
        (at(-62167219200, 1), "0000-01-01T00:00:00.000000001Z"),
    ];
    for (time, text) in texts {
        assert_eq!(to_value(&Bare(time)).unwrap(), Value::from(text));
        assert_eq!(Value::from(text).as_date_time(), Some(time));
        travels(Text(time));
    }
    assert_eq!(read(r#"0("1996-12-19T16:39:57-08:00")"#), Ok(Text(at(851042397, 0))));
    assert_eq!(read(r#"0("1990-12-31T23:59:60Z")"#), Ok(Text(at(662688000, 0))));
    for text in
        ["2013-03-21", "2013-02-30T00:00:00Z", "2013-03-21T20:04:00", "2013-03-21T20:04:00+24:00"]
    {
        assert_eq!(read::<Bare>(&format!("\"{text}\"")), Err(Syntax), "{text}");
    }
    assert_eq!(crate::unwritable(CDE, &Text(at(253402300800, 0))), OutOfRange);
}

#[test]
fn a_value_gives_its_time_with_or_without_the_tag() {
    let times = ["c1 05", "05", "f93e00", "f97e00", "c6 05"]
        .map(|bytes| decode::<Value>(CDE, bytes).as_epoch_time());
    assert_eq!(times, [Some(at(5, 0)), Some(at(5, 0)), Some(at(1, 500_000_000)), None, None]);
}

#[cfg(all(feature = "chrono", feature = "jiff", feature = "time", feature = "date-time"))]
#[test]
fn every_crate_gives_the_same_bytes() {
    macro_rules! compare {
        ($($with:literal)*) => {$({
            adapted! {
                Std(SystemTime) $with;
                Chrono(chrono::DateTime<chrono::FixedOffset>) $with;
                Jiff(jiff::Timestamp) $with;
                Time(time::OffsetDateTime) $with;
            }
            let mut random = Random(14);
            for _ in 0..500 {
                let (seconds, nanos) = (random.bits() as i64 >> 28, random.below(1_000_000_000) as u32);
                let total = i128::from(seconds) * 1_000_000_000 + i128::from(nanos);
                let bytes = to_vec(&Std(at(seconds, nanos))).unwrap();
                let east = chrono::FixedOffset::east_opt(3600).unwrap();
                let times = (
                    Chrono(chrono::DateTime::from_timestamp(seconds, nanos).unwrap().with_timezone(&east)),
                    Jiff(jiff::Timestamp::from_nanosecond(total).unwrap()),
                    Time(time::OffsetDateTime::from_unix_timestamp_nanos(total).unwrap()),
                );
                let all = [&[0x83], &bytes[..], &bytes, &bytes].concat();
                assert_eq!(to_vec(&times).unwrap(), all);
                assert_eq!(to_vec(&from_slice::<(Chrono, Jiff, Time)>(&all).unwrap()).unwrap(), all);
            }
        })*};
    }
    compare!("serde_cbor_core::with::epoch_time" "serde_cbor_core::with::date_time" "serde_cbor_core::with::extended_time");

    adapted! {
        Chrono(chrono::DateTime<chrono::Utc>) "serde_cbor_core::with::epoch_time";
        Jiff(jiff::Timestamp) "serde_cbor_core::with::epoch_time";
        Time(time::UtcDateTime) "serde_cbor_core::with::epoch_time";
        ChronoSpan(chrono::TimeDelta) "serde_cbor_core::with::duration";
        JiffSpan(jiff::SignedDuration) "serde_cbor_core::with::duration";
        TimeSpan(time::Duration) "serde_cbor_core::with::duration";
    }
    for far in ["1(9223372036854775807)", "1(18446744073709551615)", "1(-1.0e25)"] {
        assert_eq!(
            [read::<Chrono>(far).err(), read::<Jiff>(far).err(), read::<Time>(far).err()],
            [Some(OutOfRange); 3]
        );
    }
    let minus_half = "d903ea a2 01 20 22 1901f4";
    pairs(ChronoSpan(chrono::TimeDelta::milliseconds(-500)), minus_half);
    pairs(JiffSpan(jiff::SignedDuration::from_millis(-500)), minus_half);
    pairs(TimeSpan(time::Duration::milliseconds(-500)), minus_half);
    assert_eq!(
        serde_json::to_string(&Jiff(jiff::Timestamp::UNIX_EPOCH)).unwrap(),
        "\"1970-01-01T00:00:00Z\""
    );
}

#[test]
fn fixed_time_agrees_with_float_arithmetic() {
    const UNIT: f64 = 4294967296.0;
    let mut random = Random(15);
    for _ in 0..20_000 {
        let bits = (random.bits() << random.below(40)).max(1 << 62);
        let seconds = bits as f64 / UNIT;
        let bytes = to_vec(&FixedTime::from_bits(bits).unwrap()).unwrap();
        let expected = if seconds.fract() == 0.0 {
            to_vec(&Tag::<1, _>(seconds as u64))
        } else {
            to_vec(&Tag::<1, _>(seconds))
        };
        assert_eq!(bytes, expected.unwrap());
        assert_eq!(from_slice::<FixedTime>(&bytes).unwrap().to_bits(), (seconds * UNIT) as u64);
    }
    assert_eq!(decode::<FixedTime>(CDE, "c1 fa4ea296cf"), FixedTime::new(1363896192, 0).unwrap());
    writes(CDE, &FixedTime::from_bits(u64::MAX).unwrap(), "c1 fb41efffffffffffff");
    for outside in ["c1 1a3fffffff", "c1 1b0000000100000000", "c1 20", "c1 f97e00", "c1 f93e00"] {
        assert_eq!(fault::<FixedTime>(CDE, outside), (OutOfRange, 0));
    }
    travels(FixedTime::new(1 << 30, 1 << 31).unwrap());
}
