//! Reading the key that a protocol struct [expects](crate::requests::protocol::Expect) next.

use serde::de::Visitor;

use super::Deserializer;
use super::entries::Open;
use crate::error::{Error, Result};
use crate::requests::misused;
use crate::wire::rules::head::{self, TEXT};
use crate::wire::rules::{order, preset};

/// Takes the next key of a map if it is the one that is expected, in its shortest form and in order.
pub struct Expecting<'d, 'a, L> {
    pub de: &'d mut Deserializer<'a, L>,
    pub open: &'d mut Open<'a>,
}

impl<L> Expecting<'_, '_, L> {
    /// Where this is inlined the key is a constant, and the test is a comparison of a word or two.
    #[cfg_attr(for_speed, inline(always))]
    fn take(self, major: u8, argument: u64, content: &[u8]) -> bool {
        let Self { de, open } = self;
        let mut window = [0; 9];
        let length = head::write(&mut window, major, argument);
        let input = de.cursor.rest;
        let Some((key, rest)) = input.split_at_checked(length + content.len()) else {
            return missed();
        };
        let rank = order::rank_of(major, argument, content);
        let is_next = open.container.has_counted_entry()
            && key[..length] == window[..length]
            && key[length..] == *content
            && (open.keys.admit_by_rank(key, rank)
                || (major == TEXT || !de.cursor.options.is_dag())
                    && de.cursor.reads_any_order()
                    && open.keys.admit_name(&mut de.cursor, key, rank, None));
        if !is_next {
            return missed();
        }
        open.container.count_one();
        de.cursor.rest = rest;
        true
    }
}

/// Without this hint, the later fields of a struct count as rare, and their code is not inlined.
#[cold]
#[inline]
fn missed() -> bool {
    false
}

impl<'de, L> serde::Deserializer<'de> for Expecting<'_, '_, L> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        // A plain loop, which the compiler evaluates for a constant.
        let is_normal = name.bytes().fold(0, |bits, byte| bits | byte) < 0x80
            || preset::is_normal(&self.de.cursor.options, name);
        visitor.visit_bool(is_normal && self.take(TEXT, name.len() as u64, name.as_bytes()))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_tuple<V: Visitor<'de>>(self, key: usize, visitor: V) -> Result<V::Value> {
        let (major, argument) = head::of_signed((key as i32).into());
        visitor.visit_bool(self.take(major, argument, &[]))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(misused())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit newtype_struct seq tuple_struct map struct enum identifier ignored_any
    }
}
