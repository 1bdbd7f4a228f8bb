//! Checks the keys of a map that is read an item at a time, so that no decoder sees two of them.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::error::{ErrorKind, Result};
use crate::options::Options;
use crate::wire::check::canonical::key_form;
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{dag, preset};

/// The deterministic forms of the keys that a later one must be compared with.
#[derive(Default)]
pub struct EarlierKeys {
    /// Where keys must be in order. It is empty before the first key.
    greatest: Vec<u8>,
    /// Where any order is allowed.
    all: BTreeSet<Box<[u8]>>,
}

impl EarlierKeys {
    /// Checks the next key, which is one well-formed item. An error's offset counts from that key.
    pub fn admit(&mut self, key: &[u8], options: &Options) -> Result<()> {
        let form = if options.deterministic().validate(key).is_ok() {
            Cow::Borrowed(key)
        } else {
            options.validate(key)?;
            Cow::Owned(key_form(key, options, &[]).map_err(|error| error.at(0))?)
        };
        self.admit_form(&form, options).map_err(|error| error.at(0))
    }

    fn admit_form(&mut self, form: &[u8], options: &Options) -> Result<()> {
        if let (true, Some(&initial)) = (options.is_dag(), form.first()) {
            dag::check_key(initial)?;
        }
        if options.unsorted_maps {
            let is_new = self.all.insert(form.into());
            return if is_new { Ok(()) } else { Err(Keyed::Map.repeated(form)) };
        }
        match options.order.compare(&self.greatest, form) {
            Ordering::Less => {
                form.clone_into(&mut self.greatest);
                Ok(())
            }
            Ordering::Equal => Err(Keyed::Map.repeated(form)),
            Ordering::Greater => {
                let remedy = preset::relaxed(options, ErrorKind::UnsortedKeys);
                Err(Keyed::Map.unsorted(form, &self.greatest).remedy(remedy))
            }
        }
    }
}
