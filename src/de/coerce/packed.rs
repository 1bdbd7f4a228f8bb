//! A byte string or a typed array, read as an array. Each element is put where the cursor finds it,
//! so that the same code reads it as any other.

use crate::de::Deserializer;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::read::cursor::STAND_IN;
use crate::wire::read::token::Piece;
use crate::wire::rules::head::UNSIGNED;
use crate::wire::rules::typed_array::Element;

/// The string, and the input after it.
pub struct Packed<'a> {
    bytes: Piece<'a, [u8]>,
    element: Element,
    rest: &'a [u8],
}

/// Each byte's value as an item.
static SMALL_INTEGERS: [[u8; 2]; 256] = {
    let mut items = [[0; 2]; 256];
    let mut value = 0;
    while value < 256 {
        items[value] = if value < 24 { [value as u8, 0] } else { [UNSIGNED | 24, value as u8] };
        value += 1;
    }
    items
};

pub(super) fn small_integer(value: u8) -> &'static [u8] {
    &SMALL_INTEGERS[usize::from(value)]
}

impl<'a, L> Deserializer<'a, L> {
    pub(super) fn pack(&mut self, bytes: Piece<'a, [u8]>, element: Element) -> Result<()> {
        let size = element.size();
        if !bytes.len().is_multiple_of(size) {
            let message = format_args!("the typed array's length is no multiple of {size} bytes");
            return Err(Error::detailed(ErrorKind::LengthMismatch, message));
        }
        if size > 8 && bytes.chunks(size).any(|bytes| element.read(bytes).is_none()) {
            return Err(Error::new(ErrorKind::OutOfRange, "a binary128 does not fit f64 exactly"));
        }
        self.coercions.packed = Some(Packed { bytes, element, rest: self.cursor.rest });
        Ok(())
    }

    /// Goes to the element at `index`, or else back to the input.
    pub(super) fn next_packed(&mut self, index: usize) -> bool {
        let Some(Packed { bytes, element, .. }) = &self.coercions.packed else { return false };
        match bytes.get(index * element.size()..).and_then(|rest| rest.get(..element.size())) {
            Some(&[byte]) if *element == Element::BYTE => self.cursor.rest = small_integer(byte),
            Some(bytes) => {
                (self.cursor.stand_in, self.cursor.rest) = (element.read(bytes), &STAND_IN)
            }
            None => {
                self.unpack();
                return false;
            }
        }
        // Another element may have been at the same address.
        self.wrappers.count = 0;
        true
    }

    /// Goes back to the input, after the string.
    pub(in crate::de) fn unpack(&mut self) {
        if let Some(packed) = self.coercions.packed.take() {
            self.cursor.rest = packed.rest;
        }
    }
}
