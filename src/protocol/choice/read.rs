//! Choosing a variant by a map's key, an array's first element or a tag.

use core::cell::Cell;
use core::fmt;
use core::marker::PhantomData;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::keys::{AnyKey, Variants, Which, find, unknown};
use crate::error::{ErrorKind, Fault};
use crate::requests::replay::Seen;
use crate::requests::{self, Ahead, choice};
use crate::types::by_tag::{self, TagReader};
use crate::types::tagged::Tagged;
use crate::wire::rules::preset;

/// The body of an enum's `DeserializeFields::keyed`.
#[cfg_attr(for_speed, inline(always))]
pub fn variant<'de, T: Variants<'de>, F: Form, D: Deserializer<'de>>(
    deserializer: D,
    form: F,
) -> Result<T, D::Error> {
    let start = Start(form, PhantomData);
    // To ask would take the newtype off a link.
    if crate::foreign::may_hold_link(&deserializer) {
        return start.visit_newtype_struct(deserializer);
    }
    choice::ask(deserializer, start)
}

/// A way of choosing.
pub trait Form: Sized {
    /// Reads the enum from its item.
    fn read<'de, T: Variants<'de>, D: Deserializer<'de>>(
        self,
        chooser: Chooser<'_, T>,
        item: D,
    ) -> Result<T, D::Error>;

    /// Reads it from our decoder's answer.
    #[cfg_attr(for_speed, inline(always))]
    fn read_direct<'de, T: Variants<'de>, A: MapAccess<'de>>(
        self,
        chooser: Chooser<'_, T>,
        answer: &mut A,
    ) -> Result<T, A::Error> {
        answer.next_value_seed(Item(self, chooser))
    }
}

/// Reads the content of a variant, and notes which for an error's path.
pub struct Chooser<'c, T> {
    chosen: &'c Cell<usize>,
    is_direct: bool,
    variants: PhantomData<T>,
}

impl<T> Copy for Chooser<'_, T> {}

impl<T> Clone for Chooser<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

/// The content of the variant with this index.
pub(super) struct Content<'c, T>(pub Chooser<'c, T>, pub usize);

impl<'de, T: Variants<'de>> DeserializeSeed<'de> for Content<'_, T> {
    type Value = T;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        self.0.chosen.set(self.1);
        T::content(self.1, self.0.is_direct, item)
    }
}

struct Start<F, T>(F, PhantomData<T>);

impl<'de, F: Form, T: Variants<'de>> Visitor<'de> for Start<F, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Which(self.1).expecting(f)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_map<A: MapAccess<'de>>(self, mut answer: A) -> Result<T, A::Error> {
        let chosen = &Cell::new(usize::MAX);
        let chooser = Chooser { chosen, is_direct: true, variants: self.1 };
        let result = self.0.read_direct(chooser, &mut answer);
        if cfg!(feature = "alloc")
            && result.is_err()
            && let Some(table) = T::TABLES.get(chosen.get())
        {
            let _ = answer.next_key_seed(choice::Table(table));
        }
        result
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        self.0.read(Chooser { chosen: &Cell::new(0), is_direct: false, variants: self.1 }, item)
    }
}

/// The enum's item, in the form `F`.
struct Item<'c, F, T>(F, Chooser<'c, T>);

impl<'de, F: Form, T: Variants<'de>> DeserializeSeed<'de> for Item<'_, F, T> {
    type Value = T;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        self.0.read(self.1, item)
    }
}

/// `5` or `{5: content}`.
pub struct ByKey;

impl Form for ByKey {
    #[cfg_attr(for_speed, inline(always))]
    fn read<'de, T: Variants<'de>, D: Deserializer<'de>>(
        self,
        chooser: Chooser<'_, T>,
        item: D,
    ) -> Result<T, D::Error> {
        if chooser.is_direct {
            item.deserialize_unit_struct(requests::ENTRY, Item(self, chooser))
        } else {
            item.deserialize_any(Item(self, chooser))
        }
    }
}

impl<'de, T: Variants<'de>> Item<'_, ByKey, T> {
    #[inline]
    fn alone<E: de::Error>(index: usize) -> Result<T, E> {
        let message = "this variant has content: expected a map, found its key alone";
        T::unit(index).ok_or_else(|| Fault::de(ErrorKind::TypeMismatch, message))
    }

    /// Reads the one entry that is a variant's, among those of a struct that flattens the enum.
    fn flattened<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let mut found = None;
        while let Some(index) = map.next_key_seed(AnyKey(|key: Seen<'_>| find::<T>(key)))? {
            match index {
                Some(_) if found.is_some() => return Err(not_one_entry()),
                // `flatten` writes a unit variant's name as a key, with null.
                Some(index) => match T::unit(index).filter(|_| T::FALLBACK != Some(index)) {
                    Some(unit) => found = Some(map.next_value().map(|()| unit)?),
                    None => found = Some(map.next_value_seed(Content(self.1, index))?),
                },
                None => map.next_value().map(|IgnoredAny| ())?,
            }
        }
        let missing = format_args!("missing variant, expected {}", T::EXPECTED);
        let found = found.or_else(|| T::FALLBACK.and_then(T::unit));
        found.ok_or_else(|| Fault::de(ErrorKind::Custom, missing))
    }
}

