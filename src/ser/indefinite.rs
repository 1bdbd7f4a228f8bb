//! The serializer inside `Indefinite`: writes the outermost array or map with an indefinite length.

use core::fmt::Display;

use serde::ser::{
    Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant, SerializeTuple,
    SerializeTupleStruct, SerializeTupleVariant, Serializer,
};

use super::compound::{Array, Map};
use super::request::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::{ciborium, serde_json};
use crate::requests::capture::{capture, refuse};
use crate::requests::{self, Atom, TAG_MARK, misused};
use crate::wire::rules::head::{ARRAY, BREAK, MAP, NULL};
use crate::wire::rules::integer::is_bignum_tag;
use crate::wire::rules::keyed::Keyed;
use crate::wire::write::encoder::Encoder;
use crate::wire::write::map::MapWriter;
use crate::wire::write::output::Output;

pub fn write<O: Output, T: Serialize + ?Sized>(encoder: &mut Encoder<O>, value: &T) -> Result<()> {
    value.serialize(IndefiniteSerializer { encoder, request: None })
}

struct IndefiniteSerializer<'a, O> {
    encoder: &'a mut Encoder<O>,
    /// The request that the next sequence is the content of.
    request: Option<Request>,
}

impl<O: Output> IndefiniteSerializer<'_, O> {
    fn refuse(self) -> Error {
        not_a_container()
    }

    /// Starts the `{"Name": content}` of an enum, which is then the outermost map.
    fn open_variant(&mut self, variant: &str) -> Result<()> {
        self.encoder.open_indefinite(MAP, None)?;
        self.encoder.name(variant)
    }
}

#[cold]
fn not_a_container() -> Error {
    Error::new(
        ErrorKind::TypeMismatch,
        "Indefinite must hold an array or a map, and not one that is already encoded",
    )
}

/// Ends the map around a variant's content, if there is a `variant`, and writes the break.
fn finish<O: Output>(encoder: &mut Encoder<O>, variant: Option<&str>) -> Result<()> {
    if variant.is_some() {
        encoder.leave();
    }
    encoder.byte(BREAK).map_err(|error| encoder.fail(error))
}

fn in_variant(error: Error, variant: Option<&str>) -> Error {
    match variant {
        Some(variant) => error.in_field(variant),
        None => error,
    }
}

impl<'a, O: Output> Serializer for IndefiniteSerializer<'a, O> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'a, O>;
    type SerializeTuple = Elements<'a, O>;
    type SerializeTupleStruct = Elements<'a, O>;
    type SerializeTupleVariant = Elements<'a, O>;
    type SerializeMap = Entries<'a, O>;
    type SerializeStruct = Entries<'a, O>;
    type SerializeStructVariant = Entries<'a, O>;

    refuse!(atoms);
    refuse!(@fn Ok:
        serialize_bool(bool) serialize_i8(i8) serialize_i16(i16) serialize_i32(i32)
        serialize_i64(i64) serialize_i128(i128) serialize_u8(u8) serialize_u16(u16)
        serialize_u32(u32) serialize_u128(u128) serialize_f32(f32) serialize_f64(f64)
        serialize_unit() serialize_unit_struct(&'static str)
        serialize_unit_variant(&'static str, u32, &'static str));

    fn collect_str<T: Display + ?Sized>(self, _: &T) -> Result<()> {
        Err(self.refuse())
    }

    fn serialize_none(self) -> Result<()> {
        self.encoder.byte(NULL)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        match Request::named(name, &self.encoder.options) {
            request @ Some(Request::Marked | Request::Set) => {
                value.serialize(Self { request, ..self })
            }
            None | Some(Request::Indefinite) => value.serialize(self),
            Some(Request::Foreign) => self.encoder.serialize_newtype_struct(name, &()),
            Some(_) => Err(self.refuse()),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        if name == ciborium::ENUM && variant == ciborium::UNTAGGED {
            return value.serialize(self);
        }
        self.open_variant(variant)?;
        value.serialize(&mut *self.encoder).map_err(|error| error.in_field(variant))?;
        finish(self.encoder, Some(variant))
    }

    fn serialize_seq(self, length: Option<usize>) -> Result<Elements<'a, O>> {
        let Self { encoder, request } = self;
        if let Some(Request::Marked) = request {
            return Ok(Elements::Tag(encoder, TagPart::Mark));
        }
        let open = encoder.open_indefinite(ARRAY, length)?;
        Ok(match request {
            Some(_) => Elements::Set(MapWriter::over(encoder, Keyed::Set, open), encoder),
            None => Elements::Array(Array { encoder, open }, None),
        })
    }

    fn serialize_tuple(self, length: usize) -> Result<Elements<'a, O>> {
        self.serialize_seq(Some(length))
    }

    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Result<Elements<'a, O>> {
        self.serialize_seq(Some(length))
    }

    fn serialize_tuple_variant(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Elements<'a, O>> {
        if name == ciborium::ENUM && variant == ciborium::TAGGED {
            return Ok(Elements::Tag(self.encoder, TagPart::Number));
        }
        self.open_variant(variant)?;
        Ok(Elements::Array(Array::open(self.encoder, Some(length))?, Some(variant)))
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Entries<'a, O>> {
        let open = self.encoder.open_indefinite(MAP, length)?;
        let map = MapWriter::over(self.encoder, Keyed::Map, open);
        Ok(Entries { map: Map { encoder: self.encoder, map, awaits_value: false }, variant: None })
    }

    fn serialize_struct(self, name: &'static str, length: usize) -> Result<Entries<'a, O>> {
        match name {
            serde_json::NUMBER => Err(self.refuse()),
            serde_json::RAW_VALUE => Err(serde_json::unwritable(name)),
            _ => self.serialize_map(Some(length)),
        }
    }

    fn serialize_struct_variant(
        mut self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Entries<'a, O>> {
        self.open_variant(variant)?;
        Ok(Entries { map: Map::open(self.encoder, Some(length))?, variant: Some(variant) })
    }

    fn is_human_readable(&self) -> bool {
        requests::identify::answer(self.encoder.options.human_readable);
        self.encoder.options.human_readable
    }
}

