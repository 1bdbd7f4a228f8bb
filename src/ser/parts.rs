//! Writes the [parts](crate::requests::protocol) of a protocol type. The macro has put its keys in order
//! and found them distinct, so nothing is noted or held back.

use serde::ser::Serialize;

use crate::error::{Error, Result};
use crate::options::KeyOrder;
use crate::requests::protocol::{self, Container};
use crate::wire::rules::dag;
use crate::wire::rules::head::{ARRAY, MAP, UNSIGNED};
use crate::wire::write::counter::Counter;
use crate::wire::write::encoder::{Encoder, Open};
use crate::wire::write::output::Output;
use crate::wire::write::reorder::Settled;
use crate::wire::write::slice::Slice;

/// Whether `S` is the encoder itself, with any output. A build for size takes no parts: writing a plain
/// map or array there is less code.
#[inline(always)]
pub fn takes_parts<S>() -> bool {
    let id = typeid::of::<S>();
    if cfg!(for_size) {
        return false;
    }
    #[cfg(feature = "alloc")]
    if id == typeid::of::<&mut Encoder<crate::wire::write::buffer::Buffer>>() {
        return true;
    }
    #[cfg(feature = "std")]
    if id == typeid::of::<&mut Encoder<crate::wire::write::writer::Writer<'_>>>() {
        return true;
    }
    id == typeid::of::<&mut Encoder<Slice<'_>>>() || id == typeid::of::<&mut Encoder<Counter>>()
}

/// What the next call of `serialize_field` brings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Field,
    Key,
    /// A field whose key has been written.
    Value,
    /// A question, and whether the answer is yes.
    Question(bool),
}

pub struct Parts<'a, O> {
    encoder: &'a mut Encoder<O>,
    /// The major type of the container, and its state.
    container: Option<(u8, Open)>,
    variant: &'static str,
    next: Next,
}

impl<'a, O: Output> Parts<'a, O> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn open(
        encoder: &'a mut Encoder<O>,
        container: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Self> {
        let major = if container == Container::Map as u32 { MAP } else { ARRAY };
        let container = match container == Container::None as u32 {
            true => None,
            false => Some((major, encoder.open(major, Some(length))?)),
        };
        Ok(Self { encoder, container, variant, next: Next::Field })
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn announce(&mut self, next: &str) {
        let options = &self.encoder.options;
        self.next = match next {
            protocol::NEXT_IS_KEY => Next::Key,
            protocol::NEXT_IS_TOLD_IF_SORTED => Next::Question(options.sorts),
            _ => Next::Question(options.order == KeyOrder::LengthFirst),
        };
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let result = match self.prepare(name) {
            Ok(true) => value.serialize(&mut *self.encoder),
            other => other.map(drop),
        };
        let index = self.container.map(|(_, open)| open.count.wrapping_sub(1));
        result.map_err(|error| failed(self.encoder, error, self.variant, name, index))
    }

    /// Writes what comes before a value, and gives whether that is to be serialized.
    #[cfg_attr(for_speed, inline(always))]
    fn prepare(&mut self, name: &'static str) -> Result<bool> {
        match (core::mem::replace(&mut self.next, Next::Field), &mut self.container) {
            (Next::Question(answer), _) => return Ok(answer),
            (Next::Key, _) if self.encoder.options.is_dag() => dag::check_key(UNSIGNED)?,
            (Next::Key, _) => self.next = Next::Value,
            (next, Some((major, open))) => {
                open.count += 1;
                if *major == MAP && next == Next::Field {
                    self.encoder.check_name(name)?;
                    Settled::text(&mut self.encoder.out, name)?;
                }
            }
            (_, None) => {}
        }
        Ok(true)
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn close(self) -> Result<()> {
        let Some((major, open)) = self.container else { return Ok(()) };
        self.encoder.close(major, open)?;
        self.encoder.out.between_items().map_err(|error| self.encoder.fail(error))
    }
}

/// A field with no name goes by its `index`, and a map's deciding entry by nothing.
#[cold]
#[inline(never)]
fn failed<O: Output>(
    encoder: &mut Encoder<O>,
    error: Error,
    variant: &str,
    name: &str,
    index: Option<usize>,
) -> Error {
    let error = match (name, index) {
        ("", Some(index @ ..usize::MAX)) => error.in_index(index),
        ("", _) => error,
        _ => error.in_field(name),
    };
    encoder.fail(if variant.is_empty() { error } else { error.in_field(variant) })
}
