//! Reading the fields of a struct or of a variant, from a map or from an array.

use core::fmt;
use core::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer, UnitDeserializer};
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess,
    Unexpected, Visitor,
};

use super::deciding::PassLabel;
use super::flatten::Shares;
use super::label::ReadLabel;
use super::record::{self, Store};
use super::source::Source;
use crate::__protocol::tables::{Protocol, Style, Table, Unknown};
use crate::de::protocol::{is_decoder, is_decoders_map};
use crate::error::{plain_name, shown_name};
use crate::foreign::serde_value;
use crate::requests::protocol::Expect;
use crate::requests::replay::is_replay;
use crate::requests::{Label, is_our_error};

/// The fields of a struct, or of the variant with the index `N`. The macros write the methods that the
/// [`Style`] needs.
pub trait Fields<'de, const N: usize>: Protocol + Sized {
    /// Their names and keys.
    const TABLE: &'static Table;

    /// Reads them from a map.
    fn from_map<A: MapAccess<'de>>(map: Entries<A>) -> Result<Self, A::Error> {
        Err(A::Error::invalid_type(Unexpected::Map, &map.table.expecting))
    }

    /// Reads them by position.
    fn from_seq<A: SeqAccess<'de>>(array: &mut Elements<A>) -> Result<Self, A::Error> {
        Err(A::Error::invalid_type(Unexpected::Seq, &array.table.expecting))
    }

    /// Reads a newtype struct from its field's item. A unit struct reads nothing.
    fn from_item<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(D::Error::invalid_type(Unexpected::NewtypeStruct, &Self::TABLE.expecting))
    }

    /// Lets each flattened field read one element, to learn which keys it has.
    fn probe<A: SeqAccess<'de>>(_: &mut A) {}
}

/// The `deserialize_with` function with the index `K`, which gives a `V`.
pub trait ReadWith<'de, V, const K: usize> {
    /// Calls it.
    fn read<D: Deserializer<'de>>(item: D) -> Result<V, D::Error>;
}

/// The seed that calls such a function of `T`.
pub struct Via<T, V, const K: usize>(pub PhantomData<(T, V)>);

impl<'de, T: ReadWith<'de, V, K>, V, const K: usize> DeserializeSeed<'de> for Via<T, V, K> {
    type Value = V;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<V, D::Error> {
        T::read(item)
    }
}

/// Reads those fields, as a seed and then as a visitor.
pub struct Visit<T, const N: usize>(pub Source, pub PhantomData<T>);

impl<'de, T: Fields<'de, N>, const N: usize> Visit<T, N> {
    /// Reads the CBOR form, with the fields' names in an error's path.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn read<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error> {
        if const { T::TABLE.hint.is_empty() } {
            Self(source, PhantomData).deserialize(item)
        } else {
            source.hinted(item, T::TABLE.hint, Self(source, PhantomData))
        }
    }

    /// Reads the fields from what is left of an array, after its `first` elements.
    #[cfg_attr(for_speed, inline(always))]
    pub fn rest_of<A: SeqAccess<'de>>(
        source: Source,
        array: A,
        first: usize,
    ) -> Result<T, A::Error> {
        let mut elements =
            Elements { array, table: T::TABLE, first, count: first, is_ended: false };
        let value = T::from_seq(&mut elements)?;
        // Unlike our decoder and serde's buffer, ciborium and serde-value do not check for more elements.
        let is_foreign = matches!(source.with::<A::Error>(), Source::Portable | Source::Text);
        if const { T::IS_PORTABLE } && is_foreign && !elements.is_ended {
            end_array(elements.array, elements.count)?;
        }
        Ok(value)
    }
}

/// Checks that `array` has no more than the `count` elements that have been read.
pub fn end_array<'de, A: SeqAccess<'de>>(mut array: A, count: usize) -> Result<(), A::Error> {
    match array.next_element()? {
        Some(IgnoredAny) => Err(A::Error::invalid_length(count + 1, &"fewer elements")),
        None => Ok(()),
    }
}

