//! The code by which several flattened fields share a map's entries.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use serde_derive_internals::ast::Field;
use serde_derive_internals::ungroup;
use syn::{GenericArgument, Lifetime, PathArguments, Type};

/// The flattened fields that are read, in their order.
pub struct Flattened<'a>(Vec<&'a Field<'a>>);

impl<'a> Flattened<'a> {
    pub fn among(fields: &'a [Field<'a>]) -> Self {
        let is_read = |field: &&Field<'_>| !field.attrs.skip_deserializing();
        Self(fields.iter().filter(|field| field.attrs.flatten()).filter(is_read).collect())
    }

    /// A field that is alone gets every entry, as serde has it.
    pub fn are_several(&self) -> bool {
        self.0.len() > 1
    }

    /// The name of the function that reads `field`, if it has to share.
    pub fn reader_of(&self, field: &Field<'_>) -> Option<Ident> {
        let index = self.0.iter().position(|other| other.member == field.member)?;
        self.are_several().then(|| format_ident!("__flattened_{index}"))
    }

    /// Those functions, for the struct `owner`.
    pub fn readers(
        &self,
        protocol: &TokenStream,
        owner: &TokenStream,
        de: &Lifetime,
    ) -> TokenStream {
        let readers = self.0.iter().enumerate().filter_map(|(index, field)| {
            let (name, ty, read) = (self.reader_of(field)?, field.ty, function(field, protocol));
            let mut body =
                quote!(#protocol::flatten::read::<#owner, _, _, _>(#index, __entries, #read));
            if optional(field).is_some() {
                body = quote!(::core::result::Result::Ok(#body.ok()));
            }
            Some(quote! {
                fn #name<__D: #protocol::serde::Deserializer<#de>>(__entries: __D) -> ::core::result::Result<#ty, __D::Error> {
                    #body
                }
            })
        });
        quote!(#(#readers)*)
    }

    /// The items of `DeserializeFields` that tell which keys the fields claim.
    pub fn claims(&self, protocol: &TokenStream) -> Option<TokenStream> {
        let are_options = self.0.iter().map(|field| optional(field).is_some());
        let arms = self.0.iter().enumerate().map(|(index, field)| {
            let (ty, read) = (optional(field).unwrap_or(field.ty), function(field, protocol));
            quote!(if __field == #index { let _: ::core::result::Result<#ty, _> = #read(__probe); return; })
        });
        (!self.0.is_empty()).then(|| {
            quote! {
                const FLATTENED: &'static [bool] = &[#(#are_options),*];

                #[inline]
                fn probe(__field: usize, __probe: #protocol::probe::Probe<'_>) { #(#arms)* }
            }
        })
    }
}

/// What reads the field, or the `T` of its `Option<T>`.
fn function(field: &Field<'_>, protocol: &TokenStream) -> TokenStream {
    let standard = || quote!(#protocol::serde::Deserialize::deserialize);
    field.attrs.deserialize_with().map_or_else(standard, |path| quote!(#path))
}

/// The `T` of an `Option<T>`, which serde reads as `None` if `T` fails.
fn optional<'a>(field: &Field<'a>) -> Option<&'a Type> {
    let Type::Path(ty) = ungroup(field.ty) else { return None };
    let last = ty.path.segments.last().filter(|last| last.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    match arguments.args.first()? {
        GenericArgument::Type(ty) if field.attrs.deserialize_with().is_none() => Some(ty),
        _ => None,
    }
}
