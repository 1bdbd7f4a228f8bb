//! An array or a map that is written with an indefinite length.

use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, Serializer};

use crate::foreign::{Format, ciborium};
use crate::requests;

/// Writes the array or the map `T` with an indefinite length, as RFC 9171 and Cardano require in places.
///
/// That form is not deterministic, so it is written only under options that would read it, such as
/// [`Options::GENERAL`](crate::Options::GENERAL), and never in a map's key or a set's member. Reading
/// takes either form, if the options do.
///
/// ```
/// use serde_cbor_core::{Indefinite, Options};
///
/// let bytes = Options::GENERAL.to_vec(&Indefinite([[1], [2]]))?;
/// assert_eq!(bytes, [0x9f, 0x81, 1, 0x81, 2, 0xff]);
/// assert_eq!(Options::GENERAL.from_slice::<Indefinite<[[u8; 1]; 2]>>(&bytes)?.0, [[1], [2]]);
///
/// assert!(Options::CDE.to_vec(&Indefinite([1, 2])).is_err());
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// It applies to the outermost array or map of `T`, inside any tags, and a map is still sorted. A `T`
/// that is `None` is written as null, and any other item is `TypeMismatch`.
///
/// A flattened field is part of the map around it, and has no length of its own. The same holds for
/// the content of a variant that is internally tagged or chosen by a field. Put `Indefinite` around
/// that struct or enum instead.
///
/// `to_value` and `cbor!` encode with `CDE`, so give them the `T` without this wrapper.
///
/// In other formats it is just `T`. ciborium cannot be asked for the form, and gives an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Indefinite<T>(pub T);

impl<T: Serialize> Serialize for Indefinite<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Format::of_serializer(&serializer)? {
            Format::Ours | Format::Binary => {
                requests::in_form(serializer, requests::INDEFINITE, &self.0)
            }
            Format::Ciborium => Err(ciborium::unwritable("an Indefinite")),
            Format::Text => self.0.serialize(serializer),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Indefinite<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self)
    }
}
