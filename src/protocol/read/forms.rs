//! Choosing a variant: by its name, a map's key, an array's first element, a field, a tag or a type.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, Error as _, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::choice::{AfterFirst, Choice, Named, Whole, WithDecidingEntry};
use super::fields::shown;
use super::label::{ReadLabel, unknown_variant};
use super::look::{Chooser, look, pass_tag, refuse};
use super::source::Source;
use crate::__protocol::tables::{Form, Table, Unknown};
use crate::de::protocol::is_decoder;
use crate::error::{ErrorKind, Fault};
use crate::requests::protocol::{self, ONE_ENTRY, Place};
use crate::requests::{Ahead, Label, Type, misused};
use crate::wire::rules::head::{self, BREAK, MAP};
use crate::wire::rules::preset;

/// Reads serde's ordinary form.
pub fn named<'de, T: Choice<'de>, D: Deserializer<'de>>(
    source: Source,
    item: D,
) -> Result<T, D::Error> {
    item.deserialize_enum(T::TABLE.name, T::TABLE.names, ByName(source, PhantomData))
}

/// The function that reads the CBOR form. It is chosen in a constant, so that no enum compiles another
/// form's code.
pub const fn reader<'de, T: Choice<'de>, D: Deserializer<'de>>()
-> fn(Source, D) -> Result<T, D::Error> {
    match T::FORM {
        Form::Field(..) => look::<ByField<T>, D>,
        Form::Tags | Form::Types => look::<ByHead<T>, D>,
        _ if T::HAS_REST => look::<OrOther<T>, D>,
        Form::Key | Form::First => Labelled::read,
    }
}

/// A form whose label comes first.
struct Labelled<T>(Source, PhantomData<T>);

impl<'de, T: Choice<'de>> Labelled<T> {
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn read<D: Deserializer<'de>>(source: Source, item: D) -> Result<T, D::Error> {
        source.hinted(item, T::TABLE.hint, Self(source, PhantomData))
    }
}

impl<'de, T: Choice<'de>> DeserializeSeed<'de> for Labelled<T> {
    type Value = T;

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        if const { matches!(T::FORM, Form::First) } {
            item.deserialize_seq(ByFirst(self.0, self.1))
        } else if is_decoder::<D>() || self.0 == Source::Decoder {
            protocol::entry(item, ByKey(self.0, self.1))
        } else {
            item.deserialize_any(ByKey(self.0, self.1))
        }
    }
}

/// A variant's label gives an index or an error, so this is no variant's.
const NONE: usize = usize::MAX;

struct ByName<T>(Source, PhantomData<T>);

impl<'de, T: Choice<'de>> Visitor<'de> for ByName<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::TABLE.expecting)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, item: A) -> Result<T, A::Error> {
        let (index, content) = item.variant_seed(ReadLabel::new(T::TABLE, self.0))?;
        T::variant(index.unwrap_or(NONE), Named(self.0, content))
    }
}

/// `5` or `{5: content}`.
struct ByKey<T>(Source, PhantomData<T>);

macro_rules! keys_alone {
    ($($method:ident($type:ty))*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $method<E: de::Error>(self, key: $type) -> Result<T, E> {
            Self::alone(ReadLabel::new(T::TABLE, self.0).$method(key)?)
        }
    )*};
}

impl<'de, T: Choice<'de>> Visitor<'de> for ByKey<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "variant {}", T::TABLE.labels)
    }

    keys_alone!(visit_u64(u64) visit_i64(i64) visit_i128(i128) visit_str(&str));

    /// A name as bytes.
    fn visit_some<D: Deserializer<'de>>(self, key: D) -> Result<T, D::Error> {
        Self::alone(ReadLabel::new(T::TABLE, self.0).visit_some(key)?)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_enum<A: EnumAccess<'de>>(self, entry: A) -> Result<T, A::Error> {
        // From ciborium it is a tag.
        if self.0 != Source::Decoder {
            return Err(A::Error::invalid_type(de::Unexpected::Enum, &self));
        }
        let (index, value) = entry.variant_seed(ReadLabel::new(T::TABLE, self.0))?;
        value.newtype_variant_seed(UnderKey(self, index.unwrap_or(NONE)))
    }

    #[cold]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let not_one = || Fault::de(ErrorKind::LengthMismatch, ONE_ENTRY);
        match (map.size_hint(), self.0) {
            (Some(0 | 2..), _) => return Err(not_one()),
            // A map in a buffer knows its length, unless it is what `flatten` has left.
            (None, Source::Buffer | Source::Unsure | Source::Portable) => {
                return self.flattened(map);
            }
            _ => {}
        }
        let index = map.next_key_seed(ReadLabel::new(T::TABLE, self.0))?.ok_or_else(not_one)?;
        let value = map.next_value_seed(UnderKey(self, index.unwrap_or(NONE)))?;
        map.next_key::<IgnoredAny>()?.map_or(Ok(value), |_| Err(not_one()))
    }
}

impl<'de, T: Choice<'de>> ByKey<T> {
    #[cfg_attr(for_speed, inline(always))]
    fn alone<E: de::Error>(index: Option<usize>) -> Result<T, E> {
        let message = "this variant has content: expected a map, found its key alone";
        index.and_then(T::unit).ok_or_else(|| Fault::de(ErrorKind::TypeMismatch, message))
    }

