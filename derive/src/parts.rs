//! A variant's content as a type of its own. Its fields become a protocol struct: one that owns them
//! for reading, and one that refers to them for writing.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use serde_derive_internals::ast::{Field, Style};
use serde_derive_internals::attr;
use syn::{DeriveInput, ExprPath, Generics, Ident, Member, Result, parse_quote};

use crate::bounds;
use crate::expand::{self, Expansion, Role};
use crate::options::{Form, Label, Options};
use crate::variants::Variant;

/// What follows a variant's key.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    None,
    /// One item, of any type.
    Item,
    /// A protocol struct.
    Fields,
}

/// The content in one direction.
pub struct Part {
    pub content: Content,
    /// The types that it needs.
    pub items: TokenStream,
    /// To write, a reference to it, made from the pattern's bindings. To read, its type.
    pub source: TokenStream,
    /// To write, the variant's pattern. To read, the variant, made from `__content`.
    pub variant: TokenStream,
}

pub struct Parts<'a> {
    pub whole: &'a Expansion<'a>,
    pub variant: &'a Variant<'a>,
}

impl Parts<'_> {
    fn content(&self, with: Option<&ExprPath>) -> Content {
        let serde = self.variant.serde;
        match serde.style {
            _ if with.is_some() => Content::Item,
            _ if self.variant.is_array => Content::Fields,
            Style::Unit => Content::None,
            Style::Newtype if serde.fields[0].attrs.skip_serializing() => Content::None,
            Style::Newtype => Content::Item,
            Style::Tuple | Style::Struct => Content::Fields,
        }
    }

    pub fn writer(&self, ident: &Ident) -> Result<Part> {
        let (serde, owner) = (self.variant.serde, self.owner());
        let (names, types) = (self.names(), serde.fields.iter().map(|field| field.ty));
        let bindings: Vec<Ident> =
            (0..names.len()).map(|at| format_ident!("__field{at}")).collect();
        let variant = self.construct(bindings.iter().map(|binding| quote!(ref #binding)));
        let content = self.content(serde.attrs.serialize_with());
        let of_field = || serde.fields.first()?.attrs.serialize_with();

        let mut generics = self.whole.container.generics.clone();
        generics.params.insert(0, parse_quote!('__part));
        let marker = quote!(&'__part #owner);
        let implementation = match (content, serde.attrs.serialize_with().or_else(of_field)) {
            (Content::Fields, _) => self.fields(ident, &generics, &marker, true)?.1,
            (Content::Item, Some(with)) => {
                let mut generics = self.whole.ser_generics();
                generics.params.insert(0, parse_quote!('__part));
                let (parameters, arguments, bounds) = generics.split_for_impl();
                let (protocol, signature) = (&self.whole.protocol, self.whole.ser_signature());
                let with = self.whole.without_self(quote!(#with));
                let bounds = self.whole.without_self(quote!(#bounds));
                quote! {
                    impl #parameters #protocol::serde::Serialize for #ident #arguments #bounds {
                        fn serialize #signature { #with(#(self.#names,)* __serializer) }
                    }
                }
            }
            _ => return Ok(Part { content, items: quote!(), source: quote!(__field0), variant }),
        };
        let bounds = &generics.where_clause;
        let items = quote! {
            #[allow(dead_code, non_snake_case, clippy::all)]
            struct #ident #generics #bounds {
                #(#names: &'__part #types,)*
                __marker: ::core::marker::PhantomData<#marker>,
            }
            #implementation
        };
        let marker = quote!(::core::marker::PhantomData::<&Self>);
        let source = quote!(&#ident { #(#names: #bindings,)* __marker: #marker });
        Ok(Part { content, items, source, variant })
    }

    pub fn reader(&self, ident: &Ident) -> Result<Part> {
        let serde = self.variant.serde;
        let generics = self.whole.container.generics;
        let (_, arguments, bounds) = generics.split_for_impl();
        let content = self.content(serde.attrs.deserialize_with());
        let (mut items, mut source) = (quote!(), quote!(#ident #arguments));
        let variant = match (content, serde.attrs.deserialize_with()) {
            (Content::None, _) => self.construct(serde.fields.iter().map(default)),
            (Content::Fields, _) => {
                items = self.owning_fields(ident)?;
                self.construct(self.names().iter().map(|name| quote!(__content.#name)))
            }
            (Content::Item, None) if serde.fields[0].attrs.deserialize_with().is_none() => {
                let ty = serde.fields[0].ty;
                source = quote!(#ty);
                self.construct([quote!(__content)].into_iter())
            }
            // serde's derive has to see the field: `borrow` on a `Cow` stands for a function of its own.
            (Content::Item, with) => {
                let mut attributes = Vec::new();
                if let Some(with) = with {
                    let with = self.whole.without_self(quote!(#with)).to_string();
                    attributes.push(parse_quote!(#[serde(deserialize_with = #with)]));
                } else {
                    let dropped = ["borrow", "default"];
                    attributes =
                        self.whole.serde_attributes(&serde.fields[0].original.attrs, &dropped)?;
                }
                let (derive, options) = (&self.whole.options.deserialize, self.options()?);
                let (borrow, owner) = (borrow(&serde.fields), self.owner());
                // serde would not recognize a `Cow` in parentheses.
                let ty = match &serde.fields.iter().map(|field| field.ty).collect::<Vec<_>>()[..] {
                    [ty] => quote!(#ty),
                    types => quote!((#(#types),*)),
                };
                items = quote! {
                    #[allow(dead_code, clippy::all)]
                    #[derive(#derive)]
                    #[serde(transparent)]
                    #options
                    struct #ident #generics (
                        #(#attributes)* #borrow #ty,
                        #[serde(skip)] ::core::marker::PhantomData<#owner>,
                    ) #bounds;
                };
                self.construct((0..serde.fields.len()).map(syn::Index::from).map(|index| {
                    if serde.fields.len() == 1 {
                        quote!(__content.0)
                    } else {
                        quote!((__content.0).#index)
                    }
                }))
            }
        };
        Ok(Part { content, items, source, variant })
    }

    /// The protocol struct that the fields are read into.
    pub fn owning_fields(&self, ident: &Ident) -> Result<TokenStream> {
        let (mut item, implementation) =
            self.fields(ident, self.whole.container.generics, &self.owner(), false)?;
        item.attrs.clear();
        if let syn::Data::Struct(data) = &mut item.data {
            data.fields.iter_mut().for_each(|field| field.attrs.clear());
        }
        Ok(quote!(#[allow(dead_code, non_snake_case, clippy::all)] #item #implementation))
    }

    /// The struct as a user would have declared it, and what `cbor_struct` makes of that. serde's
    /// derive takes a reference to a reference as it does one to the field.
    fn fields(
        &self,
        ident: &Ident,
        generics: &Generics,
        marker: &TokenStream,
        is_written: bool,
    ) -> Result<(DeriveInput, TokenStream)> {
        let (serde, whole, protocol) = (self.variant.serde, self.whole, &self.whole.protocol);
        let mut fields = Vec::new();
        for (field, name) in serde.fields.iter().zip(self.names()) {
            let (original, ty) = (&field.original.attrs, field.ty);
            let attributes = whole.serde_attributes(original, &["borrow", "rename"])?;
            let keys = original.iter().filter(|attribute| attribute.path().is_ident("cbor"));
            let (written, read) =
                (field.attrs.name().serialize_name(), field.attrs.name().deserialize_name());
            let borrow = borrow(std::slice::from_ref(field));
            fields.push(quote! {
                #(#attributes)* #(#keys)* #borrow
                #[serde(rename(serialize = #written, deserialize = #read))]
                #name: #ty
            });
        }
        // It is never shown this entry. But the decoder is quicker with a key that the struct knows.
        if let (Form::Field(Label::Text(name)), false) = (&whole.options.form, is_written) {
            fields.push(quote! {
                #[serde(default, rename = #name)]
                __deciding: #protocol::serde::de::IgnoredAny
            });
        }
        let expecting = format!("variant {}::{}", whole.container.ident, serde.ident);
        let (options, bounds) = (self.options()?, &generics.where_clause);
        let item: DeriveInput = parse_quote! {
            #options
            #[serde(expecting = #expecting)]
            struct #ident #generics #bounds {
                #(#fields,)*
                #[serde(skip)]
                __marker: ::core::marker::PhantomData<#marker>,
            }
        };
        let is_array = self.variant.has_positions || matches!(serde.style, Style::Tuple);
        let options = Options {
            form: if is_array { Form::Array } else { Form::Map },
            library: whole.options.library.clone(),
            serialize: whole.options.serialize.clone().filter(|_| is_written),
            deserialize: whole.options.deserialize.clone().filter(|_| !is_written),
            ..Options::default()
        };
        let implementation = Expansion::new(&expand::container(&item)?, &options)
            .of_struct(Style::Struct, Role::Part)?;
        Ok((item, implementation))
    }

    /// The enum's serde attributes that hold for its parts. A part may contain the enum, and so has
    /// all of its bounds.
    fn options(&self) -> Result<TokenStream> {
        let container = self.whole.container;
        let dropped = ["bound", "expecting", "rename", "rename_all", "rename_all_fields"];
        let kept = self.whole.serde_attributes(&container.original.attrs, &dropped)?;
        let mut own =
            self.variant.serde.fields.iter().filter(|field| !field.attrs.skip_deserializing());
        // serde then has no lifetime for the input.
        let is_static = own.any(|field| {
            field.attrs.borrowed_lifetimes().iter().any(|lifetime| lifetime.ident == "static")
        });
        let borrowed = bounds::borrowed(container).into_iter().filter(|_| !is_static);
        let bounds = self.whole.bounds(&quote!(#('de: #borrowed,)*));
        Ok(quote!(#(#kept)* #bounds))
    }

    fn owner(&self) -> TokenStream {
        let container = self.whole.container;
        let (ident, (_, arguments, _)) = (&container.ident, container.generics.split_for_impl());
        quote!(#ident #arguments)
    }

    /// The fields' names in a part.
    fn names(&self) -> Vec<Ident> {
        let name = |field: &Field<'_>| match &field.member {
            Member::Named(name) => name.clone(),
            Member::Unnamed(index) => format_ident!("__{}", index.index),
        };
        self.variant.serde.fields.iter().map(name).collect()
    }

    fn construct(&self, values: impl Iterator<Item = TokenStream>) -> TokenStream {
        let serde = self.variant.serde;
        let (ident, members) = (&serde.ident, serde.fields.iter().map(|field| &field.member));
        quote!(Self::#ident { #(#members: #values),* })
    }
}

/// The attribute that borrows what `fields` do, which may have been said on their variant.
fn borrow(fields: &[Field<'_>]) -> Option<TokenStream> {
    let lifetimes = fields.iter().flat_map(|field| field.attrs.borrowed_lifetimes());
    let lifetimes: Vec<_> = std::collections::BTreeSet::from_iter(lifetimes).into_iter().collect();
    let list = quote!(#(#lifetimes)+*).to_string();
    (!lifetimes.is_empty()).then(|| quote!(#[serde(borrow = #list)]))
}

/// The value of a field that is skipped.
fn default(field: &Field<'_>) -> TokenStream {
    match field.attrs.default() {
        attr::Default::Path(path) => quote!(#path()),
        _ => quote!(::core::default::Default::default()),
    }
}