/// Unlike a `match`, the tests on constants keep the other styles from being compiled.
impl<'de, T: Fields<'de, N>, const N: usize> DeserializeSeed<'de> for Visit<T, N> {
    type Value = T;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        let (table, source) = (T::TABLE, if is_decoder::<D>() { Source::Decoder } else { self.0 });
        if const { matches!(T::TABLE.style, Style::Map) } {
            // What serde's `flatten` has left gives a struct only the entries that it names, and takes
            // those from the fields after it.
            let goes_by_names = || !table.name.is_empty() && table.cbor_names == table.names;
            let may_lose_keys = const { T::IS_PORTABLE }
                && serde_value::is_error::<D::Error>()
                && !is_replay::<D>()
                && !goes_by_names();
            if source.is_named() && !may_lose_keys || source.is_buffer() && goes_by_names() {
                return item.deserialize_struct(table.name, table.names, self);
            }
            item.deserialize_map(self)
        } else if const { matches!(T::TABLE.style, Style::Flattened) } {
            item.deserialize_map(self)
        } else if const { matches!(T::TABLE.style, Style::Array) } {
            match source.is_named() {
                true => item.deserialize_struct(table.name, table.names, self),
                false => item.deserialize_seq(self),
            }
        } else if const { matches!(T::TABLE.style, Style::Tuple) } {
            match source.is_named() {
                true => item.deserialize_tuple_struct(table.name, table.count, self),
                false => item.deserialize_seq(self),
            }
        } else if const { matches!(T::TABLE.style, Style::Newtype) } {
            item.deserialize_newtype_struct(table.name, self)
        } else {
            item.deserialize_unit_struct(table.name, self)
        }
    }
}

impl<'de, T: Fields<'de, N>, const N: usize> Visitor<'de> for Visit<T, N> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::TABLE.expecting)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        if const { matches!(T::TABLE.style, Style::Newtype) } {
            return T::from_item(MapAccessDeserializer::new(map));
        }
        if matches!(T::TABLE.style, Style::Array) && !self.0.with::<A::Error>().is_named() {
            return Err(A::Error::invalid_type(Unexpected::Map, &T::TABLE.expecting));
        }
        T::from_map(Entries { map, table: T::TABLE, source: self.0 })
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_seq<A: SeqAccess<'de>>(self, array: A) -> Result<T, A::Error> {
        if const { matches!(T::TABLE.style, Style::Newtype) }
            && !self.0.with::<A::Error>().is_named()
        {
            return T::from_item(SeqAccessDeserializer::new(array));
        }
        if matches!(T::TABLE.style, Style::Map) && !self.0.with::<A::Error>().is_named() {
            return Err(A::Error::invalid_type(Unexpected::Seq, &T::TABLE.expecting));
        }
        Self::rest_of(self.0, array, 0)
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        match T::TABLE.style {
            Style::Newtype => T::from_item(item),
            _ => Err(D::Error::invalid_type(Unexpected::NewtypeStruct, &T::TABLE.expecting)),
        }
    }

    fn visit_unit<E: de::Error>(self) -> Result<T, E> {
        if const { matches!(T::TABLE.style, Style::Unit) } {
            T::from_item(UnitDeserializer::new())
        } else {
            Err(E::invalid_type(Unexpected::Unit, &T::TABLE.expecting))
        }
    }
}

/// A map that fields are read from. A field's `name` is the one in [`Table::cbor_names`].
pub struct Entries<A> {
    map: A,
    table: &'static Table,
    source: Source,
}

impl<'de, A: MapAccess<'de>> Entries<A> {
    /// Takes the next key if it is `key`, and the map is our decoder's. This is the straight path, on which
    /// the keys are asked for in their order. Whatever it leaves goes through [`Self::next_field`].
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn is_next(&mut self, key: Label<'static>) -> bool {
        !cfg!(for_size)
            && is_decoders_map::<A>()
            && matches!(self.map.next_key_seed(Expect(key)), Ok(Some(true)))
    }

    /// Reads on to the next key that a field has, and gives that field's index.
    #[cfg_attr(for_speed, inline(always))]
    pub fn next_field(&mut self) -> Result<Option<usize>, A::Error> {
        if is_decoders_map::<A>() && self.map.size_hint() == Some(0) {
            return Ok(None);
        }
        loop {
            match self.map.next_key_seed(ReadLabel::new(self.table, self.source))? {
                Some(None) => self.map.next_value().map(|IgnoredAny| ())?,
                index => return Ok(index.flatten()),
            }
        }
    }

