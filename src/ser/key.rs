//! The serializer for a map's key, which notes the rank of an integer or of text as it passes.

use serde::Serializer;

use crate::error::{Error, Result};
use crate::requests::forward::forward;
use crate::wire::rules::head::{self, UNSIGNED};
use crate::wire::rules::order;
use crate::wire::write::encoder::Encoder;
use crate::wire::write::output::Output;
use crate::wire::write::reorder::{Entry, Settled};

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

impl<'a, O: Output> Serializer for KeySerializer<'a, O> {
    type Ok = ();
    type Error = Error;

    forward!(newtypes others => encoder: &'a mut Encoder<O>);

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

    fn is_human_readable(&self) -> bool {
        self.encoder.says_human_readable()
    }
}
