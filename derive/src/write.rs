//! The generated code that writes a struct or an enum.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr::TagType;
use syn::ExprPath;

use crate::body::{Body, Member};
use crate::expand::{Expansion, optional};
use crate::label::Label;
use crate::options::Form;
use crate::variants::Variant;

pub fn of_struct(whole: &Expansion<'_>, body: &Body<'_>) {
    let name = &whole.container.attrs.name().serialize_name().value;
    let writer = Writer { whole, body, variant: None };
    let code = match body.style {
        Style::Unit => quote!(__to.unit_struct(#name)),
        Style::Newtype => {
            let value = writer.value(&body.members[0]);
            quote!(__to.newtype_struct(#name, #value))
        }
        _ => writer.fields(),
    };
    implement(whole, code);
}

pub fn of_enum(whole: &Expansion<'_>, variants: &[Variant<'_>]) {
    let goes_by_names = variants.iter().all(|it| matches!(it.label(), Some(Label::Text(_))));
    let arms = variants.iter().map(|variant| {
        let writer = Writer { whole, body: &variant.body, variant: Some(variant) };
        let (pattern, code) = (writer.pattern(), writer.of_variant(variant, goes_by_names));
        quote!(#pattern => { #code })
    });
    implement(whole, quote!(match *self { #(#arms)* }));
}

fn implement(whole: &Expansion<'_>, code: TokenStream) {
    let result = quote!(__p::Result<__S::Ok, __S::Error>);
    let method = quote!(#[inline] fn write<__S: __p::serde::Serializer>(&self, __to: __p::Target<Self, __S>) -> #result { #code });
    whole.add(&whole.writing, quote!(__p::Write), method);
    // For a variant of a few bytes, the call is much of the cost.
    let inline = whole.options.is_enum.then(|| quote!(#[inline]));
    let method = quote!(#inline fn serialize<__S: __p::serde::Serializer>(&self, __to: __S) -> #result { __p::write(self, __to) });
    whole.add(&whole.writing, quote!(__p::serde::Serialize), method);
}

struct Writer<'a> {
    whole: &'a Expansion<'a>,
    body: &'a Body<'a>,
    variant: Option<&'a Variant<'a>>,
}

/// An element, an entry, or a flattened field.
struct Entry {
    /// Only an entry has one.
    key: Option<Label>,
    /// The statement that writes it.
    code: TokenStream,
    /// How much it adds to the container's length.
    count: TokenStream,
}

impl Writer<'_> {
    fn pattern(&self) -> TokenStream {
        self.body.construct(|Member { variable, .. }| quote!(ref #variable))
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
        match member.field.attrs.serialize_with() {
            Some(path) => self.with(path, std::slice::from_ref(member)),
            None => self.reference(member),
        }
    }

    /// The same for what the function at `path` writes for `members`.
    fn with(&self, path: &ExprPath, members: &[Member<'_>]) -> TokenStream {
        let arguments = members.iter().map(|member| self.reference(member));
        let (index, mut call) = (self.whole.next_index(), quote!(#path(#(#arguments,)* __to)));
        if self.variant.is_some() {
            let pattern = self.pattern();
            call = quote!(match *self { #pattern => #call, _ => __p::Err(__p::serde::ser::Error::custom("another variant")) });
        }
        let method = quote!(#[inline] fn write<__S: __p::serde::Serializer>(&self, __to: __S) -> __p::Result<__S::Ok, __S::Error> { #call });
        self.whole.add(&self.whole.writing, quote!(__p::WriteWith<#index>), method);
        quote!(&__p::With::<Self, #index>(self))
    }

    fn layout(&self) -> TokenStream {
        let name = &self.whole.container.attrs.name().serialize_name().value;
        let (index, variant, step) = self.variant.map_or((0, "", ""), |it| {
            (it.index as u32, &it.serde.attrs.name().serialize_name().value, it.name())
        });
        let label = optional(self.variant.and_then(Variant::label));
        quote! {
            const __LAYOUT: &__p::Layout = &__p::Layout {
                name: #name, index: #index, variant: #variant, step: #step, label: #label,
            };
        }
    }

    /// The method that writes a variant's label around its content, if anything goes around that.
    fn around(&self) -> Option<TokenStream> {
        Some(match (self.variant?.label()?, &self.whole.options.form) {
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
        let item = match (attrs.serialize_with(), body.style) {
            (Some(path), _) => Some(self.with(path, &body.members)),
            (_, Style::Newtype | Style::Unit) => body.written().next().map(|it| self.value(it)),
            (_, Style::Tuple | Style::Struct) => return self.fields(),
        };
        let (layout, method) = (self.layout(), self.around().unwrap_or(quote!(checked)));
        let is_lost = attrs.other() && variant.given.is_none() && !goes_by_names;
        let call = match item {
            Some(item) => quote!(#layout __to.#method(__LAYOUT, #item)),
            None if is_lost => quote!(#layout __to.unknown(__LAYOUT)),
            None => quote!(#layout __to.unit(__LAYOUT)),
        };
        if !variant.has_array || attrs.serialize_with().is_some() {
            return call;
        }
        let fields = self.fields();
        quote!(if __to.is_named() { #call } else { #fields })
    }

    /// Whether the variant's label is one of the elements or entries.
    fn has_label_inside(&self) -> bool {
        self.variant.is_some_and(Variant::is_spread) || self.whole.options.deciding_key().is_some()
    }

    /// What is written, in the order of the declaration.
    fn entries(&self) -> Vec<Entry> {
        let (mut entries, attrs) = (Vec::new(), &self.whole.container.attrs);
        if let TagType::Internal { tag } = attrs.tag() {
            let name = &attrs.name().serialize_name().value;
            let code = quote!(__out.field(__p::None, #tag, #tag, #name)?;);
            entries.push(Entry { key: Some(Label::Text(tag.clone())), code, count: quote!(1) });
        }
        if self.has_label_inside() {
            let key = self.whole.options.deciding_key().cloned();
            let (place, label) = (optional(key.as_ref()), self.variant.and_then(Variant::label));
            let code = quote!(__out.label(#place, #label)?;);
            entries.push(Entry { key, code, count: quote!(usize::from(!__to.is_named())) });
        }
        entries.extend(self.body.written().map(|member| self.entry(member)));
        entries
    }

    fn entry(&self, member: &Member<'_>) -> Entry {
        let (attrs, value, key) = (&member.field.attrs, self.value(member), optional(member.key));
        let name = &*attrs.name().serialize_name().value;
        let step = match self.body.style {
            Style::Struct if self.body.is_array || member.key.is_some() => member.name(),
            _ if self.body.has_names() || self.has_label_inside() => name,
            _ => "",
        };
        let mut code = match attrs.flatten() {
            true => quote!(__out.flatten(&__Flattened { value: __out.in_format(#value) })?;),
            false => quote!(__out.field(#key, #name, #step, #value)?;),
        };
        let mut count = quote!(1);
        if attrs.skip_serializing_if().is_some() {
            let is_written = self.is_written(member);
            code = quote!(if #is_written { #code } else { __out.skip(#name)?; });
            count = quote!(usize::from(#is_written));
        }
        let key = (!self.body.is_array && !attrs.flatten()).then(|| member.label(name));
        Entry { key, code, count }
    }

    fn is_written(&self, member: &Member<'_>) -> TokenStream {
        let (attrs, reference) = (&member.field.attrs, self.reference(member));
        match attrs.skip_serializing_if() {
            _ if attrs.skip_serializing() => quote!(false),
            Some(skips) => quote!(!#skips(#reference)),
            None => quote!(true),
        }
    }

    fn fields(&self) -> TokenStream {
        let (entries, layout) = (self.entries(), self.layout());
        let is_flattened = self.body.written().any(|member| member.field.attrs.flatten());
        let around = self.around().filter(|_| !self.has_label_inside());
        let in_cbor = around.is_some();
        // In the named form, serde has a variant with `flatten` as a newtype variant around a map.
        let method = around.or(self.variant.filter(|_| is_flattened).map(|_| quote!(named)));
        let around = method.map(|method| {
            quote!(if let __p::Some(__content) = __to.content(self, #in_cbor, #is_flattened) {
                return __to.#method(__LAYOUT, &__content);
            })
        });
        let code = if is_flattened { self.flattened(&entries) } else { self.sorted(&entries) };
        quote!(#layout #around #code __out.end())
    }

    /// Opens a map of unknown length, and writes `entries` as they come.
    fn flattened(&self, entries: &[Entry]) -> TokenStream {
        let keyed = self.body.members.iter().filter(|member| member.key.is_some());
        let (reserved, are_written): (Vec<_>, Vec<_>) =
            keyed.map(|it| (it.error_name(), self.is_written(it))).unzip();
        let own = entries.iter().filter_map(|entry| entry.key.as_ref());
        let code = entries.iter().map(|entry| &entry.code);
        quote! {
            #[derive(__p::serde::Serialize)]
            #[serde(crate = "__p::serde")]
            struct __Flattened<__V> { #[serde(flatten)] value: __V }
            let __reserved = [#((#reserved, #are_written)),*];
            let mut __out = __to.open_flat(&__reserved, &[#(#own),*])?;
            #(#code)*
        }
    }

    /// Opens the container, and writes `declared` in the order that the options want.
    fn sorted(&self, declared: &[Entry]) -> TokenStream {
        let declared: Vec<&Entry> = declared.iter().collect();
        let (mut sorted, mut by_length) = (declared.clone(), declared.clone());
        sorted.sort_by_key(|entry| entry.key.as_ref().map(|key| key.rank().1));
        by_length.sort_by_key(|entry| entry.key.as_ref().map(Label::rank));
        let differs = |order: &[&Entry]| order.iter().zip(&sorted).any(|(a, b)| a.key != b.key);
        let code =
            |order: &[&Entry]| TokenStream::from_iter(order.iter().map(|it| it.code.clone()));
        // The first order is the one that counts, and the others are there only if they differ.
        let (mut all, of_declared, of_length) = (code(&sorted), code(&declared), code(&by_length));
        if differs(&by_length) {
            all = quote!(if __out.sorts_by_length()? { #of_length } else { #all });
        }
        if differs(&by_length) || differs(&declared) {
            all = quote!(if __out.sorts()? { #all } else { #of_declared });
        }
        let (is_variant, is_tuple, is_array) =
            (self.variant.is_some(), !self.body.has_names(), self.body.is_array);
        let is_distinct = is_array || sorted.windows(2).all(|pair| pair[0].key != pair[1].key);
        let counts = declared.iter().map(|entry| &entry.count);
        quote! {
            let __length = 0 #(+ #counts)*;
            let mut __out = __to.open::<#is_variant, #is_tuple, #is_array>(__LAYOUT, __length, #is_distinct)?;
            #all
        }
    }
}
