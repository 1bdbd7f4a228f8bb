//! The generated code: two copies of the struct for serde's derive, one with the fields' own names
//! and one with private names for keyed fields, and the impls that choose between them.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use serde_derive_internals::ast::{self, Container, Field, Style};
use serde_derive_internals::{Ctxt, Derive, replace_receiver};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DeriveInput, Error, Generics, Ident, Lifetime, LitStr, Meta, Result, Token,
    WherePredicate, parse_quote,
};

use crate::bounds;
use crate::fields::{self, Key};
use crate::flatten::Flattened;
use crate::options::Options;

pub fn implementations(mut item: DeriveInput) -> Result<TokenStream> {
    replace_receiver(&mut item);
    let misplaced = || Error::new(Span::call_site(), "use #[cbor_struct] on a struct");
    let options = item
        .attrs
        .iter()
        .find(|attribute| attribute.path().is_ident("__cbor_struct"))
        .ok_or_else(misplaced)?;
    let options = Options::parse(options.meta.require_list()?.tokens.clone())?;

    let errors = Ctxt::new();
    let container =
        Container::from_ast(&errors, &item, Derive::Deserialize, &format_ident!("__private"));
    errors.check()?;
    let Some(container @ Container { data: ast::Data::Struct(style, fields), .. }) = &container
    else {
        return Err(misplaced());
    };
    fields::check(container, fields, *style, &options)?;
    let keys = fields::keys(container, fields, *style, &options)?;
    Expansion::new(container, fields, &options).tokens(&keys, *style)
}

struct Expansion<'a> {
    container: &'a Container<'a>,
    fields: &'a [Field<'a>],
    flattened: Flattened<'a>,
    options: &'a Options,
    protocol: TokenStream,
    de: Lifetime,
    ser_bounds: Vec<WherePredicate>,
    de_bounds: Vec<WherePredicate>,
}

