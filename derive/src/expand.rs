//! What the generated impls have in common: their generics, and the constants that the options give.

use std::cell::RefCell;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use serde_derive_internals::ast::Container;
use serde_derive_internals::{Ctxt, Derive};
use syn::{DeriveInput, Error, Generics, Lifetime, Result};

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
    /// The type's generics with the bounds of `Serialize`, and with those of `Deserialize`.
    pub writing: Generics,
    pub reading: Generics,
    /// The impls so far.
    items: RefCell<Vec<TokenStream>>,
}

impl<'a> Expansion<'a> {
    pub fn new(container: &'a Container<'a>, options: &'a Options) -> Self {
        let (writing, (reading, de)) =
            (bounds::for_serialize(container), bounds::for_deserialize(container));
        Self { container, options, de, writing, reading, items: RefCell::default() }
    }

    /// A number that no impl has yet, for the next.
    pub fn next_index(&self) -> usize {
        self.items.borrow().len()
    }

    /// Implements the trait `name` for the type.
    pub fn add(&self, generics: &Generics, name: TokenStream, items: TokenStream) {
        let (ident, (parameters, _, bounds)) = (&self.container.ident, generics.split_for_impl());
        let (_, arguments, _) = self.container.generics.split_for_impl();
        self.items.borrow_mut().push(quote!(#[automatically_derived] impl #parameters #name for #ident #arguments #bounds { #items }));
    }

    /// The name of the newtype that gives a path these lines, or nothing if there are none.
    pub fn hint(&self, lines: &str) -> TokenStream {
        let library = self.options.library();
        if lines.is_empty() { quote!("") } else { quote!(#library::__cbor_fields!(#lines)) }
    }

    /// The whole output. `is_plain` if CBOR has the fields or the variants as any other format does.
    pub fn finish(self, is_plain: bool) -> TokenStream {
        let Options { tag, is_tag_optional, is_portable, serialize, deserialize, .. } =
            self.options;
        let (is_plain, tag) = (is_plain && tag.is_none(), optional(*tag));
        let constants = quote! {
            const TAG: __p::Option<u64> = #tag;
            const IS_TAG_OPTIONAL: bool = #is_tag_optional;
            const IS_PORTABLE: bool = #is_portable;
            const IS_PLAIN: bool = #is_plain;
        };
        self.add(self.container.generics, quote!(__p::Protocol), constants);
        let (library, items) = (self.options.library(), self.items.into_inner());
        // The derives' names are still the user's imports, which must not become unused.
        let derives = serialize.iter().chain(deserialize);
        quote! {
            #[allow(deprecated, unreachable_patterns, unused_imports, unused_variables, unused_mut, unused_labels, unused_parens, unused_qualifications, unused_extern_crates)]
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
