//! Deserializing values.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Unexpected,
    Visitor,
};

use super::{Map, Value};
use crate::error::{Error, ErrorKind, Fault};
use crate::foreign::{ciborium, is_our_buffer, serde_json};
use crate::number::Integer;
use crate::requests;
use crate::requests::identify::{self, Answer};
use crate::requests::marked::{self, FirstMark};
use crate::types::Simple;
use crate::wire::rules::dag::{LINK, is_cid};
use crate::wire::rules::integer::{NEGATIVE_BIGNUM, is_bignum_tag};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::preset::Number;

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut value = Self::Null;
        let mark = if shows_links_as_newtypes(&deserializer) {
            deserializer.deserialize_any(Fill(&mut value))
        } else {
            requests::ask(deserializer, requests::ANY, Fill(&mut value))
        };
        mark?.map_or(Ok(value), stray_mark)
    }
}

/// Whether a newtype that `deserializer` shows was made by our decoder, and is a link if it has a CID.
#[inline]
fn shows_links_as_newtypes<'de, D: Deserializer<'de>>(deserializer: &D) -> bool {
    requests::is_our_error::<D::Error>() || is_our_buffer(deserializer)
}

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapVisitor)
    }
}

/// Reads any item into its place, which holds `Null`. Returning values would copy each several times.
/// A mark is returned instead, since only the first element of a sequence may be one.
struct Fill<'v>(&'v mut Value);

type Mark = Option<FirstMark>;

impl Fill<'_> {
    #[inline]
    fn with<E>(self, value: Value) -> Result<Mark, E> {
        core::mem::forget(core::mem::replace(self.0, value));
        Ok(None)
    }
}

#[cold]
fn stray_mark<T, E: de::Error>(FirstMark(mark): FirstMark) -> Result<T, E> {
    Err(E::invalid_type(Unexpected::Char(mark), &"an array"))
}

impl<'de> DeserializeSeed<'de> for Fill<'_> {
    type Value = Mark;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Mark, D::Error> {
        // Behind a wrapper that replaces types, our decoder knows this visitor only by its request.
        if !shows_links_as_newtypes(&deserializer)
            && identify::ask(|| deserializer.is_human_readable()) != Answer::HumanReadable
        {
            return requests::ask(deserializer, requests::ANY, self);
        }
        deserializer.deserialize_any(self)
    }
}

/// Adds a `T` of nulls to a vector once an item is known to follow, and fills the part that `place` picks.
struct Append<'v, T>(&'v mut Vec<T>, fn(&mut T) -> &mut Value);

impl<'de, T: Default> DeserializeSeed<'de> for Append<'_, T> {
    type Value = Mark;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Mark, D::Error> {
        let Self(vec, place) = self;
        let index = vec.len();
        vec.push(T::default());
        Fill(place(&mut vec[index])).deserialize(deserializer)
    }
}

macro_rules! visit {
    ($($method:ident($type:ty) $make:expr,)*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, value: $type) -> Result<Mark, E> {
            self.with($make(value))
        }
    )*};
}

impl<'de> Visitor<'de> for Fill<'_> {
    type Value = Mark;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any CBOR item")
    }

    visit! {
        visit_bool(bool) Value::Bool,
        visit_u64(u64) Value::from,
        visit_i64(i64) Value::from,
        visit_u128(u128) Value::from,
        visit_i128(i128) Value::from,
        visit_f32(f32) Value::from,
        visit_f64(f64) Value::Float,
        visit_str(&str) Value::from,
        visit_string(String) Value::Text,
        visit_bytes(&[u8]) |bytes: &[u8]| Value::Bytes(bytes.to_vec()),
        visit_byte_buf(Vec<u8>) Value::Bytes,
    }

    fn visit_char<E: de::Error>(self, value: char) -> Result<Mark, E> {
        if requests::is_our_error::<E>() || requests::BUFFERED_MARKS.contains(&value) {
            Ok(Some(FirstMark(value)))
        } else {
            self.with(value.into())
        }
    }

    #[inline]
    fn visit_unit<E: de::Error>(self) -> Result<Mark, E> {
        Ok(None)
    }

    fn visit_none<E: de::Error>(self) -> Result<Mark, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Mark, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Mark, D::Error> {
        let may_be_link = cfg!(feature = "dag-cbor") && shows_links_as_newtypes(&deserializer);
        let mark = deserializer.deserialize_any(Fill(self.0))?;
        if may_be_link
            && let Value::Bytes(cid) = self.0
            && is_cid(cid)
        {
            *self.0 = Value::Tag(LINK, Box::new(Value::Bytes([&[0], &cid[..]].concat())));
        }
        Ok(mark)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tag: A) -> Result<Mark, A::Error> {
        ciborium::visit_tag(tag, self)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Mark, A::Error> {
        let mut items: Vec<Value> = Vec::with_capacity(capacity::<A::Error>(seq.size_hint()));
        while let Some(mark) = seq.next_element_seed(Append(&mut items, |item| item))? {
            if let Some(mark) = mark {
                return if items.len() == 1 {
                    self.with(read_marked(mark.0, seq)?)
                } else {
                    stray_mark(mark)
                };
            }
        }
        self.with(Value::Array(items))
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Mark, A::Error> {
        if serde_json::is_number_map::<A>() {
            let (de::IgnoredAny, text): (_, String) = map.next_entry()?.unwrap_or_default();
            return self.with(match serde_json::parse(&text).map_err(Error::into_de)? {
                Number::Integer(int) => Integer::from_int(int).into(),
                Number::Float(bits) => Value::Float(f64::from_bits(bits)),
            });
        }
        self.with(Value::Map(MapVisitor.visit_map(map)?))
    }
}

/// Our deserializer's hints are backed by the input. Another's may be anything.
#[inline]
fn capacity<E>(hint: Option<usize>) -> usize {
    hint.unwrap_or(0).min(if requests::is_our_error::<E>() { usize::MAX } else { 1 << 10 })
}

#[inline(never)]
fn read_marked<'de, A: SeqAccess<'de>>(mark: char, mut seq: A) -> Result<Value, A::Error> {
    let (mark, number) = marked::read_number(mark, &mut seq)?;
    let mut content = Value::Null;
    marked::next(&mut seq, Fill(&mut content))?.map_or(Ok(()), stray_mark)?;
    Ok(match (content, u8::try_from(number).ok().and_then(Simple::new)) {
        (_, Some(simple)) if mark == requests::SIMPLE_MARK => simple.into(),
        (Value::Bytes(digits), _) if is_bignum_tag(number) => {
            Integer::from_digits(number == NEGATIVE_BIGNUM, &digits).into()
        }
        (content, _) => Value::Tag(number, Box::new(content)),
    })
}

struct MapVisitor;

impl<'de> Visitor<'de> for MapVisitor {
    type Value = Map;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Map, A::Error> {
        let mut entries: Vec<(Value, Value)> =
            Vec::with_capacity(capacity::<A::Error>(map.size_hint()));
        while let Some(key_mark) = map.next_key_seed(Append(&mut entries, |(key, _)| key))?
            && let Some((_, value)) = entries.last_mut()
        {
            key_mark.or(map.next_value_seed(Fill(value))?).map_or(Ok(()), stray_mark)?;
        }
        Map::from_distinct(entries).map_err(|key| repeated(&key))
    }
}

#[cold]
fn repeated<E: de::Error>(key: &Value) -> E {
    Fault::de(
        ErrorKind::DuplicateKey,
        Keyed::Map.repeated(&crate::ser::to_vec(key).unwrap_or_default()),
    )
}
