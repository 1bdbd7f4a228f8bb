//! Deserializing values.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Unexpected, Visitor,
};

use super::{Integer, Map, Value};
use crate::error::{ErrorKind, Fault};
use crate::marker;
use crate::types::{Simple, marked};
use crate::wire::describe::Keyed;
use crate::wire::integer::{NEGATIVE_BIGNUM, is_bignum_tag};

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        marker::ask(deserializer, marker::ANY, Any(None))
    }
}

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapVisitor)
    }
}

/// Reads any item. For the first element of a sequence it has a place to put a mark.
struct Any<'m>(Option<&'m mut Option<char>>);

impl<'de> DeserializeSeed<'de> for Any<'_> {
    type Value = Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit {
    ($($method:ident($type:ty) $make:expr,)*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, value: $type) -> Result<Value, E> {
            Ok($make(value))
        }
    )*};
}

impl<'de> Visitor<'de> for Any<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any CBOR item")
    }

    marked::visit_integers!(Value::from);

    visit! {
        visit_bool(bool) Value::Bool,
        visit_f32(f32) Value::from,
        visit_f64(f64) Value::Float,
        visit_str(&str) Value::from,
        visit_string(String) Value::Text,
        visit_bytes(&[u8]) |bytes: &[u8]| Value::Bytes(bytes.to_vec()),
        visit_byte_buf(Vec<u8>) Value::Bytes,
    }

    fn visit_char<E: de::Error>(self, value: char) -> Result<Value, E> {
        match (marker::is_ours::<E>(), self.0) {
            (false, _) => return Ok(value.into()),
            (true, Some(mark)) => *mark = Some(value),
            (true, None) => return Err(E::invalid_type(Unexpected::Char(value), &"an array")),
        }
        Ok(Value::Null)
    }

    #[inline]
    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        Any(None).deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Value, D::Error> {
        Any(None).deserialize(deserializer)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let (capacity, mut mark) = (capacity::<A::Error>(seq.size_hint()), None);
        let Some(first) = seq.next_element_seed(Any(Some(&mut mark)))? else {
            return Ok(Value::Array(Vec::new()));
        };
        if let Some(mark) = mark {
            return read_marked(mark, seq);
        }
        let mut items = Vec::with_capacity(capacity);
        items.push(first);
        while let Some(item) = seq.next_element_seed(Any(None))? {
            items.push(item);
        }
        Ok(Value::Array(items))
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Value, A::Error> {
        MapVisitor.visit_map(map).map(Value::Map)
    }
}

/// Our deserializer's hints are backed by the input. Another's may be anything.
#[inline]
fn capacity<E>(hint: Option<usize>) -> usize {
    hint.unwrap_or(0).min(if marker::is_ours::<E>() { usize::MAX } else { 1 << 10 })
}

#[inline(never)]
fn read_marked<'de, A: SeqAccess<'de>>(mark: char, mut seq: A) -> Result<Value, A::Error> {
    let number: u64 = marked::next(&mut seq, core::marker::PhantomData)?;
    Ok(
        match (marked::next(&mut seq, Any(None))?, u8::try_from(number).ok().and_then(Simple::new))
        {
            (_, Some(simple)) if mark == marker::SIMPLE_MARK => simple.into(),
            (Value::Bytes(digits), _) if is_bignum_tag(number) => {
                Integer::from_digits(number == NEGATIVE_BIGNUM, &digits).into()
            }
            (content, _) => Value::Tag(number, Box::new(content)),
        },
    )
}

struct MapVisitor;

impl<'de> Visitor<'de> for MapVisitor {
    type Value = Map;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Map, A::Error> {
        let mut entries = Vec::with_capacity(capacity::<A::Error>(map.size_hint()));
        while let Some(key) = map.next_key_seed(Any(None))? {
            entries.push((key, map.next_value_seed(Any(None))?));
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
