//! What follows a variant's label, in each form of enum.

use core::marker::PhantomData;

use serde::de::{
    self, DeserializeSeed, Deserializer, Error as _, IgnoredAny, SeqAccess, VariantAccess,
};

use super::deciding::{Hidden, Hide};
use super::fields::{Fields, Visit, end_array};
use super::source::Source;
use crate::__protocol::tables::{Form, Style, Variants};
use crate::de::protocol::is_decoder;
use crate::error::{ErrorKind, Fault};

/// An enum that is read.
pub trait Choice<'de>: Variants + Sized {
    /// Reads the variant with this index.
    fn variant<C: Content<'de>>(index: usize, content: C) -> Result<Self, C::Error>;

    /// The variant with this index, if it is a key alone.
    fn unit(index: usize) -> Option<Self>;

    /// Reads the variant that takes the rest, so that the others are not compiled for its deserializer.
    fn rest<C: Content<'de>>(_: C) -> Result<Self, C::Error> {
        Err(crate::requests::misused().into_de())
    }
}

/// The content of a variant that has been chosen. `hint` names the variant in an error's path.
pub trait Content<'de>: Sized {
    /// The deserializer's.
    type Error: de::Error;

    /// Whether the enum has serde's ordinary form.
    const IS_NAMED: bool = false;

    /// Reads a variant that has none.
    fn unit(self, hint: &'static str) -> Result<(), Self::Error>;
    /// Passes over that of an unknown variant.
    fn skip(self) -> Result<(), Self::Error>;
    /// Reads one item.
    fn item<S: DeserializeSeed<'de>>(
        self,
        hint: &'static str,
        seed: S,
    ) -> Result<S::Value, Self::Error>;
    /// Reads the fields of the variant `N`.
    fn fields<T: Fields<'de, N>, const N: usize>(self) -> Result<T, Self::Error>;

    /// The same, where they are in an array of their own.
    #[inline]
    fn array<T: Fields<'de, N>, const N: usize>(self) -> Result<T, Self::Error> {
        self.fields::<T, N>()
    }
}

/// In serde's ordinary form.
pub struct Named<A>(pub Source, pub A);

impl<'de, A: VariantAccess<'de>> Content<'de> for Named<A> {
    type Error = A::Error;

    const IS_NAMED: bool = true;

    fn unit(self, _: &str) -> Result<(), A::Error> {
        self.1.unit_variant()
    }

    fn skip(self) -> Result<(), A::Error> {
        self.1.unit_variant()
    }

    fn item<S: DeserializeSeed<'de>>(self, _: &str, seed: S) -> Result<S::Value, A::Error> {
        self.1.newtype_variant_seed(seed)
    }

    fn fields<T: Fields<'de, N>, const N: usize>(self) -> Result<T, A::Error> {
        let visit = Visit::<T, N>(self.0, PhantomData);
        if const { matches!(T::TABLE.style, Style::Tuple) } {
            self.1.tuple_variant(T::TABLE.count, visit)
        } else if const { matches!(T::TABLE.style, Style::Flattened) } {
            self.1.newtype_variant_seed(visit)
        } else {
            self.1.struct_variant(T::TABLE.names, visit)
        }
    }
}

/// One item: the value under a key, the content of a tag, or the enum's whole item.
pub struct Whole<D> {
    pub source: Source,
    pub form: Form,
    pub item: D,
}

impl<'de, D: Deserializer<'de>> Content<'de> for Whole<D> {
    type Error = D::Error;

    #[inline]
    fn unit(self, hint: &'static str) -> Result<(), D::Error> {
        match self.form {
            Form::Key => {
                let message = "this variant has no content: expected its key alone, found a map";
                Err(Fault::de(ErrorKind::TypeMismatch, message))
            }
            Form::Types => self.item(hint, PhantomData),
            _ => self.item(hint, PhantomData).map(|[]: [(); 0]| ()),
        }
    }

    fn skip(self) -> Result<(), D::Error> {
        self.item.deserialize_ignored_any(IgnoredAny).map(drop)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn item<S: DeserializeSeed<'de>>(
        self,
        hint: &'static str,
        seed: S,
    ) -> Result<S::Value, D::Error> {
        self.source.hinted(self.item, hint, seed)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn fields<T: Fields<'de, N>, const N: usize>(self) -> Result<T, D::Error> {
        Visit::<T, N>::read(self.source, self.item)
    }
}

