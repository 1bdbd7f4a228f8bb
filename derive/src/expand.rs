//! The generated code: two copies of a struct for serde's derive, one with the fields' own names
//! and one with private names for keyed fields, and the impls that choose between them. An enum has
//! the first copy and the same impls.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use serde_derive_internals::ast::{self, Container, Field, Style};
use serde_derive_internals::{Ctxt, Derive};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DeriveInput, Error, Generics, Ident, Lifetime, LitStr, Meta, Result, Token,
    WherePredicate, parse_quote,
};

use crate::bounds;
use crate::fields::{self, Key};
use crate::flatten::Flattened;
use crate::options::Options;

/// serde's reading of `item`.
pub fn container(item: &DeriveInput) -> Result<Container<'_>> {
    let errors = Ctxt::new();
    let container =
        Container::from_ast(&errors, item, Derive::Deserialize, &format_ident!("__private"));
    errors.check()?;
    container.ok_or_else(misplaced)
}

pub fn misplaced() -> Error {
    Error::new(Span::call_site(), "use #[cbor_struct] on a struct, or #[cbor_enum] on an enum")
}

/// What a struct is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is the user's.
    Whole,
    /// It has a variant's fields, or to be written references to them, and only CBOR sees it.
    Part,
}

pub struct Expansion<'a> {
    pub container: &'a Container<'a>,
    /// None, in an enum.
    fields: &'a [Field<'a>],
    flattened: Flattened<'a>,
    pub options: &'a Options,
    pub protocol: TokenStream,
    pub de: Lifetime,
    ser_bounds: Vec<WherePredicate>,
    de_bounds: Vec<WherePredicate>,
}

