//! The generated code that puts each variant's key or tag with its content, and chooses by it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Result;

use crate::expand::{Expansion, line};
use crate::fields::{self, Key};
use crate::options::{Form, Label};
use crate::parts::{Content, Part, Parts};
use crate::variants::Variant;

pub fn expand(whole: &Expansion<'_>, variants: &[Variant<'_>]) -> Result<TokenStream> {
    let protocol = &whole.protocol;
    let choice =
        Choice { whole, variants, form: &whole.options.form, path: quote!(#protocol::choice) };
    let copy = whole.copy(&format_ident!("__Named"), None)?;
    let layout = choice.layout();
    let serialize = whole.options.serialize.as_ref().map(|_| choice.serialize()).transpose()?;
    let deserialize =
        whole.options.deserialize.as_ref().map(|_| choice.deserialize()).transpose()?;
    Ok(quote!(#[allow(deprecated)] const _: () = { #copy #layout #serialize #deserialize };))
}

struct Choice<'a> {
    whole: &'a Expansion<'a>,
    variants: &'a [Variant<'a>],
    form: &'a Form,
    /// To the module that the output calls.
    path: TokenStream,
}

impl Choice<'_> {
    /// The variants that are read, each with its index.
    fn read(&self) -> impl Iterator<Item = (&Variant<'_>, usize)> {
        self.variants.iter().filter(|variant| variant.is_read()).zip(0..)
    }

    fn layout(&self) -> TokenStream {
        let keys: Vec<(Key, u64)> = self
            .read()
            .filter_map(|(variant, index)| {
                Some((
                    Key { number: variant.key?, private_name: variant.name().into() },
                    index as u64,
                ))
            })
            .collect();
        let keys: Vec<_> = keys.iter().map(|(key, index)| (key, *index)).collect();
        let names: Vec<&str> = self.variants.iter().flat_map(Variant::names).collect();
        let shape = match self.form {
            Form::Map => quote!(ChoiceByKey),
            Form::Tags => quote!(ChoiceByTag),
            Form::Array | Form::Field(_) => quote!(Choice),
        };
        self.whole.layout(&shape, "", &names, &[], &keys)
    }

    fn label(&self, label: &Label) -> TokenStream {
        let path = &self.path;
        match label {
            Label::Integer(number) => quote!(#path::Label::Integer(#number)),
            Label::Text(text) => quote!(#path::Label::Text(#text)),
        }
    }

    /// Whether the fields are elements of the enum's own array.
    fn is_spread(&self, variant: &Variant<'_>, part: &Part) -> bool {
        *self.form == Form::Array && part.content == Content::Fields && !variant.is_array
    }

    /// What names the variant in a path.
    fn table(&self, variant: &Variant<'_>, part: &Part) -> TokenStream {
        let (name, fields) = (variant.name(), variant.serde.fields.iter());
        self.whole.table(&match self.form {
            Form::Map => variant.key.map(|key| line(key, name)).unwrap_or_default(),
            _ if self.is_spread(variant, part) => {
                let fields = fields.filter(|field| !field.attrs.skip_serializing());
                let lines = fields.zip(1..).map(|(field, step)| line(step, fields::name(field)));
                format!(".{name}\n{}", lines.collect::<String>())
            }
            Form::Array => line(1, name),
            Form::Field(_) | Form::Tags => format!(".{name}\n"),
        })
    }

    fn serialize(&self) -> Result<TokenStream> {
        let (whole, path, protocol) = (self.whole, &self.path, &self.whole.protocol);
        let (mut items, mut arms) = (Vec::new(), Vec::new());
        for (index, variant) in self.variants.iter().enumerate() {
            let ident = &variant.serde.ident;
            if variant.serde.attrs.skip_serializing() {
                let owner = &whole.container.ident;
                let message = format!("the enum variant {owner}::{ident} cannot be serialized");
                arms.push(quote!(Self::#ident { .. } => ::core::result::Result::Err(#protocol::serde::ser::Error::custom(#message))));
                continue;
            }
            let part = Parts { whole, variant }.writer(&format_ident!("__Written{index}"))?;
            let (item, table, pattern) =
                (self.written(variant, &part), self.table(variant, &part), &part.variant);
            arms.push(match (self.form, part.content) {
                (Form::Map, Content::None) => {
                    quote!(#pattern => #protocol::serde::Serialize::serialize(&#item, __serializer))
                }
                _ => quote!(#pattern => #path::write::variant(__serializer, #table, #item)),
            });
            items.push(part.items);
        }
        let serialize =
            whole.serialize(&format_ident!("__Named"), &quote!(match *self { #(#arms,)* }), &[]);
        Ok(quote!(#(#items)* #serialize))
    }

    /// The whole item of a variant.
    fn written(&self, variant: &Variant<'_>, part: &Part) -> TokenStream {
        let (path, key) = (&self.path, self.label(&variant.label()));
        let content = match (self.form, part.content) {
            (Form::Map, Content::None) => return key,
            (Form::Array, Content::None) => return quote!((#key,)),
            (Form::Field(_), Content::None) => &quote!(&()),
            (Form::Tags, Content::None) => &quote!(&[(); 0]),
            _ => &part.source,
        };
        match (self.form, variant.tag) {
            (Form::Map, _) => quote!(#path::write::Entry(#key, #content)),
            _ if self.is_spread(variant, part) => quote!(#path::write::Spread(#key, #content)),
            (Form::Array, _) => quote!((#key, #content)),
            (Form::Field(field), _) => {
                let field = self.label(field);
                let decision = quote!({
                    #[derive(::core::clone::Clone, ::core::marker::Copy)]
                    struct __Decision;
                    impl #path::write::Decision for __Decision {
                        const FIELD: #path::Label = #field;
                        const VARIANT: #path::Label = #key;
                    }
                    __Decision
                });
                quote!(#path::write::WithDecidingEntry(#decision, #content))
            }
            (Form::Tags, Some(number)) => quote!(#path::write::tagged(#number, #content)),
            (Form::Tags, None) => {
                let tags = self.read().filter_map(|(variant, _)| variant.tag);
                quote!(#path::unclaimed::Unclaimed(&[#(#tags),*], #content))
            }
        }
    }

    fn deserialize(&self) -> Result<TokenStream> {
        let (whole, path, protocol) = (self.whole, &self.path, &self.whole.protocol);
        let (some, none) =
            (quote!(::core::option::Option::Some), quote!(::core::option::Option::None));
        let (mut items, mut tables, mut units, mut arms) = (vec![], vec![], vec![], vec![]);
        let mut unclaimed =
            quote!(::core::result::Result::Err(#path::unknown::<Self, _>(&"with no tag")));
        for (variant, index) in self.read() {
            let (parts, ident) = (Parts { whole, variant }, format_ident!("__Read{index}"));
            let mut part = parts.reader(&ident)?;
            let denies = whole.container.attrs.deny_unknown_fields();
            if matches!(self.form, Form::Field(_))
                && part.content == Content::None
                && denies
                && !variant.serde.attrs.other()
            {
                // As a struct without fields, it refuses every other entry.
                (part.items, part.content) = (parts.owning_fields(&ident)?, Content::Fields);
            }
            let (seed, value) = (self.seed(variant, &part), &part.variant);
            if *self.form == Form::Map
                && (part.content == Content::None || variant.serde.attrs.other())
            {
                units.push(quote!(#index => #some(#value)));
            }
            let read = quote! {
                match #protocol::serde::de::DeserializeSeed::deserialize(#seed, __item) {
                    ::core::result::Result::Ok(__content) => ::core::result::Result::Ok(#value),
                    ::core::result::Result::Err(__error) => ::core::result::Result::Err(__error),
                }
            };
            if *self.form == Form::Tags && variant.is_fallback() {
                unclaimed = read.clone();
            }
            arms.push(quote!(#index => #read));
            tables.push(self.table(variant, &part));
            items.push(part.items);
        }

        let is_tags = *self.form == Form::Tags;
        let mut fallbacks = self.read().filter(|(variant, _)| {
            if is_tags { variant.is_fallback() } else { variant.serde.attrs.other() }
        });
        let fallback =
            fallbacks.next().map_or_else(|| none.clone(), |(_, index)| quote!(#some(#index)));
        let by_name = self
            .read()
            .filter(|_| !is_tags)
            .flat_map(|(variant, index)| variant.names().map(move |name| (name, index)));
        let by_name = by_name.map(|(name, index)| quote!(#name => #some(#index)));
        let by_tag = self
            .read()
            .filter_map(|(variant, index)| variant.tag.map(|tag| quote!(#tag => #some(#index))));
        let (expected, de) = (self.expected(), &whole.de);
        let form = match self.form {
            Form::Map => quote!(#path::read::ByKey),
            Form::Array => quote!(#path::read::ByFirst),
            Form::Tags => quote!(#path::read::ByTag),
            Form::Field(field) => {
                let name = match field {
                    Label::Integer(key) => {
                        fields::private_name(&whole.container.ident.to_string(), *key)
                    }
                    Label::Text(name) => name.clone(),
                };
                let field = self.label(field);
                quote!(#path::field::ByField(#field, &[#name]))
            }
        };
        let deserialize = whole.deserialize(
            &format_ident!("__Named"),
            &quote!(#path::read::variant(__deserializer, #form)),
        );
        let head = whole.de_impl(&quote!(#path::Variants));
        Ok(quote! {
            #(#items)*
            #deserialize
            #head {
                const EXPECTED: &'static str = #expected;
                const FALLBACK: ::core::option::Option<usize> = #fallback;
                const TABLES: &'static [&'static str] = &[#(#tables),*];

                #[inline]
                fn by_name(__name: &str) -> ::core::option::Option<usize> {
                    match __name { #(#by_name,)* _ => #none }
                }

                #[inline]
                fn by_tag(__number: u64) -> ::core::option::Option<usize> {
                    match __number { #(#by_tag,)* _ => #none }
                }

                #[inline]
                fn unit(__index: usize) -> ::core::option::Option<Self> {
                    match __index { #(#units,)* _ => #none }
                }

                #[inline]
                fn content<__D: #protocol::serde::Deserializer<#de>>(__index: usize, __is_direct: bool, __item: __D) -> ::core::result::Result<Self, __D::Error> {
                    match __index { #(#arms,)* _ => ::core::result::Result::Err(#path::unknown::<Self, _>(&__index)) }
                }

                #[inline]
                fn unclaimed<__D: #protocol::serde::Deserializer<#de>>(__is_direct: bool, __item: __D) -> ::core::result::Result<Self, __D::Error> {
                    #unclaimed
                }
            }
        })
    }

    /// What reads a variant's content. In an array it is given the elements after the key.
    fn seed(&self, variant: &Variant<'_>, part: &Part) -> TokenStream {
        let (path, protocol, ty) = (&self.path, &self.whole.protocol, &part.source);
        let of = |ty: &TokenStream| quote!(::core::marker::PhantomData::<#ty>);
        let seed = match (part.content, self.form) {
            _ if variant.serde.attrs.other() => {
                return of(&quote!(#protocol::serde::de::IgnoredAny));
            }
            (Content::None, Form::Map) => return quote!(#path::content::Unwanted),
            (Content::None, Form::Array) => return quote!(#path::content::Nothing),
            (Content::None, Form::Field(_)) => return of(&quote!(())),
            (Content::None, Form::Tags) => return of(&quote!([(); 0])),
            (Content::Item, _) => of(ty),
            (Content::Fields, _) if self.is_spread(variant, part) => {
                return quote!(#path::content::Spread::<#ty>(::core::marker::PhantomData));
            }
            (Content::Fields, _) => {
                quote!(#path::content::Fields::<#ty>(__is_direct, ::core::marker::PhantomData))
            }
        };
        if *self.form == Form::Array { quote!(#path::content::Element(#seed)) } else { seed }
    }

    /// The keys or tags that are read, in an error's words.
    fn expected(&self) -> String {
        let labels = self.read().filter_map(|(variant, _)| match self.form {
            Form::Tags => variant.tag.map(|number| format!("tag {number}")),
            _ => Some(
                variant
                    .key
                    .map_or_else(|| Label::Text(variant.name().into()), Label::Integer)
                    .to_string(),
            ),
        });
        let labels: Vec<String> = labels.collect();
        if labels.is_empty() { "none".into() } else { labels.join(" or ") }
    }
}