impl<'a> Expansion<'a> {
    fn new(container: &'a Container<'a>, fields: &'a [Field<'a>], options: &'a Options) -> Self {
        let library = options.library();
        let protocol = quote!(#library::__protocol);
        let serde = quote!(#protocol::serde);
        let borrows_static =
            bounds::borrowed(fields).iter().any(|lifetime| lifetime.ident == "static");
        let de: Lifetime = if borrows_static { parse_quote!('static) } else { parse_quote!('de) };
        let ser_bounds = bounds::for_serialize(container, &serde);
        let de_bounds = bounds::for_deserialize(container, &serde, &de);
        let flattened = Flattened::among(fields);
        Self { container, fields, flattened, options, protocol, de, ser_bounds, de_bounds }
    }

    fn tokens(&self, keys: &[Option<Key>], style: Style) -> Result<TokenStream> {
        let named = format_ident!("__Named");
        let mut copies = self.copy(&named, None)?;
        let mut keyed = named.clone();
        if keys.iter().any(Option::is_some) || self.flattened.are_several() {
            keyed = format_ident!("__Keyed");
            copies.extend(self.copy(&keyed, Some(keys))?);
        }
        let layout = self.layout(keys, style);
        let serialize =
            self.options.serialize.as_ref().map(|_| self.serialize(&named, &keyed, keys));
        let deserialize =
            self.options.deserialize.as_ref().map(|_| self.deserialize(&named, &keyed));
        Ok(quote!(const _: () = { #copies #layout #serialize #deserialize };))
    }

    /// A copy of the struct, from which serde derives functions for the original. The one with
    /// `keys` is for CBOR.
    fn copy(&self, ident: &Ident, keys: Option<&[Option<Key>]>) -> Result<TokenStream> {
        let mut copy = self.container.original.clone();
        copy.ident = ident.clone();
        copy.vis = syn::Visibility::Inherited;
        copy.attrs = self.serde_attributes(&copy.attrs, &["rename", "bound"])?;
        // serde must know that the fields are packed, so as to take no reference to one.
        let attributes = self.container.original.attrs.iter();
        copy.attrs
            .extend(attributes.filter(|attribute| attribute.path().is_ident("repr")).cloned());
        if let Data::Struct(data) = &mut copy.data {
            for (index, (copied, field)) in data.fields.iter_mut().zip(self.fields).enumerate() {
                let (mut dropped, mut added) = (vec!["bound"], Vec::new());
                if let Some(Key { private_name, .. }) = keys.and_then(|keys| keys[index].as_ref()) {
                    dropped.extend(["rename", "alias"]);
                    added.push(quote!(rename = #private_name));
                }
                if let Some(reader) = keys.and(self.flattened.reader_of(field)) {
                    dropped.extend(["with", "serialize_with", "deserialize_with"]);
                    let turbofish = self.container.generics.split_for_impl().1;
                    let turbofish = turbofish.as_turbofish();
                    let reader = quote!(#ident #turbofish::#reader).to_string();
                    added.push(quote!(deserialize_with = #reader));
                    let writer = field.attrs.serialize_with().into_iter();
                    let writer = writer.map(|path| self.without_self(quote!(#path)).to_string());
                    added.extend(writer.map(|writer| quote!(serialize_with = #writer)));
                }
                copied.attrs = self.serde_attributes(&copied.attrs, &dropped)?;
                copied.attrs.push(parse_quote!(#[serde(#(#added),*)]));
            }
        }
        let derives = self.options.serialize.iter().chain(&self.options.deserialize);
        let remote = self.container.ident.to_string();
        let name = self.container.attrs.name();
        let (ser_name, de_name) = (name.serialize_name(), name.deserialize_name());
        let [ser_bounds, de_bounds] = [&self.ser_bounds, &self.de_bounds]
            .map(|bounds| self.without_self(quote!(#(#bounds),*)).to_string());
        Ok(quote! {
            #[allow(dead_code, non_snake_case, clippy::all)]
            #[derive(#(#derives),*)]
            #[serde(remote = #remote, rename(serialize = #ser_name, deserialize = #de_name))]
            #[serde(bound(serialize = #ser_bounds, deserialize = #de_bounds))]
            #copy
        })
    }

    fn layout(&self, keys: &[Option<Key>], style: Style) -> TokenStream {
        let (protocol, ident) = (&self.protocol, &self.container.ident);
        let (parameters, arguments, bounds) = self.container.generics.split_for_impl();
        let (numbers, names): (Vec<i64>, Vec<&str>) =
            keys.iter().flatten().map(|key| (key.number, &*key.private_name)).unzip();
        let (shape, steps): (TokenStream, Vec<(i64, &Field<'_>)>) =
            if self.options.is_array && matches!(style, Style::Struct) {
                (
                    quote!(Array),
                    (0..)
                        .zip(self.fields.iter().filter(|field| !field.attrs.skip_serializing()))
                        .collect(),
                )
            } else {
                let steps = keys
                    .iter()
                    .zip(self.fields)
                    .filter_map(|(key, field)| Some((key.as_ref()?.number, field)));
                (if numbers.is_empty() { quote!(Plain) } else { quote!(Keyed) }, steps.collect())
            };
        let table: String = steps
            .iter()
            .map(|(step, field)| format!("[{step}]{}\n", fields::name(field)))
            .collect();
        let (some, none) =
            (quote!(::core::option::Option::Some), quote!(::core::option::Option::None));
        let tag = self.options.tag.map_or_else(|| none.clone(), |number| quote!(#some(#number)));
        let read =
            keys.iter().zip(self.fields).filter(|(_, field)| !field.attrs.skip_deserializing());
        let read = read.zip(0u64..).filter_map(|((key, _), index)| {
            let Key { number, private_name } = key.as_ref()?;
            Some(quote!(#number => #some((#private_name, #index))))
        });
        let read_names = fields::names(self.fields, keys);
        let (is_tag_optional, library) = (self.options.is_tag_optional, self.options.library());
        quote! {
            #[automatically_derived]
            impl #parameters #protocol::Layout for #ident #arguments #bounds {
                const SHAPE: #protocol::Shape = #protocol::Shape::#shape;
                const TAG: ::core::option::Option<u64> = #tag;
                const IS_TAG_OPTIONAL: bool = #is_tag_optional;
                const FIELDS: &'static str = #library::__cbor_fields!(#table);
                const NAMES: &'static [&'static str] = &[#(#read_names),*];

                #[inline(always)]
                fn key_of(__name: &str) -> ::core::option::Option<i64> {
                    match __name { #(#names => #some(#numbers),)* _ => #none }
                }

                #[inline]
                fn field_of(__key: i64) -> ::core::option::Option<(&'static str, u64)> {
                    match __key { #(#read,)* _ => #none }
                }
            }
        }
    }

    fn serialize(&self, named: &Ident, keyed: &Ident, keys: &[Option<Key>]) -> TokenStream {
        let (protocol, ident) = (&self.protocol, &self.container.ident);
        let generics = self.generics(&self.ser_bounds);
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let turbofish = arguments.as_turbofish();
        let signature = quote!(<__S: #protocol::serde::Serializer>(&self, __serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error>);
        let left_out = keys.iter().zip(self.fields).filter_map(|(key, field)| {
            let (number, member) = (key.as_ref()?.number, &field.member);
            if field.attrs.skip_serializing() {
                return Some(quote!(#number => true));
            }
            let skips = field.attrs.skip_serializing_if()?;
            Some(match self.container.attrs.is_packed() {
                true => quote!(#number => #skips(&{ self.#member })),
                false => quote!(#number => #skips(&self.#member)),
            })
        });
        quote! {
            #[automatically_derived]
            impl #parameters #protocol::SerializeFields for #ident #arguments #bounds {
                #[inline]
                fn named #signature { #named #turbofish::serialize(self, __serializer) }
                #[inline]
                fn keyed #signature { #keyed #turbofish::serialize(self, __serializer) }
                #[inline]
                fn leaves_out(&self, __key: i64) -> bool { match __key { #(#left_out,)* _ => false } }
            }

            #[automatically_derived]
            impl #parameters #protocol::serde::Serialize for #ident #arguments #bounds {
                fn serialize #signature { #protocol::serialize(self, __serializer) }
            }
        }
    }

    fn deserialize(&self, named: &Ident, keyed: &Ident) -> TokenStream {
        let (protocol, ident, de) = (&self.protocol, &self.container.ident, &self.de);
        let mut generics = self.generics(&self.de_bounds);
        if de.ident != "static" {
            let borrowed = bounds::borrowed(self.fields).into_iter();
            generics.params.insert(0, parse_quote!(#de: #(#borrowed)+*));
        }
        let (parameters, _, bounds) = generics.split_for_impl();
        let (_, arguments, _) = self.container.generics.split_for_impl();
        let turbofish = arguments.as_turbofish();
        let signature = quote!(<__D: #protocol::serde::Deserializer<#de>>(__deserializer: __D) -> ::core::result::Result<Self, __D::Error>);
        let claims = self.flattened.claims(protocol);
        let readers = self.flattened.are_several().then(|| {
            let readers = self.flattened.readers(protocol, &quote!(#ident #arguments), de);
            self.without_self(quote!(impl #parameters #keyed #arguments #bounds { #readers }))
        });
        quote! {
            #readers

            #[automatically_derived]
            impl #parameters #protocol::DeserializeFields<#de> for #ident #arguments #bounds {
                #[inline]
                fn named #signature { #named #turbofish::deserialize(__deserializer) }
                #[inline]
                fn keyed #signature { #keyed #turbofish::deserialize(__deserializer) }
                #claims
            }

            #[automatically_derived]
            impl #parameters #protocol::serde::Deserialize<#de> for #ident #arguments #bounds {
                fn deserialize #signature { #protocol::deserialize(__deserializer) }
            }
        }
    }

    fn generics(&self, bounds: &[WherePredicate]) -> Generics {
        let mut generics = self.container.generics.clone();
        generics.make_where_clause().predicates.extend(bounds.iter().cloned());
        generics
    }

    /// serde's attributes among `attributes`, for a copy, without the options named in `dropped`.
    fn serde_attributes(
        &self,
        attributes: &[Attribute],
        dropped: &[&str],
    ) -> Result<Vec<Attribute>> {
        const PATHS: &[&str] =
            &["default", "deserialize_with", "serialize_with", "skip_serializing_if", "with"];
        let is_among =
            |option: &Meta, names: &[&str]| names.iter().any(|name| option.path().is_ident(name));
        let mut kept: Vec<Attribute> = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
            let mut options =
                attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
            for option in options.iter_mut().filter(|option| is_among(option, PATHS)) {
                let Meta::NameValue(option) = option else { continue };
                if let Ok(path) = syn::parse2::<LitStr>(option.value.to_token_stream()) {
                    let path =
                        LitStr::new(&self.without_self(path.parse()?).to_string(), path.span());
                    option.value = parse_quote!(#path);
                }
            }
            let options = options.iter().filter(|option| !is_among(option, dropped));
            kept.push(parse_quote!(#[serde(#(#options),*)]));
        }
        Ok(kept)
    }

    /// `tokens` with the struct's name for `Self`, which in a copy would mean the copy.
    fn without_self(&self, tokens: TokenStream) -> TokenStream {
        let (ident, (_, arguments, _)) =
            (&self.container.ident, self.container.generics.split_for_impl());
        let turbofish = arguments.as_turbofish();
        let replace = |token| match token {
            TokenTree::Ident(word) if word == "Self" => quote!(#ident #turbofish),
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), self.without_self(group.stream())).into_token_stream()
            }
            other => other.into(),
        };
        tokens.into_iter().map(replace).collect()
    }
}
