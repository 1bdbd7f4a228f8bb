//! From a key in the input to the index of a field or of a variant.

use core::cell::Cell;
use core::fmt::{self, Display};

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess, Unexpected,
    Visitor,
};

use super::record::{Keep, Record, Store};
use super::source::{Source, refuse_name};
use crate::__protocol::tables::{Table, Unknown};
use crate::de::protocol::is_decoder;
use crate::error::{ErrorKind, Fault, Quoted};
use crate::foreign::ciborium;
use crate::requests::replay::tape::Token;
use crate::requests::{Label, NOT_TEXT, marked, protocol};
use crate::wire::rules::preset;

/// Reads a label, and gives its index in the table. Without a tape it fits two registers, which lets the
/// compiler see through the table.
pub struct ReadLabel<K = ()> {
    table: &'static Table,
    source: Source,
    is_lenient: bool,
    /// Where a struct with `flatten` keeps the keys that it does not know.
    kept: K,
}

#[inline(always)]
pub fn unknown_variant<E: de::Error>(table: &Table, found: impl Display) -> E {
    Fault::de(ErrorKind::Custom, format_args!("unknown variant {found}, expected {}", table.labels))
}

impl ReadLabel {
    #[inline(always)]
    pub fn new(table: &'static Table, source: Source) -> Self {
        Self { table, source, is_lenient: false, kept: () }
    }

    /// One that takes any item, and gives none unless that is a known label.
    #[inline(always)]
    pub fn lenient(table: &'static Table, source: Source) -> Self {
        Self { table, source, is_lenient: true, kept: () }
    }

    #[inline(always)]
    pub fn keeping<K>(self, kept: K) -> ReadLabel<K> {
        ReadLabel { table: self.table, source: self.source, is_lenient: self.is_lenient, kept }
    }
}

impl<'de, K: Keep<'de>> ReadLabel<K> {
    #[inline(always)]
    fn policy(&self) -> Unknown {
        if self.is_lenient { Unknown::Skip } else { self.table.unknown }
    }

    #[inline(always)]
    fn is_variant(&self) -> bool {
        matches!(self.policy(), Unknown::Variant(_))
    }

