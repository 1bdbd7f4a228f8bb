//! The generated table that finds a field or a variant by its label.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::name::Name;

use crate::expand::Expansion;
use crate::label::Label;

/// See the library's type of this name.
#[derive(Default)]
pub struct Table<'a> {
    pub name: &'a str,
    pub expecting: String,
    pub labels: String,
    /// The lines of its hint.
    pub steps: String,
    pub count: usize,
    pub names: Vec<&'a str>,
    pub cbor_names: Vec<String>,
    pub arms: Vec<TokenStream>,
}

impl<'a> Table<'a> {
    /// Adds the next field or variant, with its `labels` in CBOR and its `names` in other formats.
    pub fn add(&mut self, index: usize, labels: &[Label], names: &'a BTreeSet<Name>) {
        let names: Vec<&str> = names.iter().map(|name| &*name.value).collect();
        let position = self.arms.len() as u64;
        self.arms.push(quote!(#(__p::Label::Name(#names) |)* #(#labels |)* __p::Label::Position(#position) => __p::Some(#index),));
        self.names.extend(names);
    }

    /// The constant, with the variants of `Unknown` and of `Style`.
    pub fn finish(
        self,
        whole: &Expansion<'_>,
        unknown: TokenStream,
        style: TokenStream,
    ) -> TokenStream {
        let Self { name, expecting, labels, steps, count, names, cbor_names, arms } = self;
        let expecting = whole.container.attrs.expecting().unwrap_or(&expecting);
        // No format has a portable type by position, so an integer is always a key.
        let no_position =
            whole.options.is_portable.then(|| quote!(__p::Label::Position(_) => __p::None,));
        let hint = whole.hint(&steps);
        quote! {
            const TABLE: &'static __p::Table = &__p::Table {
                name: #name, expecting: #expecting, labels: #labels, names: &[#(#names),*], cbor_names: &[#(#cbor_names),*],
                hint: #hint, count: #count, find: |__label| match __label { #no_position #(#arms)* _ => __p::None },
                unknown: __p::Unknown::#unknown, style: __p::Style::#style,
            };
        }
    }
}
