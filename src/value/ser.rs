//! Serializing values.

use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

use super::{Map, Value};
use crate::foreign::Format;
use crate::types::tagged;
use crate::wire::rules::integer::is_bignum_tag;

/// In a text format a tag gives its content, an unusual simple value `null`, and an integer
/// beyond 64 bits a string.
impl Serialize for Value {
    /// The commonest kinds are written in the loop of their container.
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Integer(integer) => integer.serialize_plainly(serializer),
            _ => self.serialize_any(serializer),
        }
    }
}

impl Value {
    #[inline(never)]
    fn serialize_any<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Integer(integer) => integer.serialize_plainly(serializer),
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Array(items) => serialize_array(items, serializer),
            Self::Map(map) => map.serialize(serializer),
            Self::Tag(number, content) => {
                if is_bignum_tag(*number)
                    && let Some(integer) = self.as_integer()
                {
                    integer.serialize_plainly(serializer)
                } else {
                    tagged::serialize(serializer, *number, content)
                }
            }
            Self::Simple(simple) => match Self::from(*simple) {
                Self::Simple(_) if Format::of_serializer(&serializer)? == Format::Text => {
                    serializer.serialize_unit()
                }
                Self::Simple(_) => simple.serialize(serializer),
                usual => usual.serialize(serializer),
            },
        }
    }
}

impl Serialize for Map {
    #[inline(never)]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.len()))?;
        for (key, value) in self {
            map.serialize_entry(key, value)?;
        }
        map.end()
    }
}

#[inline(never)]
fn serialize_array<S: Serializer>(items: &[Value], serializer: S) -> Result<S::Ok, S::Error> {
    let mut array = serializer.serialize_seq(Some(items.len()))?;
    for item in items {
        array.serialize_element(item)?;
    }
    array.end()
}
