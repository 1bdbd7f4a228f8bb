//! The attribute's own job: to take serde's derives off the item, and put ours on.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{Data, DeriveInput, Error, Path, Result, Token, parse_quote};

use crate::options::Options;

pub fn rewrite(options: TokenStream, item: TokenStream, is_enum: bool) -> Result<TokenStream> {
    let mut item: DeriveInput = syn::parse2(item)?;
    let parsed = Options::parse(options.clone(), is_enum)?;
    let takes = format!("cbor_{} takes {}", parsed.noun(), parsed.a_noun());
    match &item.data {
        Data::Struct(data) if is_enum => {
            return Err(Error::new_spanned(data.struct_token, takes + ": use cbor_struct"));
        }
        Data::Enum(data) if !is_enum => {
            return Err(Error::new_spanned(data.enum_token, takes + ": use cbor_enum"));
        }
        Data::Union(data) => return Err(Error::new_spanned(data.union_token, takes)),
        _ => {}
    }

    // Our derive comes first, so it would not see what serde_with's macros add to the fields.
    for attribute in &item.attrs {
        let path: Vec<String> =
            attribute.path().segments.iter().map(|it| it.ident.to_string()).collect();
        let path: Vec<&str> = path.iter().map(String::as_str).collect();
        if let [.., "serde_as" | "skip_serializing_none"] | ["serde_with", "apply"] = path[..] {
            let message = format!("this has no effect below cbor_{}: move it above", parsed.noun());
            return Err(Error::new_spanned(attribute, message));
        }
    }
    let mut taken: Vec<TokenStream> = Vec::new();
    for attribute in item.attrs.iter_mut().filter(|attribute| attribute.path().is_ident("derive")) {
        let mut kept: Vec<Path> = Vec::new();
        for path in attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated)? {
            match path.segments.last().map(|segment| segment.ident.to_string()).as_deref() {
                Some("Serialize") => taken.push(quote!(__serialize = #path)),
                Some("Deserialize") => taken.push(quote!(__deserialize = #path)),
                _ => kept.push(path),
            }
        }
        *attribute = parse_quote!(#[derive(#(#kept),*)]);
    }
    if taken.is_empty() {
        let message = format!(
            "cbor_{} must stand above a #[derive] with Serialize or Deserialize",
            parsed.noun()
        );
        return Err(Error::new(Span::call_site(), message));
    }
    let name = format_ident!("__cbor_derive_{}", item.ident);
    let item = quote!(#[__cbor(#(#taken,)* #options)] #item);
    if parsed.library.is_none() {
        return Ok(quote!(#[derive(::serde_cbor_core_derive::__Cbor)] #item));
    }
    // This crate may have another name too. With this span, `$crate` is the crate that made it.
    let this_crate = quote_spanned!(Span::mixed_site()=> $crate);
    Ok(quote! {
        macro_rules! #name {
            ($($item:tt)*) => { #[derive(#this_crate::__Cbor)] $($item)* };
        }
        #name! { #item }
    })
}
