//! The generated code that finds an enum's variant, and reads its content.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use serde_derive_internals::ast::Style;

use crate::expand::{Expansion, optional};
use crate::label::Label;
use crate::options::Form;
use crate::read;
use crate::table::Table;
use crate::variants::Variant;

/// Implements `Variants`.
pub fn describe(whole: &Expansion<'_>, variants: &[Variant<'_>]) {
    let (ident, form) = (&whole.container.ident, &whole.options.form);
    let name = &whole.container.attrs.name().deserialize_name().value;
    let read: Vec<&Variant<'_>> = variants.iter().filter(|variant| variant.is_read()).collect();
    let mut table = Table { name, expecting: format!("enum {ident}"), ..Table::default() };
    let mut shown = Vec::new();
    for variant in &read {
        let (name, labels) = (variant.name(), variant.read_labels());
        table.add(variant.index, &labels, variant.serde.attrs.aliases());
        shown.extend(variant.label_called(name).map(|label| label.to_string()));
        for label in &labels {
            table.steps += &match (label, form) {
                (_, Form::Array) if variant.is_spread() => {
                    format!("\t{}\n.{name}\n{}", label.as_name(), variant.body.steps(1))
                }
                (_, Form::Array) => format!("\t{}\n[1]{name}\n", label.as_name()),
                (Label::Integer(key), Form::Map) => format!("[{key}]{name}\n"),
                _ => String::new(),
            };
            table.cbor_names.extend((*form == Form::Map).then(|| label.error_name(name)));
        }
    }
    table.count = read.len();
    table.labels = if shown.is_empty() { "none".into() } else { shown.join(" or ") };
    let (form, place) = match form {
        Form::Map => (quote!(Key), quote!(Key)),
        Form::Array => (quote!(First), quote!(First)),
        Form::Tags => (quote!(Tags), quote!(Head)),
        Form::Types => (quote!(Types), quote!(Head)),
        Form::Field(key) => {
            let (asked, name) = (key.as_name(), key.error_name(&ident.to_string()));
            let expecting = format!("a map with the key {key}");
            (quote!(Field(#key, #name, #expecting)), quote!(Field(#asked)))
        }
    };
    let other = optional(read.iter().find(|it| it.serde.attrs.other()).map(|it| it.index));
    let has_rest = read.iter().any(|variant| variant.takes_rest);
    let table = table.finish(whole, quote!(Variant(#other)), quote!(Unit));
    let constants = quote! {
        #table
        const FORM: __p::Form = __p::Form::#form;
        const PLACE: __p::Place = __p::Place::#place;
        const HAS_REST: bool = #has_rest;
    };
    whole.add(whole.container.generics, quote!(__p::Variants), constants);
}

/// Implements `Choice` and `Deserialize`.
pub fn read(whole: &Expansion<'_>, variants: &[Variant<'_>]) {
    let de = &whole.de;
    let (mut arms, mut units, mut rest) = (Vec::new(), Vec::new(), Vec::new());
    for variant in variants.iter().filter(|variant| variant.is_read()) {
        let (index, code) = (variant.index, content(whole, variant));
        if variant.takes_rest {
            rest.push(code);
        } else {
            arms.push(quote!(#index => { #code }));
        }
        if let Some(value) = unit(whole, variant)
            && whole.options.form == Form::Map
            && (!variant.has_array || variant.serde.attrs.other())
        {
            units.push(quote!(#index => __p::Some(#value),));
        }
    }
    let methods = quote! {
        #[inline]
        fn variant<__C: __p::Content<#de>>(__index: usize, __content: __C) -> __p::Result<Self, __C::Error> {
            match __index { #(#arms)* _ => <Self as __p::Choice<#de>>::rest(__content) }
        }
        #[inline]
        fn unit(__index: usize) -> __p::Option<Self> { match __index { #(#units)* _ => __p::None } }
        #(fn rest<__C: __p::Content<#de>>(__content: __C) -> __p::Result<Self, __C::Error> { #rest })*
    };
    whole.add(&whole.reading, quote!(__p::Choice<#de>), methods);
    read::implement(whole, quote!(__p::Enum));
}

/// The value of a variant for which nothing is read.
fn unit(whole: &Expansion<'_>, variant: &Variant<'_>) -> Option<TokenStream> {
    let body = &variant.body;
    let is_unit = matches!(body.style, Style::Unit | Style::Newtype)
        && body.members.iter().all(|member| member.field.attrs.skip_deserializing())
        && variant.serde.attrs.deserialize_with().is_none();
    is_unit.then(|| body.construct(|member| read::default(whole, member).unwrap_or_default()))
}

/// The expression that reads the variant from `__content`.
fn content(whole: &Expansion<'_>, variant: &Variant<'_>) -> TokenStream {
    let (attrs, body, form) = (&variant.serde.attrs, &variant.body, &whole.options.form);
    // In the other forms, the enum's own hint names the variant.
    let is_named_here = variant.takes_rest || !matches!(form, Form::Map | Form::Array);
    let step = if is_named_here { format!(".{}\n", variant.name()) } else { String::new() };
    let hint = whole.hint(&step);
    let item = |seed: TokenStream| {
        let variables = body.members.iter().map(|member| &member.variable);
        let value = body.construct(|member| member.variable.to_token_stream());
        // In a debug build `?` takes more stack, and that for every variant at each level.
        quote!(match __content.item(#hint, #seed) { __p::Ok((#(#variables),*)) => __p::Ok(#value), __p::Err(__error) => __p::Err(__error) })
    };
    if let Some(path) = attrs.deserialize_with() {
        let types = body.members.iter().map(|member| member.field.ty);
        return item(read::seed_calling(whole, quote!((#(#types),*)), quote!(#path(__item))));
    }
    let plain = match (unit(whole, variant), body.style) {
        (Some(value), _) if attrs.other() => return quote!(__content.skip()?; __p::Ok(#value)),
        (Some(value), _) => Some(quote!(__content.unit(#hint)?; __p::Ok(#value))),
        (_, Style::Newtype) => Some(item(read::seed(whole, &body.members[0]))),
        _ => None,
    };
    // As a struct without fields, a unit variant refuses every other entry.
    let denies = matches!(form, Form::Field(_))
        && whole.container.attrs.deny_unknown_fields()
        && !variant.has_content();
    if let Some(plain) = plain.as_ref().filter(|_| !variant.has_array && !denies) {
        return plain.clone();
    }
    let (index, kind) = (variant.index, if body.has_names() { "struct" } else { "tuple" });
    let expecting = format!("{kind} variant {}::{}", whole.container.ident, variant.serde.ident);
    let table = Table { expecting, steps: step + &body.steps(0), ..Table::default() };
    read::fields(whole, body, index, table);
    let fields = if variant.has_array { quote!(array) } else { quote!(fields) };
    let fields = quote!(__content.#fields::<Self, #index>());
    plain.map_or(fields.clone(), |plain| quote!(if __C::IS_NAMED { #plain } else { #fields }))
}
