//! The bounds that serde's derive would put on a generic type, which our impls must state too.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::{Container, Data, Field};
use serde_derive_internals::attr;
use syn::visit::{self, Visit};
use syn::{Generics, Lifetime, TypePath, WherePredicate, parse_quote};

/// The bounds that an attribute states, if it does.
type Stated<'a> = Option<&'a [WherePredicate]>;

pub fn for_serialize(container: &Container<'_>) -> Generics {
    bounded(
        container,
        quote!(__p::serde::Serialize),
        container.attrs.ser_bound(),
        |it| (it.ser_bound(), it.skip_serializing() || it.serialize_with().is_some()),
        |it| (it.ser_bound(), it.skip_serializing() || it.serialize_with().is_some()),
    )
}

/// Also gives the lifetime of the input.
pub fn for_deserialize(container: &Container<'_>) -> (Generics, Lifetime) {
    let read = container.data.all_fields().filter(|field| !field.attrs.skip_deserializing());
    let borrowed: Vec<_> = read.flat_map(|field| field.attrs.borrowed_lifetimes()).collect();
    let is_static = borrowed.iter().any(|lifetime| lifetime.ident == "static");
    let de: Lifetime = if is_static { parse_quote!('static) } else { parse_quote!('de) };
    let mut generics = bounded(
        container,
        quote!(__p::serde::Deserialize<#de>),
        container.attrs.de_bound(),
        |it| (it.de_bound(), it.skip_deserializing() || it.deserialize_with().is_some()),
        |it| (it.de_bound(), it.skip_deserializing() || it.deserialize_with().is_some()),
    );
    if container.attrs.de_bound().is_none() {
        let is_default = |default: &attr::Default| matches!(default, attr::Default::Default);
        let fields = container.data.all_fields().filter(|field| is_default(field.attrs.default()));
        infer(&mut generics, fields, quote!(::core::default::Default));
        let own = is_default(container.attrs.default())
            .then(|| parse_quote!(Self: ::core::default::Default));
        generics.make_where_clause().predicates.extend::<Option<WherePredicate>>(own);
    }
    if !is_static {
        generics.params.insert(0, parse_quote!(#de: #(#borrowed)+*));
    }
    (generics, de)
}

/// The type's generics for one direction. The functions give what a variant or a field states, and whether
/// it is skipped or has a function of its own. Where nothing says either, a field needs `bound`.
fn bounded(
    container: &Container<'_>,
    bound: TokenStream,
    of_container: Stated<'_>,
    of_variant: fn(&attr::Variant) -> (Stated<'_>, bool),
    of_field: fn(&attr::Field) -> (Stated<'_>, bool),
) -> Generics {
    let groups: Vec<(&[Field<'_>], _)> = match &container.data {
        Data::Struct(_, fields) => vec![(fields, (None, false))],
        Data::Enum(all) => all.iter().map(|one| (&*one.fields, of_variant(&one.attrs))).collect(),
    };
    let mut generics = container.generics.clone();
    let stated = container.data.all_fields().map(|field| of_field(&field.attrs).0);
    let stated = stated.chain(groups.iter().map(|(_, variant)| variant.0)).chain([of_container]);
    generics.make_where_clause().predicates.extend(stated.flatten().flatten().cloned());
    let needs = |said| of_container.is_none() && matches!(said, (None, false));
    let fields = groups.iter().filter(|(_, variant)| needs(*variant)).flat_map(|group| group.0);
    infer(&mut generics, fields.filter(|field| needs(of_field(&field.attrs))), bound);
    generics
}

/// Puts `bound` on each type parameter, or associated type of one, in `fields`.
fn infer<'a>(
    generics: &mut Generics,
    fields: impl Iterator<Item = &'a Field<'a>>,
    bound: TokenStream,
) {
    let mut uses = ParameterUses { generics, bound };
    fields.for_each(|field| uses.visit_type(field.ty));
}

struct ParameterUses<'a> {
    generics: &'a mut Generics,
    bound: TokenStream,
}

impl Visit<'_> for ParameterUses<'_> {
    fn visit_type_path(&mut self, path: &TypePath) {
        let (segments, bound) = (&path.path.segments, &self.bound);
        let is_parameter = self.generics.type_params().any(|it| it.ident == segments[0].ident);
        if is_parameter && path.qself.is_none() && path.path.leading_colon.is_none() {
            self.generics.make_where_clause().predicates.push(parse_quote!(#path: #bound));
        } else if segments.last().is_some_and(|last| last.ident != "PhantomData") {
            visit::visit_type_path(self, path);
        }
    }
}
