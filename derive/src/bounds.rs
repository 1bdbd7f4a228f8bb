//! The bounds that serde's derive would put on a generic struct, which our impls must state too.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::{Container, Field};
use serde_derive_internals::attr;
use syn::visit::{self, Visit};
use syn::{Generics, Lifetime, TypePath, WherePredicate, parse_quote};

pub fn for_serialize(container: &Container<'_>, serde: &TokenStream) -> Vec<WherePredicate> {
    let mut bounds = stated(container, attr::Field::ser_bound, container.attrs.ser_bound());
    if container.attrs.ser_bound().is_none() {
        bounds.extend(inferred(container, &quote!(#serde::Serialize), |field| {
            !field.skip_serializing()
                && field.serialize_with().is_none()
                && field.ser_bound().is_none()
        }));
    }
    bounds
}

pub fn for_deserialize(
    container: &Container<'_>,
    serde: &TokenStream,
    de: &Lifetime,
) -> Vec<WherePredicate> {
    let mut bounds = stated(container, attr::Field::de_bound, container.attrs.de_bound());
    if container.attrs.de_bound().is_none() {
        let default = quote!(::core::default::Default);
        bounds.extend(inferred(container, &quote!(#serde::Deserialize<#de>), |field| {
            !field.skip_deserializing()
                && field.deserialize_with().is_none()
                && field.de_bound().is_none()
        }));
        bounds.extend(inferred(container, &default, |field| {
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
pub fn borrowed(fields: &[Field<'_>]) -> BTreeSet<Lifetime> {
    let read = fields.iter().filter(|field| !field.attrs.skip_deserializing());
    read.flat_map(|field| field.attrs.borrowed_lifetimes().clone()).collect()
}

fn stated(
    container: &Container<'_>,
    of_field: fn(&attr::Field) -> Option<&[WherePredicate]>,
    of_container: Option<&[WherePredicate]>,
) -> Vec<WherePredicate> {
    container
        .data
        .all_fields()
        .filter_map(|field| of_field(&field.attrs))
        .chain(of_container)
        .flatten()
        .cloned()
        .collect()
}

/// `bound` on each type parameter, or associated type of one, in the fields that `needs` it.
fn inferred(
    container: &Container<'_>,
    bound: &TokenStream,
    needs: fn(&attr::Field) -> bool,
) -> Vec<WherePredicate> {
    let mut uses = ParameterUses { generics: container.generics, found: Vec::new() };
    container
        .data
        .all_fields()
        .filter(|field| needs(&field.attrs))
        .for_each(|field| uses.visit_type(field.ty));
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
