//! What lets each adapter take several types, and an `Option` of each.

use core::marker::PhantomData;

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

/// A type that the adapter `F` writes.
#[diagnostic::on_unimplemented(
    message = "this adapter does not take `{Self}`",
    note = "its documentation lists the types, and the features that they need"
)]
pub trait Write<F> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// A type that the adapter `F` reads.
#[diagnostic::on_unimplemented(
    message = "this adapter does not take `{Self}`",
    note = "its documentation lists the types, and the features that they need"
)]
pub trait Read<'de, F>: Sized {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

struct Adapted<F, T>(T, PhantomData<F>);

impl<F, T: Write<F>> Serialize for Adapted<F, &T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, F, T: Read<'de, F>> Deserialize<'de> for Adapted<F, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(|value| Self(value, PhantomData))
    }
}

impl<F, T: Write<F>> Write<F> for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(|value| Adapted(value, PhantomData::<F>)).serialize(serializer)
    }
}

impl<'de, F, T: Read<'de, F>> Read<'de, F> for Option<T> {
    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Adapted<F, T>>::deserialize(deserializer)?.map(|adapted| adapted.0))
    }
}

/// Defines a module's `serialize` and `deserialize`, and the type `ThisAdapter` that stands for it.
macro_rules! adapter {
    () => {
        mod marker {
            pub enum ThisAdapter {}
        }
        use marker::ThisAdapter;

        // The bounds name private traits, so the documentation states them in words.

        /// Serializes a field. `T` must be a type that [this adapter](self) takes, or an `Option`
        /// of one.
        ///
        /// # Errors
        ///
        /// Fails if the adapter has no form for the value, or if the serializer fails.
        pub fn serialize<
            #[cfg(doc)] T,
            #[cfg(not(doc))] T: crate::with::field::Write<ThisAdapter>,
            S: serde::Serializer,
        >(
            value: &T,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            value.write(serializer)
        }

        /// Deserializes a field. `T` must be a type that [this adapter](self) takes, or an `Option`
        /// of one.
        ///
        /// # Errors
        ///
        /// Fails if the item is not in a form that the adapter reads, if `T` cannot hold its value,
        /// or if the deserializer fails.
        pub fn deserialize<
            'de,
            #[cfg(doc)] T,
            #[cfg(not(doc))] T: crate::with::field::Read<'de, ThisAdapter>,
            D: serde::Deserializer<'de>,
        >(
            deserializer: D,
        ) -> Result<T, D::Error> {
            T::read(deserializer)
        }
    };
}
pub(super) use adapter;

/// Defines an adapter for every type of `$class`, by its conversions to and from a wire type.
#[cfg(feature = "alloc")]
macro_rules! time_adapter {
    ($class:ident, $to_wire:expr, $from_wire:expr) => {
        crate::with::field::adapter!();

        impl<T: crate::time::clock::$class> crate::with::field::Write<ThisAdapter> for T {
            fn write<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                crate::time::clock::write(self, serializer, $to_wire)
            }
        }

        impl<'de, T: crate::time::clock::$class> crate::with::field::Read<'de, ThisAdapter> for T {
            fn read<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                crate::time::clock::read(deserializer, $from_wire)
            }
        }
    };
}
#[cfg(feature = "alloc")]
pub(super) use time_adapter;
