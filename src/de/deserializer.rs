//! `serde::Deserializer`: a short path in each method for the commonest form of the expected type.

use serde::de::Visitor;

use super::entries::Fields;
use super::found::{Wanted, Width};
use super::lend::Lend;
use super::{Deserializer, answers, any, array, embedded, map, protocol, variant, wrapper};
use crate::error::{Error, Result};
use crate::foreign::{cid, serde_json, serde_visitors};
use crate::requests::{self};
use crate::wire::rules::head::{
    BYTES, FALSE, NEGATIVE, NULL, SINGLE, TEXT, TRUE, UNSIGNED, read_string, read_within,
};
use crate::wire::rules::{float, preset, utf8};

impl<'a, L> Deserializer<'a, L> {
    /// Takes text that needs no second look.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn plain_text(&mut self) -> Option<&'a str> {
        let (bytes, rest) = read_string(TEXT, self.cursor.rest)?;
        let text =
            utf8::check(bytes).filter(|text| preset::is_normal(&self.cursor.options, text))?;
        self.cursor.rest = rest;
        Some(text)
    }

    /// Takes an integer whose argument is at most `most`.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn plain_integer(&mut self, most: u64, is_signed: bool) -> Option<i128> {
        let (argument, rest, flip) = match read_within(UNSIGNED, most, self.cursor.rest) {
            Some((argument, rest)) => (argument, rest, 0),
            None if is_signed => read_within(NEGATIVE, most, self.cursor.rest)
                .map(|(argument, rest)| (argument, rest, -1))?,
            None => return None,
        };
        self.cursor.rest = rest;
        Some(i128::from(argument) ^ flip)
    }

    #[inline]
    pub(super) fn plain_double(&mut self) -> Option<u64> {
        let (bits, rest) = float::read_plain_double(self.cursor.rest)
            .filter(|_| !self.cursor.options.is_dcbor())?;
        self.cursor.rest = rest;
        Some(bits)
    }

    #[inline]
    fn plain_single(&mut self) -> Option<u32> {
        let (&[SINGLE, bits @ ..], rest) = self.cursor.rest.split_first_chunk::<5>()? else {
            return None;
        };
        let bits = u32::from_be_bytes(bits);
        (float::is_plain_single(bits) && self.cursor.options.narrows_floats()).then(|| {
            self.cursor.rest = rest;
            bits
        })
    }

    /// Gives a visitor's error the offset of the item at `start`.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn placed<T>(&self, start: &[u8], result: Result<T>) -> Result<T> {
        result.map_err(|error| self.place(error, start))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn unusual_text<'de, V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        match self.text(Wanted::by(&visitor)) {
            Ok(text) => self.placed(start, L::text_piece(text, visitor)),
            Err(error) if self.cursor.options.is_legacy() => {
                self.visit_as_it_is(error, start, visitor)
            }
            Err(error) => Err(error),
        }
    }

    #[cold]
    #[inline(never)]
    fn unusual_name<'de, V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        if self.cursor.options.coerces()
            && let Some(name) = self.name_as_bytes()?
        {
            return self.placed(start, L::bytes_piece(name, visitor));
        }
        self.unusual_text(visitor)
    }

    #[cold]
    fn unusual_bytes<'de, V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        let start = self.cursor.rest;
        if let Some(cid) = self.offered_link()? {
            return self.placed(start, L::bytes_piece(cid, visitor));
        }
        if self.cursor.options.is_legacy()
            && let Some(text) = self.text_for_bytes()?
        {
            return self.placed(start, L::text_piece(text, visitor));
        }
        match self.bytes(Wanted::elements(&visitor)) {
            Ok(bytes) => self.placed(start, L::bytes_piece(bytes, visitor)),
            Err(error) => self.refused(error, start, visitor),
        }
    }

    /// Ends the reading of a scalar with `error`, unless `LEGACY` has another way. serde's own visitors
    /// take no other type, so that way is not compiled for them.
    #[cfg_attr(for_speed, inline(always))]
    fn refused<'de, V: Visitor<'de>>(
        &mut self,
        error: Error,
        start: &'a [u8],
        visitor: V,
    ) -> Result<V::Value>
    where
        L: Lend<'a, 'de>,
    {
        if serde_visitors::is_serdes::<V>() || !self.cursor.options.is_legacy() {
            Err(error)
        } else {
            self.visit_as_it_is(error, start, visitor)
        }
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let start = self.cursor.rest;
            // What lies below `i64` takes the slow path, since dCBOR has a rule for it.
            let is_signed = <$type>::MIN != 0;
            let most = (<$type>::MAX as u64).min(u64::MAX >> u32::from(is_signed));
            let value: $type = match self.plain_integer(most, is_signed) {
                Some(value) => value as $type,
                None => match self.integer(Wanted::by(&stringify!($type))) {
                    Ok(value) => value,
                    Err(error) => return self.refused(error, start, visitor),
                },
            };
            self.placed(start, visitor.$visit(value))
        }
    )*};
}