enum Elements<'a, O> {
    /// With the name of the variant whose content it is.
    Array(Array<'a, O>, Option<&'static str>),
    Set(MapWriter, &'a mut Encoder<O>),
    Tag(&'a mut Encoder<O>, TagPart),
}

/// What comes next of a tag's `(mark, number, content)`.
#[derive(Clone, Copy)]
enum TagPart {
    Mark,
    Number,
    Content(u64),
    Done,
}

impl TagPart {
    fn write<O: Output, T: Serialize + ?Sized>(
        self,
        encoder: &mut Encoder<O>,
        value: &T,
    ) -> Result<Self> {
        if let Self::Content(number) = self {
            // DAG-CBOR's only tag is a link, whose content is no array or map.
            if encoder.options.is_dag() {
                return encoder.check_tag(number).and(Err(not_a_container()));
            }
            return encoder.tag(number, |encoder| write(encoder, value)).map(|()| Self::Done);
        }
        let next = capture(value, |atom| match (self, atom) {
            (Self::Mark, Atom::Char(TAG_MARK)) => Some(Self::Number),
            (Self::Number, Atom::Unsigned(number)) if !is_bignum_tag(number) => {
                Some(Self::Content(number))
            }
            _ => None,
        });
        next.ok_or_else(not_a_container)
    }
}

impl<O: Output> Elements<'_, O> {
    #[inline]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Array(array, variant) => {
                array.element(value).map_err(|error| in_variant(error, *variant))
            }
            Self::Set(set, encoder) => set
                .member(encoder, |encoder| value.serialize(encoder))
                .map_err(|error| encoder.fail(error)),
            Self::Tag(encoder, part) => {
                *part = part.write(encoder, value).map_err(|error| encoder.fail(error))?;
                Ok(())
            }
        }
    }

    fn close(self) -> Result<()> {
        match self {
            Self::Array(Array { encoder, mut open }, variant) => {
                open.waive_length();
                encoder.close(ARRAY, open).map_err(|error| in_variant(error, variant))?;
                finish(encoder, variant)
            }
            Self::Set(mut set, encoder) => {
                set.waive_length();
                set.close(encoder).map_err(|repeat| repeat.error)?;
                finish(encoder, None)
            }
            Self::Tag(_, TagPart::Done) => Ok(()),
            Self::Tag(encoder, _) => Err(encoder.fail(misused())),
        }
    }
}

macro_rules! elements {
    ($($name:ident::$method:ident)*) => {$(
        impl<O: Output> $name for Elements<'_, O> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

elements! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}

struct Entries<'a, O> {
    map: Map<'a, O>,
    /// The name of the variant whose content it is.
    variant: Option<&'static str>,
}

impl<O: Output> Entries<'_, O> {
    fn close(mut self) -> Result<()> {
        self.map.check_turn(false)?;
        let Map { encoder, mut map, .. } = self.map;
        map.waive_length();
        map.close(encoder).map_err(|repeat| in_variant(repeat.error, self.variant))?;
        finish(encoder, self.variant)
    }
}

impl<O: Output> SerializeMap for Entries<'_, O> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.map.serialize_key(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.map.serialize_value(value)
    }

    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        self.map.serialize_entry(key, value)
    }

    fn end(self) -> Result<()> {
        self.close()
    }
}

macro_rules! structs {
    ($($name:ident)*) => {$(
        impl<O: Output> $name for Entries<'_, O> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                value: &T,
            ) -> Result<()> {
                let encoder = &mut *self.map.encoder;
                encoder
                    .check_name(name)
                    .map_err(|error| encoder.fail(error.in_field(name)))
                    .and_then(|()| self.map.serialize_entry(name, value))
                    .map_err(|error| in_variant(error, self.variant))
            }

            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);
