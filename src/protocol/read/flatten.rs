//! Shares the entries that a struct does not know among its flattened fields.
//!
//! In the named form that goes as in serde: each field in turn takes the entries that it names, and a map
//! sees whatever is left. In CBOR the order of the fields does not matter. Each is first asked which keys
//! it claims, and the maps come last and are not shown those.

use core::cell::Cell;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed};

use super::probe::Probe;
use super::record::Store;
use super::source::Source;
use crate::requests::Label;
use crate::requests::replay::flat::Flat;
use crate::requests::replay::tape::{Item, entries};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Start,
    Claims,
    Structs,
    Maps,
}

/// The entries, while the fields are gone through several times. A field is known by its bit.
pub struct Shares<'t, 'de, E> {
    first: Item<'t, 'de>,
    pass: Pass,
    is_named: bool,
    denies_unknown: bool,
    maps: u64,
    shown_all: u64,
    error: PhantomData<E>,
}

impl<'t, 'de, E: de::Error> Shares<'t, 'de, E> {
    pub(super) fn new(
        kept: &'t dyn Store<'de>,
        source: Source,
        count: usize,
        denies_unknown: bool,
    ) -> Self {
        let (first, is_named) = (kept.first(source.manner()), source.is_named());
        // A field that is read by names must not miss the integer keys of CBOR in another crate's buffer.
        let may_be_missed = matches!(source, Source::Text | Source::Portable)
            && entries(first).any(|(key, ..)| matches!(key.label(), Some(Label::Integer(_))));
        let needs_claims = may_be_missed || !is_named && (count > 1 || denies_unknown);
        let pass = if needs_claims { Pass::Start } else { Pass::Claims };
        Self { first, pass, is_named, denies_unknown, maps: 0, shown_all: 0, error: PhantomData }
    }

    /// Whether [`read`](Self::read) is to be called once more for each field.
    pub fn next_pass(&mut self) -> Result<bool, E> {
        self.pass = match self.pass {
            Pass::Start => Pass::Claims,
            Pass::Claims => Pass::Structs,
            Pass::Structs if self.maps != 0 => Pass::Maps,
            _ => return self.end().map(|()| false),
        };
        Ok(true)
    }

    /// Fills the `slot` of the field with this index, if this is its pass.
    pub fn read<S: DeserializeSeed<'de>>(
        &mut self,
        index: usize,
        slot: &mut Option<S::Value>,
        seed: impl Fn() -> S,
    ) -> Result<(), E> {
        let (first, field, error) = (self.first, 1 << index.min(63), PhantomData);
        if self.pass == Pass::Claims {
            let wants = Probe::<E>::run(first, field, |probe| drop(seed().deserialize(probe)));
            self.maps |= if wants.any_entry && !self.is_named { field } else { 0 };
            self.shown_all |= if wants.every_entry { field } else { 0 };
            for (key, claimed_by, _) in entries(first).filter(|_| self.is_named) {
                claimed_by.set(if key.string().is_some() { 0 } else { claimed_by.get() });
            }
        } else if (self.pass == Pass::Maps) == (self.maps & field != 0) {
            let shown = if self.shown_all & field == 0 { field } else { u64::MAX };
            let is_option = &Cell::new(false);
            let read = || seed().deserialize(Flat { first, field: shown, is_option, error });
            *slot = Some(match read() {
                // An option is `None` if its content cannot be read.
                Err(_) if is_option.get() => {
                    self.give_back(field);
                    read()?
                }
                result => result?,
            });
        }
        Ok(())
    }

    fn give_back(&self, field: u64) {
        for (_, claimed_by, taken_by) in entries(self.first).filter(|_| !self.is_named) {
            claimed_by.set(claimed_by.get() & !field);
            taken_by.set(taken_by.get() & !field);
        }
    }

    fn end(&self) -> Result<(), E> {
        let mut unknown = entries(self.first)
            .filter(|(_, claimed_by, taken_by)| claimed_by.get() | taken_by.get() == 0);
        match self.denies_unknown.then(|| unknown.next()).flatten().map(|(key, ..)| key.label()) {
            None => Ok(()),
            Some(Some(Label::Text(name))) => Err(E::custom(format_args!("unknown field `{name}`"))),
            Some(_) => Err(E::custom("unexpected map key")),
        }
    }
}
