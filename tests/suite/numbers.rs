use num_bigint::{BigInt, Sign};
use num_integer::Integer as _;
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::{
    BigFloat, Decimal, Integer, Rational, Tag, from_slice, from_slice_exact, to_vec,
};

use crate::support::{Random, decode, fault, hex, rows};
use crate::{CDE, GENERAL, LENIENT, pairs, travels, writes};

fn big(random: &mut Random) -> BigInt {
    let bytes: Vec<u8> = (0..random.below(40))
        .map(|_| if random.below(4) == 0 { 0xff } else { random.bits() as u8 })
        .collect();
    BigInt::from_bytes_be(random.pick(&[Sign::Plus, Sign::Minus]), &bytes)
}

fn integer(big: &BigInt) -> Integer {
    Integer::from_sign_and_magnitude(big.sign() == Sign::Minus, &big.to_bytes_be().1)
}

#[test]
fn the_drafts_nans_keep_their_bits_through_rusts_floats() {
    let mut count = 0;
    for row in rows(include_str!("../data/encodings.tsv")) {
        let Some(digits) = row[0].strip_prefix("float'").map(|rest| rest.trim_end_matches('\''))
        else {
            continue;
        };
        let bits = u64::from_str_radix(digits, 16).unwrap();
        if digits.len() == 16 {
            writes(CDE, &f64::from_bits(bits), row[1]);
            assert_eq!(decode::<f64>(CDE, row[1]).to_bits(), bits);
        } else if digits.len() == 8 {
            writes(CDE, &f32::from_bits(bits as u32), row[1]);
            assert_eq!(decode::<f32>(CDE, row[1]).to_bits(), bits as u32);
        }
        count += usize::from(row[2].contains("numbers"));
    }
    assert_eq!(count, 10);
}

#[test]
fn the_specifications_examples_hold() {
    pairs("273.15".parse::<Decimal>().unwrap(), "c4 82 21 196ab3");
    pairs(Decimal::new(10, 0).unwrap(), "c4 82 01 01");
    pairs(BigFloat::try_from(1.5).unwrap(), "c5 82 20 03");
    pairs(Rational::new(1, 3).unwrap(), "d81e 82 01 03");
    pairs(Decimal::new(0, 7).unwrap(), "c4 82 00 00");
    pairs(BigFloat::try_from(-0.0).unwrap(), "c5 82 00 00");
    pairs(Rational::new(0, -5).unwrap(), "d81e 82 00 01");
    pairs(BigFloat::new(3u128 << 68, 0).unwrap(), "c5 82 1844 03");
}

#[test]
fn other_forms_are_read_and_are_not_exact() {
    assert_eq!(decode::<Decimal>(CDE, "c4 82 21 1896").to_string(), "1.5");
    assert_eq!(f64::try_from(decode::<BigFloat>(CDE, "c5 82 21 06")).unwrap(), 1.5);
    assert_eq!(decode::<Rational>(CDE, "d81e 82 02 04").to_string(), "1/2");
    assert_eq!(from_slice_exact::<Decimal>(hex("c4 82 21 1896")).unwrap_err().kind(), NotExact);
    assert_eq!(from_slice_exact::<BigFloat>(hex("c5 82 01 00")).unwrap_err().kind(), NotExact);
    assert_eq!(from_slice_exact::<Rational>(hex("d81e 82 02 04")).unwrap_err().kind(), NotExact);
}

#[test]
fn invalid_numbers_are_errors() {
    assert_eq!(
        crate::support::refusal::<Rational>(CDE, "d81e 82 01 00").to_string(),
        "the denominator is zero (byte 0)"
    );
    assert_eq!(fault::<Rational>(CDE, "d81e 82 01 20"), (OutOfRange, 0));
    assert_eq!(fault::<Decimal>(CDE, "c4 82 c249010000000000000000 01").0, OutOfRange);
    assert_eq!(fault::<Decimal>(CDE, "c4 82 1bffffffffffffffff 0a").0, OutOfRange);
    assert_eq!(fault::<Decimal>(CDE, "c4 82 00 f93c00"), (TypeMismatch, 3));
    assert_eq!(fault::<BigFloat>(CDE, "c5 83 00 01 02"), (LengthMismatch, 1));
    for text in ["", ".", "1e", "1.2.3", "NaN", "0x10", "1e1.5", "--1"] {
        assert_eq!(text.parse::<Decimal>().unwrap_err().kind(), Syntax, "{text}");
    }
    assert!(BigFloat::try_from(f64::INFINITY).is_err());
    for (mantissa, exponent) in [((1i64 << 53) + 1, 0), (1, 1024), (1, -1075), (3, -1075)] {
        assert_eq!(
            f64::try_from(BigFloat::new(mantissa, exponent).unwrap()).unwrap_err().kind(),
            OutOfRange
        );
    }
}

#[test]
fn an_exponent_is_no_bignum() {
    #[derive(serde::Deserialize, Debug)]
    #[serde(untagged)]
    enum Buffered {
        Only(Decimal),
    }

    for options in [GENERAL, LENIENT] {
        for exponent in ["c24101", "c240", "c34100", "c348ffffffffffffffff"] {
            assert_eq!(
                fault::<Decimal>(options, &format!("c4 82 {exponent} 01")),
                (TypeMismatch, 2)
            );
            assert_eq!(
                fault::<BigFloat>(options, &format!("c5 82 {exponent} 01")),
                (TypeMismatch, 2)
            );
        }
        assert_eq!(decode::<Decimal>(options, "c4 82 1801 c24101").to_string(), "10");
    }
    let Buffered::Only(least) = decode(GENERAL, "c4 82 3bffffffffffffffff 01");
    assert_eq!(least.exponent(), -1 << 64);
}

