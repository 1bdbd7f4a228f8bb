//! What the generated impls have in common: their generics, and the constants that the options give.

use std::cell::RefCell;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use serde_derive_internals::ast::Container;
use serde_derive_internals::{Ctxt, Derive};
use syn::{DeriveInput, Error, Generics, Lifetime, Result, WherePredicate, parse_quote};

use crate::bounds;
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

/// The output knows the library's module for it as `__p`.
pub struct Expansion<'a> {
    pub container: &'a Container<'a>,
    pub options: &'a Options,
    /// The lifetime of the input.
    pub de: Lifetime,
    ser_generics: Generics,
    de_generics: Generics,
    /// The impls so far.
    items: RefCell<Vec<TokenStream>>,
}

impl<'a> Expansion<'a> {
    pub fn new(container: &'a Container<'a>, options: &'a Options) -> Self {
        let (serde, borrowed) = (quote!(__p::serde), bounds::borrowed(container));
        let is_static = borrowed.iter().any(|lifetime| lifetime.ident == "static");
        let de: Lifetime = if is_static { parse_quote!('static) } else { parse_quote!('de) };
        let bounded = |bounds: Vec<WherePredicate>| {
            let mut generics = container.generics.clone();
            generics.make_where_clause().predicates.extend(bounds);
            generics
        };
        let ser_generics = bounded(bounds::for_serialize(container, &serde));
        let mut de_generics = bounded(bounds::for_deserialize(container, &serde, &de));
        if !is_static {
            let borrowed = borrowed.iter();
            de_generics.params.insert(0, parse_quote!(#de: #(#borrowed)+*));
        }
        Self { container, options, de, ser_generics, de_generics, items: RefCell::default() }
    }

    /// A number that no impl has yet, for the next.
    pub fn next_index(&self) -> usize {
        self.items.borrow().len()
    }

    pub fn add(&self, item: TokenStream) {
        self.items.borrow_mut().push(item);
    }

    fn add_impl(&self, generics: &Generics, name: TokenStream, items: TokenStream) {
        let (ident, (parameters, _, bounds)) = (&self.container.ident, generics.split_for_impl());
        let (_, arguments, _) = self.container.generics.split_for_impl();
        self.add(quote!(#[automatically_derived] impl #parameters #name for #ident #arguments #bounds { #items }));
    }

    /// Adds an impl that needs no bounds but the type's own.
    pub fn add_plain(&self, name: TokenStream, items: TokenStream) {
        self.add_impl(self.container.generics, name, items);
    }

    /// Adds one with the bounds of `Serialize`.
    pub fn add_writer(&self, name: TokenStream, items: TokenStream) {
        self.add_impl(&self.ser_generics, name, items);
    }

    /// Adds one with those of `Deserialize`.
    pub fn add_reader(&self, name: TokenStream, items: TokenStream) {
        self.add_impl(&self.de_generics, name, items);
    }

    /// The name of the newtype that gives a path these lines, or nothing if there are none.
    pub fn hint(&self, lines: &str) -> TokenStream {
        let library = self.options.library();
        if lines.is_empty() { quote!("") } else { quote!(#library::__cbor_fields!(#lines)) }
    }

    /// The whole output. `form` is that of an enum.
    pub fn finish(self, form: Option<TokenStream>, is_plain: bool) -> TokenStream {
        let Options { tag, is_tag_optional, is_portable, serialize, deserialize, .. } =
            self.options;
        let (is_plain, tag, form) = (is_plain && tag.is_none(), optional(*tag), optional(form));
        self.add_plain(
            quote!(__p::Protocol),
            quote! {
                const TAG: __p::Option<u64> = #tag;
                const IS_TAG_OPTIONAL: bool = #is_tag_optional;
                const IS_PORTABLE: bool = #is_portable;
                const IS_PLAIN: bool = #is_plain;
                const FORM: __p::Option<__p::Form> = #form;
            },
        );
        let (library, items) = (self.options.library(), self.items.into_inner());
        // The derives' names are still the user's imports, which must not become unused.
        let derives = serialize.iter().chain(deserialize);
        quote! {
            #[allow(deprecated, unreachable_patterns, unused_imports, unused_variables, unused_mut, unused_labels, unused_qualifications, unused_extern_crates)]
            #[allow(clippy::all, clippy::pedantic)]
            const _: () = {
                use #library::__protocol as __p;
                #(use #derives as _;)*
                #(#items)*
            };
        }
    }
}

/// `value` as an expression.
pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(__p::None), |value| quote!(__p::Some(#value)))
}