#[cold]
fn not_one_entry<E: de::Error>() -> E {
    Fault::de(ErrorKind::LengthMismatch, "the map of an enum must have one entry")
}

impl<'de, T: Variants<'de>> Visitor<'de> for Item<'_, ByKey, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Which(self.1.variants).expecting(f)
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, key: u64) -> Result<T, E> {
        Self::alone(Which(self.1.variants).visit_u64(key)?)
    }

    #[inline]
    fn visit_i64<E: de::Error>(self, key: i64) -> Result<T, E> {
        Self::alone(Which(self.1.variants).visit_i64(key)?)
    }

    #[inline]
    fn visit_str<E: de::Error>(self, key: &str) -> Result<T, E> {
        Self::alone(Which(self.1.variants).visit_str(key)?)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_enum<A: EnumAccess<'de>>(self, entry: A) -> Result<T, A::Error> {
        let (index, content) = entry.variant_seed(Which(self.1.variants))?;
        content.newtype_variant_seed(Content(self.1, index))
    }

    #[cold]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        match map.size_hint() {
            Some(0 | 2..) => return Err(not_one_entry()),
            // A map in serde's buffer knows its length, unless it is what `flatten` has left.
            None if cfg!(feature = "alloc") && !self.1.is_direct => return self.flattened(map),
            _ => {}
        }
        let index = map.next_key_seed(Which(self.1.variants))?.ok_or_else(not_one_entry)?;
        map.next_value_seed(Content(self.1, index))
    }
}

/// `[5, a, b]`.
pub struct ByFirst;

impl Form for ByFirst {
    #[cfg_attr(for_speed, inline(always))]
    fn read<'de, T: Variants<'de>, D: Deserializer<'de>>(
        self,
        chooser: Chooser<'_, T>,
        item: D,
    ) -> Result<T, D::Error> {
        item.deserialize_seq(Item(self, chooser))
    }
}

impl<'de, T: Variants<'de>> Visitor<'de> for Item<'_, ByFirst, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an array that starts with {}", T::EXPECTED)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<T, A::Error> {
        let Some(index) = array.next_element_seed(Which(self.1.variants))? else {
            return Err(de::Error::invalid_length(0, &self));
        };
        Content(self.1, index).deserialize(SeqAccessDeserializer::new(array))
    }
}

/// `N(content)`, or any other item for the variant that has no tag.
pub struct ByTag;

impl Form for ByTag {
    #[inline]
    fn read<'de, T: Variants<'de>, D: Deserializer<'de>>(
        self,
        chooser: Chooser<'_, T>,
        item: D,
    ) -> Result<T, D::Error> {
        by_tag::read(item, chooser)
    }
}

impl<'de, T: Variants<'de>> TagReader<'de> for Chooser<'_, T> {
    type Value = T;

    #[inline]
    fn opens(self, number: u64) -> bool {
        T::by_tag(number).is_some()
    }

    #[inline]
    fn content<D: Deserializer<'de>>(self, number: u64, item: D) -> Result<T, D::Error> {
        let index = T::by_tag(number).ok_or_else(|| unknown::<T, _>(&number))?;
        Content(self, index).deserialize(item)
    }

    #[inline]
    fn whole<D: Deserializer<'de>>(self, ahead: Ahead, item: D) -> Result<T, D::Error> {
        match (T::FALLBACK, ahead.tag) {
            (Some(index), _) => {
                self.chosen.set(index);
                T::unclaimed(self.is_direct, item)
            }
            (None, Some(number)) if ahead.coerces && !preset::is_reference(number) => {
                Tagged { numbers: &[], seed: Item(ByTag, self) }.deserialize(item).map(|tag| tag.1)
            }
            (None, Some(number)) => {
                item.deserialize_ignored_any(IgnoredAny)?;
                Err(unknown::<T, _>(&format_args!("tag {number}")))
            }
            (None, None) => item.deserialize_any(Item(ByTag, self)),
        }
    }
}

/// Refuses an item that has no tag.
impl<'de, T: Variants<'de>> Visitor<'de> for Item<'_, ByTag, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }
}
