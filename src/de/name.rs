//! Recognizing the text key of a struct's field, which is most of what a typed decoder reads.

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
        let (text, rest) = among(cursor, keys, fields, may_be_unsorted)?;
        keys.key = &input[..input.len() - rest.len()];
        return Some((text, rest));
    }
    let (length, content) = read_within(TEXT, u8::MAX.into(), input)?;
    let (bytes, rest) = content.split_at_checked(length as usize)?;
    let text = utf8::check(bytes).filter(|text| preset::is_normal(&cursor.options, text))?;
    let key = &input[..input.len() - rest.len()];
    let rank = order::prefix(input, key.len());
    (keys.admit_by_rank(key, rank) || may_be_unsorted && keys.admit_unsorted(cursor, key, rank))
        .then_some((text, rest))
}

/// Where a derived impl is inlined the names are constants. Each test is then a comparison of a
/// word or two, and the derived match on the name is decided with it.
#[cfg_attr(for_speed, inline(always))]
fn among<'a>(
    cursor: &mut Checker<'a>,
    keys: &mut KeyCheck<'a>,
    fields: Fields,
    may_be_unsorted: bool,
) -> Option<Name<'a>> {
    let (&initial, content) = cursor.rest.split_first()?;
    macro_rules! unrolled {
        ($($index:literal)*) => {$(
            let text = *fields.names.get($index)?;
            if text.len() < 24
                && initial == TEXT | text.len() as u8
                && let Some(rest) = content.strip_prefix(text.as_bytes())
            {
                let is_admitted = preset::is_normal(&cursor.options, text)
                    && (keys.admit_above(order::name_rank(text))
                        || may_be_unsorted && keys.admit_field(cursor, Field::at($index)));
                return is_admitted.then_some((text, rest));
            }
        )*};
    }
    unrolled!(0 1 2 3 4 5 6 7 8 9);
    None
}
