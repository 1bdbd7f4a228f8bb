use std::time::{Duration, SystemTime, UNIX_EPOCH};

use serde::de::DeserializeOwned;
use serde_cbor_core::ErrorKind::{self, *};
use serde_cbor_core::{FixedTime, Tag, Value, diag, from_slice, from_value, to_value, to_vec};

use crate::adapters::adapted;
use crate::support::{Random, decode, fault, hex, refusal};
use crate::{CDE, GENERAL, LENIENT, pairs, travels, writes};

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
        let shortest = nearest.to_string();
        let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
        let expected = match fraction.len() {
            ..=9 => {
                Duration::new(whole.parse().unwrap(), format!("{fraction:0<9}").parse().unwrap())
            }
            _ => Duration::from_secs_f64(nearest),
        };
        let read = from_slice::<Epoch>(&to_vec(&Tag::<1, _>(nearest)).unwrap()).unwrap().0;
        // Halfway between two shortest decimals, the standard library takes the greater, not the even.
        let exact = format!("{nearest:.60}");
        let is_tie = exact.trim_end_matches('0').len() == shortest.len() + 1
            && exact.trim_end_matches('0').ends_with('5');
        if is_tie && shortest.ends_with(['1', '3', '5', '7', '9']) && fraction.len() <= 9 {
            let unit = Duration::from_nanos(10u64.pow(9 - fraction.len() as u32));
            assert_eq!(read, UNIX_EPOCH + expected - unit, "{exact}");
        } else {
            assert_eq!(read, UNIX_EPOCH + expected, "{exact}");
        }
    }
}

