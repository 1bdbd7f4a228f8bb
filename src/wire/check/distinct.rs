//! Finds a repeated key among written entries that are to stay in the order given.

use crate::wire::rules::keyed::Keyed;
use crate::wire::write::output::Repeat;

fn keys(mut entries: &[u8], keyed: Keyed) -> impl Iterator<Item = &[u8]> {
    core::iter::from_fn(move || {
        let (key, rest) = (!entries.is_empty()).then(|| keyed.split_entry(entries))?;
        entries = rest;
        Some(key)
    })
}

/// Compares the keys by their deterministic forms.
#[cfg(feature = "alloc")]
#[inline(never)]
pub fn check<'a>(entries: &'a [u8], keyed: Keyed) -> Result<(), Repeat> {
    use alloc::vec::Vec;

    use crate::wire::read::token::Piece;

    // Equal keys have equal lengths. Rewriting only those spares a large key inside a key.
    let keys: Vec<&[u8]> = keys(entries, keyed).collect();
    let mut lengths: Vec<usize> = keys.iter().map(|key| key.len()).collect();
    lengths.sort_unstable();
    let form = |(index, &key): (usize, &&'a [u8])| {
        if lengths.get(lengths.partition_point(|&length| length < key.len()) + 1)
            != Some(&key.len())
        {
            return Ok(Piece::Borrowed(key));
        }
        let form = super::canonical::key_form(key, &crate::Options::CDE, &[]);
        form.map(Piece::Owned).map_err(|error| Repeat { error, index })
    };
    let forms: Vec<_> = keys.iter().enumerate().map(form).collect::<Result<_, _>>()?;
    let ranks = forms.iter().map(|form| crate::wire::rules::order::prefix(form, form.len()));
    match crate::wire::rules::order::first_repeat(ranks, |index| &forms[index]) {
        Some(index) => Err(Repeat { error: keyed.repeated(&forms[index]), index }),
        None => Ok(()),
    }
}

/// Compares each key with all before it.
#[cfg(not(feature = "alloc"))]
#[inline(never)]
pub fn check(entries: &[u8], keyed: Keyed) -> Result<(), Repeat> {
    use crate::{Error, ErrorKind, Options};

    for (index, key) in keys(entries, keyed).enumerate() {
        // The encoder has already limited the depth.
        if super::scan::validate(key, Options::CDE.max_depth(usize::MAX)).is_err() {
            let message = "a key with an unsorted map in it must be sorted to be compared";
            return Err(Repeat {
                error: Error::needs_heap(ErrorKind::UnsortedKeys, message),
                index,
            });
        }
        if keys(entries, keyed).take(index).any(|earlier| earlier == key) {
            return Err(Repeat { error: keyed.repeated(key), index });
        }
    }
    Ok(())
}
