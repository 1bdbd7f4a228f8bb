//! Recognizing the text key of a struct's field, which is most of what a typed decoder reads.

use serde::Deserialize;

use super::entries::{Fields, Open};
use crate::foreign::serde_visitors::{
    field_at, field_named, is_derived_key, position_of, unknown_field,
};
use crate::wire::check::keys::{Checker, Field, KeyCheck};
use crate::wire::rules::head::{TEXT, read_within};
use crate::wire::rules::{order, preset, utf8};

/// Up to this many names, comparing a key with each is cheaper than reading its head and ranking it.
const FEW: usize = 10;

/// Whether each name's position is that of a field of the derived key `K`. An alias shifts them.
#[cfg_attr(for_speed, inline(always))]
fn are_positions<'de, K: Deserialize<'de>>(fields: Fields) -> bool {
    field_at::<K>(fields.names.len().wrapping_sub(1)).is_some()
}

/// A name, and the input after it.
pub type Name<'a> = (&'a str, &'a [u8]);

/// Admits the key that the cursor is at, if it is text that needs no second look.
#[cfg_attr(for_speed, inline(always))]
pub fn admit<'a>(
    cursor: &mut Checker<'a>,
    keys: &mut KeyCheck<'a>,
    fields: Fields,
    may_be_unsorted: bool,
) -> Option<Name<'a>> {
    let (key, name, rest) = split_name(cursor.rest)?;
    let text = utf8::check(name).filter(|text| preset::is_normal(&cursor.options, text))?;
    let rank = order::prefix(cursor.rest, key.len());
    let field = || if cfg!(for_size) { None } else { Field::named(fields.names, name) };
    let is_admitted = keys.admit_by_rank(key, rank)
        || may_be_unsorted
            && cursor.reads_any_order()
            && keys.admit_name(cursor, key, rank, field());
    is_admitted.then_some((text, rest))
}

/// Whether [`take_field`] will do for `K`.
#[cfg_attr(for_speed, inline(always))]
pub fn takes_fields<K>() -> bool {
    !cfg!(for_size) && is_derived_key::<K>()
}

/// Takes the next key of a struct, whose keys are the derived `K`. A field's name needs no check of its
/// UTF-8. A wide struct also takes an unknown name here, since real records have many.
#[cfg_attr(for_speed, inline(always))]
pub fn take_field<'a, 'de, K: Deserialize<'de>>(
    cursor: &mut Checker<'a>,
    open: &mut Open<'a>,
    fields: Fields,
) -> Option<K> {
    // The first test is a constant even where the names are not, so only one way is compiled.
    if field_at::<K>(FEW).is_none() && are_positions::<K>(fields) {
        return among_few(cursor, open, fields);
    }
    let (key, name, rest) = split_plain_name(cursor)?;
    let (found, is_known) = match field_named(name) {
        Some(known) => (known, true),
        None if is_utf8(name) => (unknown_field()?, false),
        None => return None,
    };
    let rank = order::prefix(cursor.rest, key.len());
    if !open.keys.admit_by_rank(key, rank) {
        if !cursor.reads_any_order() {
            return None;
        }
        let field = match position_of(&found) {
            Some(index) if are_positions::<K>(fields) => Field::at(index),
            _ if is_known => Field::named(fields.names, name),
            _ => None,
        };
        open.keys.admit_name(cursor, key, rank, field).then_some(())?;
    }
    cursor.rest = rest;
    open.container.count_one();
    Some(found)
}

#[inline(never)]
fn is_utf8(name: &[u8]) -> bool {
    utf8::check(name).is_some()
}

/// Takes the name of a variant, if the enum is derived and `K` tells its variants.
#[cfg_attr(for_speed, inline(always))]
pub fn take_variant<'de, K: Deserialize<'de>>(cursor: &mut Checker<'_>) -> Option<K> {
    let (_, name, rest) = split_plain_name(cursor)?;
    field_named(name).inspect(|_| cursor.rest = rest)
}

/// The same as [`split_name`] at the cursor, unless the options would ask for its normal form.
#[cfg_attr(for_speed, inline(always))]
fn split_plain_name<'a>(cursor: &Checker<'a>) -> Option<(&'a [u8], &'a [u8], &'a [u8])> {
    if cursor.options.is_dcbor() { None } else { split_name(cursor.rest) }
}

/// Splits text of up to 255 bytes off the input: the whole item, its content, and the rest.
#[cfg_attr(for_speed, inline(always))]
fn split_name(input: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let (length, content) = read_within(TEXT, u8::MAX.into(), input)?;
    let (name, rest) = content.split_at_checked(length as usize)?;
    Some((&input[..input.len() - rest.len()], name, rest))
}

/// Where a derived impl is inlined the names are constants, and each test is a comparison of a word or two.
#[cfg_attr(for_speed, inline(always))]
fn among_few<'a, 'de, K: Deserialize<'de>>(
    cursor: &mut Checker<'a>,
    open: &mut Open<'a>,
    fields: Fields,
) -> Option<K> {
    let input = cursor.rest;
    let &initial = input.first()?;
    macro_rules! unrolled {
        ($($index:literal)*) => {$(
            let (known, name) = (field_at::<K>($index)?, *fields.names.get($index)?);
            if let Some((key, rest)) = split_known(initial, input, name) {
                return admit_known(cursor, open, name, $index, key, rest).then_some(known);
            }
        )*};
    }
    unrolled!(0 1 2 3 4 5 6 7 8 9);
    None
}

/// Splits the key for a short `name` off the `input`, which starts with `initial`.
#[cfg_attr(for_speed, inline(always))]
fn split_known<'a>(initial: u8, input: &'a [u8], name: &str) -> Option<(&'a [u8], &'a [u8])> {
    if name.len() >= 24 || initial != TEXT | name.len() as u8 {
        return None;
    }
    let (key, rest) = input.split_at_checked(1 + name.len())?;
    (key[1..] == *name.as_bytes()).then_some((key, rest))
}

/// Takes that `key`, which is the one of the field at `index`, if it is in its order.
#[cfg_attr(for_speed, inline(always))]
fn admit_known<'a>(
    cursor: &mut Checker<'a>,
    open: &mut Open<'a>,
    name: &str,
    index: usize,
    key: &'a [u8],
    rest: &'a [u8],
) -> bool {
    let is_admitted = preset::is_normal(&cursor.options, name)
        && (open.keys.admit_above(order::name_rank(name))
            || cursor.reads_any_order()
                && matches!(Field::at(index), Some(field) if open.keys.admit_field(cursor, field)));
    if is_admitted {
        (open.keys.key, cursor.rest) = (key, rest);
        open.container.count_one();
    }
    is_admitted
}
