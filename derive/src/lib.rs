//! The attributes [`macro@cbor_struct`] and [`macro@cbor_enum`]: integer keys, arrays and tags for
//! types that derive serde's traits. Use them with the same version of `serde_cbor_core`.
//!
//! That library's manual introduces both, in its pages "Protocol structs" and "Protocol enums". No
//! feature of the library re-exports them, because a packaged library would then look this crate's
//! name up on the public registry, where the name is not ours.

mod attribute;
mod body;
mod bounds;
mod choice;
mod expand;
mod fields;
mod label;
mod options;
mod read;
mod table;
mod variants;
mod write;

use proc_macro::TokenStream;
use serde_derive_internals::ast::Data;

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
///
/// The attribute goes below any other that rewrites the fields, such as `#[serde_as]`. It must see both
/// of serde's derives under their own names: one that is above it, or is imported as another name, stays plain.
///
/// # Keys
///
/// A key is a literal, and cannot be a constant. In the input, a key inside a tag is an unknown
/// key. `LENIENT` skips that tag, except inside serde's buffer. A key that refers to another item
/// (tag 25 or 29) is `Disallowed` under every preset.
///
/// Errors know a keyed field by a reserved name that starts with a NUL, such as
/// `"\0expires (key 4)"`. No other field may have that name, and a flattened map cannot have it as
/// a key.
///
/// # Several flattened fields
///
/// A catch-all map gets the entries that no flattened struct has a field for. That holds in any
/// order, at any depth, and through `Box`, `Option`, newtypes and type parameters. To learn a
/// flattened field's keys, its `Deserialize` impl is also run without input.
///
/// ```
/// use serde::{Deserialize, Serialize};
/// use serde_cbor_core::{Map, from_slice, to_vec};
/// use serde_cbor_core_derive::cbor_struct;
///
/// #[cbor_struct]
/// #[derive(Serialize, Deserialize)]
/// struct Common {
///     #[cbor(key = 1)]
///     algorithm: i8,
/// }
///
/// #[cbor_struct]
/// #[derive(Serialize, Deserialize)]
/// struct Header {
///     #[serde(flatten)]
///     common: Common,
///     #[serde(flatten)]
///     others: Map,
/// }
///
/// let bytes = [0xa2, 0x01, 0x26, 0x09, 0x00]; // {1: -7, 9: 0}
/// let header: Header = from_slice(&bytes)?;
/// assert_eq!((header.common.algorithm, &header.others), (-7, &Map::from([(9, 0)])));
/// assert_eq!(to_vec(&header)?, bytes);
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// In these cases the map also gets a struct's entries, and encoding it again is `DuplicateKey`:
///
/// | Case | Remedy |
/// |---|---|
/// | The outer struct, or one in between that has `flatten`, is not a protocol struct. | Put `cbor_struct` on it. |
/// | The struct is in an `Option`, inside another flattened struct. | Move the `Option` to the struct that has the map. |
/// | The struct is in an untagged or internally tagged enum, or in a `cbor_enum` with `field` or `types`. | Put the map in each variant's struct. |
/// | The struct has a catch-all map of its own. | Keep only one of the two maps. |
///
/// An `Option` that is `None` leaves its keys to the map. If a field is left out and the map has an
/// entry with that field's key, the entry is written as it is, and is read back into the field.
///
/// # Portable types
///
/// - In binary formats other than ciborium, a field that is a `Tag`, an `Integer` or a `Value` with
///   a tag becomes an array. `Ipld` and serde_ipld_dagcbor instead get an integer, a link or an
///   error.
/// - IPLD has no integer keys, although serde_ipld_dagcbor 0.6 writes them.
/// - postcard and bincode do not say which type comes next, so they cannot read a portable map or
///   enum.
/// - serde-value claims to be human-readable, so it is given the fields' names, as JSON is. A portable
///   type reads its CBOR shape from there too. An item that fits both is read by its names.
///
/// Without `portable`, do not give this library's bytes to another crate's decoder. Most give an
/// error, but a `cbor_enum(types)` would take the text `"A"` for the name of its variant `A`.
///
/// # A renamed dependency
///
/// Use `crate` if the library is renamed in `Cargo.toml`, or re-exported by another crate. The
/// macros' own crate may have any name.
///
/// ```
/// use serde_cbor_core as cbor;
///
/// #[serde_cbor_core_derive::cbor_struct(array, crate = "cbor")]
/// #[derive(serde::Serialize)]
/// struct Point { x: u8, y: u8 }
///
/// assert_eq!(cbor::to_vec(&Point { x: 1, y: 2 })?, [0x82, 1, 2]);
/// # Ok::<(), cbor::Error>(())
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
///
/// A protocol enum may be generic, may be a map's key, and can be read inside serde's buffer. The
/// forms that are maps can be flattened.
///
/// # By a field
///
/// The variant's content does not see the deciding entry. A unit variant skips the other entries,
/// unless the enum has `deny_unknown_fields`.
///
/// Writing a newtype variant is `TypeMismatch` if its content has a tag, or is neither a struct nor
/// a map. It is `DuplicateKey` if the content has the deciding key.
///
/// The compiler reaches its recursion limit if a newtype variant holds another protocol enum that
/// holds this one. Give the variant named fields instead.
///
/// # By a tag or a type
///
/// The variant without a tag gets the whole item, including any tag that no variant claims. An item
/// with a claimed tag is never tried as another variant. So writing the variant without a tag is
/// `Disallowed` if its content starts with another variant's tag. A `cid::Cid` writes tag 42
/// itself, so put it in the variant without a tag, and give no variant that tag.
///
/// `LENIENT` lets the type of that variant skip an unclaimed tag and all tags inside it, so it
/// reads `9(121(…))` as if the item had no tag. `LEGACY` also skips every tag inside serde's
/// buffer.
///
/// `DCBOR` writes a whole float as an integer, so writing one in a variant with `type = "float"` is
/// `Disallowed`.
///
/// # Unknown variants
///
/// A bare `#[cbor_enum]` with a `#[cbor(other)]` variant cannot be flattened, because it could not
/// tell which entry is its own. `LENIENT` and `LEGACY` skip a tag around a key, an array or a map,
/// so use `GENERAL` if that variant must keep every tag.
///
/// Writing a `#[serde(other)]` variant is `Disallowed`, unless the variant has its own key or tag,
/// or all the variants go by their names.
///
/// # DAG-CBOR
///
/// `DAG_CBOR` and `DRISL` allow only text as a map's key, and only a link's tag. So they refuse
/// `{5: content}`, `field = 1`, keyed fields and other tags, in both directions. Variants that go
/// by name work, and so do integers that are not a map's key, as in `5`, `[5, …]` and
/// `{"type": 5, …}`.
///
/// # Compile errors
///
/// - A variant has a discriminant, such as `A = 5`, but no key or tag.
/// - Two variants have the same key, tag or type, or both take the rest.
/// - A variant's tag is the enum's `optional_tag`.
/// - An enum with a deciding field has a tuple variant, an `array`, or another field with the
///   deciding key.
/// - A variant has serde's `with` beside `array` or keyed fields.
/// - The enum has serde's `tag`, `untagged`, `from`, `try_from`, `into`, `transparent` or `remote`.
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
            let mut body = Body::new(quote::quote!(Self), fields, style, options.is_array());
            fields::check_positions(fields, style, options.is_array())?;
            fields::read_keys(&container, &mut body, &options, options.is_array())?;
            writes.then(|| write::of_struct(&whole, &body));
            reads.then(|| read::of_struct(&whole, &body));
            Ok(whole.finish(body.is_plain()))
        }
        Data::Enum(all) => {
            let variants = variants::read(&container, all, &options)?;
            choice::describe(&whole, &variants);
            writes.then(|| write::of_enum(&whole, &variants));
            reads.then(|| choice::read(&whole, &variants));
            Ok(whole.finish(variants.iter().all(variants::Variant::is_plain)))
        }
    }
}
