//! The error for an item of the wrong type, and the choice of its remedy.

use super::Deserializer;
use super::found::{Found, Target, Wanted};
use crate::error::{Error, ErrorKind, Remedy};
use crate::wire::read::cursor::Nesting;
use crate::wire::read::token::Token;
use crate::wire::rules::typed_array::Element;
use crate::wire::rules::{dag, preset};

impl<'a, L> Deserializer<'a, L> {
    /// Places an error at an item and moves past that, so that a visitor which falls back to a
    /// default can go on.
    #[cold]
    pub(super) fn refuse(&mut self, found: &Found<'a>, error: Error) -> Error {
        if matches!(found.token, Token::Array(_) | Token::Map(_) | Token::Tag(_)) {
            let _ = self.cursor.nested(found.tags, found.start, |cursor| {
                cursor.abandon(found.start);
                Ok(())
            });
        }
        self.place(error, found.start)
    }

    #[cold]
    pub(super) fn mismatch(&mut self, found: &Found<'a>, wanted: Wanted<'_>) -> Error {
        let message = format_args!("expected {wanted}, found {}", found.token);
        let error = self.refuse(found, Error::detailed(ErrorKind::TypeMismatch, message));
        match self.remedy_for(found, wanted) {
            Some(remedy) => error.remedy(remedy),
            None => error,
        }
    }

    fn remedy_for(&self, found: &Found<'a>, wanted: Wanted<'_>) -> Option<Remedy> {
        let options = &self.cursor.options;
        let target = if cfg!(feature = "alloc") { wanted.target() } else { Target::Unknown };
        let wants_bytes = !matches!(target, Target::Unknown | Target::Numbers(_) | Target::Link);
        Some(match found.token {
            _ if wants_bytes && found.bignum_content().is_some() => Remedy::IntegerReadsBignum,
            _ if options.coerces() => return None,
            Token::Tag(_) if !options.has_lenient_form() => Remedy::TypesThatReadLinks,
            // Skipping the tag would turn an `Ipld`'s link into bytes.
            Token::Tag(dag::LINK) if target == Target::Link => Remedy::DagCborReadsLink,
            Token::Tag(number) if preset::is_reference(number) => Remedy::ValueKeepsIt,
            Token::Tag(number)
                if Element::of_tag(number).is_some() && target.typed_array(number) =>
            {
                Remedy::TypedArrayOrLenient
            }
            Token::Tag(_) => Remedy::TagOrLenient,
            Token::Simple(23) if self.wrappers.optional == found.start.as_ptr().addr() => {
                Remedy::LenientReadsNone
            }
            _ => return None,
        })
    }

    /// The same for a byte string where an array should be.
    #[cold]
    pub(super) fn bytes_for_array(
        &mut self,
        found: &Found<'a>,
        length: usize,
        wanted: Wanted<'_>,
    ) -> Error {
        let error = self.mismatch(found, wanted);
        let fits = cfg!(feature = "alloc")
            && [Target::Bytes, Target::ByteArray(length)].contains(&wanted.target());
        match self.cursor.options.has_lenient_form() {
            _ if !fits => error,
            true => error.remedy(Remedy::SerdeBytesOrLenient),
            false => error.remedy(Remedy::SerdeBytes),
        }
    }
}
