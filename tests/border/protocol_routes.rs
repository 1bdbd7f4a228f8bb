//! The routes by which a protocol type can be read and written: through our own calls, and through others.

use std::fmt::{self, Display};
use std::marker::PhantomData;

use ipld_core::ipld::Ipld;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeOwned, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_cbor_core::Options;

use crate::{CDE, Untagged};

pub type Outcome<T> = Result<T, String>;

pub fn said(error: impl Display) -> String {
    error.to_string()
}

/// A `T` that a visitor has passed its item on to.
#[derive(PartialEq, Debug)]
pub struct PassedOn<T>(pub T);

struct PassOn<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for PassedOn<T> {
    fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
        item.deserialize_any(PassOn(PhantomData)).map(Self)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for PassOn<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an item with no tag")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        self.visit_i64(number.try_into().map_err(E::custom)?)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        T::deserialize(number.into_deserializer())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        T::deserialize(text.into_deserializer())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        T::deserialize(bytes.into_deserializer())
    }

    fn visit_unit<E: de::Error>(self) -> Result<T, E> {
        T::deserialize(().into_deserializer())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, array: A) -> Result<T, A::Error> {
        T::deserialize(SeqAccessDeserializer::new(array))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map))
    }
}

/// A type that typetag has in a field of an object.
pub trait Held: Sized {
    /// Reads `item` from in front of the object's name, so that typetag buffers it, or from behind.
    fn read(item: &[u8], is_buffered: bool) -> Outcome<Self>;
    /// Writes the object, and gives the field's item.
    fn write(&self) -> Outcome<Vec<u8>>;
}

/// Makes a typetag trait, with an object for each of the types.
macro_rules! held {
    ($($name:ident)*) => {
        #[typetag::serde(tag = "type")]
        trait Object: std::any::Any {}
        $(
            #[typetag::serde(name = stringify!($name))]
            impl Object for crate::Field<$name> {}

            impl crate::protocol_routes::Held for $name {
                fn read(item: &[u8], is_buffered: bool) -> Result<Self, String> {
                    let input = crate::protocol_routes::object(stringify!($name), item, is_buffered);
                    let object = crate::GENERAL.from_slice::<Box<dyn Object>>(&input);
                    let object: Box<dyn std::any::Any> = object.map_err(|error| error.to_string())?;
                    Ok(object.downcast::<crate::Field<Self>>().unwrap().a)
                }

                fn write(&self) -> Result<Vec<u8>, String> {
                    let object = crate::CDE.to_vec(&crate::Field { a: self.clone() } as &dyn Object);
                    let object = object.map_err(|error| error.to_string())?;
                    Ok(serde_cbor_core::RawValue::new(&object).unwrap().get("a").unwrap().as_bytes().into())
                }
            }
        )*
    };
}

pub(crate) use held;

pub fn object(name: &str, item: &[u8], is_name_last: bool) -> Vec<u8> {
    let name = [b"\x64type", &[0x60 + name.len() as u8][..], name.as_bytes()].concat();
    let field = [b"\x61a", item].concat();
    if is_name_last { [vec![0xa2], field, name] } else { [vec![0xa2], name, field] }.concat()
}

/// In order: the decoder, serde's buffer, a visitor, erased-serde, typetag, typetag's buffer, serde_ignored,
/// serde_path_to_error, serde-value, ciborium, `Ipld` and serde_ipld_dagcbor.
pub fn read<T: DeserializeOwned + Held>(options: Options, item: &[u8]) -> [Outcome<T>; 12] {
    let decoder = || serde_cbor_core::Deserializer::with_options(item, options);
    let tree = options.from_slice::<serde_value::Value>(item).map_err(said);
    let ipld = serde_ipld_dagcbor::from_slice::<Ipld>(item).map_err(said);
    // Every part of these items is used, so none may be reported.
    let mut ignored = None;
    let mut note = |path: serde_ignored::Path<'_>| ignored = Some(said(path));
    let note: &mut dyn FnMut(serde_ignored::Path<'_>) = &mut note;
    let watched = serde_ignored::deserialize(&mut decoder(), note).map_err(said);
    [
        options.from_slice(item).map_err(said),
        options.from_slice(item).map(|Untagged::Only(value)| value).map_err(said),
        options.from_slice(item).map(|PassedOn(value)| value).map_err(said),
        crate::erased(options, &hex::encode(item)),
        T::read(item, false),
        T::read(item, true),
        watched.and_then(|value| ignored.map_or(Ok(value), Err)),
        serde_path_to_error::deserialize(&mut decoder()).map_err(said),
        tree.and_then(|tree| tree.deserialize_into().map_err(said)),
        ciborium::from_reader(item).map_err(said),
        ipld.and_then(|ipld| ipld_core::serde::from_ipld(ipld).map_err(said)),
        serde_ipld_dagcbor::from_slice(item).map_err(said),
    ]
}

/// In order: the encoder, erased-serde, typetag, serde_path_to_error, serde-value, ciborium, `Ipld` and
/// serde_ipld_dagcbor.
pub fn write<T: Serialize + Held>(options: Options, value: &T) -> [Outcome<Vec<u8>>; 8] {
    let (mut track, mut by_ciborium) = (serde_path_to_error::Track::new(), Vec::new());
    let mut encoder = serde_cbor_core::Serializer::with_options(options);
    let tracked = value.serialize(serde_path_to_error::Serializer::new(&mut encoder, &mut track));
    let ipld = ipld_core::serde::to_ipld(value).map_err(said);
    [
        options.to_vec(value).map_err(said),
        options.to_vec(value as &dyn erased_serde::Serialize).map_err(said),
        value.write(),
        tracked.and_then(|()| encoder.into_vec()).map_err(said),
        serde_value::to_value(value).map_err(said).and_then(|tree| CDE.to_vec(&tree).map_err(said)),
        ciborium::into_writer(value, &mut by_ciborium).map_err(said).map(|()| by_ciborium),
        ipld.and_then(|ipld| serde_ipld_dagcbor::to_vec(&ipld).map_err(said)),
        serde_ipld_dagcbor::to_vec(value).map_err(said),
    ]
}
