//! The attribute [`macro@cbor_struct`]: integer keys, arrays and tags for structs that derive
//! serde's traits. Use it with the same version of `serde_cbor_core`.

mod attribute;
mod bounds;
mod expand;
mod fields;
mod flatten;
mod options;

use proc_macro::TokenStream;

/// Gives a struct the shape that an IETF protocol has for it. It goes above `#[derive]`.
///
/// | Written | Effect in CBOR |
/// |---|---|
/// | `#[cbor(key = N)]` on a field | its key is the `i64` `N`, and not its name |
/// | `cbor_struct(array)` | fields go by position; trailing ones with a default may be missing |
/// | `cbor_struct(tag = N)` | the tag is written and required |
/// | `cbor_struct(optional_tag = N)` | the tag is written, and read with or without |
/// | `cbor_struct(crate = "path")` | none: it names `serde_cbor_core` where that is renamed or re-exported |
///
/// serde's attributes keep working. In other formats the struct has its field names and no tag.
///
/// ```
/// use serde::{Deserialize, Serialize};
/// use serde_cbor_core_derive::cbor_struct;
///
/// #[cbor_struct(tag = 61)]
/// #[derive(Serialize, Deserialize)]
/// struct Claims {
///     #[cbor(key = 4)]
///     expires: u32,
///     #[cbor(key = 1)]
///     issuer: String,
/// }
///
/// let bytes = serde_cbor_core::to_vec(&Claims { expires: 9, issuer: "a".into() })?;
/// assert_eq!(bytes, b"\xd8\x3d\xa2\x01\x61a\x04\x09");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[proc_macro_attribute]
pub fn cbor_struct(options: TokenStream, item: TokenStream) -> TokenStream {
    attribute::rewrite(options.into(), item.into())
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// What [`macro@cbor_struct`] puts in the place of serde's derives. A derive sees the fields with
/// `cfg` and `cfg_attr` already applied, which an attribute does not.
#[doc(hidden)]
#[proc_macro_derive(__CborStruct, attributes(serde, cbor, __cbor_struct))]
pub fn derive(item: TokenStream) -> TokenStream {
    syn::parse(item)
        .and_then(expand::implementations)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
