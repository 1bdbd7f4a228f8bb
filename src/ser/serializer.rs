//! `serde::Serializer`: which item each part of the data model becomes.

use core::fmt::{self, Display, Write};

use serde::Serialize;

use super::answers::{self, Items};
use super::compound::{Array, Map, Struct, StructVariant, Variant};
use super::request::Request;
use super::tuple_variant::TupleVariant;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::ciborium;
use crate::foreign::serde_json;
use crate::requests;
use crate::wire::rules::head::{self, FALSE, MAP, NULL, TEXT, TRUE, UNSIGNED};
use crate::wire::write::encoder::Encoder;
use crate::wire::write::output::Output;

macro_rules! integers {
    ($($unsigned:ident($u:ty) $signed:ident($i:ty))*) => {$(
        #[inline]
        fn $unsigned(self, value: $u) -> Result<()> {
            self.data_head(UNSIGNED, value.into())
        }

        #[inline]
        fn $signed(self, value: $i) -> Result<()> {
            let (major, argument) = head::of_signed(value.into());
            self.data_head(major, argument)
        }
    )*};
}

impl<'a, O: Output> serde::Serializer for &'a mut Encoder<O> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Array<'a, O>;
    type SerializeTuple = Array<'a, O>;
    type SerializeTupleStruct = Array<'a, O>;
    type SerializeTupleVariant = TupleVariant<'a, O>;
    type SerializeMap = Map<'a, O>;
    type SerializeStruct = Struct<'a, O>;
    type SerializeStructVariant = StructVariant<'a, O>;

    integers! {
        serialize_u8(u8) serialize_i8(i8) serialize_u16(u16) serialize_i16(i16)
        serialize_u32(u32) serialize_i32(i32) serialize_u64(u64) serialize_i64(i64)
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.int(value.into())
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.int(value.into())
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.byte(if value { TRUE } else { FALSE })
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.single(value.to_bits())
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.double(value.to_bits())
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.name(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.text(value)
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.bytes(value)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.byte(NULL)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.byte(NULL)
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.byte(NULL)
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.name(variant)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if let Some(request) = Request::named(name, &self.options) {
            return answers::write(self, request, value);
        }
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        if name == ciborium::ENUM && variant == ciborium::UNTAGGED {
            return value.serialize(self);
        }
        self.open_variant(variant)?;
        value.serialize(&mut *self).map_err(|error| error.in_field(variant))?;
        self.leave();
        Ok(())
    }

    #[inline]
    fn serialize_seq(self, length: Option<usize>) -> Result<Array<'a, O>> {
        Array::open(self, length)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_tuple(self, length: usize) -> Result<Array<'a, O>> {
        Array::open(self, Some(length))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Result<Array<'a, O>> {
        Array::open(self, Some(length))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<TupleVariant<'a, O>> {
        if name == ciborium::ENUM && variant == ciborium::TAGGED {
            return Ok(TupleVariant::Tag(Items::tag(self)));
        }
        self.open_variant(variant)?;
        Ok(TupleVariant::Array(Variant { variant, content: Array::open(self, Some(length))? }))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_map(self, length: Option<usize>) -> Result<Map<'a, O>> {
        Map::open(self, length)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_struct(self, name: &'static str, length: usize) -> Result<Struct<'a, O>> {
        match name {
            serde_json::NUMBER if length == 1 => Ok(Struct::json_number(self)),
            serde_json::NUMBER | serde_json::RAW_VALUE => Err(serde_json::unwritable(name)),
            _ => Struct::open(self, length),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(for_size, expect(unused_variables))]
    fn serialize_struct_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<StructVariant<'a, O>> {
        #[cfg(not(for_size))]
        if name == requests::protocol::PARTS {
            return super::parts::Parts::open(self, index, variant, length)
                .map(StructVariant::Parts);
        }
        self.open_variant(variant)?;
        Ok(StructVariant::Struct(Variant { variant, content: Struct::open(self, length)? }))
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        let failed = || Error::new(ErrorKind::Custom, "a Display implementation failed");
        #[cfg(feature = "dcbor")]
        if self.options.is_dcbor() {
            let mut text = alloc::string::String::new();
            write!(text, "{value}").map_err(|_| failed())?;
            return self.text(&text);
        }
        let open = self.placeholder(TEXT)?;
        let mut sink = TextSink { out: &mut self.out, error: None };
        let result = write!(sink, "{value}");
        match sink.error.or_else(|| result.err().map(|_| failed())) {
            Some(error) => Err(self.fail(error)),
            None => self.close_string(TEXT, open),
        }
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.says_human_readable()
    }
}

impl<O: Output> Encoder<O> {
    /// The answer to `is_human_readable`.
    #[inline]
    pub(super) fn says_human_readable(&self) -> bool {
        requests::identify::answer(self.options.human_readable);
        self.options.human_readable
    }

    /// A map of one entry is always in order.
    #[inline]
    fn open_variant(&mut self, variant: &str) -> Result<()> {
        self.enter()?;
        self.head(MAP, 1)?;
        self.name(variant)
    }
}

struct TextSink<'a, O> {
    out: &'a mut O,
    error: Option<Error>,
}

impl<O: Output> Write for TextSink<'_, O> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.out.put(text.as_bytes()).map_err(|error| {
            self.error = Some(error);
            fmt::Error
        })
    }
}
