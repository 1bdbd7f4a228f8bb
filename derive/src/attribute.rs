//! The attribute's own job: to take serde's derives off the struct, and put ours on.

use proc_macro2::{Span, TokenStream};
use quote::quote;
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
    Options::parse(options.clone())?;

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
    Ok(quote! {
        #[derive(::serde_cbor_core_derive::__CborStruct)]
        #[__cbor_struct(#(#taken,)* #options)]
        #item
    })
}
