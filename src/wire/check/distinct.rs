//! Finds a repeat among keys that hold maps, which are equal in any order of their own entries.

use crate::options::Options;
use crate::wire::rules::keyed::Keyed;
use crate::wire::write::reorder::Repeat;

/// Compares the keys by their deterministic forms.
#[cfg(feature = "alloc")]
pub fn check<'a>(entries: &'a [u8], keyed: Keyed) -> Result<(), Repeat> {
    use alloc::{borrow::Cow, vec::Vec};

    // Equal keys have equal lengths. Rewriting only those spares a large key inside a key.
    let mut lengths: Vec<usize> = keyed.keys(entries).map(<[u8]>::len).collect();
    lengths.sort_unstable();
    let form = |(index, key): (usize, &'a [u8])| {
        let second = lengths.partition_point(|&length| length < key.len()) + 1;
        if lengths.get(second) != Some(&key.len()) {
            return Ok(Cow::Borrowed(key));
        }
        let form = super::canonical::key_form(key, &Options::CDE, &[]);
        form.map(Cow::Owned).map_err(|error| Repeat { error, index })
    };
    let forms: Vec<_> = keyed.keys(entries).enumerate().map(form).collect::<Result<_, _>>()?;
    let index = crate::wire::rules::repeats::first_among(&forms);
    index.map_or(Ok(()), |index| Err(Repeat { error: keyed.repeated(&forms[index]), index }))
}

/// Without a heap each key must be its own form, and is then compared like any other.
#[cfg(not(feature = "alloc"))]
pub fn check(entries: &[u8], keyed: Keyed) -> Result<(), Repeat> {
    // The encoder has already limited the depth.
    let is_unsorted = |key| super::scan::validate(key, Options::CDE.max_depth(usize::MAX)).is_err();
    let Some(index) = keyed.keys(entries).position(is_unsorted) else { return Ok(()) };
    let message = "a key with an unsorted map in it must be sorted to be compared";
    Err(Repeat { error: crate::Error::needs_heap(crate::ErrorKind::UnsortedKeys, message), index })
}
