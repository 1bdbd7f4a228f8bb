//! Which form a serializer gets.

use serde::ser::{Serialize, Serializer};

use crate::error::{ErrorKind, Fault};
use crate::foreign::{Format, erased_serde, ipld};
use crate::requests::identify::Question;
use crate::requests::is_our_error;

/// How a protocol type is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// In CBOR, to our encoder or to a wrapper around it.
    Ours,
    /// In its CBOR shape, to another binary format.
    Portable,
    /// In the named form.
    Named,
    /// The same, to what claims to be a text format behind erased-serde. serde's and typetag's adapters
    /// do so in front of our encoder, which shows only once a name or a field's value reaches it.
    InDoubt,
}

impl Way {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn of<S: Serializer>(to: &S, is_portable: bool, is_plain: bool) -> Result<Self, S::Error> {
        Ok(match Format::of_serializer(to)? {
            Format::Ours => Self::Ours,
            Format::Text if !is_plain && erased_serde::is_erased::<S::Error>() => Self::InDoubt,
            Format::Text if !ipld::is_error::<S::Error>() => Self::Named,
            _ if is_portable => Self::Portable,
            _ => Self::Named,
        })
    }

    /// `E` is the serializer's error. For ours, the compiler can then rule out the named form.
    #[inline(always)]
    pub fn is_named<E>(self) -> bool {
        !is_our_error::<E>() && matches!(self, Self::Named | Self::InDoubt)
    }

    /// Starts to watch the call that writes the name of a type or of a variant.
    #[inline]
    pub fn watch<E>(self) -> Watch {
        Watch((erased_serde::is_erased::<E>() && self == Self::InDoubt).then(Question::raise))
    }
}

/// Finds out whether a call in the named form reaches our encoder.
pub struct Watch(Option<Question>);

impl Watch {
    /// The `result` of that call, unless it has.
    #[inline]
    pub fn check<T, E: serde::ser::Error>(self, result: Result<T, E>) -> Result<T, E> {
        if self.0.is_some_and(Question::was_answered) { Err(behind_adapter()) } else { result }
    }
}

/// A value in the named form, which must not turn out to be going to our encoder.
pub struct NamedValue<'a, V: ?Sized>(pub &'a V, pub Way);

impl<V: Serialize + ?Sized> Serialize for NamedValue<'_, V> {
    #[inline]
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let is_in_doubt = erased_serde::is_erased::<S::Error>() && self.1 == Way::InDoubt;
        if is_in_doubt && Format::of_serializer(&to)? == Format::Ours {
            return Err(behind_adapter());
        }
        self.0.serialize(to)
    }
}

#[cold]
fn behind_adapter<E: serde::ser::Error>() -> E {
    let message = "behind erased-serde, a protocol type that is flattened or is an internally tagged object \
                   would get names in place of its CBOR shape: give it a field of its own";
    Fault::ser(ErrorKind::Custom, message)
}
