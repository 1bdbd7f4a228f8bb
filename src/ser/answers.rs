//! Writes what the newtypes of [`requests`] stand for: tags, big integers, simple values, encoded and
//! embedded items, sorted sets, and other forms of a value.

use serde::ser::{Serialize, SerializeSeq, SerializeTuple, Serializer};

use super::request::Request;
use super::{encoded, indefinite};
use crate::error::{Error, ErrorKind, Result};
use crate::requests;
use crate::requests::capture::{capture, capture_link, refuse};
use crate::requests::{Atom, misused};
use crate::wire::rules::head::{BYTES, NULL};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{dag, integer, preset};
use crate::wire::write::encoder::{Encoder, Open};
use crate::wire::write::map::MapWriter;
use crate::wire::write::output::Output;

#[cfg_attr(any(for_speed, for_size), inline(always))]
pub fn write<O: Output, T: Serialize + ?Sized>(
    encoder: &mut Encoder<O>,
    request: Request,
    value: &T,
) -> Result<()> {
    match request {
        Request::Raw => {
            with_bytes(value, |item| encoded::raw(encoder, item)).unwrap_or_else(|| Err(misused()))
        }
        #[cfg(feature = "alloc")]
        Request::Received => with_bytes(value, |item| encoded::received(encoder, item))
            .unwrap_or_else(|| Err(misused())),
        Request::Cid => {
            with_bytes(value, |cid| encoder.link(cid)).unwrap_or_else(|| Err(misused()))
        }
        Request::Misread => Err(Error::new(
            ErrorKind::Disallowed,
            "these options write the variant's content as another item, so it would not be read back",
        )),
        Request::Foreign => Err(Error::new(
            ErrorKind::Custom,
            "this type cannot be written through a serializer that replaces the error type",
        )),
        _ => value.serialize(RequestContent { encoder, request }),
    }
}

fn with_bytes<T: Serialize + ?Sized, R>(value: &T, take: impl FnOnce(&[u8]) -> R) -> Option<R> {
    capture(value, |atom| if let Atom::Bytes(bytes) = atom { Some(take(bytes)) } else { None })
}

/// Takes the tuple or the sequence inside the newtype.
struct RequestContent<'a, O> {
    encoder: &'a mut Encoder<O>,
    request: Request,
}

impl<O> RequestContent<'_, O> {
    fn refuse(self) -> Error {
        misused()
    }
}

impl<'a, O: Output> Serializer for RequestContent<'a, O> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Items<'a, O>;
    type SerializeTuple = Items<'a, O>;

    refuse!(atoms maps others);
    refuse!(@fn Ok: serialize_some<Refused>(&Refused));

    /// The inner newtype of a request [for a form](requests::in_form).
    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result<()> {
        let Self { encoder, request } = self;
        match request {
            Request::Indefinite => indefinite::write(encoder, value),
            Request::Narrowest => {
                let full_width = core::mem::take(&mut encoder.options.full_width_floats);
                let result = value.serialize(&mut *encoder);
                encoder.options.full_width_floats = full_width;
                result
            }
            _ => Err(misused()),
        }
    }

    #[inline]
    fn serialize_seq(self, length: Option<usize>) -> Result<Items<'a, O>> {
        let Self { encoder, request } = self;
        let state = match request {
            Request::Embedded => State::Embedded(encoder.open(BYTES, None)?),
            Request::Set => State::Set(MapWriter::open(encoder, Keyed::Set, length)?),
            _ => State::Mark,
        };
        Ok(Items { encoder, state })
    }

    #[inline]
    fn serialize_tuple(self, length: usize) -> Result<Items<'a, O>> {
        self.serialize_seq(Some(length))
    }
}

pub struct Items<'a, O> {
    encoder: &'a mut Encoder<O>,
    state: State,
}

enum State {
    // What comes next of `(mark, number, content)`.
    Mark,
    Number(char),
    Content(char, u64),
    Done,

    Embedded(Open),
    Set(MapWriter),
}

impl<'a, O: Output> Items<'a, O> {
    /// Awaits a tag's number and content.
    #[inline]
    pub(super) fn tag(encoder: &'a mut Encoder<O>) -> Self {
        Self { encoder, state: State::Number(requests::TAG_MARK) }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let encoder = &mut *self.encoder;
        let result = match &mut self.state {
            State::Mark | State::Number(_) => {
                let next = capture(value, |atom| match (&self.state, atom) {
                    (State::Mark, Atom::Char(mark)) => Some(State::Number(mark)),
                    (&State::Number(mark), Atom::Unsigned(number)) => {
                        Some(State::Content(mark, number))
                    }
                    _ => None,
                });
                next.map(|next| self.state = next).ok_or_else(misused)
            }
            &mut State::Content(mark, number) => {
                self.state = State::Done;
                marked(encoder, mark, number, value)
            }
            State::Done => Err(misused()),
            State::Embedded(_) => {
                // A byte string is in its deterministic form, whatever it holds.
                let deviation = encoder.deviation;
                let result = value.serialize(&mut *encoder);
                encoder.deviation = deviation;
                result
            }
            State::Set(set) => set.member(encoder, |encoder| value.serialize(encoder)),
        };
        result.map_err(|error| encoder.fail(error))
    }

    #[inline]
    pub(super) fn finish(self) -> Result<()> {
        match self.state {
            State::Done => Ok(()),
            State::Embedded(open) => {
                self.encoder.leave();
                self.encoder.close_string(BYTES, open)
            }
            State::Set(set) => set.close(self.encoder).map_err(|repeat| repeat.error),
            _ => Err(misused()),
        }
    }
}

#[inline]
fn marked<O: Output, T: Serialize + ?Sized>(
    encoder: &mut Encoder<O>,
    mark: char,
    number: u64,
    content: &T,
) -> Result<()> {
    match (mark, number) {
        (requests::SIMPLE_MARK, 0..24 | 32..256) => encoder.simple(number as u8),
        (requests::TAG_MARK, _) if integer::is_bignum_tag(number) => {
            with_bytes(content, |digits| encoder.bignum(number == integer::NEGATIVE_BIGNUM, digits))
                .unwrap_or_else(|| preset::check_tag_content(number, NULL))
        }
        (requests::TAG_MARK, _)
            if const { cfg!(feature = "dag-cbor") } && encoder.options.is_dag() =>
        {
            dag::check_tag(number)?;
            let result = capture_link(content, |content| encoder.link(dag::cid_in(content)?));
            result.unwrap_or_else(|| Err(dag::not_bytes()))
        }
        (requests::TAG_MARK, _) => encoder.tag(number, |encoder| content.serialize(encoder)),
        _ => Err(misused()),
    }
}

macro_rules! items {
    ($($name:ident)*) => {$(
        impl<O: Output> $name for Items<'_, O> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(for_speed, inline(always))]
            fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.item(value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.finish()
            }
        }
    )*};
}

items!(SerializeSeq SerializeTuple);
