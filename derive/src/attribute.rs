//! The attribute's own job: to take serde's derives off the struct, and put ours on.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{Data, DeriveInput, Error, Path, Result, Token, parse_quote};

use crate::options::Options;

pub fn rewrite(options: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let mut item: DeriveInput = syn::parse2(item)?;
    match &item.data {
        Data::Struct(_) => {}
        Data::Enum(data) => {
            let message = "cbor_struct takes a struct: put it on the structs in this enum's variants, \
                           or use serde_repr for an enum of integers";
            return Err(Error::new_spanned(data.enum_token, message));
        }
        Data::Union(data) => {
            return Err(Error::new_spanned(data.union_token, "cbor_struct takes a struct"));
        }
    }
    let is_renamed = Options::parse(options.clone())?.library.is_some();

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
        let message = "cbor_struct must stand above a #[derive] with Serialize or Deserialize";
        return Err(Error::new(Span::call_site(), message));
    }
    let name = format_ident!("__cbor_derive_{}", item.ident);
    let item = quote!(#[__cbor_struct(#(#taken,)* #options)] #item);
    if !is_renamed {
        return Ok(quote!(#[derive(::serde_cbor_core_derive::__CborStruct)] #item));
    }
    // This crate may have another name too. With this span, `$crate` is the crate that made it.
    let this_crate = quote_spanned!(Span::mixed_site()=> $crate);
    Ok(quote! {
        macro_rules! #name {
            ($($item:tt)*) => { #[derive(#this_crate::__CborStruct)] $($item)* };
        }
        #name! { #item }
    })
}
