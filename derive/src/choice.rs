//! The generated code that finds an enum's variant, and reads its content.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::Style;

use crate::expand::{Expansion, optional};
use crate::fields;
use crate::label::Label;
use crate::options::Form;
use crate::read::{self, Names, Reader};
use crate::variants::Variant;

/// Implements `Variants`, and gives the enum's form.
pub fn describe(whole: &Expansion<'_>, variants: &[Variant<'_>]) -> TokenStream {
    let (attrs, ident) = (&whole.container.attrs, &whole.container.ident);
    let read: Vec<&Variant<'_>> = variants.iter().filter(|variant| variant.is_read()).collect();
    let (mut all, mut in_cbor, mut arms, mut shown, mut steps) =
        (vec![], vec![], vec![], vec![], String::new());
    for (variant, position) in read.iter().zip(0u64..) {
        let (index, name, labels) = (variant.index, variant.name(), variant.read_labels());
        let aliases: Vec<&str> =
            variant.serde.attrs.aliases().iter().map(|name| &*name.value).collect();
        arms.push(quote!(#(__p::Label::Name(#aliases) |)* #(#labels |)* __p::Label::Position(#position) => __p::Some(#index),));
        all.extend(aliases);
        shown.extend(
            labels
                .first()
                .map(|_| variant.given.clone().unwrap_or(Label::Text(name.into())).to_string()),
        );
        for label in &labels {
            match (label, &whole.options.form) {
                (_, Form::Array) if variant.is_spread() => {
                    steps += &format!("\t{}\n.{name}\n{}", label.as_name(), variant.body.steps(1));
                }
                (_, Form::Array) => steps += &format!("\t{}\n[1]{name}\n", label.as_name()),
                (&Label::Integer(key), Form::Map) => {
                    steps += &format!("[{key}]{name}\n");
                    in_cbor.push(fields::error_name(name, key));
                }
                (Label::Text(text), Form::Map) => in_cbor.push(text.clone()),
                _ => {}
            }
        }
    }
    let (form, place) = match &whole.options.form {
        Form::Map => (quote!(Key), quote!(Key)),
        Form::Array => (quote!(First), quote!(First)),
        Form::Tags => (quote!(Tags), quote!(Head)),
        Form::Types => (quote!(Types), quote!(Head)),
        Form::Field(key) => {
            let (asked, name) = match key {
                Label::Integer(number) => {
                    (key.as_name(), fields::error_name(&ident.to_string(), *number))
                }
                _ => (key.as_name(), key.as_name()[1..].into()),
            };
            (quote!(Field(#key, #name)), quote!(Field(#asked)))
        }
    };
    let index_of = |is_it: fn(&Variant<'_>) -> bool| {
        optional(read.iter().find(|variant| is_it(variant)).map(|variant| variant.index))
    };
    let (other, rest) =
        (index_of(|variant| variant.serde.attrs.other()), index_of(|variant| variant.takes_rest));
    let labels = if shown.is_empty() { "none".into() } else { shown.join(" or ") };
    let (name, count, hint) =
        (&attrs.name().deserialize_name().value, read.len(), whole.hint(&steps));
    let expecting = attrs.expecting().map_or_else(|| format!("enum {ident}"), Into::into);
    whole.add_plain(
        quote!(__p::Variants),
        quote! {
            const TABLE: &'static __p::Table = &__p::Table {
                name: #name, expecting: #expecting, labels: #labels, names: &[#(#all),*], cbor_names: &[#(#in_cbor),*],
                hint: #hint, count: #count, find: |__label| match __label { #(#arms)* _ => __p::None },
                unknown: __p::Unknown::Variant(#other), style: __p::Style::Unit,
            };
            const PLACE: __p::Place = __p::Place::#place;
            const REST: __p::Option<usize> = #rest;
        },
    );
    quote!(__p::Form::#form)
}

/// Implements `Choice` and `Deserialize`.
pub fn read(whole: &Expansion<'_>, variants: &[Variant<'_>]) {
    let de = &whole.de;
    let signature = quote!(__content: __C);
    let (mut arms, mut rest) = (Vec::new(), None);
    for variant in variants.iter().filter(|variant| variant.is_read()) {
        let (index, code) = (variant.index, content(whole, variant));
        if variant.takes_rest {
            rest = Some(
                quote!(fn rest<__C: __p::Content<#de>>(#signature) -> __p::Result<Self, __C::Error> { #code }),
            );
        } else {
            arms.push(quote!(#index => { #code }));
        }
    }
    whole.add_reader(
        quote!(__p::Choice<#de>),
        quote! {
            #[inline]
            fn variant<__C: __p::Content<#de>>(__index: usize, #signature) -> __p::Result<Self, __C::Error> {
                match __index { #(#arms)* _ => <Self as __p::Choice<#de>>::rest(__content) }
            }
            #rest
        },
    );
    let mut form = match whole.options.form {
        Form::Map => quote!(__p::ByKey<Self>),
        Form::Array => quote!(__p::ByFirst<Self>),
        Form::Field(_) => quote!(__p::ByField<Self>),
        Form::Tags | Form::Types => quote!(__p::ByHead<Self>),
    };
    if rest.is_some() && matches!(whole.options.form, Form::Map | Form::Array) {
        form = quote!(__p::OrOther<Self, #form>);
    }
    read::implement(whole, quote!(__p::Enum<#form>));
}

/// The expression that reads the variant from `__content`.
fn content(whole: &Expansion<'_>, variant: &Variant<'_>) -> TokenStream {
    let (attrs, body, form) = (&variant.serde.attrs, &variant.body, &whole.options.form);
    let reader = Reader::new(whole, body);
    // In the other forms, the enum's own hint names the variant.
    let is_named_here = variant.takes_rest || !matches!(form, Form::Map | Form::Array);
    let step = if is_named_here { format!(".{}\n", variant.name()) } else { String::new() };
    let hint = whole.hint(&step);
    // In a debug build `?` takes more stack, and that for every variant at each level.
    let item = |seed: TokenStream, value: TokenStream| quote!(match __content.item(#hint, #seed) { __p::Ok(__value) => __p::Ok(#value), __p::Err(__error) => __p::Err(__error) });

    if let Some(path) = attrs.deserialize_with() {
        let types = body.fields.iter().map(|field| field.ty);
        let parts = (0..body.fields.len()).map(syn::Index::from);
        let parts =
            parts.map(
                |part| if body.fields.len() == 1 { quote!(__value) } else { quote!(__value.#part) },
            );
        let ty = if body.fields.len() == 1 { quote!(#(#types)*) } else { quote!((#(#types),*)) };
        return item(reader.with(&ty, path), body.construct(parts));
    }
    let only = body.members().next().filter(|member| !member.field.attrs.skip_deserializing());
    let plain = match (body.style, only) {
        (Style::Tuple | Style::Struct, _) => None,
        (_, Some(member)) => {
            Some(item(reader.seed(&member), body.construct([quote!(__value)].into_iter())))
        }
        (_, None) => {
            let value = body.construct(body.members().filter_map(|member| reader.default(&member)));
            let call = if attrs.other() { quote!(skip()) } else { quote!(unit(#hint)) };
            Some(quote!(__content.#call?; __p::Ok(#value)))
        }
    };
    let deciding = if let Form::Field(key) = form { Some(key) } else { None };
    // As a struct without fields, a unit variant refuses every other entry.
    let denies =
        deciding.is_some() && whole.container.attrs.deny_unknown_fields() && !variant.has_content();
    if let Some(plain) = plain.as_ref().filter(|_| attrs.other() || !variant.has_array && !denies) {
        return plain.clone();
    }
    let kind = if matches!(body.style, Style::Struct) { "struct" } else { "tuple" };
    let expecting = format!("{kind} variant {}::{}", whole.container.ident, variant.serde.ident);
    let (index, names) =
        (variant.index, Names { name: "", expecting, steps: step + &body.steps(0) });
    reader.implement(index, &names, deciding, true);
    let fields = if variant.has_array { quote!(array) } else { quote!(fields) };
    let fields = quote!(__content.#fields::<Self, #index>());
    plain.map_or(fields.clone(), |plain| quote!(if __C::IS_NAMED { #plain } else { #fields }))
}