impl<'a, 'de, L: Lend<'a, 'de>> serde::Deserializer<'de> for &mut Deserializer<'a, L> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        any::read(self, false, visitor)
    }

    integers! {
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128,
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        let value = if let [initial @ (FALSE | TRUE), rest @ ..] = start {
            self.cursor.rest = rest;
            *initial == TRUE
        } else {
            match self.simple(Wanted::by(&"a boolean"), |number| matches!(number, 20 | 21)) {
                Ok(number) => number == 21,
                Err(error) => return self.refused(error, start, visitor),
            }
        };
        self.placed(start, visitor.visit_bool(value))
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        let bits = match self.plain_single() {
            Some(bits) => bits,
            None => match self.float(Wanted::by(&"f32"), Width::Single) {
                Ok(bits) => bits as u32,
                Err(error) => return self.refused(error, start, visitor),
            },
        };
        self.placed(start, visitor.visit_f32(f32::from_bits(bits)))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        let bits = match self.plain_double() {
            Some(bits) => bits,
            None if typeid::of::<V::Value>() == typeid::of::<half::f16>() => {
                self.float(Wanted::by(&"f16"), Width::Half)?
            }
            None => match self.float(Wanted::by(&"f64"), Width::Double) {
                Ok(bits) => bits,
                Err(error) => return self.refused(error, start, visitor),
            },
        };
        self.placed(start, visitor.visit_f64(f64::from_bits(bits)))
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        match self.plain_text() {
            Some(text) => self.placed(start, L::text(text, visitor)),
            None => self.unusual_text(visitor),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    /// A variant's name. The keys of maps and structs have their own deserializer.
    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        match self.plain_text() {
            Some(text) => self.placed(start, L::text(text, visitor)),
            None => self.unusual_name(visitor),
        }
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        let result = if let Some((bytes, rest)) = read_string(BYTES, start) {
            self.cursor.rest = rest;
            L::bytes(bytes, visitor)
        } else {
            return self.unusual_bytes(visitor);
        };
        self.placed(start, result)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        wrapper::option(self, visitor)
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let start = self.cursor.rest;
        if !self.cursor.take(NULL) {
            self.simple(Wanted::by(&"null"), |number| number == 22)?;
        }
        self.placed(start, visitor.visit_unit())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == requests::EMBEDDED {
            embedded::read(self, visitor)
        } else if name == requests::protocol::WRAPPED_KEY {
            protocol::Answers(self).deserialize_ignored_any(visitor)
        } else {
            self.deserialize_unit(visitor)
        }
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == requests::DIRECT {
            return visitor.visit_some(self);
        }
        if name == requests::protocol::PROTOCOL {
            return visitor.visit_some(protocol::Answers(self));
        }
        if name == cid::NEWTYPE {
            self.offer_link()?;
        } else if name == serde_json::RAW_VALUE {
            return Err(self.fail_item(serde_json::unwritable(name), self.cursor.rest));
        }
        self.enter_wrapper::<V::Value>()?;
        let item = self.cursor.rest;
        let result = visitor.visit_newtype_struct(self);
        if name.starts_with(requests::FIELDS) {
            return result.map_err(|error| requests::protocol::name_path(error, name, item));
        }
        result
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        array::read(self, None, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        array::read(self, Some(length), visitor)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            requests::ANY => any::read(self, true, visitor),
            requests::TAG => answers::tag(self, visitor),
            requests::PEEK => answers::peek(self, visitor),
            requests::INTEGER => answers::integer(self, visitor),
            requests::SIMPLE => answers::simple(self, visitor),
            requests::RAW => answers::raw(self, visitor),
            #[cfg(feature = "alloc")]
            requests::RECEIVED => super::received::answer(self, visitor),
            requests::SET => map::read_set(self, visitor),
            _ => array::read(self, Some(length), visitor),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.note_start_of_object::<V>();
        map::read::<L, V, false>(self, Fields::NONE, visitor)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        map::read::<L, V, true>(self, Fields { names }, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        variant::read(self, name, variants, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.cursor.options.is_legacy() {
            self.check_ignored_element()?;
        }
        self.cursor.skip()?;
        visitor.visit_unit()
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.says_human_readable()
    }
}
