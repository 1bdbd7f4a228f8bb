//! The bounds that serde's derive would put on a generic type, which our impls must state too.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::{Container, Data, Field, Variant};
use serde_derive_internals::attr;
use syn::visit::{self, Visit};
use syn::{Generics, Lifetime, TypePath, WherePredicate, parse_quote};

pub fn for_serialize(container: &Container<'_>, serde: &TokenStream) -> Vec<WherePredicate> {
    let of_container = container.attrs.ser_bound();
    let mut bounds =
        stated(container, attr::Field::ser_bound, attr::Variant::ser_bound, of_container);
    if of_container.is_none() {
        let needs = |field: &attr::Field, variant: Option<&attr::Variant>| {
            !field.skip_serializing()
                && field.serialize_with().is_none()
                && field.ser_bound().is_none()
                && variant.is_none_or(|variant| {
                    !variant.skip_serializing()
                        && variant.serialize_with().is_none()
                        && variant.ser_bound().is_none()
                })
        };
        bounds.extend(inferred(container, &quote!(#serde::Serialize), needs));
    }
    bounds
}

pub fn for_deserialize(
    container: &Container<'_>,
    serde: &TokenStream,
    de: &Lifetime,
) -> Vec<WherePredicate> {
    let of_container = container.attrs.de_bound();
    let mut bounds =
        stated(container, attr::Field::de_bound, attr::Variant::de_bound, of_container);
    if of_container.is_none() {
        let default = quote!(::core::default::Default);
        let needs = |field: &attr::Field, variant: Option<&attr::Variant>| {
            !field.skip_deserializing()
                && field.deserialize_with().is_none()
                && field.de_bound().is_none()
                && variant.is_none_or(|variant| {
                    !variant.skip_deserializing()
                        && variant.deserialize_with().is_none()
                        && variant.de_bound().is_none()
                })
        };
        bounds.extend(inferred(container, &quote!(#serde::Deserialize<#de>), needs));
        bounds.extend(inferred(container, &default, |field, _| {
            matches!(field.default(), attr::Default::Default)
        }));
        if matches!(container.attrs.default(), attr::Default::Default) {
            let (ident, (_, arguments, _)) =
                (&container.ident, container.generics.split_for_impl());
            bounds.push(parse_quote!(#ident #arguments: #default));
        }
    }
    bounds
}

/// The lifetimes that the input must outlive.
pub fn borrowed(container: &Container<'_>) -> BTreeSet<Lifetime> {
    let read = container.data.all_fields().filter(|field| !field.attrs.skip_deserializing());
    read.flat_map(|field| field.attrs.borrowed_lifetimes().clone()).collect()
}

fn variants<'a>(container: &'a Container<'a>) -> &'a [Variant<'a>] {
    if let Data::Enum(variants) = &container.data { variants } else { &[] }
}

fn stated(
    container: &Container<'_>,
    of_field: fn(&attr::Field) -> Option<&[WherePredicate]>,
    of_variant: fn(&attr::Variant) -> Option<&[WherePredicate]>,
    of_container: Option<&[WherePredicate]>,
) -> Vec<WherePredicate> {
    container
        .data
        .all_fields()
        .filter_map(|field| of_field(&field.attrs))
        .chain(variants(container).iter().filter_map(|variant| of_variant(&variant.attrs)))
        .chain(of_container)
        .flatten()
        .cloned()
        .collect()
}

/// `bound` on each type parameter, or associated type of one, in the fields that `needs` it.
fn inferred(
    container: &Container<'_>,
    bound: &TokenStream,
    needs: fn(&attr::Field, Option<&attr::Variant>) -> bool,
) -> Vec<WherePredicate> {
    let groups: Vec<(&[Field<'_>], _)> = match &container.data {
        Data::Struct(_, fields) => vec![(fields, None)],
        Data::Enum(all) => all.iter().map(|one| (&*one.fields, Some(&one.attrs))).collect(),
    };
    let mut uses = ParameterUses { generics: container.generics, found: Vec::new() };
    for (fields, variant) in groups {
        let needy = fields.iter().filter(|field| needs(&field.attrs, variant));
        needy.for_each(|field| uses.visit_type(field.ty));
    }
    uses.found.iter().map(|parameter| parse_quote!(#parameter: #bound)).collect()
}

struct ParameterUses<'a> {
    generics: &'a Generics,
    found: Vec<&'a TypePath>,
}

impl<'a> Visit<'a> for ParameterUses<'a> {
    fn visit_type_path(&mut self, path: &'a TypePath) {
        let (Some(first), Some(last)) = (path.path.segments.first(), path.path.segments.last())
        else {
            return;
        };
        let is_parameter =
            self.generics.type_params().any(|parameter| parameter.ident == first.ident);
        if is_parameter && path.qself.is_none() && path.path.leading_colon.is_none() {
            self.found.push(path);
        } else if last.ident != "PhantomData" {
            visit::visit_type_path(self, path);
        }
    }
}
