//! Protocol types that are flattened, where another crate is in between.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{ErrorKind, Map};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::support::{decode, hex};
use crate::{CDE, Field, Flattened, GENERAL, Internal};

#[cbor_struct]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Claims {
    #[cbor(key = 4)]
    expires: Option<u8>,
}

const CLAIMS: Claims = Claims { expires: Some(9) };

#[cbor_struct(portable)]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Outer<T> {
    #[serde(flatten)]
    inner: T,
}

#[cbor_enum]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Keyed {
    #[cbor(key = 5)]
    Unit,
    #[cbor(key = 6)]
    Pair(u8, u8),
    #[cbor(key = 7)]
    Fields { a: u8 },
    #[cbor(key = 8)]
    Item(u8),
}

#[cbor_struct(tag = 9, portable)]
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Sealed(BTreeMap<String, u8>);

#[typetag::serde(tag = "type")]
trait Object: std::fmt::Debug {}

#[typetag::serde]
impl Object for Keyed {}

#[typetag::serde]
impl Object for Sealed {}

#[typetag::serde(name = "T")]
impl Object for Field<Outer<Claims>> {}

fn by_serde_value<T: DeserializeOwned>(input: &str) -> T {
    decode::<serde_value::Value>(CDE, input).deserialize_into().unwrap()
}

#[test]
fn keys_reach_a_flattened_type_from_another_crates_buffer() {
    #[cbor_struct(portable)]
    #[derive(Deserialize, PartialEq, Debug)]
    struct Portable {
        #[cbor(key = 4)]
        expires: Option<u8>,
    }
    #[cbor_struct]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Open {
        #[serde(flatten)]
        claims: Outer<Claims>,
        #[serde(flatten)]
        others: BTreeMap<u8, u8>,
    }
    let open = Open { claims: Outer { inner: CLAIMS }, others: [(7, 1)].into() };
    assert_eq!(by_serde_value::<Open>("a2 0409 0701"), open);
    assert_eq!(by_serde_value::<Outer<Claims>>("a1 0409").inner, CLAIMS);
    assert_eq!(by_serde_value::<Outer<Option<Keyed>>>("a1 0801").inner, Some(Keyed::Item(1)));
    assert_eq!(by_serde_value::<Flattened<Portable>>("a1 0409").rest.expires, Some(9));
    assert!(ciborium::from_reader::<Outer<Claims>, _>(hex("a1 0409")).is_err());

    // {"a": {"type": "T", "a": {4: 9}}, "t": "A"}
    let input = "a2 6161 a2 6474797065 6154 6161 a10409 6174 6141";
    let Internal::A { a } = decode::<Internal<Box<dyn Object>>>(GENERAL, input);
    assert!(format!("{a:?}").contains("expires: Some(9)"), "{a:?}");
}

#[test]
fn no_adapter_behind_erased_serde_gets_names_written() {
    #[track_caller]
    fn is_refused(value: &dyn erased_serde::Serialize) {
        let error = CDE.to_vec(value).unwrap_err().to_string();
        assert!(error.contains("give it a field of its own"), "{error}");
        serde_json::to_string(value).unwrap();
    }
    #[derive(Serialize)]
    #[serde(tag = "t")]
    enum Beside<T> {
        A(T),
    }
    fn check<T: Serialize + Object>(value: T) {
        is_refused(&Flattened { rest: &value });
        is_refused(&Beside::A(&value));
        let error = CDE.to_vec(&value as &dyn Object).unwrap_err().to_string();
        assert!(error.contains("give it a field of its own"), "{error}");
    }
    for value in [Keyed::Unit, Keyed::Pair(1, 2), Keyed::Fields { a: 1 }, Keyed::Item(1)] {
        check(value);
    }
    check(Sealed([("a".into(), 1)].into()));
}

#[test]
fn null_is_not_written_as_an_empty_map() {
    #[cbor_enum(types)]
    #[derive(Serialize)]
    enum Parameters {
        #[cbor(type = "map")]
        Some(Map),
        #[cbor(type = "null")]
        Null,
    }
    #[cbor_enum(field = 1)]
    #[derive(Serialize)]
    enum Call {
        #[cbor(key = 1)]
        Start(Parameters),
    }
    assert_eq!(CDE.to_vec(&Call::Start(Parameters::Some(Map::new()))).unwrap(), hex("a1 0101"));
    assert_eq!(
        CDE.to_vec(&Call::Start(Parameters::Null)).unwrap_err().kind(),
        ErrorKind::TypeMismatch
    );
    assert!(CDE.to_vec(&Outer { inner: Parameters::Null }).is_err());
    assert!(CDE.to_vec(&Flattened { rest: Parameters::Null }).is_err());
    assert_eq!(CDE.human_readable(true).to_vec(&Parameters::Null).unwrap(), hex("f6"));
}

#[test]
fn ciborium_is_not_given_a_flattened_tag() {
    let error = ciborium::into_writer(&Outer { inner: Sealed(BTreeMap::new()) }, Vec::new());
    assert!(error.unwrap_err().to_string().contains("a tag that is flattened"));
}
