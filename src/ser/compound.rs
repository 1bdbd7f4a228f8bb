//! The states of an array, a map, a struct and a variant while their content is serialized.

use serde::Serialize;
use serde::ser::{
    SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant, SerializeTuple,
    SerializeTupleStruct,
};

use super::key::KeySerializer;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::serde_json;
use crate::requests::identify;
use crate::wire::rules::head::ARRAY;
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::preset::Number;
use crate::wire::write::encoder::{Encoder, Open};
use crate::wire::write::fields::FieldWriter;
use crate::wire::write::map::MapWriter;
use crate::wire::write::output::Output;

pub struct Array<'a, O> {
    pub(super) encoder: &'a mut Encoder<O>,
    pub(super) open: Open,
}

impl<'a, O: Output> Array<'a, O> {
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn open(encoder: &'a mut Encoder<O>, length: Option<usize>) -> Result<Self> {
        Ok(Self { open: encoder.open(ARRAY, length)?, encoder })
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if let Err(error) =
            value.serialize(&mut *self.encoder).and_then(|()| self.encoder.out.between_items())
        {
            return Err(self.encoder.fail(error.in_index(self.open.count)));
        }
        self.open.count += 1;
        Ok(())
    }
}

macro_rules! arrays {
    ($($name:ident::$method:ident)*) => {$(
        impl<O: Output> $name for Array<'_, O> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(for_speed, inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[cfg_attr(for_speed, inline(always))]
            fn end(self) -> Result<()> {
                self.encoder.close(ARRAY, self.open)
            }
        }
    )*};
}

arrays! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
}

pub struct Map<'a, O> {
    pub(super) encoder: &'a mut Encoder<O>,
    pub(super) map: MapWriter,
    pub(super) awaits_value: bool,
}

impl<'a, O: Output> Map<'a, O> {
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn open(encoder: &'a mut Encoder<O>, length: Option<usize>) -> Result<Self> {
        Ok(Self {
            map: MapWriter::open(encoder, Keyed::Map, length)?,
            encoder,
            awaits_value: false,
        })
    }

    #[inline]
    pub(super) fn check_turn(&mut self, is_value: bool) -> Result<()> {
        if self.awaits_value != is_value {
            let error =
                Error::new(ErrorKind::LengthMismatch, "a map's keys and values must alternate");
            return Err(self.encoder.fail(error));
        }
        self.awaits_value = !is_value;
        Ok(())
    }
}

impl<O: Output> SerializeMap for Map<'_, O> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        identify::answer_if_name::<T>();
        self.check_turn(false)?;
        let start = self.map.start_key(self.encoder);
        let mut scalar = None;
        let result = if serde_json::is_number_key::<T>() {
            Err(serde_json::transcoded())
        } else {
            key.serialize(KeySerializer { encoder: self.encoder, scalar: &mut scalar })
        };
        let result = match (result, scalar) {
            // A count must end its watch on this key, or a key around it would pass for text.
            (Ok(()), Some(entry)) if O::KEEPS_BYTES || !self.encoder.options.is_dag() => {
                self.map.ranked_key(self.encoder, entry)
            }
            (Ok(()), _) => self.map.key(self.encoder, start),
            (error, _) => error,
        };
        result.map_err(|error| self.encoder.fail_in_key(error, start))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.check_turn(true)?;
        value.serialize(&mut *self.encoder).map_err(|error| {
            let error = error.in_key(self.map.latest_key(&self.encoder.out));
            self.encoder.fail(error)
        })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        self.serialize_key(key)?;
        #[cfg(feature = "alloc")]
        if !O::KEEPS_BYTES {
            self.check_turn(true)?;
            return value.serialize(&mut *self.encoder).map_err(|error| {
                let key = self.encoder.options.to_vec(key).unwrap_or_default();
                self.encoder.fail(error.in_key(&key))
            });
        }
        self.serialize_value(value)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(mut self) -> Result<()> {
        self.check_turn(false)?;
        self.map.close(self.encoder).map_err(|repeat| repeat.error)
    }
}

pub struct Struct<'a, O> {
    encoder: &'a mut Encoder<O>,
    /// None for the struct that serde_json's numbers pose as.
    map: Option<FieldWriter>,
}

impl<'a, O: Output> Struct<'a, O> {
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn open(encoder: &'a mut Encoder<O>, length: usize) -> Result<Self> {
        Ok(Self { map: Some(FieldWriter::open(encoder, length)?), encoder })
    }

    #[inline]
    pub(super) fn json_number(encoder: &'a mut Encoder<O>) -> Self {
        Self { encoder, map: None }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn close(&mut self) -> Result<()> {
        match self.map.take() {
            Some(map) => map.close(self.encoder).map_err(|repeat| repeat.error),
            None => Ok(()),
        }
    }
}

impl<O: Output> SerializeStruct for Struct<'_, O> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        identify::answer_if_name::<T>();
        let Some(map) = &mut self.map else {
            return match serde_json::number(value)? {
                Number::Integer(int) => self.encoder.int(int),
                Number::Float(bits) => self.encoder.double(bits),
            };
        };
        let error = match map.name(self.encoder, name) {
            Ok(()) => match value.serialize(&mut *self.encoder) {
                Ok(()) => return Ok(()),
                Err(error) => error,
            },
            Err(error) => error,
        };
        Err(fail_in_field(self.encoder, error, name))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        if let Some(map) = &mut self.map {
            map.skip(self.encoder, name);
        }
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}

#[cold]
#[inline(never)]
fn fail_in_field<O: Output>(encoder: &mut Encoder<O>, error: Error, name: &str) -> Error {
    encoder.fail(error.in_field(name))
}

/// The content of `{"Name": content}`.
pub struct Variant<C> {
    pub(super) variant: &'static str,
    pub(super) content: C,
}

/// Where it is inlined, it lives in registers or nowhere.
#[allow(clippy::large_enum_variant)]
pub enum StructVariant<'a, O> {
    Struct(Variant<Struct<'a, O>>),
    /// What a protocol type poses as.
    #[cfg(not(for_size))]
    Parts(super::parts::Parts<'a, O>),
}

impl<O: Output> SerializeStructVariant for StructVariant<'_, O> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        match self {
            Self::Struct(Variant { variant, content }) => {
                content.serialize_field(name, value).map_err(|error| error.in_field(variant))
            }
            #[cfg(not(for_size))]
            Self::Parts(parts) => parts.field(name, value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        match self {
            Self::Struct(variant) => variant.content.skip_field(name),
            #[cfg(not(for_size))]
            Self::Parts(parts) => {
                parts.announce(name);
                Ok(())
            }
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<()> {
        match self {
            Self::Struct(Variant { variant, mut content }) => {
                content.close().map_err(|error| error.in_field(variant))?;
                content.encoder.leave();
                Ok(())
            }
            #[cfg(not(for_size))]
            Self::Parts(parts) => parts.close(),
        }
    }
}
