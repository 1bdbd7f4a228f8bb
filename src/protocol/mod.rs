//! What the output of `cbor_struct` and `cbor_enum` calls. It is not part of the API, and matches
//! only the macros of the same version.
//!
//! serde's own derive writes and reads the fields. The wrappers here turn its struct into an array,
//! or the private names of keyed fields into integers. `choice` puts a variant's key or tag with them.

mod array;
pub mod choice;
pub mod flatten;
mod label;
mod optional_tag;
pub mod probe;
mod read_keys;
mod write_keys;

use core::fmt;
use core::marker::PhantomData;

pub use serde;
use serde::de::{DeserializeSeed, Deserializer, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::foreign::Format;
use crate::requests;
use crate::types::AnyTag;
use crate::types::by_tag;
use crate::types::tagged::Tagged;

/// What the wrappers do to a type.
pub enum Shape {
    /// Nothing.
    Plain,
    /// A map in which some fields have integer keys.
    Keyed,
    /// Fields by position.
    Array,
    /// An enum whose variants go by a map's key. Those are its keys and names.
    ChoiceByKey,
    /// An enum whose variants go by their tags.
    ChoiceByTag,
    /// Any other enum.
    Choice,
}

/// What the attributes of a struct or an enum say.
pub trait Layout {
    /// The form of its fields.
    const SHAPE: Shape;
    /// The tag around them.
    const TAG: Option<u64>;
    /// The names of its keys or positions, made by `__cbor_fields!`.
    const FIELDS: &str;
    /// The names that serde reads its fields by: aliases and private names too.
    const NAMES: &[&str];

    /// The key of the field with this private name.
    fn key_of(name: &str) -> Option<i64>;
    /// The private name of the field with this key, and its index among those that are read.
    fn field_of(key: i64) -> Option<(&'static str, u64)>;
}

/// serde's derive, run twice.
pub trait SerializeFields: Layout {
    /// With the fields' own names.
    fn named<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    /// With private names for the keyed fields; of an enum, in its form for CBOR.
    fn keyed<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    /// Whether the field with this key is not written. Only a struct with `flatten` is asked.
    fn leaves_out(&self, key: i64) -> bool;
}

/// serde's derive, run twice.
pub trait DeserializeFields<'de>: Layout + Sized {
    /// For each flattened field, whether it is an `Option`.
    const FLATTENED: &'static [bool] = &[];

    /// With the fields' own names.
    fn named<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    /// With private names for the keyed fields, and the entries shared among the flattened ones.
    fn keyed<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    /// Lets the flattened field with this index, or what is in its `Option`, read from the probe.
    fn probe(_: usize, _: probe::Probe<'_>) {}
}

/// The body of `Serialize::serialize`.
#[inline]
pub fn serialize<T: SerializeFields, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match T::TAG {
        _ if !requests::is_our_error::<S::Error>()
            && serializer.is_human_readable()
            && Format::of_serializer(&serializer)? != Format::Ours =>
        {
            value.named(serializer)
        }
        _ if !requests::is_our_error::<S::Error>() => {
            serializer.serialize_newtype_struct(requests::FOREIGN, &Named(value))
        }
        Some(number) => AnyTag { number, content: Untagged(value) }.serialize(serializer),
        None => Untagged(value).serialize(serializer),
    }
}

/// The body of `Deserialize::deserialize`.
#[inline]
pub fn deserialize<'de, T: DeserializeFields<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    if requests::is_our_error::<D::Error>() {
        Untagged(PhantomData).deserialize(deserializer)
    } else {
        deserialize_elsewhere(deserializer)
    }
}

/// The same for a type with a `tag`. The macro chooses, so that no type compiles another's way.
#[inline]
pub fn deserialize_tagged<'de, T: DeserializeFields<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    match T::TAG {
        Some(number) if requests::is_our_error::<D::Error>() => {
            let seed = Untagged(PhantomData);
            Tagged { numbers: &[number], seed }.deserialize(deserializer).map(|tag| tag.1)
        }
        _ => deserialize_elsewhere(deserializer),
    }
}

/// The same for a type with an `optional_tag`.
#[inline]
pub fn deserialize_maybe_tagged<'de, T: DeserializeFields<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    match T::TAG {
        Some(number) if requests::is_our_error::<D::Error>() => {
            by_tag::read(deserializer, optional_tag::Optional(number, PhantomData))
        }
        _ => deserialize_elsewhere(deserializer),
    }
}

/// Reads from another format, or answers a probe.
#[inline]
fn deserialize_elsewhere<'de, T: DeserializeFields<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    // The others tell a probe their keys as any struct does.
    let hides_keys =
        matches!(T::SHAPE, Shape::Keyed | Shape::ChoiceByKey) || !T::FLATTENED.is_empty();
    if hides_keys && typeid::of::<D::Error>() == typeid::of::<probe::Probed>() {
        return Err(flatten::answer::<T, D>(deserializer));
    }
    T::named(deserializer)
}

struct Named<'a, T>(&'a T);

impl<T: SerializeFields> Serialize for Named<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.named(serializer)
    }
}

/// The fields, in the newtype that names them in an error's path.
#[derive(Clone, Copy)]
struct Untagged<T>(T);

struct Fields<'a, T>(&'a T);

impl<T: SerializeFields> Serialize for Untagged<&T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Unlike a `match`, these tests keep the other shapes from being compiled.
        if const { matches!(T::SHAPE, Shape::Plain) } {
            self.0.named(serializer)
        } else if const { matches!(T::SHAPE, Shape::Keyed | Shape::Array) } {
            serializer.serialize_newtype_struct(T::FIELDS, &Fields(self.0))
        } else {
            self.0.keyed(serializer)
        }
    }
}

impl<T: SerializeFields> Serialize for Fields<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if const { matches!(T::SHAPE, Shape::Array) } {
            self.0.keyed(array::AsArray(serializer))
        } else {
            self.0.keyed(write_keys::WithKeys(self.0, serializer))
        }
    }
}

impl<'de, T: DeserializeFields<'de>> DeserializeSeed<'de> for Untagged<PhantomData<T>> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        if const { matches!(T::SHAPE, Shape::Plain) } {
            T::keyed(read_keys::ByName(deserializer))
        } else if const { matches!(T::SHAPE, Shape::Keyed | Shape::Array) } {
            deserializer.deserialize_newtype_struct(T::FIELDS, self)
        } else {
            T::keyed(deserializer)
        }
    }
}

impl<'de, T: DeserializeFields<'de>> Visitor<'de> for Untagged<PhantomData<T>> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a protocol struct")
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        if const { matches!(T::SHAPE, Shape::Array) } {
            T::keyed(array::AsArray(deserializer))
        } else {
            T::keyed(read_keys::WithKeys::<T, D>::new(deserializer))
        }
    }
}