    /// Reads the one entry that is a variant's, among those of a struct that flattens the enum.
    fn flattened<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let mut found = None;
        while let Some(index) = map.next_key_seed(ReadLabel::lenient(T::TABLE, self.0))? {
            let is_other = T::TABLE.unknown == Unknown::Variant(index);
            match index.map(|index| (index, T::unit(index))) {
                None => map.next_value().map(|IgnoredAny| ())?,
                Some(_) if found.is_some() => {
                    return Err(Fault::de(ErrorKind::LengthMismatch, ONE_ENTRY));
                }
                // `flatten` writes a unit variant's name as a key, with null.
                Some((_, Some(unit))) if !is_other => {
                    found = Some(map.next_value().map(|()| unit)?)
                }
                Some((index, _)) => {
                    found = Some(map.next_value_seed(UnderKey(Self(self.0, self.1), index))?)
                }
            }
        }
        match (found, T::TABLE.unknown) {
            (Some(value), _) => Ok(value),
            (None, Unknown::Variant(other @ Some(_))) => Self::alone(other),
            _ => Err(Fault::de(
                ErrorKind::Custom,
                format_args!("missing variant, expected {}", T::TABLE.labels),
            )),
        }
    }
}

/// The content of the variant with this index.
struct UnderKey<T>(ByKey<T>, usize);

impl<'de, T: Choice<'de>> DeserializeSeed<'de> for UnderKey<T> {
    type Value = T;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<T, D::Error> {
        T::variant(self.1, Whole { source: self.0.0, form: Form::Key, item })
    }
}

/// `[5, a, b]`.
struct ByFirst<T>(Source, PhantomData<T>);

impl<'de, T: Choice<'de>> Visitor<'de> for ByFirst<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an array that starts with {}", T::TABLE.labels)
    }

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<T, A::Error> {
        match array.next_element_seed(ReadLabel::new(T::TABLE, self.0))? {
            Some(index) => T::variant(index.unwrap_or(NONE), AfterFirst(self.0, array)),
            None => Err(A::Error::invalid_length(0, &self)),
        }
    }
}

/// One of those two forms, whose label must be known before `#[cbor(other)]` can take the whole item.
struct OrOther<T>(PhantomData<T>);

impl<'de, T: Choice<'de>> Chooser<'de> for OrOther<T> {
    type Value = T;

    const LABEL: Option<(Place, &'static Table, bool)> = Some((T::PLACE, T::TABLE, true));

    #[inline]
    fn whole<D: Deserializer<'de>>(
        source: Source,
        _: Ahead,
        variant: Option<usize>,
        item: D,
    ) -> Result<T, D::Error> {
        match variant {
            Some(_) => Labelled::read(source, item),
            None => T::rest(Whole { source, form: Form::Key, item }),
        }
    }
}

/// `{1: 5, …}`.
struct ByField<T>(PhantomData<T>);

impl<'de, T: Choice<'de>> Chooser<'de> for ByField<T> {
    type Value = T;

    const LABEL: Option<(Place, &'static Table, bool)> = Some((T::PLACE, T::TABLE, T::HAS_REST));

    #[cfg_attr(any(for_speed, for_size), inline(always))]
    fn whole<D: Deserializer<'de>>(
        source: Source,
        ahead: Ahead,
        variant: Option<usize>,
        item: D,
    ) -> Result<T, D::Error> {
        let form = T::FORM;
        match (variant.zip(ahead.position), form) {
            (Some((index, position)), _) => {
                T::variant(index, WithDecidingEntry(Whole { source, form, item }, position))
            }
            _ if const { T::HAS_REST } => T::rest(Whole { source, form, item }),
            (_, Form::Field(_, name, _)) if head::major(ahead.initial) == MAP => {
                Err(D::Error::missing_field(shown::<D::Error>(source, name)))
            }
            (_, Form::Field(.., expecting)) => Err(refuse(item, &expecting, false)),
            _ => Err(misused().into_de()),
        }
    }
}

/// `N(content)`, or an item of a certain type.
struct ByHead<T>(PhantomData<T>);

impl<'de, T: Choice<'de>> Chooser<'de> for ByHead<T> {
    type Value = T;

    #[inline]
    fn opens(number: u64) -> bool {
        (T::TABLE.find)(Label::Tag(number)).is_some()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn content<D: Deserializer<'de>>(source: Source, number: u64, item: D) -> Result<T, D::Error> {
        let index = (T::TABLE.find)(Label::Tag(number));
        T::variant(index.unwrap_or(NONE), Whole { source, form: Form::Tags, item })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn whole<D: Deserializer<'de>>(
        source: Source,
        ahead: Ahead,
        _: Option<usize>,
        item: D,
    ) -> Result<T, D::Error> {
        if const { matches!(T::FORM, Form::Types) } && ahead.tag.is_none() {
            #[cfg(not(feature = "alloc"))]
            if source != Source::Decoder && ahead.initial == BREAK {
                return Err(super::look::needs_heap());
            }
            match (T::TABLE.find)(Label::Type(Type::of(ahead.initial))) {
                _ if ahead.initial == BREAK => return Err(refuse(item, &T::TABLE.labels, false)),
                Some(index) => return T::variant(index, Whole { source, form: Form::Types, item }),
                None => {}
            }
        }
        Self::unclaimed(source, ahead, item)
    }
}

impl<'de, T: Choice<'de>> ByHead<T> {
    #[cfg_attr(for_speed, inline(always))]
    fn unclaimed<D: Deserializer<'de>>(
        source: Source,
        ahead: Ahead,
        item: D,
    ) -> Result<T, D::Error> {
        match ahead.tag {
            _ if const { T::HAS_REST } => T::rest(Whole { source, form: Form::Tags, item }),
            Some(number) if ahead.coerces && !preset::is_reference(number) => {
                pass_tag::<Self, D>(source, item)
            }
            Some(number) => {
                item.deserialize_ignored_any(IgnoredAny)?;
                Err(unknown_variant(T::TABLE, format_args!("tag {number}")))
            }
            None => Err(refuse(item, &T::TABLE.labels, false)),
        }
    }
}
