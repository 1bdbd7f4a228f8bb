//! erased-serde replaces the error type, and the types of all visitors and their values.
//!
//! Our encoder and decoder are found behind it [by asking](crate::requests::identify), which needs
//! no name. Only buffers behind it depend on the crate's name. If that changes, a buffer is an unknown
//! visitor: a tag is an error, and `LENIENT` skips it.
//!
//! A buffer claims to be human-readable. With its error type replaced, nothing in it tells one of our
//! types whether it was filled from CBOR or from JSON. So a decoder that fills one leaves a
//! [`BufferNote`] with its thread. That needs `std`: without it, our types expect their text forms
//! in such a buffer.

use core::any::type_name;
#[cfg(feature = "std")]
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
#[cfg(feature = "std")]
use std::sync::{Arc, Weak};

const CRATE: &str = "erased_serde::";

/// Whether `T` is erased-serde's error, or stands for another type behind erased-serde.
#[inline]
pub fn is_erased<T>() -> bool {
    is_erased_name(type_name::<T>())
}

#[inline]
pub fn is_erased_name(name: &str) -> bool {
    name.starts_with(CRATE)
}

/// What our decoders on this thread have put into buffers that are read behind erased-serde.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "std"), expect(dead_code))]
pub enum Buffered {
    Nothing,
    /// Only what JSON has too. typetag writes some objects through a serializer that claims to be
    /// human-readable, so these may be the text forms of our types.
    PlainItems,
    /// The latest object has a marked item or a byte string.
    CborItems,
}

#[cfg(feature = "std")]
std::thread_local! {
    /// Alive as long as a decoder holds it, and true for [`Buffered::CborItems`].
    static NOTE: core::cell::RefCell<Weak<AtomicBool>> = const { core::cell::RefCell::new(Weak::new()) };
}

#[cfg(feature = "std")]
fn current_note() -> Option<Arc<AtomicBool>> {
    NOTE.try_with(|note| note.borrow().upgrade()).ok().flatten()
}

pub fn buffered() -> Buffered {
    #[cfg(feature = "std")]
    if let Some(note) = current_note() {
        return if note.load(Relaxed) { Buffered::CborItems } else { Buffered::PlainItems };
    }
    Buffered::Nothing
}

/// A decoder's part in what [`buffered`] says. It ends when this is dropped, on whichever thread.
#[cfg(feature = "std")]
#[derive(Default)]
pub struct BufferNote(Option<Arc<AtomicBool>>);

#[cfg(feature = "std")]
impl BufferNote {
    /// Notes that the item just added is a marked one.
    pub fn add_mark(&self) {
        if let Some(note) = &self.0 {
            note.store(true, Relaxed);
        }
    }

    /// Notes that a buffer is given an item.
    pub fn add(&mut self, is_bytes: bool) {
        let note = current_note().unwrap_or_default();
        note.fetch_or(is_bytes, Relaxed);
        let _ = NOTE.try_with(|current| current.replace(Arc::downgrade(&note)));
        self.0 = Some(note);
    }

    /// Notes that what follows may be another of typetag's objects.
    pub fn start_object(&self) {
        if let Some(note) = &self.0 {
            note.store(false, Relaxed);
        }
    }
}
