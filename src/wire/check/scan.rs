//! The scanner behind `validate` and skipping: checks an item against every rule, and builds nothing.

use super::keys::{Checker, KeyCheck};
use crate::error::Result;
use crate::options::Options;
use crate::wire::read::cursor::{Nesting, STAND_IN};
use crate::wire::read::token::Token;
use crate::wire::rules::head::{
    ARRAY, BYTES, DOUBLE, FALSE, MAP, NEGATIVE, NULL, SIMPLE, TEXT, UNSIGNED, has_more,
    read_shortest, read_string,
};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{IS_SMALLEST_BUILD, float, utf8};

/// Checks that `input` is one item that `options` read.
#[cfg_attr(drops_unused_options, inline(always))]
pub fn validate(input: &[u8], options: Options) -> Result<()> {
    let mut cursor = Checker::new(input, options);
    cursor.skip()?;
    cursor.finish()
}

/// What follows the first item, if that is a common scalar that every preset but dCBOR reads.
#[cfg_attr(for_speed, inline(always))]
fn after_plain_scalar<'a>(input: &'a [u8], options: &Options) -> Option<&'a [u8]> {
    let (&initial, rest) = input.split_first()?;
    if (TEXT..ARRAY).contains(&initial) {
        let (text, rest) = read_string(TEXT, input)?;
        utf8::check(text).map(|_| rest)
    } else if initial < NEGATIVE {
        read_shortest(UNSIGNED, input).map(|(_, rest)| rest)
    } else if (FALSE..=NULL).contains(&initial) {
        Some(rest)
    } else if initial == DOUBLE {
        float::read_plain_double(input).map(|(_, rest)| rest)
    } else if (ARRAY..SIMPLE).contains(&initial) {
        None
    } else {
        after_other_scalar(input, options)
    }
}

#[inline(never)]
fn after_other_scalar<'a>(input: &'a [u8], options: &Options) -> Option<&'a [u8]> {
    let after_number = read_shortest(NEGATIVE, input)
        .or_else(|| float::read_finite(input).filter(|_| !options.is_dag()));
    after_number.map(|(_, rest)| rest).or_else(|| read_string(BYTES, input).map(|(_, rest)| rest))
}

/// A key of up to 15 ASCII characters, which is checked and ranked in one load, and what follows it.
#[cfg_attr(for_speed, inline(always))]
fn short_key(input: &[u8]) -> Option<(&[u8], u64, &[u8])> {
    const MASKS: [u128; 16] = {
        let mut masks = [u128::MAX; 16];
        let mut length = 0;
        while length < 15 {
            masks[length] >>= 8 * (15 - length);
            length += 1;
        }
        masks
    };
    let chunk: &[u8; 16] = input.first_chunk().filter(|_| !cfg!(for_size))?;
    let length = usize::from(chunk[0].wrapping_sub(TEXT));
    let word = u128::from_le_bytes(*chunk) & MASKS.get(length)?;
    let (key, rest) = input.split_at(1 + length);
    ((word | word >> 64) as u64 & 0x8080_8080_8080_8080 == 0).then_some((
        key,
        (word as u64).swap_bytes(),
        rest,
    ))
}

impl<'a> Checker<'a> {
    /// Checks the next item, and moves past it.
    pub fn skip(&mut self) -> Result<()> {
        self.rest = self.after_item(self.rest)?;
        Ok(())
    }

    /// Gives up on the item at `start`, however much of it was read: checks it, and moves past it.
    /// A fault stays with the cursor, and leaves nothing to read.
    #[cold]
    pub fn abandon(&mut self, start: &'a [u8]) {
        if self.fault.is_none() {
            self.rest = start;
            if self.skip().is_ok() && !core::ptr::eq(start, &STAND_IN) {
                self.abandoned = (start.as_ptr().addr(), self.since(start).len(), self.deviation);
            }
        }
        if self.fault.is_some() {
            self.rest = &self.rest[self.rest.len()..];
        }
    }

    /// The loops pass the rest of the input by value, which keeps it in registers.
    #[cfg_attr(for_speed, inline(always))]
    fn after_item(&mut self, start: &'a [u8]) -> Result<&'a [u8]> {
        if !IS_SMALLEST_BUILD
            && !self.options.is_dcbor()
            && let Some(rest) = after_plain_scalar(start, &self.options)
        {
            return Ok(rest);
        }
        if !IS_SMALLEST_BUILD
            && let [ARRAY | MAP, rest @ ..] = start
            && self.depth() > 0
        {
            return Ok(rest);
        }
        self.skip_other(start)?;
        Ok(self.rest)
    }

    #[inline(never)]
    fn skip_other(&mut self, start: &'a [u8]) -> Result<()> {
        if start.as_ptr().addr() == self.abandoned.0
            && let Some(rest) = start.get(self.abandoned.1..)
        {
            (self.rest, self.deviation) = (rest, self.abandoned.2);
            Ok(())
        } else if IS_SMALLEST_BUILD {
            self.skip_unusual(start)
        } else if let Some((length, rest)) = read_shortest(ARRAY, start) {
            self.skip_array(start, rest, Some(length))
        } else if let Some((length, rest)) = read_shortest(MAP, start) {
            self.skip_map(start, rest, Some(length))
        } else {
            self.skip_unusual(start)
        }
    }

    #[inline(never)]
    fn skip_unusual(&mut self, start: &'a [u8]) -> Result<()> {
        self.rest = start;
        match self.token()? {
            Token::Array(length) => self.skip_array(start, self.rest, length),
            Token::Map(length) => self.skip_map(start, self.rest, length),
            Token::Tag(_) => self.nested(1, start, Self::skip),
            _ => Ok(()),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_array(&mut self, start: &[u8], mut rest: &'a [u8], length: Option<u64>) -> Result<()> {
        self.nested(
            1,
            start,
            #[cfg_attr(for_speed, inline(always))]
            |this| {
                let mut index: usize = 0;
                while has_more(&mut rest, length, index) {
                    rest = this.after_item(rest).map_err(|error| error.in_index(index))?;
                    index += 1;
                }
                this.rest = rest;
                Ok(())
            },
        )
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_map(&mut self, start: &'a [u8], rest: &'a [u8], length: Option<u64>) -> Result<()> {
        self.nested(
            1,
            start,
            #[cfg_attr(for_speed, inline(always))]
            |this| {
                let mut keys = KeyCheck::new(this);
                let result = this.skip_entries(rest, length, &mut keys);
                if keys.is_pending() {
                    this.finish_keys(start, keys.key, Keyed::Map)?;
                }
                result
            },
        )
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_entries(
        &mut self,
        mut rest: &'a [u8],
        length: Option<u64>,
        keys: &mut KeyCheck<'a>,
    ) -> Result<()> {
        let mut index: usize = 0;
        while has_more(&mut rest, length, index) {
            let value = match short_key(rest) {
                Some((key, rank, value)) if keys.admit_by_rank(key, rank) => value,
                _ => {
                    let value = self.after_item(rest)?;
                    keys.admit(self, rest, rest.len() - value.len(), Keyed::Map)?;
                    value
                }
            };
            rest = self.after_item(value).map_err(|error| error.in_key(keys.key))?;
            index += 1;
        }
        self.rest = rest;
        Ok(())
    }
}
