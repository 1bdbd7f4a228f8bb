//! What the decoder notes of other crates' visitors, and how that completes an error.
//!
//! A buffer hides its items from the decoder, and an error from the buffer knows only that it met a
//! newtype. So the decoder notes which marked items it has shown, to name them in such an error.

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, string::String, vec::Vec};
#[cfg(feature = "std")]
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::de::Visitor;

use super::Deserializer;
use super::found::Found;
use crate::error::Error;
#[cfg(feature = "alloc")]
use crate::error::{Detail, Remedy};
#[cfg(feature = "std")]
use crate::foreign::{VisitorKind, erased_serde, typetag};
use crate::requests::identify;
#[cfg(feature = "alloc")]
use crate::wire::read::token::Token;
#[cfg(feature = "std")]
use crate::wire::rules::head::{self, TEXT};

#[derive(Default)]
pub struct Notes {
    #[cfg(feature = "alloc")]
    buffers: Option<Box<Buffers>>,
    /// The address of the latest item whose type has asked whether the format is human-readable.
    /// It is atomic only because that call takes `&self`.
    #[cfg(feature = "std")]
    asked_at: AtomicUsize,
}

#[cfg(feature = "alloc")]
#[derive(Default)]
struct Buffers {
    /// The latest few kinds of marked item, each with its latest offset. The latest is last.
    marks: Vec<(Mark, usize)>,
    #[cfg(feature = "std")]
    erased: erased_serde::BufferNote,
}

#[cfg(feature = "alloc")]
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Tag(u64),
    Simple(u8),
    BigInteger,
}

/// An error names no more kinds of item than this.
#[cfg(feature = "alloc")]
const MOST_NAMED: usize = 3;

impl<'a, L> Deserializer<'a, L> {
    /// The answer to `is_human_readable`.
    #[inline]
    pub(super) fn says_human_readable(&self) -> bool {
        let _is_our_type = identify::answer(self.cursor.options.human_readable);
        #[cfg(feature = "std")]
        if !_is_our_type {
            self.notes.asked_at.store(self.cursor.rest.as_ptr().addr(), Relaxed);
        }
        self.cursor.options.human_readable
    }

    /// Notes that another crate's visitor is shown `found` as a newtype.
    pub(super) fn note_mark(&mut self, _found: &Found<'a>) {
        #[cfg(feature = "alloc")]
        {
            let mark = match _found.token {
                Token::Tag(number) => Mark::Tag(number),
                Token::Simple(number) => Mark::Simple(number),
                _ => Mark::BigInteger,
            };
            let buffers = self.notes.buffers.get_or_insert_default();
            #[cfg(feature = "std")]
            buffers.erased.add_mark();
            let marks = &mut buffers.marks;
            marks.retain(|&(other, _)| other != mark);
            if marks.len() > MOST_NAMED {
                marks.remove(0);
            }
            marks.push((mark, self.cursor.offset_of(_found.start)));
        }
    }

    /// Notes it if the next item goes into a buffer that is read behind erased-serde.
    #[inline]
    pub(super) fn note_erased_buffer<'de, V: Visitor<'de>>(&mut self, _visitor: &V) {
        #[cfg(feature = "std")]
        if (erased_serde::is_erased::<V::Value>() || typetag::owns::<V::Value>())
            && VisitorKind::of(_visitor).is_buffer()
        {
            self.notes.buffers.get_or_insert_default().erased.add(self.cursor.rest);
        }
    }

    /// Notes it if `V`, which asks for a map, may be the visitor of one of typetag's objects.
    #[inline]
    pub(super) fn note_start_of_object<V>(&mut self) {
        #[cfg(feature = "std")]
        if (erased_serde::is_erased::<V>() || typetag::owns::<V>())
            && let Some(buffers) = &self.notes.buffers
        {
            buffers.erased.start_object();
        }
    }

    /// Forgets the buffers, once the whole input has been read.
    #[inline]
    pub(super) fn end_notes(&mut self) {
        #[cfg(feature = "alloc")]
        {
            self.notes.buffers = None;
        }
    }

    /// Completes an error that has no offset yet, and gives it that of the item at `start`.
    #[cold]
    #[inline(never)]
    pub(super) fn place(&self, error: Error, start: &[u8]) -> Error {
        #[cfg(feature = "std")]
        if error.offset().is_none()
            && self.notes.asked_at.load(Relaxed) == start.as_ptr().addr()
            && !self.cursor.options.human_readable
            && start.first().is_some_and(|&initial| head::major(initial) == TEXT)
        {
            let hint = ", but the option human_readable would select this type's text form";
            self.notes.asked_at.store(0, Relaxed);
            return self.place_at(error.without_remedy().followed_by(hint), start.as_ptr());
        }
        self.place_at(error, start.as_ptr())
    }

    /// The same where only the item's address is known.
    pub(super) fn place_at(&self, error: Error, start: *const u8) -> Error {
        let offset = self.cursor.offset_at(start);
        #[cfg(feature = "std")]
        let error = error.or_original(self.cursor.origin());
        #[cfg(feature = "alloc")]
        let error = match error.detail() {
            _ if error.offset().is_some() => error,
            Detail::RefusedMark => self.name_marks(error, offset),
            Detail::MissingTag if self.coercions.has_stripped_buffer => {
                error.remedy(Remedy::LenientKeepsTags)
            }
            _ => error,
        };
        error.at_in(offset, self.cursor.origin())
    }

    /// Says which marked items the item at `offset` has, one of which a visitor has refused.
    #[cfg(feature = "alloc")]
    fn name_marks(&self, error: Error, offset: usize) -> Error {
        let marks = self.notes.buffers.as_ref().map_or(&[][..], |buffers| &buffers.marks);
        let marks = &marks[marks.partition_point(|&(_, at)| at < offset)..];
        if marks.len() > MOST_NAMED {
            return error;
        }
        let names: Vec<String> = marks.iter().map(|(mark, _)| mark.name()).collect();
        let error = error.with_detail(Detail::None);
        if marks.is_empty() {
            return error.without_remedy().followed_by(", found a CBOR item");
        }
        let error = error.followed_by(format_args!(", found {}", names.join(" or ")));
        let options = &self.cursor.options;
        let is_stripped = |&(mark, _): &(Mark, usize)| match mark {
            Mark::Tag(number) => !crate::wire::rules::preset::is_reference(number),
            _ => mark == Mark::Simple(23),
        };
        if options.coerces() && !options.is_legacy() && marks.iter().all(is_stripped) {
            return error.remedy(Remedy::LegacySkipsTags);
        }
        error
    }
}

#[cfg(feature = "alloc")]
impl Mark {
    fn name(self) -> String {
        use alloc::string::ToString;

        match self {
            Self::Tag(number) => Token::Tag(number).to_string(),
            Self::Simple(number) => Token::Simple(number).to_string(),
            Self::BigInteger => "a big integer".into(),
        }
    }
}