/// A map whose entry at this position has decided.
pub struct WithDecidingEntry<D>(pub Whole<D>, pub usize);

impl<'de, D: Deserializer<'de>> Content<'de> for WithDecidingEntry<D> {
    type Error = D::Error;

    #[inline]
    fn unit(self, _: &str) -> Result<(), D::Error> {
        if is_decoder::<D>() || self.0.source != Source::Decoder {
            return self.0.skip();
        }
        // A wrapper is told that the other entries are ignored, and not the whole map.
        let hidden = Hidden { key: None, position: self.1 };
        self.0.item.deserialize_map(Hide(IgnoredEntries, hidden))
    }

    fn skip(self) -> Result<(), D::Error> {
        self.0.skip()
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn item<S: DeserializeSeed<'de>>(
        self,
        hint: &'static str,
        seed: S,
    ) -> Result<S::Value, D::Error> {
        let key = if let Form::Field(key, ..) = self.0.form { Some(key) } else { None };
        self.0.item(hint, Hide(seed, Hidden { key, position: self.1 }))
    }

    /// They know the deciding key themselves.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn fields<T: Fields<'de, N>, const N: usize>(self) -> Result<T, D::Error> {
        self.0.fields::<T, N>()
    }
}

/// Passes over a map's entries, and then over each key, in a way that lets a wrapper see the key.
struct IgnoredEntries;

impl<'de> de::Visitor<'de> for IgnoredEntries {
    type Value = ();

    fn expecting(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while map.next_entry_seed(Self, PhantomData::<IgnoredAny>)?.is_some() {}
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for IgnoredEntries {
    type Value = IgnoredAny;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<IgnoredAny, D::Error> {
        key.deserialize_unit_struct(crate::requests::protocol::WRAPPED_KEY, IgnoredAny)
    }
}

/// The elements after an array's first.
pub struct AfterFirst<A>(pub Source, pub A);

impl<'de, A: SeqAccess<'de>> AfterFirst<A> {
    #[cfg_attr(for_speed, inline(always))]
    fn end(self, count: usize) -> Result<(), A::Error> {
        if self.0.with::<A::Error>() == Source::Portable {
            end_array(self.1, count)
        } else {
            Ok(())
        }
    }
}

impl<'de, A: SeqAccess<'de>> Content<'de> for AfterFirst<A> {
    type Error = A::Error;

    #[inline]
    fn unit(self, _: &str) -> Result<(), A::Error> {
        self.end(1)
    }

    fn skip(self) -> Result<(), A::Error> {
        de::Visitor::visit_seq(IgnoredAny, self.1).map(drop)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn item<S: DeserializeSeed<'de>>(mut self, _: &str, seed: S) -> Result<S::Value, A::Error> {
        match self.1.next_element_seed(seed)? {
            Some(value) => self.end(2).map(|()| value),
            None => Err(A::Error::invalid_length(1, &"a variant's key and its content")),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn fields<T: Fields<'de, N>, const N: usize>(self) -> Result<T, A::Error> {
        Visit::<T, N>::rest_of(self.0, self.1, 1)
    }

    fn array<T: Fields<'de, N>, const N: usize>(self) -> Result<T, A::Error> {
        let source = self.0;
        self.item("", Nested::<T, N>(source, PhantomData))
    }
}

struct Nested<T, const N: usize>(Source, PhantomData<T>);

impl<'de, T: Fields<'de, N>, const N: usize> DeserializeSeed<'de> for Nested<T, N> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, array: D) -> Result<T, D::Error> {
        Visit::<T, N>::read(self.0, array)
    }
}
