//! How a type asks our encoder for one form of a value.

use serde::ser::{Serialize, Serializer};

/// Writes `value` inside two newtypes called `request`, which other formats pass through. With only
/// one, the answer would be compiled for every user's newtype.
#[inline]
pub fn in_form<S: Serializer, T: Serialize + ?Sized>(
    serializer: S,
    request: &'static str,
    value: &T,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(request, &Inner { request, value })
}

struct Inner<'a, T: ?Sized> {
    request: &'static str,
    value: &'a T,
}

impl<T: Serialize + ?Sized> Serialize for Inner<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(self.request, self.value)
    }
}
