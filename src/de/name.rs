//! Recognizing the text key of a struct's field, which is most of what a typed decoder reads.

use crate::wire::check::keys::Field;
use crate::wire::rules::head::{TEXT, read_string};
use crate::wire::rules::{order, utf8};

/// The names that a struct knows.
#[derive(Clone, Copy)]
pub struct Fields {
    pub names: &'static [&'static str],
    /// Whether `LEGACY` may take them by position, or by a byte string.
    pub has_legacy_forms: bool,
}

impl Fields {
    /// What a map has, and a struct that is read through `deserialize_any`.
    pub const NONE: Self = Self { names: &[], has_legacy_forms: true };

    /// Whether a key is recognized by comparing it with each name.
    #[cfg_attr(for_speed, inline(always))]
    pub fn are_few(self) -> bool {
        !cfg!(for_size) && self.names.len() <= Field::MOST
    }
}

pub struct Name<'a> {
    pub text: &'a str,
    /// With its head.
    pub length: usize,
    pub rank: u64,
    pub field: Field,
}

impl<'a> Name<'a> {
    /// The text at the start of the input, if it can be had cheaply.
    #[cfg_attr(for_speed, inline(always))]
    pub fn starting(input: &'a [u8], fields: Fields) -> Option<Self> {
        if fields.are_few() {
            return Self::among(input, fields);
        }
        let (bytes, rest) = read_string(TEXT, input)?;
        let length = input.len() - rest.len();
        Some(Self {
            text: utf8::check(bytes)?,
            length,
            rank: order::prefix(input, length),
            field: Field::NONE,
        })
    }

    /// Where a derived impl is inlined the names are constants. Each test is then a comparison of a
    /// word or two, and the derived match on the name is decided with it.
    #[cfg_attr(for_speed, inline(always))]
    fn among(input: &[u8], fields: Fields) -> Option<Self> {
        let (&initial, rest) = input.split_first()?;
        macro_rules! unrolled {
            ($($index:literal)*) => {$(
                let text = *fields.names.get($index)?;
                if text.len() < 24 && initial == TEXT | text.len() as u8 && rest.starts_with(text.as_bytes()) {
                    let (rank, field) = (order::name_rank(text), Field::at($index));
                    return Some(Self { text, length: 1 + text.len(), rank, field });
                }
            )*};
        }
        unrolled!(0 1 2 3 4 5 6 7 8 9);
        None
    }
}
