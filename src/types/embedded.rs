//! Items inside a byte string: CDDL's `.cde` and `.cdeseq`.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::error::{ErrorKind, Fault};
use crate::foreign::Format;
use crate::requests;

/// A byte string that holds one encoded `T`. In a text format such as JSON it is just `T`.
///
/// The inner bytes are written and checked under the outer options, and count toward the depth
/// limit.
///
/// ```
/// use serde_cbor_core::{Embedded, Tag, to_vec};
///
/// assert_eq!(to_vec(&Embedded([1, 2]))?, [0x43, 0x82, 1, 2]);
/// assert_eq!(to_vec(&Tag::<24, _>(Embedded(true)))?, [0xd8, 24, 0x41, 0xf5]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// An error in the inner encoding fails the whole decoding, even if a `Deserialize` impl ignores
/// it. A string with no item or with several is only an error of the type, which an impl may
/// ignore.
///
/// A byte string that comes in chunks is copied. Once such copies exceed four times the input's
/// size, a copy gives up a string that makes up most of it, to save memory. A key, a `RawValue` or
/// a `Received` that contains that string is then [`SizeLimit`](crate::ErrorKind::SizeLimit).
///
/// # Inside serde's buffer
///
/// With `flatten`, and in untagged and internally tagged enums, the options are not available. An
/// `Embedded` then needs the feature `std`, and reads only CDE. At most 16 can nest, and each may
/// be a copy. The outermost may hold 32 levels, and each one further in may hold 2 fewer. The
/// decoder has seen only a byte string, so any error in the content can be ignored by an impl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Embedded<T>(pub T);

/// A byte string that holds any number of encoded `T`s, under the rules of [`Embedded`].
///
/// Needs the feature `alloc`.
///
/// ```
/// use serde_cbor_core::{EmbeddedSeq, from_slice};
///
/// assert_eq!(from_slice::<EmbeddedSeq<u8>>(&[0x42, 1, 2])?.0, [1, 2]);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[cfg(feature = "alloc")]
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EmbeddedSeq<T>(pub Vec<T>);

#[cfg(feature = "alloc")]
impl<T> Default for EmbeddedSeq<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Serialize> Serialize for Embedded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Format::of_serializer(&serializer)? {
            Format::Text => self.0.serialize(serializer),
            Format::Ciborium => serialize_encoded(core::slice::from_ref(&self.0), serializer),
            _ => serializer.serialize_newtype_struct(requests::EMBEDDED, &(&self.0,)),
        }
    }
}

#[cfg(feature = "alloc")]
impl<T: Serialize> Serialize for EmbeddedSeq<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if Format::of_serializer(&serializer).ok() == Some(Format::Ciborium) {
            return serialize_encoded(&self.0, serializer);
        }
        serializer.serialize_newtype_struct(requests::EMBEDDED, &self.0)
    }
}

/// Gives another crate's encoder the items in CDE, as a byte string.
#[cfg(feature = "alloc")]
fn serialize_encoded<T: Serialize, S: Serializer>(items: &[T], to: S) -> Result<S::Ok, S::Error> {
    let mut bytes = Vec::new();
    for item in items {
        crate::Options::CDE.append_to_vec(item, &mut bytes).map_err(crate::Error::into_ser)?;
    }
    to.serialize_bytes(&bytes)
}

#[cfg(not(feature = "alloc"))]
fn serialize_encoded<T, S: Serializer>(_: &[T], _: S) -> Result<S::Ok, S::Error> {
    Err(crate::foreign::ciborium::unwritable("an embedded item without the `alloc` feature"))
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Embedded<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if Format::of_deserializer(&deserializer)? == Format::Text {
            return T::deserialize(deserializer).map(Self);
        }
        Route { items: One(PhantomData), length: Some(1) }.follow(deserializer)
    }
}

#[cfg(feature = "alloc")]
impl<'de, T: Deserialize<'de>> Deserialize<'de> for EmbeddedSeq<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Route { items: Many(PhantomData), length: None }.follow(deserializer)
    }
}