#[test]
fn huge_exponents_are_carried_and_huge_mantissas_refused() {
    let huge = decode::<Decimal>(CDE, "c4 82 1b4000000000000000 07");
    assert_eq!((huge.to_string(), huge.to_f64()), ("7e4611686018427387904".into(), f64::INFINITY));
    pairs(huge.to_string().parse::<Decimal>().unwrap(), "c4 82 1b4000000000000000 07");
    assert!(f64::try_from(decode::<BigFloat>(CDE, "c5 82 3bffffffffffffffff 07")).is_err());

    let sized = |bytes| Integer::from_sign_and_magnitude(false, &vec![7; bytes]);
    assert!(Decimal::new(sized(4096), 0).is_ok());
    assert_eq!(Rational::new(sized(4096), sized(2048)).unwrap().denominator(), &Integer::from(1));
    assert_eq!(
        from_slice::<Decimal>(&to_vec(&Tag::<4, _>((0, sized(4097)))).unwrap()).unwrap_err().kind(),
        SizeLimit
    );
    assert_eq!(Rational::new(1, sized(1 << 20)).unwrap_err().kind(), SizeLimit);
}

#[test]
fn decimals_print_and_parse() {
    for (text, shown) in [
        ("+1.50", "1.5"),
        ("-.05", "-0.05"),
        ("12E2", "1200"),
        ("5.", "5"),
        ("-0.0e9", "0"),
        ("1e21", "1e21"),
        ("25e-30", "25e-30"),
    ] {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
    }
    assert_eq!(serde_json::to_string(&Decimal::new(-15, -1).unwrap()).unwrap(), "\"-1.5\"");
}

#[test]
fn equal_numbers_give_equal_bytes() {
    let mut random = Random(10);
    for _ in 0..1000 {
        let (a, b, factor) = (big(&mut random), big(&mut random), big(&mut random));
        let (exponent, shift) = (random.below(100) as i64 - 50, random.below(150) as u32);
        assert_eq!(integer(&a).to_string(), a.to_string());

        let decimal = Decimal::new(integer(&a), exponent).unwrap();
        let padded =
            Decimal::new(integer(&(&a * BigInt::from(10).pow(shift))), exponent - i64::from(shift))
                .unwrap();
        assert_eq!(to_vec(&padded).unwrap(), to_vec(&decimal).unwrap());
        assert_eq!(format!("{a}e{exponent}").parse::<Decimal>().unwrap(), decimal);
        assert_eq!(decimal.to_string().parse::<Decimal>().unwrap(), decimal);
        travels(decimal);

        let float = BigFloat::new(integer(&a), exponent).unwrap();
        let padded = BigFloat::new(integer(&(&a << shift)), exponent - i64::from(shift)).unwrap();
        assert_eq!(to_vec(&padded).unwrap(), to_vec(&float).unwrap());
        travels(float);

        if b.sign() != Sign::NoSign && factor.sign() != Sign::NoSign {
            let divisor = a.gcd(&b) * if b.sign() == Sign::Minus { -1 } else { 1 };
            let fraction =
                Rational::new(integer(&(&a * &factor)), integer(&(&b * &factor))).unwrap();
            assert_eq!(fraction.to_string(), format!("{}/{}", &a / &divisor, &b / &divisor));
            travels(fraction);
        }

        let value = f64::from_bits(random.sized());
        assert!(
            !value.is_finite()
                || f64::try_from(BigFloat::try_from(value).unwrap()).unwrap() == value
        );
    }
}

#[cfg(feature = "num-bigint")]
#[test]
fn num_bigints_types_are_integers() {
    crate::adapters::adapted! {
        Signed(BigInt) "serde_cbor_core::with::bigint";
        Unsigned(num_bigint::BigUint) "serde_cbor_core::with::bigint";
    }
    pairs(Signed((-5).into()), "24");
    pairs(Signed((-(1i128 << 64) - 1).into()), "c349010000000000000000");
    pairs(Unsigned(0u8.into()), "00");
    pairs(Unsigned((1u128 << 64).into()), "c249010000000000000000");
    assert_eq!(fault::<Unsigned>(CDE, "20"), (OutOfRange, 0));
    let mut random = Random(11);
    (0..200).for_each(|_| travels(Signed(big(&mut random))));
}

#[cfg(feature = "rust_decimal")]
#[test]
fn rust_decimal_is_exact_or_an_error() {
    crate::adapters::adapted!(Price(rust_decimal::Decimal) "serde_cbor_core::with::decimal";);
    pairs(Price("273.1500".parse().unwrap()), "c4 82 21 196ab3");
    pairs(Price(1200.into()), "c4 82 02 0c");
    pairs(Price("-0.00".parse().unwrap()), "c4 82 00 00");
    travels(Price(rust_decimal::Decimal::MIN));
    for input in [
        "c4 82 381c 01",
        "c4 82 181d 01",
        "c4 82 1b4000000000000000 01",
        "c4 82 3b4000000000000000 01",
    ] {
        assert_eq!(fault::<Price>(CDE, input), (OutOfRange, 0));
    }
    assert_eq!(serde_json::to_string(&Price("1.50".parse().unwrap())).unwrap(), "\"1.50\"");
}