impl<'a> Expansion<'a> {
    pub fn new(container: &'a Container<'a>, options: &'a Options) -> Self {
        let library = options.library();
        let protocol = quote!(#library::__protocol);
        let serde = quote!(#protocol::serde);
        let borrows_static =
            bounds::borrowed(container).iter().any(|lifetime| lifetime.ident == "static");
        let de: Lifetime = if borrows_static { parse_quote!('static) } else { parse_quote!('de) };
        let ser_bounds = bounds::for_serialize(container, &serde);
        let de_bounds = bounds::for_deserialize(container, &serde, &de);
        let fields =
            if let ast::Data::Struct(_, fields) = &container.data { &fields[..] } else { &[] };
        let flattened = Flattened::among(fields);
        Self { container, fields, flattened, options, protocol, de, ser_bounds, de_bounds }
    }

    pub fn of_struct(&self, style: Style, role: Role) -> Result<TokenStream> {
        fields::check_struct(self.container, style, self.options)?;
        fields::check_positions(self.fields, style, self.options.is_array())?;
        let keys = &fields::keys(self.container, self.fields, style, self.options.is_array())?;

        let (mut named, mut keyed) = (format_ident!("__Named"), format_ident!("__Keyed"));
        let copies = if role == Role::Part {
            named = keyed.clone();
            vec![self.copy(&keyed, Some(keys))?]
        } else if keys.iter().any(Option::is_some) || self.flattened.are_several() {
            vec![self.copy(&named, None)?, self.copy(&keyed, Some(keys))?]
        } else {
            keyed = named.clone();
            vec![self.copy(&named, None)?]
        };
        let layout = self.struct_layout(keys, style);
        let turbofish = self.turbofish();
        let write = quote!(#keyed #turbofish::serialize(self, __serializer));
        let serialize = self.serialize(&named, &write, &self.left_out(keys, role));
        let deserialize =
            self.deserialize(&named, &quote!(#keyed #turbofish::deserialize(__deserializer)));
        let readers = self.readers(&keyed);
        Ok(quote!(const _: () = { #(#copies)* #layout #serialize #deserialize #readers };))
    }

    /// A copy of the item, from which serde derives functions for the original. The one with
    /// `keys` is for CBOR.
    pub fn copy(&self, ident: &Ident, keys: Option<&[Option<Key>]>) -> Result<TokenStream> {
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
                    let turbofish = self.turbofish();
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
        if let Data::Enum(data) = &mut copy.data {
            for variant in &mut data.variants {
                let of_fields = variant.fields.iter_mut().map(|field| &mut field.attrs);
                for attributes in of_fields.chain([&mut variant.attrs]) {
                    *attributes = self.serde_attributes(attributes, &["bound"])?;
                }
            }
        }
        let derives = self.options.serialize.iter().chain(&self.options.deserialize);
        let remote = self.container.ident.to_string();
        let name = self.container.attrs.name();
        let (ser_name, de_name) = (name.serialize_name(), name.deserialize_name());
        let bounds = self.bounds(&quote!());
        Ok(quote! {
            #[allow(dead_code, non_snake_case, non_camel_case_types, clippy::all)]
            #[derive(#(#derives),*)]
            #[serde(remote = #remote, rename(serialize = #ser_name, deserialize = #de_name))]
            #bounds
            #copy
        })
    }

    /// The attribute that states the item's bounds, and `more` for reading.
    pub fn bounds(&self, more: &TokenStream) -> TokenStream {
        let (written, read) = (&self.ser_bounds, &self.de_bounds);
        let [written, read] = [quote!(#(#written),*), quote!(#more #(#read),*)]
            .map(|bounds| self.without_self(bounds).to_string());
        quote!(#[serde(bound(serialize = #written, deserialize = #read))])
    }

    fn struct_layout(&self, keys: &[Option<Key>], style: Style) -> TokenStream {
        let is_array = self.options.is_array() && matches!(style, Style::Struct);
        let (shape, steps): (TokenStream, Vec<(i64, &Field<'_>)>) = if is_array {
            let written = self.fields.iter().filter(|field| !field.attrs.skip_serializing());
            (quote!(Array), (0..).zip(written).collect())
        } else {
            let steps = keys.iter().zip(self.fields);
            let steps: Vec<_> =
                steps.filter_map(|(key, field)| Some((key.as_ref()?.number, field))).collect();
            (if steps.is_empty() { quote!(Plain) } else { quote!(Keyed) }, steps)
        };
        // The positions of a tuple variant have no better names.
        let steps = steps
            .iter()
            .filter(|(step, field)| !is_array || fields::name(field) != step.to_string());
        let table: String = steps.map(|(step, field)| line(*step, fields::name(field))).collect();
        let read =
            keys.iter().zip(self.fields).filter(|(_, field)| !field.attrs.skip_deserializing());
        let read = read.zip(0..).filter_map(|((key, _), index)| Some((key.as_ref()?, index)));
        let (read, written): (Vec<_>, Vec<_>) = (read.collect(), keys.iter().flatten().collect());
        self.layout(&shape, &table, &fields::names(self.fields, keys), &written, &read)
    }

    /// `read` has the keys that are read, each with its index.
    pub fn layout(
        &self,
        shape: &TokenStream,
        table: &str,
        read_names: &[&str],
        written: &[&Key],
        read: &[(&Key, u64)],
    ) -> TokenStream {
        let (protocol, ident) = (&self.protocol, &self.container.ident);
        let (parameters, arguments, bounds) = self.container.generics.split_for_impl();
        let (some, none) =
            (quote!(::core::option::Option::Some), quote!(::core::option::Option::None));
        let tag = self.options.tag.map_or_else(|| none.clone(), |number| quote!(#some(#number)));
        let written = written
            .iter()
            .map(|Key { number, private_name }| quote!(#private_name => #some(#number)));
        let read = read.iter().map(|(Key { number, private_name }, index)| quote!(#number => #some((#private_name, #index))));
        let table = self.table(table);
        quote! {
            #[automatically_derived]
            impl #parameters #protocol::Layout for #ident #arguments #bounds {
                const SHAPE: #protocol::Shape = #protocol::Shape::#shape;
                const TAG: ::core::option::Option<u64> = #tag;
                const FIELDS: &'static str = #table;
                const NAMES: &'static [&'static str] = &[#(#read_names),*];

                #[inline(always)]
                fn key_of(__name: &str) -> ::core::option::Option<i64> {
                    match __name { #(#written,)* _ => #none }
                }

                #[inline]
                fn field_of(__key: i64) -> ::core::option::Option<(&'static str, u64)> {
                    match __key { #(#read,)* _ => #none }
                }
            }
        }
    }

    /// The name of the newtype that gives a path these lines.
    pub fn table(&self, lines: &str) -> TokenStream {
        let library = self.options.library();
        quote!(#library::__cbor_fields!(#lines))
    }

    /// The arms of `leaves_out`.
    fn left_out(&self, keys: &[Option<Key>], role: Role) -> Vec<TokenStream> {
        let arms = keys.iter().zip(self.fields).filter_map(|(key, field)| {
            let (number, member) = (key.as_ref()?.number, &field.member);
            if field.attrs.skip_serializing() {
                return Some(quote!(#number => true));
            }
            let skips = field.attrs.skip_serializing_if()?;
            Some(match self.container.attrs.is_packed() {
                _ if role == Role::Part => quote!(#number => #skips(self.#member)),
                true => quote!(#number => #skips(&{ self.#member })),
                false => quote!(#number => #skips(&self.#member)),
            })
        });
        arms.collect()
    }

    /// `keyed` is the body that writes CBOR.
    pub fn serialize(
        &self,
        named: &Ident,
        keyed: &TokenStream,
        left_out: &[TokenStream],
    ) -> Option<TokenStream> {
        self.options.serialize.as_ref()?;
        let (protocol, ident) = (&self.protocol, &self.container.ident);
        let generics = self.ser_generics();
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (turbofish, signature) = (self.turbofish(), self.ser_signature());
        // For a variant of a few bytes, the call is much of the cost.
        let inline = self.options.is_enum.then(|| quote!(#[inline]));
        Some(quote! {
            #[automatically_derived]
            impl #parameters #protocol::SerializeFields for #ident #arguments #bounds {
                #[inline]
                fn named #signature { #named #turbofish::serialize(self, __serializer) }
                #[inline]
                fn keyed #signature { #keyed }
                #[inline]
                fn leaves_out(&self, __key: i64) -> bool { match __key { #(#left_out,)* _ => false } }
            }

            #[automatically_derived]
            impl #parameters #protocol::serde::Serialize for #ident #arguments #bounds {
                #inline
                fn serialize #signature { #protocol::serialize(self, __serializer) }
            }
        })
    }

    pub fn ser_signature(&self) -> TokenStream {
        let protocol = &self.protocol;
        quote!(<__S: #protocol::serde::Serializer>(&self, __serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error>)
    }

    /// `keyed` is the body that reads CBOR.
    pub fn deserialize(&self, named: &Ident, keyed: &TokenStream) -> Option<TokenStream> {
        self.options.deserialize.as_ref()?;
        let (protocol, de, turbofish) = (&self.protocol, &self.de, self.turbofish());
        let signature = quote!(<__D: #protocol::serde::Deserializer<#de>>(__deserializer: __D) -> ::core::result::Result<Self, __D::Error>);
        let claims = self.flattened.claims(protocol);
        let fields = self.de_impl(&quote!(#protocol::DeserializeFields));
        let standard = self.de_impl(&quote!(#protocol::serde::Deserialize));
        let entry = match self.options.tag {
            None => quote!(deserialize),
            Some(_) if self.options.is_tag_optional => quote!(deserialize_maybe_tagged),
            Some(_) => quote!(deserialize_tagged),
        };
        Some(quote! {
            #fields {
                #[inline]
                fn named #signature { #named #turbofish::deserialize(__deserializer) }
                #[inline]
                fn keyed #signature { #keyed }
                #claims
            }

            #standard {
                fn deserialize #signature { #protocol::#entry(__deserializer) }
            }
        })
    }

    /// The functions of the copy `keyed` that read its flattened fields.
    fn readers(&self, keyed: &Ident) -> Option<TokenStream> {
        self.options.deserialize.as_ref().filter(|_| self.flattened.are_several())?;
        let (ident, generics) = (&self.container.ident, self.de_generics());
        let (parameters, _, bounds) = generics.split_for_impl();
        let (_, arguments, _) = self.container.generics.split_for_impl();
        let readers = self.flattened.readers(&self.protocol, &quote!(#ident #arguments), &self.de);
        Some(self.without_self(quote!(impl #parameters #keyed #arguments #bounds { #readers })))
    }

    /// The head of an impl of a trait that has the input's lifetime.
    pub fn de_impl(&self, path: &TokenStream) -> TokenStream {
        let (ident, de, generics) = (&self.container.ident, &self.de, self.de_generics());
        let (parameters, _, bounds) = generics.split_for_impl();
        let (_, arguments, _) = self.container.generics.split_for_impl();
        quote!(#[automatically_derived] impl #parameters #path<#de> for #ident #arguments #bounds)
    }

    pub fn ser_generics(&self) -> Generics {
        self.generics(&self.ser_bounds)
    }

    fn de_generics(&self) -> Generics {
        let (mut generics, de) = (self.generics(&self.de_bounds), &self.de);
        if de.ident != "static" {
            let borrowed = bounds::borrowed(self.container).into_iter();
            generics.params.insert(0, parse_quote!(#de: #(#borrowed)+*));
        }
        generics
    }

    fn generics(&self, bounds: &[WherePredicate]) -> Generics {
        let mut generics = self.container.generics.clone();
        generics.make_where_clause().predicates.extend(bounds.iter().cloned());
        generics
    }

    pub fn turbofish(&self) -> TokenStream {
        self.container.generics.split_for_impl().1.as_turbofish().into_token_stream()
    }

    /// serde's attributes among `attributes`, for a copy, without the options named in `dropped`.
    pub fn serde_attributes(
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

    /// `tokens` with the item's name for `Self`, which in a copy would mean the copy.
    pub fn without_self(&self, tokens: TokenStream) -> TokenStream {
        let (ident, turbofish) = (&self.container.ident, self.turbofish());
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

/// The line of a table that gives the key or position `step` a name.
pub fn line(step: i64, name: &str) -> String {
    format!("[{step}]{name}\n")
}
