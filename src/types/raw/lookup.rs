//! Looking inside an encoded item.

use core::iter::{self, FusedIterator};

use super::RawValue;
use super::key::RawKey;
use crate::wire::read::pass::{after_items, split_first};
use crate::wire::rules::head::{ARRAY, Head, MAP, TAG};
use crate::wire::rules::integer::is_bignum_tag;

/// These need no heap, and decode nothing. Each passes over what lies before its result and over
/// the result itself, so take many fields of one map with [`entries`](Self::entries).
impl<'a> RawValue<'a> {
    /// The value for a key of a map, or the element at a position of an array. The key is text or an
    /// integer, and is found however it is encoded.
    ///
    /// ```
    /// use serde_cbor_core::{RawValue, from_slice};
    ///
    /// // {"a": [7, 8]}
    /// let item: RawValue = from_slice(b"\xa1\x61a\x82\x07\x08")?;
    /// let second = item.get("a").and_then(|array| array.get(1)).expect("it is there");
    /// assert_eq!(from_slice::<u8>(second.as_bytes())?, 8);
    /// assert_eq!(item.get("b"), None);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// A lookup reads only heads, and stops after its result. Each level of a chain of lookups
    /// passes over the result once more. Getting each of n elements by its position takes n² steps,
    /// whereas [`elements`](Self::elements) takes one pass.
    pub fn get(&self, key: impl RawKey) -> Option<Self> {
        match self.entries() {
            Some(mut entries) => entries.find(|entry| key.is(entry.0.0)).map(|entry| entry.1),
            None => self.contents(ARRAY)?.at(key.position()?),
        }
    }

    /// The elements, if this is an array.
    ///
    /// ```
    /// let array = serde_cbor_core::RawValue::new(&[0x9f, 0x01, 0x81, 0x02, 0xff])?;
    /// let elements: Vec<_> = array.elements().unwrap().map(|item| item.as_bytes()).collect();
    /// assert_eq!(elements, [&[0x01][..], &[0x81, 0x02]]);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    pub fn elements(&self) -> Option<impl FusedIterator<Item = Self> + Clone + use<'a>> {
        self.contents(ARRAY)
    }

    /// The keys and their values, in the order of the encoding, if this is a map.
    ///
    /// ```
    /// let map = serde_cbor_core::RawValue::new(&[0xa1, 0x01, 0xf5])?;
    /// let (key, value) = map.entries().unwrap().next().unwrap();
    /// assert_eq!((key.as_bytes(), value.as_bytes()), (&[0x01][..], &[0xf5][..]));
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    pub fn entries(&self) -> Option<impl FusedIterator<Item = (Self, Self)> + Clone + use<'a>> {
        let mut items = self.contents(MAP)?;
        Some(iter::from_fn(move || Some((items.next()?, items.next()?))).fuse())
    }

    /// The number and the content, if this is a tag. Tags 2 and 3 are integers, as they are to
    /// `Value`, and give none.
    ///
    /// ```
    /// let (number, content) = serde_cbor_core::RawValue::new(&[0xc1, 0x05])?.as_tag().unwrap();
    /// assert_eq!((number, content.as_bytes()), (1, &[0x05][..]));
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    pub fn as_tag(&self) -> Option<(u64, Self)> {
        let (head, content) = Head::parse(self.0).ok()?;
        (head.major() == TAG && !is_bignum_tag(head.argument))
            .then_some((head.argument, Self(content)))
    }

    #[inline]
    fn contents(&self, major: u8) -> Option<Contents<'a>> {
        let (head, rest) = Head::parse(self.0).ok().filter(|(head, _)| head.major() == major)?;
        Some(match head.length() {
            Some(_) => Contents { rest, left: Some(head.items()) },
            None => Contents { rest: rest.split_last()?.1, left: None },
        })
    }
}

/// The items inside an array or a map.
#[derive(Clone)]
struct Contents<'a> {
    /// Without the break of an indefinite length.
    rest: &'a [u8],
    /// How many there are, if the head has said so.
    left: Option<u64>,
}

impl<'a> Contents<'a> {
    fn at(mut self, position: u64) -> Option<RawValue<'a>> {
        if let Some(left) = &mut self.left {
            *left = left.checked_sub(position).filter(|&left| left > 0)?;
        }
        self.rest = after_items(self.rest, position);
        self.next()
    }
}

impl<'a> Iterator for Contents<'a> {
    type Item = RawValue<'a>;

    #[inline]
    fn next(&mut self) -> Option<RawValue<'a>> {
        let item;
        // The last item ends where its container does.
        (item, self.rest) =
            if self.left == Some(1) { (self.rest, &[][..]) } else { split_first(self.rest) };
        self.left = self.left.map(|left| left.saturating_sub(1));
        (!item.is_empty()).then_some(RawValue(item))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.left.and_then(|left| usize::try_from(left).ok());
        (left.unwrap_or(0).min(self.rest.len()), left.or(Some(self.rest.len())))
    }
}

impl FusedIterator for Contents<'_> {}

#[cfg(test)]
#[path = "../../../tests/unit/lookups.rs"]
mod tests;