#[test]
fn a_float_is_read_as_its_shortest_decimal() {
    let time = at(1_700_000_000, 1_000_000);
    pairs(Epoch(time), "c1 fb41d954fc40001062");
    assert_eq!(decode::<Value>(CDE, "c1 fb41d954fc40001062").as_epoch_time(), Some(time));
    assert_eq!(read("1001({1: 1700000000.001})"), Ok(Extended(time)));
    assert_eq!(
        read("1002({1: 1700000000.001})"),
        Ok(Span(Duration::from_millis(1_700_000_000_001)))
    );
    for (number, time) in [
        ("-1700000000.001", at(-1_700_000_001, 999_000_000)),
        ("1.0e-9", at(0, 1)),
        ("1.5e-8", at(0, 15)),
        ("1.0000000016", at(1, 2)),
        ("5.0e-324", at(0, 0)),
        ("1152921504606846976.0", at(1 << 60, 0)),
    ] {
        assert_eq!(read(number), Ok(BareEpoch(Some(time))), "{number}");
    }
    let mut random = Random(16);
    for _ in 0..2000 {
        travels(Epoch(at(random.bits() as i64 >> 30, random.below(1_000_000) as u32 * 1000)));
        travels(Epoch(at(random.bits() as i64 >> 24, random.below(1000) as u32 * 1_000_000)));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn system_times_first_and_last_instants_come_back() {
    let last = at(i64::MAX, 999_999_999);
    pairs(Epoch(last), "c1 1b8000000000000000");
    pairs(Epoch(at(i64::MIN, 0)), "c1 3b7fffffffffffffff");
    assert_eq!(decode::<Value>(CDE, "c1 1b8000000000000000").as_epoch_time(), Some(last));
    for beyond in ["c1 1b8000000000000001", "c1 3b8000000000000000"] {
        assert_eq!(fault::<Epoch>(CDE, beyond), (OutOfRange, 0));
    }
    assert_eq!(read::<Extended>("1001({1: 9223372036854775808})"), Err(OutOfRange));
}

#[cfg(all(feature = "chrono", feature = "jiff", feature = "time"))]
#[test]
fn every_crates_first_and_last_instants_come_back() {
    macro_rules! edges {
        ($($type:ty: $first:expr, $last:expr, $seconds:ident;)*) => {$({
            adapted! {
                Rounded($type) "serde_cbor_core::with::epoch_time";
                Bare($type) "serde_cbor_core::with::epoch_time::untagged";
                Exact($type) "serde_cbor_core::with::extended_time";
            }
            let (first, last): ($type, $type) = ($first, $last);
            for (edge, seconds, beyond) in [(first, first.$seconds(), -1), (last, last.$seconds() + 1, 1)] {
                assert_eq!(to_value(&Rounded(edge)).unwrap().to_string(), format!("1({seconds})"));
                travels(Rounded(edge));
                travels(Bare(edge));
                travels(Exact(edge));
                assert_eq!(read::<Bare>(&(seconds + beyond).to_string()), Err(OutOfRange));
            }
            assert_eq!(read::<Bare>(&format!("{}.5", last.$seconds() + 1)), Err(OutOfRange));
        })*};
    }
    use chrono::{DateTime, FixedOffset, Utc};
    use time::UtcDateTime;
    edges! {
        DateTime<Utc>: DateTime::<Utc>::MIN_UTC, DateTime::<Utc>::MAX_UTC, timestamp;
        DateTime<FixedOffset>: DateTime::<Utc>::MIN_UTC.into(), DateTime::<Utc>::MAX_UTC.into(), timestamp;
        jiff::Timestamp: jiff::Timestamp::MIN, jiff::Timestamp::MAX, as_second;
        UtcDateTime: UtcDateTime::MIN, UtcDateTime::MAX, unix_timestamp;
        time::OffsetDateTime: UtcDateTime::MIN.into(), UtcDateTime::MAX.into(), unix_timestamp;
    }
}

#[cfg(all(feature = "chrono", feature = "jiff", feature = "time"))]
#[test]
fn the_longest_durations_come_back_under_flatten() {
    #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
    struct Outer<T> {
        #[serde(flatten)]
        inner: Inner<T>,
    }
    #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
    enum Inner<T> {
        A { b: T },
    }
    macro_rules! edges {
        ($($type:ty),*) => {$({
            adapted! { Any($type) "serde_cbor_core::with::duration"; }
            for edge in [<$type>::MIN, <$type>::MAX] {
                travels(Any(edge));
                let bytes = hex::encode(to_vec(&Any(edge)).unwrap());
                pairs(Outer { inner: Inner::A { b: Any(edge) } }, &format!("a1 6141 a1 6162 {bytes}"));
            }
        })*};
    }
    edges!(jiff::SignedDuration, time::Duration, chrono::TimeDelta);
    adapted! { Jiff(jiff::SignedDuration) "serde_cbor_core::with::duration"; }
    pairs(Jiff(jiff::SignedDuration::MIN), "d903ea a2 01 3b8000000000000000 28 01");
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

#[test]
fn the_timescale_is_under_one_of_three_keys() {
    for key in ["20", "2c", "0d"] {
        assert_eq!(decode::<Extended>(CDE, &format!("d903e9 a2 0100 {key}00")).0, UNIX_EPOCH);
        for scale in ["01", "02", "6178"] {
            assert_eq!(
                fault::<Extended>(CDE, &format!("d903e9 a2 0100 {key}{scale}")).0,
                Disallowed
            );
        }
        assert_eq!(decode::<Span>(CDE, &format!("d903ea a2 0100 {key}01")).0, Duration::ZERO);
    }
    assert_eq!(read::<Span>("1002({1: 0, 13: 2})"), Err(Disallowed));
    for two in ["-1: 0, -13: 0", "-1: 0, 13: 0", "-13: 0, 13: 0"] {
        assert_eq!(read::<Extended>(&format!("1001({{1: 0, {two}}})")), Err(TypeMismatch));
        assert_eq!(read::<Span>(&format!("1002({{1: 0, {two}}})")), Err(TypeMismatch));
    }
}

#[test]
fn a_bigfloat_of_any_size_is_rounded_to_a_nanosecond() {
    let zeros = "0".repeat(50);
    let cases = [
        ("-70, 2007005755219599215820800000001".into(), at(1_700_000_000, 0)),
        ("-70, -2007005755219599215820800000001".into(), at(-1_700_000_000, 0)),
        // 2^-10 s is 976,562.5 ns: a tie, which the least bit breaks.
        ("-10, 1".into(), at(0, 976_562)),
        ("-10, 3".into(), at(0, 2_929_688)),
        (format!("-214, 0x1{zeros}1"), at(0, 976_563)),
        (format!("-18446744073709551616, 0x1{zeros}1"), at(0, 0)),
        ("3, 5".into(), at(40, 0)),
        ("900, 0".into(), at(0, 0)),
    ];
    for (number, time) in cases {
        assert_eq!(read(&format!("1001({{5: [{number}]}})")), Ok(Extended(time)), "{number}");
    }
    assert_eq!(read::<Extended>(&format!("1001({{5: [-3, 0x1{zeros}1]}})")), Err(OutOfRange));
}

#[test]
fn a_base_times_exponent_is_no_bignum() {
    for (key, seconds) in [("04", 10), ("05", 2)] {
        assert_eq!(
            fault::<Extended>(GENERAL, &format!("d903e9 a1 {key} 82 c24101 01")),
            (TypeMismatch, 6)
        );
        assert_eq!(
            fault::<Span>(GENERAL, &format!("d903ea a1 {key} 82 c24101 01")),
            (TypeMismatch, 6)
        );
        assert_eq!(
            decode::<Span>(GENERAL, &format!("d903ea a1 {key} 82 01 c24101")).0.as_secs(),
            seconds
        );
    }
}

/// Checks that `LENIENT` reads `content` with or without `tag`, and `GENERAL` in only one way.
#[track_caller]
fn tag_is_optional<T: DeserializeOwned + PartialEq + std::fmt::Debug>(
    time: T,
    tag: &str,
    content: &str,
) {
    let forms = [format!("{tag} {content}"), content.into()];
    for form in forms.iter().flat_map(|form| [form.clone(), format!("d9d9f7 {form}")]) {
        assert_eq!(decode::<T>(LENIENT, &form), time);
    }
    assert_eq!(decode::<T>(LENIENT, &format!("c6 {tag} {content}")), time);
    assert_eq!(forms.iter().filter(|form| GENERAL.from_slice::<T>(hex(form)).is_ok()).count(), 1);
}

#[test]
fn lenient_reads_a_time_with_or_without_its_tag() {
    tag_is_optional(Epoch(at(5, 0)), "c1", "05");
    tag_is_optional(BareEpoch(Some(at(1, 500_000_000))), "c1", "f93e00");
    tag_is_optional(Extended(at(5, 0)), "d903e9", "a1 01 05");
    tag_is_optional(Span(Duration::from_secs(5)), "d903ea", "a1 01 05");
    tag_is_optional(FixedTime::new(1 << 30, 0).unwrap(), "c1", "1a40000000");
    // Days are no seconds, and an instant is no duration.
    let others = [
        refusal::<Epoch>(LENIENT, "d864 05"),
        refusal::<BareEpoch>(LENIENT, "d864 05"),
        refusal::<FixedTime>(LENIENT, "d864 1a40000000"),
        refusal::<Extended>(LENIENT, "d903ea a1 01 05"),
        refusal::<Span>(LENIENT, "d903e9 a1 01 05"),
    ];
    for error in others {
        assert!(error.kind() == TypeMismatch && !error.to_string().contains("LENIENT"), "{error}");
    }
}

#[cfg(feature = "date-time")]
#[test]
fn date_time_is_strict_and_names_lenient_only_where_it_helps() {
    adapted! {
        Text(SystemTime) "serde_cbor_core::with::date_time";
        Bare(SystemTime) "serde_cbor_core::with::date_time::untagged";
    }
    #[derive(serde::Deserialize, Debug)]
    #[serde(tag = "t")]
    enum Buffered {
        A { at: Text },
    }
    let encoded = |text: &str| hex::encode(to_vec(text).unwrap());
    let time = at(1363896240, 0);
    tag_is_optional(Text(time), "c0", &encoded("2013-03-21T20:04:00Z"));
    tag_is_optional(Bare(time), "c0", &encoded("2013-03-21T20:04:00Z"));

    for text in ["2013-03-21 20:04:00Z", "2013-03-21t20:04:00Z", "2013-03-21T20:04:00z"] {
        let (bare, tagged) = (encoded(text), format!("c0 {}", encoded(text)));
        for error in [refusal::<Text>(GENERAL, &tagged), refusal::<Bare>(CDE, &bare)] {
            assert!(error.kind() == Syntax && error.to_string().contains("LENIENT"), "{error}");
        }
        assert_eq!((decode(LENIENT, &tagged), decode(LENIENT, &bare)), (Text(time), Bare(time)));
        assert_eq!(Value::from(text).as_date_time(), None);
        let error = refusal::<Buffered>(CDE, &format!("a2 6174 6141 626174 {tagged}"));
        assert!(error.kind() == Syntax && !error.to_string().contains("LENIENT"), "{error}");
    }
    for text in [
        "2013-03-21T20:04:60Z",
        "2013-03-21 20:04:60Z",
        "2013-03-21T23:59:60Z",
        "1990-12-31T23:59:60-08:00",
        "1991-01-01T00:00:60Z",
        "2013-03-21T20:04:00+0100",
        "2013-03-21T20:04:00.Z",
        "2013-03-21T20:04:00Z ",
    ] {
        for error in [CDE, LENIENT].map(|options| refusal::<Bare>(options, &encoded(text))) {
            assert!(error.kind() == Syntax && !error.to_string().contains("LENIENT"), "{error}");
        }
    }
    let leap = format!("a2 6174 6141 626174 c0 {}", encoded("1990-12-31T15:59:60-08:00"));
    let Buffered::A { at: read } = decode(CDE, &leap);
    assert_eq!(read, Text(at(662688000, 0)));
}

#[cfg(all(feature = "chrono", feature = "jiff", feature = "time"))]
#[test]
fn a_calendar_date_is_text_unless_it_is_times() {
    let expected = "d903ec 6a 313934302d31302d3039";
    pairs(Tag::<1004, _>(chrono::NaiveDate::from_ymd_opt(1940, 10, 9).unwrap()), expected);
    pairs(Tag::<1004, _>(jiff::civil::date(1940, 10, 9)), expected);
    let date = time::Date::from_calendar_date(1940, time::Month::October, 9).unwrap();
    pairs(Tag::<1004, _>(date.to_string()), expected);
    writes(CDE, &Tag::<1004, _>(date), "d903ec 82 190794 19011b");
}
