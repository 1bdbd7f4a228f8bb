//! The attributes [`macro@cbor_struct`] and [`macro@cbor_enum`]: integer keys, arrays and tags for
//! types that derive serde's traits. Use them with the same version of `serde_cbor_core`.

mod attribute;
mod body;
mod bounds;
mod choice;
mod expand;
mod fields;
mod label;
mod options;
mod read;
mod variants;
mod write;

use proc_macro::TokenStream;
use serde_derive_internals::ast::{Data, Style};

use crate::body::Body;
use crate::expand::Expansion;
use crate::options::Options;

/// Gives a struct the shape that an IETF protocol has for it. It goes above `#[derive]`.
///
/// | Written | Effect in CBOR |
/// |---|---|
/// | `#[cbor(key = N)]` on a field | its key is the `i64` `N`, and not its name |
/// | `cbor_struct(array)` | fields go by position; trailing ones with a default may be missing |
/// | `cbor_struct(tag = N)` | the tag is written and required |
/// | `cbor_struct(optional_tag = N)` | the tag is written, and read with or without |
/// | `cbor_struct(portable)` | it has that shape in every format that is not human-readable, such as ciborium |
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
    attribute::rewrite(options.into(), item.into(), false)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Lets a number, a field, a tag or a type choose an enum's variant. It goes above `#[derive]`.
///
/// A variant's key is its `#[cbor(key = N)]`, or else its name. With the key 5:
///
/// | Written | Unit variant | Variant with content |
/// |---|---|---|
/// | `cbor_enum` | `5` | `{5: content}` |
/// | `cbor_enum(array)` | `[5]` | `[5, a, b]` |
/// | `cbor_enum(field = 1)`, or `field = "type"` | `{1: 5}` | `{1: 5, …}`, with the variant's fields |
/// | `cbor_enum(tags)`, and `#[cbor(tag = N)]` in place of a key | `N([])` | `N(content)`; one variant may have no tag |
/// | `cbor_enum(types)`, and `#[cbor(type = "text")]` or a tag | `null` | `content`; one variant may have neither |
///
/// A struct variant's fields take `#[cbor(key = N)]`, and `#[cbor(array)]` on a variant puts its
/// fields in an array. `#[cbor(other)] Unknown(T)` takes the whole item that no variant claims, and writes
/// it back. `tag`, `optional_tag`, `portable` and `crate` are as for [`macro@cbor_struct`].
///
/// serde's attributes keep working. In other formats the enum has serde's ordinary form.
///
/// ```
/// use serde::{Deserialize, Serialize};
/// use serde_cbor_core_derive::cbor_enum;
///
/// #[cbor_enum(field = 1)]
/// #[derive(Serialize, Deserialize)]
/// enum Shape {
///     #[cbor(key = 5)]
///     Circle {
///         #[cbor(key = -1)]
///         radius: u8,
///     },
///     #[cbor(key = 6)]
///     Point,
/// }
///
/// assert_eq!(serde_cbor_core::to_vec(&Shape::Circle { radius: 9 })?, b"\xa2\x01\x05\x20\x09");
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
#[proc_macro_attribute]
pub fn cbor_enum(options: TokenStream, item: TokenStream) -> TokenStream {
    attribute::rewrite(options.into(), item.into(), true)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// What the attributes put in the place of serde's derives. A derive sees the fields with `cfg` and
/// `cfg_attr` already applied, which an attribute does not.
#[doc(hidden)]
#[proc_macro_derive(__Cbor, attributes(serde, cbor, __cbor))]
pub fn derive(item: TokenStream) -> TokenStream {
    syn::parse(item).and_then(implementations).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn implementations(mut item: syn::DeriveInput) -> syn::Result<proc_macro2::TokenStream> {
    serde_derive_internals::replace_receiver(&mut item);
    let options = item.attrs.iter().find(|attribute| attribute.path().is_ident("__cbor"));
    let options = options.ok_or_else(expand::misplaced)?.meta.require_list()?.tokens.clone();
    let options = Options::parse(options, matches!(item.data, syn::Data::Enum(_)))?;
    let container = expand::container(&item)?;
    fields::check_item(&container, &options)?;
    let whole = Expansion::new(&container, &options);
    let (writes, reads) = (options.serialize.is_some(), options.deserialize.is_some());
    match &container.data {
        &Data::Struct(style, ref fields) => {
            fields::check_struct(&container, style, &options)?;
            fields::check_positions(fields, style, options.is_array())?;
            let keys = fields::keys(&container, fields, style, options.is_array())?;
            let is_array = options.is_array() || matches!(style, Style::Tuple);
            let body = Body { path: quote::quote!(Self), fields, keys, style, is_array };
            writes.then(|| write::of_struct(&whole, &body));
            reads.then(|| read::of_struct(&whole, &body));
            Ok(whole.finish(None, body.is_plain()))
        }
        Data::Enum(all) => {
            let variants = variants::read(&container, all, &options)?;
            let form = choice::describe(&whole, &variants);
            writes.then(|| write::of_enum(&whole, &variants));
            reads.then(|| choice::read(&whole, &variants));
            Ok(whole.finish(Some(form), variants.iter().all(variants::Variant::is_plain)))
        }
    }
}
