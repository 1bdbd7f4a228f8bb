//! Derived types, from raw bytes and from arbitrary values.
#![no_main]

use arbitrary::{Arbitrary, Unstructured};
use serde::{Serialize, Serializer};
use serde_cbor_core::{
    AnyTag, Options, Value, from_slice, from_slice_exact, from_value, to_value, to_vec_cde,
};
use serde_cbor_core_fuzz::types::Any;
use serde_cbor_core_fuzz::whole::Whole;
use serde_cbor_core_fuzz::{OPTIONS, encode_every_way};

/// A value whose maps give their entries in an order that the seed picks.
struct Shuffled<'a>(&'a Value, u64);

impl Serialize for Shuffled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mix = |index: usize| {
            (self.1 ^ index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        match self.0 {
            Value::Array(items) => serializer.collect_seq(
                items.iter().enumerate().map(|(index, item)| Shuffled(item, mix(index))),
            ),
            Value::Tag(number, content) => {
                AnyTag { number: *number, content: Shuffled(content, mix(0)) }.serialize(serializer)
            }
            Value::Map(map) => {
                let mut entries: Vec<_> = map
                    .iter()
                    .enumerate()
                    .map(|(index, (key, value))| {
                        (Shuffled(key, mix(index)), Shuffled(value, mix(index)))
                    })
                    .collect();
                entries.sort_by_key(|(key, _)| key.1);
                serializer.collect_map(entries)
            }
            other => other.serialize(serializer),
        }
    }
}

/// What has been written is never read as another variant, although its content may be refused.
fn assert_same_variant(options: Options, whole: &Whole, bytes: &[u8]) {
    // The coercions take one type for another on purpose.
    if options != Options::LENIENT
        && options != Options::LEGACY
        && let Ok(Any::Whole(read)) = options.from_slice(bytes)
    {
        assert!(read.has_variant_of(whole), "{whole:?} is read as {read:?}");
    }
}

/// Checks a value, and gives its CDE form if it has one.
fn check(any: &Any, options: Options, seed: u64) -> Option<Vec<u8>> {
    if let (Some(bytes), Any::Whole(whole)) = (encode_every_way(options, any), any) {
        assert_same_variant(options, whole, &bytes);
    }
    let bytes = encode_every_way(Options::CDE, any)?;
    let value = to_value(any).unwrap();
    assert_eq!(encode_every_way(Options::CDE, &Shuffled(&value, seed)).as_ref(), Some(&bytes));
    assert_eq!(from_value::<Any>(value).is_ok(), from_slice::<Any>(&bytes).is_ok());
    Some(bytes)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else { return };
    let options = OPTIONS[usize::from(choice) % OPTIONS.len()];
    let read = |bytes: &[u8]| match options.from_slice::<Any>(bytes) {
        Ok(any) => {
            options.validate(bytes).unwrap();
            check(&any, options, choice.into());
        }
        Err(error) => assert!(
            error.offset().is_some_and(|offset| offset <= bytes.len())
                && !error.to_string().contains('\n')
        ),
    };
    read(input);

    let mut unstructured = Unstructured::new(input);
    let Some(mut bytes) =
        Any::arbitrary(&mut unstructured).ok().and_then(|any| check(&any, options, choice.into()))
    else {
        return;
    };
    // Times are rounded when they are first written and read, and never again.
    let again = to_vec_cde(&from_slice::<Any>(&bytes).unwrap()).unwrap();
    from_slice_exact::<Any>(&again).unwrap();

    // Damage to a valid encoding reaches deeper than bytes from nowhere.
    for edit in unstructured.take_rest().chunks_exact(2).take(4) {
        let index = usize::from(edit[0]) % bytes.len();
        bytes[index] = edit[1];
    }
    read(&bytes);
});
