//! Recognizing the text key of a struct's field, which is most of what a typed decoder reads.

use serde::Deserialize;

use crate::foreign::serde_visitors::{field_at, field_named, is_derived_key};
use crate::wire::check::keys::{Checker, Field, KeyCheck};
use crate::wire::rules::head::{TEXT, read_within};
use crate::wire::rules::{order, preset, utf8};

/// The names that a struct knows.
#[derive(Clone, Copy)]
pub struct Fields {
    pub names: &'static [&'static str],
}

impl Fields {
    /// What a map has, and a struct that is read through `deserialize_any`.
    pub const NONE: Self = Self { names: &[] };

    /// Whether a key is recognized by comparing it with each name.
    #[cfg_attr(for_speed, inline(always))]
    pub fn are_few(self) -> bool {
        !cfg!(for_size) && self.names.len() <= Field::MOST
    }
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
    let input = cursor.rest;
    if fields.are_few() {
        return among(cursor, keys, fields, may_be_unsorted).map(|(_, name)| name);
    }
    let (length, content) = read_within(TEXT, u8::MAX.into(), input)?;
    let (bytes, rest) = content.split_at_checked(length as usize)?;
    let text = utf8::check(bytes).filter(|text| preset::is_normal(&cursor.options, text))?;
    let key = &input[..input.len() - rest.len()];
    let rank = order::prefix(input, key.len());
    (keys.admit_by_rank(key, rank) || may_be_unsorted && keys.admit_unsorted(cursor, key, rank))
        .then_some((text, rest))
}

/// Takes the key that the cursor is at, if it names a field of a derived struct whose keys are `K`. Such a
/// key needs no check of its UTF-8.
#[cfg_attr(for_speed, inline(always))]
pub fn take_field<'a, 'de, K: Deserialize<'de>>(
    cursor: &mut Checker<'a>,
    keys: &mut KeyCheck<'a>,
    fields: Fields,
) -> Option<K> {
    if fields.are_few() {
        let (index, (_, rest)) = among(cursor, keys, fields, true)?;
        cursor.rest = rest;
        return field_at(index);
    }
    let input = cursor.rest;
    let (length, content) =
        read_within(TEXT, u8::MAX.into(), input).filter(|_| !cursor.options.is_dcbor())?;
    let (name, rest) = content.split_at_checked(length as usize)?;
    let field = field_named(name)?;
    let key = &input[..input.len() - rest.len()];
    let rank = order::prefix(input, key.len());
    (keys.admit_by_rank(key, rank) || keys.admit_unsorted(cursor, key, rank)).then(|| {
        cursor.rest = rest;
        field
    })
}

/// Whether [`take_field`] will do for `K`. With an alias among a few names, those do not tell a position.
#[cfg_attr(for_speed, inline(always))]
pub fn takes_fields<'de, K: Deserialize<'de>>(fields: Fields) -> bool {
    !cfg!(for_size)
        && is_derived_key::<K>()
        && (!fields.are_few() || field_at::<K>(fields.names.len().wrapping_sub(1)).is_some())
}

/// Where a derived impl is inlined the names are constants, and each test is a comparison of a word or two.
/// It gives the name's index too.
#[cfg_attr(for_speed, inline(always))]
fn among<'a>(
    cursor: &mut Checker<'a>,
    keys: &mut KeyCheck<'a>,
    fields: Fields,
    may_be_unsorted: bool,
) -> Option<(usize, Name<'a>)> {
    let input = cursor.rest;
    let &initial = input.first()?;
    macro_rules! unrolled {
        ($($index:literal)*) => {$(
            let text = *fields.names.get($index)?;
            if text.len() < 24
                && initial == TEXT | text.len() as u8
                && let Some((key, rest)) = input.split_at_checked(1 + text.len())
                && key[1..] == *text.as_bytes()
            {
                let is_admitted = preset::is_normal(&cursor.options, text)
                    && (keys.admit_above(order::name_rank(text))
                        || may_be_unsorted && keys.admit_field(cursor, Field::at($index)));
                if is_admitted {
                    keys.key = key;
                }
                return is_admitted.then_some(($index, (text, rest)));
            }
        )*};
    }
    unrolled!(0 1 2 3 4 5 6 7 8 9);
    None
}
