//! The serializer for a map's key, which notes the rank of an integer or of text as it passes.

use core::fmt::Display;

use serde::ser::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::wire::rules::head::{self, UNSIGNED};
use crate::wire::rules::order;
use crate::wire::write::encoder::Encoder;
use crate::wire::write::output::{Entry, Output, Settled};

pub struct KeySerializer<'a, O> {
    pub encoder: &'a mut Encoder<O>,
    pub scalar: &'a mut Option<Entry>,
}

impl<O: Output> KeySerializer<'_, O> {
    #[cfg_attr(for_speed, inline(always))]
    fn integer(self, (major, argument): (u8, u64)) -> Result<()> {
        let key = Settled::head(&mut self.encoder.out, major, argument)?;
        *self.scalar = Some(Entry { key, rank: order::rank_of(major, argument, &[]) });
        Ok(())
    }
}

macro_rules! integers {
    ($($unsigned:ident($u:ty) $signed:ident($i:ty))*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $unsigned(self, value: $u) -> Result<()> {
            self.integer((UNSIGNED, value.into()))
        }

        #[cfg_attr(for_speed, inline(always))]
        fn $signed(self, value: $i) -> Result<()> {
            self.integer(head::of_signed(value.into()))
        }
    )*};
}

macro_rules! forward {
    ($($method:ident $(<$t:ident: $bound:ident>)? ($($name:ident: $type:ty),*) -> $output:ident;)*) => {$(
        #[inline]
        fn $method $(<$t: $bound + ?Sized>)? (self, $($name: $type),*) -> Result<Self::$output> {
            self.encoder.$method($($name),*)
        }
    )*};
    ($($compound:ident)*) => {$(
        type $compound = <&'a mut Encoder<O> as Serializer>::$compound;
    )*};
}

impl<'a, O: Output> Serializer for KeySerializer<'a, O> {
    type Ok = ();
    type Error = Error;

    forward! {
        SerializeSeq SerializeTuple SerializeTupleStruct SerializeTupleVariant
        SerializeMap SerializeStruct SerializeStructVariant
    }

    integers! {
        serialize_u8(u8) serialize_i8(i8) serialize_u16(u16) serialize_i16(i16)
        serialize_u32(u32) serialize_i32(i32) serialize_u64(u64) serialize_i64(i64)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_str(self, text: &str) -> Result<()> {
        if self.encoder.options.is_dcbor() {
            return self.encoder.text(text);
        }
        let key = Settled::text(&mut self.encoder.out, text)?;
        *self.scalar = Some(Entry { key, rank: order::name_rank(text) });
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.encoder.check_name(variant)?;
        self.serialize_str(variant)
    }

    forward! {
        serialize_bool(value: bool) -> Ok;
        serialize_u128(value: u128) -> Ok;
        serialize_i128(value: i128) -> Ok;
        serialize_f32(value: f32) -> Ok;
        serialize_f64(value: f64) -> Ok;
        serialize_char(value: char) -> Ok;
        serialize_bytes(value: &[u8]) -> Ok;
        serialize_none() -> Ok;
        serialize_some<T: Serialize>(value: &T) -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_struct(name: &'static str) -> Ok;
        serialize_newtype_struct<T: Serialize>(name: &'static str, value: &T) -> Ok;
        serialize_newtype_variant<T: Serialize>(name: &'static str, index: u32, variant: &'static str, value: &T) -> Ok;
        serialize_seq(length: Option<usize>) -> SerializeSeq;
        serialize_tuple(length: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, length: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeTupleVariant;
        serialize_map(length: Option<usize>) -> SerializeMap;
        serialize_struct(name: &'static str, length: usize) -> SerializeStruct;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeStructVariant;
        collect_str<T: Display>(value: &T) -> Ok;
    }

    fn is_human_readable(&self) -> bool {
        crate::requests::identify::answer(self.encoder.options.human_readable);
        self.encoder.options.human_readable
    }
}