    #[inline(always)]
    fn is_named<E>(&self) -> bool {
        self.source.with::<E>().is_named()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn text<E: de::Error>(self, text: &str, token: Option<Token<'de>>) -> Result<Option<usize>, E> {
        let label = if self.is_named::<E>() { Label::Name(text) } else { Label::Text(text) };
        match (self.table.find)(label) {
            None => self.unknown(Unexpected::Str(text), token),
            index => Ok(index),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn integer<E: de::Error>(
        self,
        key: Option<i64>,
        found: Unexpected<'_>,
    ) -> Result<Option<usize>, E> {
        let index = key.and_then(|key| (self.table.find)(Label::Integer(key)));
        match index {
            _ if self.is_named::<E>() => self.integer_elsewhere(index, found),
            None => self.unknown(found, None),
            index => Ok(index),
        }
    }

    /// In the named form an integer is a position, or is one of our keys in another crate's buffer.
    fn integer_elsewhere<E: de::Error>(
        self,
        by_key: Option<usize>,
        found: Unexpected<'_>,
    ) -> Result<Option<usize>, E> {
        let by_position = match found {
            Unexpected::Unsigned(key) if !K::KEEPS => (self.table.find)(Label::Position(key)),
            _ => None,
        };
        let index = if self.source == Source::Binary { by_position } else { by_key };
        // To pass over a field's key would lose its value, and no position is signed.
        let is_field = by_key.is_some() && !matches!(self.table.unknown, Unknown::Variant(_));
        let is_key = is_field || matches!(found, Unexpected::Signed(_));
        let is_lost = self.source == Source::Binary && !K::KEEPS && index.is_none() && is_key;
        if is_lost || by_position.is_some() && by_position != index {
            let message = "this format hides whether an integer is a CBOR key or a position: \
                           read the type from the decoder itself, or from this crate's Value";
            return Err(Fault::de(ErrorKind::TypeMismatch, message));
        }
        if index.is_some() { Ok(index) } else { self.unknown(found, None) }
    }

    /// `is_name` if the options take bytes for the name that they spell.
    fn bytes<E: de::Error>(
        self,
        key: &[u8],
        is_name: bool,
        token: Option<Token<'de>>,
    ) -> Result<Option<usize>, E> {
        let label = if self.is_named::<E>() { Label::Name } else { Label::Text };
        let index = str::from_utf8(key).ok().and_then(|text| (self.table.find)(label(text)));
        let is_buffered = index.is_some() && self.source.is_buffer() && !self.is_variant();
        let has_keys = || self.table.cbor_names != self.table.names;
        match str::from_utf8(key) {
            // A buffer has lost the options. A struct of names alone does as a plain one does there.
            _ if is_buffered && has_keys() => {
                Err(E::invalid_type(Unexpected::Bytes(key), &"a name as text"))
            }
            _ if index.is_some() && (is_name || is_buffered || self.is_named::<E>()) => Ok(index),
            Ok(text) if self.is_variant() && (is_name || self.is_named::<E>()) => {
                self.text(text, None)
            }
            _ if index.is_some() && K::KEEPS => self.unknown(Unexpected::Seq, None),
            _ => self.unknown(Unexpected::Bytes(key), token),
        }
    }

    /// `token` is the key, if that is borrowed.
    #[cold]
    fn unknown<E: de::Error>(
        mut self,
        found: Unexpected<'_>,
        token: Option<Token<'de>>,
    ) -> Result<Option<usize>, E> {
        use Unexpected::{Bytes, Signed, Str, Unsigned};

        let (table, is_named) = (self.table, self.is_named::<E>());
        let is_label = matches!(found, Str(_) | Unsigned(_) | Signed(_));
        if let (Source::Unsure, Str(text)) = (self.source.with::<E>(), found) {
            refuse_name(table, text)?;
        }
        if let Some(store) = self.kept.store() {
            return keep(store, found, token, if is_named { &[] } else { table.cbor_names });
        }
        Err(match (self.policy(), found) {
            (Unknown::Skip, _) if !is_named || is_label || matches!(found, Bytes(_)) => {
                return Ok(None);
            }
            (Unknown::Variant(other @ Some(_)), _) if is_label => return Ok(other),
            (Unknown::Deny, Str(text)) => {
                E::unknown_field(text, if is_named { table.names } else { table.cbor_names })
            }
            (Unknown::Variant(_), Str(text)) if is_named => E::unknown_variant(text, table.names),
            (_, Unsigned(_)) if is_named => E::invalid_value(found, &self),
            _ if is_named => E::invalid_type(found, &self),
            // Without a heap, our error has no place for the key.
            (Unknown::Deny, _) if !cfg!(feature = "alloc") => E::unknown_field(NOT_TEXT, &[]),
            (Unknown::Deny, Unsigned(key)) => unknown_key(itoa::Buffer::new().format(key), table),
            (Unknown::Deny, Signed(key)) => unknown_key(itoa::Buffer::new().format(key), table),
            (Unknown::Deny, _) => E::unknown_field(NOT_TEXT, table.cbor_names),
            (_, Str(text)) => unknown_variant(table, Quoted(text)),
            (_, Unsigned(key)) => unknown_variant(table, key),
            (_, Signed(key)) => unknown_variant(table, key),
            _ => E::invalid_type(found, &self),
        })
    }

    /// For a key that is no scalar. It has to be read unless it is an error anyway.
    fn compound<T, E: de::Error>(
        self,
        found: Unexpected<'_>,
        read: impl FnOnce(Marked) -> Result<T, E>,
    ) -> Result<Option<usize>, E> {
        if !self.is_variant() && !self.is_named::<E>() {
            read(Marked(self.table, self.source))?;
        }
        self.unknown(found, None)
    }
}

#[inline(always)]
fn unknown_key<E: de::Error>(digits: &str, table: &'static Table) -> E {
    let mut name = *b"<key >>>>>>>>>>>>>>>>>>>>>";
    name[5..][..digits.len()].copy_from_slice(digits.as_bytes());
    E::unknown_field(
        str::from_utf8(&name[..digits.len() + 6]).unwrap_or(NOT_TEXT),
        table.cbor_names,
    )
}

/// Adds a key that no field has to the tape, unless it spells one of the `reserved` names.
fn keep<'de, E: de::Error>(
    store: &mut dyn Store<'de>,
    key: Unexpected<'_>,
    token: Option<Token<'de>>,
    reserved: &[&str],
) -> Result<Option<usize>, E> {
    let unkept =
        || Fault::de(ErrorKind::TypeMismatch, "a struct with flatten cannot keep this key");
    let is_reserved = |key: &[u8]| reserved.iter().any(|name| name.as_bytes() == key);
    store.push(Token::Entry { claimed_by: Cell::new(0), taken_by: Cell::new(0) });
    let record = Record(store);
    match (key, token) {
        (Unexpected::Str(text), _) if is_reserved(text.as_bytes()) => Err(unkept()),
        (Unexpected::Bytes(bytes), _) if is_reserved(bytes) => Err(unkept()),
        (_, Some(token)) => record.scalar(token),
        (Unexpected::Str(text), _) => record.visit_str(text),
        (Unexpected::Bytes(bytes), _) => record.visit_bytes(bytes),
        (Unexpected::Unsigned(key), _) => record.visit_u64(key),
        (Unexpected::Signed(key), _) => record.visit_i128(key.into()),
        (Unexpected::Bool(key), _) => record.visit_bool(key),
        (Unexpected::Float(key), _) => record.visit_f64(key),
        (Unexpected::Unit, _) => record.visit_unit(),
        _ => Err(unkept()),
    }
    .map(|_| None)
}

impl<'de, K: Keep<'de>> DeserializeSeed<'de> for ReadLabel<K> {
    type Value = Option<usize>;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize<D: Deserializer<'de>>(mut self, key: D) -> Result<Option<usize>, D::Error> {
        // A visitor that passes its map on has the decoder's keys.
        if is_decoder::<D>() || matches!(self.source, Source::Decoder | Source::Buffer) {
            let is_decoder = Source::of(&key, false)? == Source::Decoder;
            self.source = if is_decoder { Source::Decoder } else { Source::Buffer };
        }
        match self.source {
            Source::Decoder if self.is_variant() => protocol::label(key, self),
            Source::Decoder if is_decoder::<D>() => protocol::key(key, self),
            Source::Decoder => key.deserialize_unit_struct(protocol::WRAPPED_KEY, self),
            Source::Binary | Source::Text => key.deserialize_identifier(self),
            _ => key.deserialize_any(self),
        }
    }
}