    /// The same, with the entries on the way going to a tape.
    pub fn next_field_keeping(
        &mut self,
        kept: &mut dyn Store<'de>,
    ) -> Result<Option<usize>, A::Error> {
        loop {
            let key = ReadLabel::new(self.table, self.source).keeping(&mut *kept);
            match self.map.next_key_seed(key)? {
                Some(None) => record::value(&mut self.map, kept)?,
                index => return Ok(index.flatten()),
            }
        }
    }

    /// Reads the value of the latest key into its field's `slot`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn fill<S: DeserializeSeed<'de>>(
        &mut self,
        name: &'static str,
        slot: &mut Option<S::Value>,
        seed: S,
    ) -> Result<(), A::Error> {
        if slot.is_some() {
            return Err(A::Error::duplicate_field(shown::<A::Error>(self.source, name)));
        }
        *slot = Some(self.map.next_value_seed(seed)?);
        Ok(())
    }

    /// Passes over the value of an enum's deciding key. It has been used, so a wrapper is not told that
    /// it is ignored.
    #[cfg_attr(for_speed, inline(always))]
    pub fn pass_label(&mut self) -> Result<(), A::Error> {
        if is_decoders_map::<A>() {
            return self.map.next_value().map(|IgnoredAny| ());
        }
        self.map.next_value_seed(PassLabel)
    }

    /// The value in `slot`. Without one, an option is `None` and any other type is a missing field.
    #[cfg_attr(for_speed, inline(always))]
    pub fn take<V: Deserialize<'de>>(
        &self,
        name: &'static str,
        slot: Option<V>,
    ) -> Result<V, A::Error> {
        match slot {
            Some(value) => Ok(value),
            None => V::deserialize(Missing(shown::<A::Error>(self.source, name), PhantomData)),
        }
    }

    /// The same for a field that has a function of its own.
    #[inline]
    pub fn require<V>(&self, name: &'static str, slot: Option<V>) -> Result<V, A::Error> {
        slot.ok_or_else(|| A::Error::missing_field(shown::<A::Error>(self.source, name)))
    }

    /// Starts to share the entries in `kept` among `count` flattened fields.
    pub fn share<'t>(&self, kept: &'t dyn Store<'de>, count: usize) -> Shares<'t, 'de, A::Error> {
        Shares::new(kept, self.source, count, self.table.unknown == Unknown::Deny)
    }
}

/// A field's name for the error `E`. Ours knows how to show a key.
#[inline]
pub fn shown<E>(source: Source, name: &'static str) -> &'static str {
    match source {
        _ if is_our_error::<E>() => name,
        Source::Binary | Source::Text => plain_name(name),
        _ => shown_name(name),
    }
}

/// The item of a field that the map lacks.
struct Missing<E>(&'static str, PhantomData<E>);

impl<'de, E: de::Error> Deserializer<'de> for Missing<E> {
    type Error = E;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
        Err(E::missing_field(self.0))
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_none()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// An array that fields are read from.
pub struct Elements<A> {
    array: A,
    table: &'static Table,
    /// How many elements come before the fields, and how many have been read in all.
    first: usize,
    count: usize,
    is_ended: bool,
}

impl<'de, A: SeqAccess<'de>> Elements<A> {
    /// The next element, for a field that has a default.
    #[cfg_attr(for_speed, inline(always))]
    pub fn next<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error> {
        // ciborium would read on, after the end of an indefinite length.
        let element = if self.is_ended { None } else { self.array.next_element_seed(seed)? };
        self.is_ended = element.is_none();
        self.count += usize::from(element.is_some());
        Ok(element)
    }

    /// The next element, which must be there.
    #[cfg_attr(for_speed, inline(always))]
    pub fn require<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        match self.next(seed)? {
            Some(element) => Ok(element),
            None => Err(A::Error::invalid_length(self.count, &TooFew(self.table, self.first))),
        }
    }
}

struct TooFew(&'static Table, usize);

impl de::Expected for TooFew {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (expecting, count) = (self.0.expecting, self.0.count + self.1);
        write!(f, "{expecting} with {count} element{}", if count == 1 { "" } else { "s" })
    }
}
