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
use std::collections::HashSet;
#[cfg(feature = "std")]
use std::sync::{Arc, Mutex, PoisonError, Weak};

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
#[derive(Default)]
struct Note {
    /// Whether it is [`Buffered::CborItems`].
    has_cbor_items: bool,
    /// The address of each text, which a buffer borrows from the input.
    texts: HashSet<usize>,
}

#[cfg(feature = "std")]
std::thread_local! {
    /// Alive as long as a decoder holds it.
    static NOTE: core::cell::RefCell<Weak<Mutex<Note>>> = const { core::cell::RefCell::new(Weak::new()) };
}

pub fn buffered() -> Buffered {
    #[cfg(feature = "std")]
    if let Some(has_cbor_items) = BufferNote::current().with(|note| note.has_cbor_items) {
        return if has_cbor_items { Buffered::CborItems } else { Buffered::PlainItems };
    }
    Buffered::Nothing
}

/// Whether this very `text` has gone from our decoder into such a buffer, and so is not from JSON.
pub fn has_buffered(_text: &str) -> bool {
    #[cfg(feature = "std")]
    return BufferNote::current().with(|note| note.texts.contains(&_text.as_ptr().addr()))
        == Some(true);
    #[cfg(not(feature = "std"))]
    false
}

/// A decoder's part in what [`buffered`] says. It ends when this is dropped, on whichever thread.
#[cfg(feature = "std")]
#[derive(Default)]
pub struct BufferNote(Option<Arc<Mutex<Note>>>);

#[cfg(feature = "std")]
impl BufferNote {
    fn current() -> Self {
        Self(NOTE.try_with(|note| note.borrow().upgrade()).ok().flatten())
    }

    fn with<R>(&self, use_note: impl FnOnce(&mut Note) -> R) -> Option<R> {
        Some(use_note(&mut self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Notes that the item just added is a marked one.
    pub fn add_mark(&self) {
        self.with(|note| note.has_cbor_items = true);
    }

    /// Notes that a buffer is given the item that `input` starts with.
    pub fn add(&mut self, input: &[u8]) {
        use crate::wire::rules::head::{BYTES, Head, TEXT};

        let shared = Self::current().0.unwrap_or_default();
        let _ = NOTE.try_with(|current| current.replace(Arc::downgrade(&shared)));
        self.0 = Some(shared);
        let Ok((head, content)) = Head::parse(input) else { return };
        self.with(|note| {
            note.has_cbor_items |= head.major() == BYTES;
            note.texts.extend((head.major() == TEXT).then_some(content.as_ptr().addr()));
        });
    }

    /// Notes that what follows may be another of typetag's objects.
    pub fn start_object(&self) {
        self.with(|note| note.has_cbor_items = false);
    }
}