impl<'de, K: Keep<'de>> Visitor<'de> for ReadLabel<K> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.is_variant(), self.source.is_named()) {
            (true, false) => write!(f, "variant {}", self.table.labels),
            (true, true) => write!(f, "a variant's name, or an index below {}", self.table.count),
            (false, _) => write!(f, "a field's key, or an index below {}", self.table.count),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_u64<E: de::Error>(self, key: u64) -> Result<Option<usize>, E> {
        self.integer(key.try_into().ok(), Unexpected::Unsigned(key))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_i64<E: de::Error>(self, key: i64) -> Result<Option<usize>, E> {
        self.integer(Some(key), Unexpected::Signed(key))
    }

    /// `Ipld` shows every integer in this way.
    fn visit_i128<E: de::Error>(self, key: i128) -> Result<Option<usize>, E> {
        match (key.try_into(), key.try_into()) {
            (Ok(key), _) => self.visit_u64(key),
            (_, Ok(key)) => self.visit_i64(key),
            _ => self.unknown(Unexpected::Other("a big integer"), None),
        }
    }

    fn visit_u128<E: de::Error>(self, key: u128) -> Result<Option<usize>, E> {
        self.visit_i128(key.try_into().unwrap_or(i128::MAX))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_str<E: de::Error>(self, key: &str) -> Result<Option<usize>, E> {
        self.text(key, None)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_borrowed_str<E: de::Error>(self, key: &'de str) -> Result<Option<usize>, E> {
        self.text(key, Some(Token::Text(key)))
    }

    fn visit_bytes<E: de::Error>(self, key: &[u8]) -> Result<Option<usize>, E> {
        self.bytes(key, false, None)
    }

    fn visit_borrowed_bytes<E: de::Error>(self, key: &'de [u8]) -> Result<Option<usize>, E> {
        self.bytes(key, false, Some(Token::Bytes(key)))
    }

    fn visit_some<D: Deserializer<'de>>(self, name: D) -> Result<Option<usize>, D::Error> {
        name.deserialize_bytes(BytesAsName(self))
    }

    /// In CBOR it is the mark of a tag in a buffer.
    fn visit_char<E: de::Error>(self, key: char) -> Result<Option<usize>, E> {
        match self.is_named::<E>() {
            true => self.text(key.encode_utf8(&mut [0; 4]), Some(Token::Char(key))),
            false => self.unknown(Unexpected::Char(key), None),
        }
    }

    fn visit_bool<E: de::Error>(self, key: bool) -> Result<Option<usize>, E> {
        self.unknown(Unexpected::Bool(key), None)
    }

    fn visit_f64<E: de::Error>(self, key: f64) -> Result<Option<usize>, E> {
        self.unknown(Unexpected::Float(key), None)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Option<usize>, E> {
        self.unknown(Unexpected::Unit, None)
    }

    fn visit_none<E: de::Error>(self) -> Result<Option<usize>, E> {
        self.unknown(Unexpected::Option, None)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, key: D) -> Result<Option<usize>, D::Error> {
        self.compound(Unexpected::NewtypeStruct, |marked| key.deserialize_any(marked))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tag: A) -> Result<Option<usize>, A::Error> {
        self.compound(Unexpected::Enum, |marked| ciborium::visit_tag(tag, marked))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, key: A) -> Result<Option<usize>, A::Error> {
        self.compound(Unexpected::Seq, |_| IgnoredAny.visit_seq(key))
    }

    fn visit_map<A: MapAccess<'de>>(self, key: A) -> Result<Option<usize>, A::Error> {
        self.compound(Unexpected::Map, |_| IgnoredAny.visit_map(key))
    }
}

struct BytesAsName<K>(ReadLabel<K>);

impl<'de, K: Keep<'de>> Visitor<'de> for BytesAsName<K> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_bytes<E: de::Error>(self, key: &[u8]) -> Result<Option<usize>, E> {
        self.0.bytes(key, true, None)
    }
}

/// Passes over a tagged key in a buffer, unless it is a reference, which may stand for any field's key.
struct Marked(&'static Table, Source);

impl<'de> Visitor<'de> for Marked {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map key")
    }

    /// A link.
    fn visit_bytes<E>(self, _: &[u8]) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut key: A) -> Result<(), A::Error> {
        let (mark, number) = marked::read_head(&mut key, &self)?;
        if marked::tag_of(mark, number).is_some_and(preset::is_reference) {
            return Err(preset::unexpanded(number).into_de());
        }
        marked::next(&mut key, ReadLabel::lenient(self.0, self.1)).map(drop)
    }
}
