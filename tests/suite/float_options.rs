//! `Options::full_width_floats`, and CBOR::Core's simple floats.

use serde::{Deserialize, Serialize};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{Embedded, NonFinite, Options, RawValue, Value, with};

use crate::received::Set;
use crate::support::model::Entries;
use crate::support::{Random, decode, fault, hex};
use crate::{CDE, unwritable, writes, writes_bytes};

const WIDE: Options = CDE.full_width_floats(true);

#[test]
fn a_float_is_written_with_the_bits_of_its_type() {
    let random = &mut Random(3);
    for _ in 0..2000 {
        let bits = random.bits() << random.below(64);
        let (double, single) = (f64::from_bits(bits), f32::from_bits((bits >> 32) as u32));
        let expected = [&[0x82, 0xfb], &bits.to_be_bytes()[..], &[0xfa], &single.to_be_bytes()];
        writes_bytes(WIDE, &(double, single), &expected.concat());
        let read: (f64, f32) = WIDE.from_slice(&expected.concat()).unwrap();
        assert_eq!((read.0.to_bits(), read.1.to_bits()), (bits, single.to_bits()));
    }
    writes(WIDE, &Embedded(Value::Float(1.5)), "49 fb3ff8000000000000");
    writes(WIDE.full_width_floats(false), &1.5, "f93e00");
    assert_eq!(WIDE.canonicalize(hex("f93e00")).unwrap(), hex("fb3ff8000000000000"));
}

#[test]
fn a_half_float_keeps_its_two_bytes() {
    #[derive(Serialize)]
    struct Half(#[serde(with = "with::float16")] half::f16);

    writes(WIDE, &(Half(half::f16::ONE), 1f32), "82 f93c00 fa3f800000");
}

#[test]
fn every_width_is_read_and_no_other_rule_is_relaxed() {
    for input in ["f93e00", "fa3fc00000", "fb3ff8000000000000"] {
        assert_eq!((decode::<f32>(WIDE, input), decode::<f64>(WIDE, input)), (1.5, 1.5));
        writes(WIDE, &RawValue::new(hex(input)).unwrap(), input);
    }
    assert_eq!(fault::<f32>(WIDE, "fb3ff199999999999a"), (OutOfRange, 0));
    assert_eq!(fault::<u8>(WIDE, "1805"), (NonShortestHead, 0));
    assert_eq!(fault::<Value>(WIDE, "a2 0100 0000"), (UnsortedKeys, 3));
    assert_eq!(fault::<Value>(WIDE, "a2 f93e00 00 fa3fc00000 00"), (DuplicateKey, 5));
    WIDE.validate(hex("a2 fa3f800000 00 f93e00 00")).unwrap();
}

#[test]
fn a_presets_own_rule_wins() {
    for preset in [Options::DETERMINISTIC, Options::ORDINARY] {
        let options = preset.full_width_floats(true);
        writes(options, &(-f64::NAN, f32::NAN, 1f32), "83 f97e00 f97e00 fa3f800000");
    }
    assert_eq!(unwritable(WIDE.non_finite(NonFinite::Reject), &f32::INFINITY), Disallowed);
    #[cfg(feature = "dcbor")]
    {
        let options = Options::DCBOR.full_width_floats(true);
        writes(options, &(2.0, 1.5), "82 02 f93e00");
        assert_eq!(fault::<f64>(options, "fa3fc00000"), (NonShortestFloat, 0));
    }
    #[cfg(feature = "dag-cbor")]
    {
        let options = Options::DAG_CBOR.full_width_floats(true);
        writes(options, &1.5f32, "fb3ff8000000000000");
        assert_eq!(fault::<f32>(options, "fa3fc00000"), (Disallowed, 0));
    }
}

#[test]
fn a_key_or_a_member_is_never_wider_than_it_needs_to_be() {
    assert_eq!(unwritable(WIDE, &Entries(vec![(1.5, 0)])), Disallowed);
    assert_eq!(unwritable(WIDE, &Set([Value::Float(1.5)].into())), Disallowed);
    let raw = RawValue::new(hex("fa3fc00000")).unwrap();
    assert_eq!(unwritable(WIDE, &Entries(vec![(raw, 0)])), Disallowed);
    assert_eq!(WIDE.canonicalize(hex("a1 f93e00 00")).unwrap_err().kind(), Disallowed);
    let entries = Entries(vec![(100_000f32, 1f32), (1.1, 1.0)]);
    writes(WIDE, &entries, "a2 fa3f8ccccd fa3f800000 fa47c35000 fa3f800000");
}

#[test]
fn a_simple_float_is_any_but_a_nan_with_a_sign_or_a_payload() {
    #[derive(Serialize, Deserialize, Debug)]
    struct Double(#[serde(with = "with::simple_float")] f64);
    #[derive(Serialize, Deserialize, Debug)]
    struct Single(#[serde(with = "with::simple_float")] Option<f32>);

    for input in ["f98000", "fa47c35000", "f97c00", "f9fc00", "f97e00"] {
        writes(CDE, &decode::<Double>(CDE, input), input);
        writes(CDE, &decode::<Single>(CDE, input), input);
        writes(CDE, &decode::<Value>(CDE, input).as_simple_f64(), input);
    }
    for input in ["f9fe00", "f97e01", "f97d00", "fa7fc00001"] {
        assert_eq!(fault::<Double>(CDE, input), (Disallowed, 0));
        assert_eq!(fault::<Single>(CDE, input), (Disallowed, 0));
        assert_eq!(unwritable(CDE, &Double(decode(CDE, input))), Disallowed);
        assert_eq!(unwritable(CDE, &Single(decode(CDE, input))), Disallowed);
        assert_eq!(decode::<Value>(CDE, input).as_simple_f64(), None);
    }
    assert_eq!(decode::<Value>(CDE, "01").as_simple_f64(), None);
}
