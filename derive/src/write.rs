//! The generated code that writes a struct or an enum.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr::TagType;
use syn::ExprPath;

use crate::body::{Body, Member};
use crate::expand::{Expansion, optional};
use crate::fields;
use crate::label::Label;
use crate::options::Form;
use crate::variants::Variant;

pub fn of_struct(whole: &Expansion<'_>, body: &Body<'_>) {
    let name = &whole.container.attrs.name().serialize_name().value;
    let writer = Writer { whole, body, variant: None };
    let code = match (body.style, body.members().next()) {
        (Style::Unit, _) => quote!(__to.unit_struct(#name)),
        (Style::Newtype, Some(member)) => {
            let value = writer.value(&member);
            quote!(__to.newtype_struct(#name, #value))
        }
        _ => writer.fields(),
    };
    implement(whole, &code);
}

pub fn of_enum(whole: &Expansion<'_>, variants: &[Variant<'_>]) {
    let goes_by_names =
        variants.iter().all(|variant| matches!(variant.label(), Some(Label::Text(_))));
    let arms = variants.iter().map(|variant| {
        let writer = Writer { whole, body: &variant.body, variant: Some(variant) };
        let (pattern, code) = (writer.pattern(), writer.of_variant(variant, goes_by_names));
        quote!(#pattern => { #code })
    });
    let arms: Vec<TokenStream> = arms.collect();
    implement(whole, &quote!(match *self { #(#arms)* }));
}

fn implement(whole: &Expansion<'_>, code: &TokenStream) {
    let result = quote!(__p::Result<__S::Ok, __S::Error>);
    whole.add_writer(
        quote!(__p::Write),
        quote! {
            #[inline]
            fn write<__S: __p::serde::Serializer>(&self, __to: __p::Target<Self, __S>) -> #result { #code }
        },
    );
    // For a variant of a few bytes, the call is much of the cost.
    let inline = whole.options.is_enum.then(|| quote!(#[inline]));
    let entry = if whole.options.tag.is_some() { quote!(write_tagged) } else { quote!(write) };
    whole.add_writer(
        quote!(__p::serde::Serialize),
        quote!(#inline fn serialize<__S: __p::serde::Serializer>(&self, __to: __S) -> #result { __p::#entry(self, __to) }),
    );
}

struct Writer<'a> {
    whole: &'a Expansion<'a>,
    body: &'a Body<'a>,
    variant: Option<&'a Variant<'a>>,
}

/// A statement that writes one element or entry, and the key of an entry.
type Entry = (Label, TokenStream);

impl Writer<'_> {
    fn pattern(&self) -> TokenStream {
        self.body
            .construct(self.body.members().map(|Member { variable, .. }| quote!(ref #variable)))
    }

    fn reference(&self, member: &Member<'_>) -> TokenStream {
        let (name, variable) = (&member.field.member, &member.variable);
        match self.variant {
            Some(_) => quote!(#variable),
            None if self.whole.container.attrs.is_packed() => quote!(&{ self.#name }),
            None => quote!(&self.#name),
        }
    }

    /// A reference to what is written for the field.
    fn value(&self, member: &Member<'_>) -> TokenStream {
        let reference = self.reference(member);
        member
            .field
            .attrs
            .serialize_with()
            .map_or(reference.clone(), |path| self.with(path, &[reference]))
    }

    /// The same for what the function at `path` writes.
    fn with(&self, path: &ExprPath, arguments: &[TokenStream]) -> TokenStream {
        let (index, mut call) = (self.whole.next_index(), quote!(#path(#(#arguments,)* __to)));
        if self.variant.is_some() {
            let pattern = self.pattern();
            call = quote!(match *self { #pattern => #call, _ => __p::Err(__p::serde::ser::Error::custom("another variant")) });
        }
        self.whole.add_writer(
            quote!(__p::WriteWith<#index>),
            quote! {
                #[inline]
                fn write<__S: __p::serde::Serializer>(&self, __to: __S) -> __p::Result<__S::Ok, __S::Error> { #call }
            },
        );
        quote!(&__p::With::<Self, #index>(self))
    }

    fn layout(&self) -> TokenStream {
        let name = &self.whole.container.attrs.name().serialize_name().value;
        let (index, variant, step, label) = self.variant.map_or((0, "", "", None), |variant| {
            let written = &*variant.serde.attrs.name().serialize_name().value;
            (variant.index as u32, written, variant.name(), variant.label())
        });
        let label = optional(label);
        quote! {
            const __LAYOUT: &__p::Layout = &__p::Layout {
                name: #name, index: #index, variant: #variant, step: #step, label: #label,
            };
        }
    }

    /// The method that writes a variant's label around its content, if anything goes around that.
    fn around(&self, variant: &Variant<'_>) -> Option<TokenStream> {
        Some(match (variant.label()?, &self.whole.options.form) {
            (Label::Tag(_), _) => quote!(in_tag),
            (_, Form::Map) => quote!(under_key),
            (_, Form::Array) => quote!(after_key),
            (_, Form::Field(_)) => quote!(with_entry),
            _ => return None,
        })
    }

    fn of_variant(&self, variant: &Variant<'_>, goes_by_names: bool) -> TokenStream {
        let (attrs, body) = (&variant.serde.attrs, self.body);
        if attrs.skip_serializing() {
            let (owner, ident) = (&self.whole.container.ident, &variant.serde.ident);
            let message = format!("the enum variant {owner}::{ident} cannot be serialized");
            return quote!(__p::Err(__p::serde::ser::Error::custom(#message)));
        }
        let only = body.members().next().filter(|member| !member.field.attrs.skip_serializing());
        let item = match (attrs.serialize_with(), body.style) {
            (Some(path), _) => Some(self.with(
                path,
                &body.members().map(|member| self.reference(&member)).collect::<Vec<_>>(),
            )),
            (_, Style::Newtype) => only.map(|member| self.value(&member)),
            (_, Style::Unit) => None,
            (_, Style::Tuple | Style::Struct) => return self.fields(),
        };
        let call = match item {
            Some(item) => {
                let method = self.around(variant).unwrap_or(quote!(checked));
                quote!(__to.#method(__LAYOUT, #item))
            }
            None if attrs.other() && variant.given.is_none() && !goes_by_names => {
                quote!(__to.unknown(__LAYOUT))
            }
            None => quote!(__to.unit(__LAYOUT)),
        };
        let layout = self.layout();
        if !variant.has_array || attrs.serialize_with().is_some() {
            return quote!(#layout #call);
        }
        let fields = self.fields();
        quote!(if __to.is_named() { #layout #call } else { #fields })
    }

    /// The statements for the fields as they are declared, and the number of those that are written.
    fn entries(&self) -> (Vec<Entry>, Vec<TokenStream>) {
        let (mut entries, mut counts) = (Vec::new(), Vec::new());
        let attrs = &self.whole.container.attrs;
        if let TagType::Internal { tag } = attrs.tag() {
            let name = &attrs.name().serialize_name().value;
            entries.push((
                Label::Text(tag.clone()),
                quote!(__out.field(__p::None, #tag, #tag, #name)?;),
            ));
            counts.push(quote!(1));
        }
        let label = self.variant.and_then(Variant::label);
        let is_spread = self.variant.is_some_and(Variant::is_spread);
        match &self.whole.options.form {
            Form::Field(key) => {
                entries.push((key.clone(), quote!(__out.label(__p::Some(#key), #label)?;)))
            }
            _ if is_spread => {
                entries.push((Label::Tag(0), quote!(__out.label(__p::None, #label)?;)))
            }
            _ => {}
        }
        for member in self.body.members().filter(|member| !member.field.attrs.skip_serializing()) {
            let (attrs, value) = (&member.field.attrs, self.value(&member));
            let (name, key) =
                (&*attrs.name().serialize_name().value, optional(member.key.map(|key| key.number)));
            let step = match self.body.style {
                Style::Struct if !self.body.is_array && member.key.is_none() => name,
                Style::Struct => fields::name(member.field),
                _ => {
                    if is_spread {
                        name
                    } else {
                        ""
                    }
                }
            };
            let mut entry = match attrs.flatten() {
                true => quote!(__out.flatten(&__Flattened { value: __out.told(#value) })?;),
                false => quote!(__out.field(#key, #name, #step, #value)?;),
            };
            let mut count = quote!(1);
            if let Some(skips) = attrs.skip_serializing_if() {
                let reference = self.reference(&member);
                entry = quote!(if #skips(#reference) { __out.skip(#name)?; } else { #entry });
                count = quote!(usize::from(!#skips(#reference)));
            }
            counts.push(count);
            entries.push((member.label(name), entry));
        }
        (entries, counts)
    }

    fn fields(&self) -> TokenStream {
        let (entries, counts) = self.entries();
        let in_order =
            |order: &[&Entry]| order.iter().map(|entry| entry.1.clone()).collect::<TokenStream>();
        let declared: Vec<&Entry> = entries.iter().collect();
        let (mut sorted, mut by_length) = (declared.clone(), declared.clone());
        if !self.body.is_array {
            sorted.sort_by_key(|(key, _)| key.rank().1);
            by_length.sort_by_key(|(key, _)| key.rank());
        }
        let is_same = |a: &[&Entry], b: &[&Entry]| a.iter().zip(b).all(|(a, b)| a.0 == b.0);
        let is_distinct =
            self.body.is_array || sorted.windows(2).all(|pair| pair[0].0 != pair[1].0);
        let layout = self.layout();
        let is_flattened = self
            .body
            .fields
            .iter()
            .any(|field| field.attrs.flatten() && !field.attrs.skip_serializing());
        let around = self.variant.and_then(|variant| {
            let has_label_inside =
                variant.is_spread() || matches!(self.whole.options.form, Form::Field(_));
            let method = self.around(variant).filter(|_| !has_label_inside);
            let (in_cbor, method) =
                (method.is_some(), method.or(is_flattened.then(|| quote!(named)))?);
            Some(quote! {
                if let __p::Some(__content) = __to.content(self, #in_cbor, #is_flattened) {
                    return __to.#method(__LAYOUT, &__content);
                }
            })
        });
        let mut code = in_order(&declared);
        if is_flattened {
            let reserved = self.body.keys.iter().flatten().map(|key| &key.error_name);
            let fields = self.body.members().filter(|member| {
                !member.field.attrs.flatten() && !member.field.attrs.skip_serializing()
            });
            let deciding = if let Form::Field(key) = &self.whole.options.form {
                Some(key.clone())
            } else {
                None
            };
            let own = fields
                .map(|member| member.label(&member.field.attrs.name().serialize_name().value))
                .chain(deciding);
            return quote! {
                #[derive(__p::serde::Serialize)]
                #[serde(crate = "__p::serde")]
                struct __Flattened<__V> { #[serde(flatten)] value: __V }
                #layout #around
                let mut __out = __to.open_flat(&[#(#reserved),*], &[#(#own),*])?;
                #code
                __out.end()
            };
        }
        // The first order is the one that counts, and the others are there only if they differ.
        let mut of_sorted = in_order(&sorted);
        if !is_same(&sorted, &by_length) {
            let by_length = in_order(&by_length);
            of_sorted = quote!(if __out.sorts_by_length()? { #by_length } else { #of_sorted });
        }
        if !is_same(&sorted, &declared) || !is_same(&sorted, &by_length) {
            code = quote!(if __out.sorts()? { #of_sorted } else { #code });
        }
        let (is_variant, is_tuple) =
            (self.variant.is_some(), !matches!(self.body.style, Style::Struct));
        let is_array = self.body.is_array;
        quote! {
            #layout #around
            let mut __out = __to.open::<#is_variant, #is_tuple, #is_array, #is_distinct>(__LAYOUT, 0 #(+ #counts)*)?;
            #code
            __out.end()
        }
    }
}