struct One<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for One<T> {
    type Value = Embedded<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a byte string with an item in it")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Embedded<T>, A::Error> {
        let empty = || {
            Fault::de(
                ErrorKind::UnexpectedEnd,
                "the byte string holds no item; EmbeddedSeq reads an empty one",
            )
        };
        items.next_element()?.map(Embedded).ok_or_else(empty)
    }
}

#[cfg(feature = "alloc")]
struct Many<T>(PhantomData<T>);

#[cfg(feature = "alloc")]
impl<'de, T: Deserialize<'de>> Visitor<'de> for Many<T> {
    type Value = EmbeddedSeq<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a byte string with items in it")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<EmbeddedSeq<T>, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(items)).map(EmbeddedSeq)
    }
}

/// Gets the items to their visitor from our deserializer, from serde's buffer or from another format.
struct Route<V> {
    items: V,
    length: Option<usize>,
}

impl<'de, V: Visitor<'de>> Route<V> {
    fn follow<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        // Asking for a newtype would take that off a link, and leave its CID to be read as items.
        if crate::foreign::may_hold_link(&deserializer) {
            return deserializer.deserialize_bytes(self);
        }
        deserializer.deserialize_newtype_struct(requests::DIRECT, self)
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Route<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.items.expecting(f)
    }

    fn visit_some<D: Deserializer<'de>>(self, ours: D) -> Result<V::Value, D::Error> {
        ours.deserialize_unit_struct(requests::EMBEDDED, self.items)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, other: D) -> Result<V::Value, D::Error> {
        match (Format::of_deserializer(&other)?, self.length) {
            (Format::Ours, _) => other.deserialize_bytes(self),
            (Format::Ciborium, _) => other.deserialize_any(self),
            (_, Some(length)) => other.deserialize_tuple(length, self.items),
            (_, None) => other.deserialize_seq(self.items),
        }
    }

    /// The form for other binary formats, which files that were written through ciborium may have.
    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        if !crate::foreign::ciborium::owns(core::any::type_name::<A::Error>()) {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        self.items.visit_seq(items)
    }

    #[cfg(feature = "std")]
    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<V::Value, E> {
        buffered::read::<crate::de::lend::Borrowed, V, E>(bytes, self.items)
    }

    fn visit_bytes<E: de::Error>(self, _bytes: &[u8]) -> Result<V::Value, E> {
        #[cfg(feature = "std")]
        return buffered::read::<crate::de::lend::Transient, V, E>(_bytes, self.items);
        #[cfg(not(feature = "std"))]
        Err(Fault::de(
            ErrorKind::Custom,
            "an embedded item under serde's buffer needs the `std` feature",
        ))
    }
}

/// serde's buffer does not know how deep it is, so recursion through it is counted per thread.
#[cfg(feature = "std")]
mod buffered {
    use core::cell::Cell;

    use serde::de::{self, Visitor};

    use crate::de::Deserializer;
    use crate::de::lend::Lend;
    use crate::error::Remedy;
    use crate::options::Options;
    use crate::wire::rules::preset;

    const FIXED: Remedy = Remedy::EmbeddedHasFixedOptions;
    const FIRST_DEPTH: usize = 32;
    /// What each embedded item takes from the depth of those inside it, which bounds the sum.
    const COST: usize = 2;

    std::thread_local! {
        static DEPTH: Cell<usize> = const { Cell::new(FIRST_DEPTH) };
    }

    /// Gives the depth back, also when a visitor panics.
    struct Restore(usize);

    impl Drop for Restore {
        fn drop(&mut self) {
            DEPTH.set(self.0);
        }
    }

    pub fn read<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>, E: de::Error>(
        bytes: &'a [u8],
        items: V,
    ) -> Result<V::Value, E> {
        let depth = Restore(DEPTH.get());
        DEPTH.set(
            depth
                .0
                .checked_sub(COST)
                .ok_or_else(|| preset::too_deep().remedy(FIXED).into_de::<E>())?,
        );
        Deserializer::<L>::over(bytes, Options::CDE.max_depth(depth.0))
            .read_all(items)
            .map_err(|error| error.unplaced().with_fixed_options(FIXED).into_de())
    }
}
