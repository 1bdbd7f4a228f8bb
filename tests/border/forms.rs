//! `Received` and `Indefinite` behind wrappers, under serde's buffer and in other formats.

use serde::{Deserialize, Serialize};
use serde_cbor_core::{ErrorKind, Indefinite, Options, Received, Tag, Value};

use crate::support::{decode, hex, refusal};
use crate::{CDE, Field, Flattened, GENERAL, Internal, Untagged, erased};

const SLOPPY: &str = "c7 9f 1805 ff";

fn sloppy() -> Received<Tag<7, [u8; 1]>> {
    decode(GENERAL, SLOPPY)
}

#[test]
fn both_keep_their_forms_behind_erased_serde() {
    for options in [GENERAL, GENERAL.human_readable(true)] {
        let value = (sloppy(), Indefinite(Tag::<7, _>([5])));
        let (hidden, input) = (&value as &dyn erased_serde::Serialize, "82 c79f1805ff c79f05ff");
        assert_eq!(options.to_vec(hidden).unwrap(), hex(input));
        assert!(CDE.to_vec(hidden).is_err());
        let read: (Received<Tag<7, [u8; 1]>>, _) = erased(options, input).unwrap();
        assert_eq!((read.0.0, &read), ([5], &value));
    }
}

#[test]
fn received_is_read_behind_wrappers_that_watch_the_path() {
    let input = hex("bf 6161 1805 6162 00 ff");
    let (mut deserializer, mut ignored) =
        (serde_cbor_core::Deserializer::with_options(input, GENERAL), 0);
    let read: Received<Field<u8>> =
        serde_ignored::deserialize(&mut deserializer, |_| ignored += 1).unwrap();
    assert_eq!((read.a, read.as_bytes(), ignored), (5, input, 1));

    let mut deserializer = serde_cbor_core::Deserializer::with_options(input, GENERAL);
    let again: Received<Field<u8>> = serde_path_to_error::deserialize(&mut deserializer).unwrap();
    assert_eq!(again, read);
}

#[test]
fn received_cannot_be_read_under_serdes_buffer_but_can_around_it() {
    // The byte string holds an item, which must not be taken for the received one.
    type Kept = Received<Value>;
    let flattened = refusal::<Flattened<Field<Kept>>>(GENERAL, "a1 6161 4101");
    assert_eq!(flattened.kind(), ErrorKind::TypeMismatch);
    assert!(flattened.to_string().contains("around the whole"));
    refusal::<Internal<Kept>>(GENERAL, "a2 6161 4101 6174 6141");
    refusal::<Untagged<Kept>>(GENERAL, "4101");
    for input in ["4101", "8101", "6161", "01"] {
        assert!(erased::<Untagged<Kept>>(GENERAL, input).is_err(), "{input}");
    }

    let around: Received<Flattened<Field<u8>>> = decode(GENERAL, "a1 6161 1805");
    assert_eq!((around.rest.a, around.as_bytes()), (5, hex("a1 6161 1805")));
}

#[test]
fn both_are_written_as_fields_under_flatten_and_indefinite_is_read_there() {
    #[derive(Serialize)]
    enum Variant<T> {
        V { a: T },
    }

    let fields = || (sloppy(), Indefinite([1]));
    let written = GENERAL.to_vec(&Flattened { rest: Field { a: fields() } });
    assert_eq!(written.unwrap(), hex("a1 6161 82 c79f1805ff 9f01ff"));
    // serde copies this variant's fields into a buffer before it writes them.
    let written = GENERAL.to_vec(&Flattened { rest: Variant::V { a: fields() } });
    assert_eq!(written.unwrap(), hex("a1 6156 a1 6161 82 c79f1805ff 9f01ff"));
    assert!(GENERAL.to_vec(&Flattened { rest: decode::<Received<Value>>(CDE, "a0") }).is_err());

    let whole = Indefinite(Flattened { rest: Field { a: Indefinite([1u8]) } });
    assert_eq!(GENERAL.to_vec(&whole).unwrap(), hex("bf 6161 9f01ff ff"));
    assert_eq!(whole, decode(GENERAL, "bf 6161 9f01ff ff"));
}

#[test]
fn through_ciborium_only_reading_indefinite_works() {
    assert!(ciborium::into_writer(&sloppy(), Vec::new()).is_err());
    assert!(ciborium::into_writer(&Indefinite([1]), Vec::new()).is_err());
    for input in ["4101", "8101", "01"] {
        assert!(ciborium::from_reader::<Received<Value>, _>(hex(input)).is_err());
        let tree: ciborium::Value = ciborium::from_reader(hex(input)).unwrap();
        assert!(tree.deserialized::<Received<Value>>().is_err());
    }
    assert_eq!(ciborium::from_reader::<Indefinite<Vec<u8>>, _>(hex("9f01ff")).unwrap().0, [1]);
}

#[test]
fn in_other_formats_received_is_its_bytes_and_indefinite_its_content() {
    let value = (sloppy(), Indefinite(vec![1u8]));
    let json = serde_json::to_string(&value).unwrap();
    assert_eq!(json, "[[199,159,24,5,255],[1]]");
    let packed = postcard::to_allocvec(&value).unwrap();
    assert_eq!(packed, hex("05 c79f1805ff 01 01"));
    for read in [serde_json::from_str(&json).unwrap(), postcard::from_bytes(&packed).unwrap()] {
        assert_eq!(value, read);
        assert_eq!(read.0.0, [5]);
    }
    for invalid in ["[]", "[1,1]", "[24]", "[96]"] {
        assert!(serde_json::from_str::<Received<u8>>(invalid).is_err(), "{invalid}");
    }
}

#[test]
fn the_default_depth_fits_a_small_stack() {
    #[derive(Deserialize)]
    struct Kept(Received<Vec<Kept>>);
    #[derive(Serialize, Deserialize)]
    struct Open(Indefinite<std::collections::BTreeMap<u8, Open>>);

    let nested = |opening: &str, last: &str| hex(&(opening.repeat(255) + last + &"ff".repeat(255)));
    let job = move || {
        let kept: Kept = GENERAL.from_slice(nested("9f", "80")).unwrap();
        assert_eq!(GENERAL.to_vec(&kept.0).unwrap(), nested("9f", "80"));
        let input = nested("bf00", "bfff");
        let open: Open = Options::GENERAL.from_slice(input).unwrap();
        assert_eq!(GENERAL.to_slice(&open, &mut [0; 1000]).unwrap(), input);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(job).unwrap().join().unwrap();
}
