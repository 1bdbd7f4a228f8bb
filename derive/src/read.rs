//! The generated code that reads the fields of a struct or of a variant.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr;
use syn::{ExprPath, Lifetime};

use crate::body::{Body, Member};
use crate::expand::Expansion;
use crate::fields;
use crate::label::Label;

/// Implements `Deserialize` for a type of this `kind`.
pub fn implement(whole: &Expansion<'_>, kind: TokenStream) {
    let kind = if whole.options.tag.is_some() { quote!(__p::Tagged<Self, #kind>) } else { kind };
    let de = &whole.de;
    whole.add_reader(
        quote!(__p::serde::Deserialize<#de>),
        quote! {
            fn deserialize<__D: __p::serde::Deserializer<#de>>(__item: __D) -> __p::Result<Self, __D::Error> {
                __p::read::<Self, #kind, __D>(__item)
            }
        },
    );
}

pub fn of_struct(whole: &Expansion<'_>, body: &Body<'_>) {
    let (attrs, ident) = (&whole.container.attrs, &whole.container.ident);
    let kind = match body.style {
        Style::Struct => "struct",
        Style::Tuple | Style::Newtype => "tuple struct",
        Style::Unit => "unit struct",
    };
    let name = &attrs.name().deserialize_name().value;
    let names = Names { name, expecting: format!("{kind} {ident}"), steps: body.steps(0) };
    Reader::new(whole, body).implement(
        0,
        &names,
        None,
        !matches!(body.style, Style::Newtype | Style::Unit),
    );
    implement(whole, quote!(__p::Struct));
}

/// What errors call a struct or a variant, and the lines for their paths.
pub struct Names<'a> {
    pub name: &'a str,
    pub expecting: String,
    pub steps: String,
}

pub struct Reader<'a> {
    whole: &'a Expansion<'a>,
    body: &'a Body<'a>,
}

/// A field that is read, and the seed that reads it.
type Read<'a> = (Member<'a>, TokenStream);

impl<'a> Reader<'a> {
    pub fn new(whole: &'a Expansion<'a>, body: &'a Body<'a>) -> Self {
        Self { whole, body }
    }

    pub fn seed(&self, member: &Member<'_>) -> TokenStream {
        let (ty, attrs) = (member.field.ty, &member.field.attrs);
        match attrs.deserialize_with() {
            // `borrow` on a `Cow` stands for a private function of serde's, which its derive can call.
            Some(path) if path.path.segments[0].ident == "_serde" => {
                let is_named = |lifetime: &&Lifetime| lifetime.ident != "static";
                let lifetimes = attrs.borrowed_lifetimes().iter().filter(is_named);
                let call = quote! {
                    #[derive(__p::serde::Deserialize)]
                    #[serde(crate = "__p::serde", transparent)]
                    struct __Cow<#(#lifetimes),*>(#[serde(borrow)] #ty);
                    __p::serde::Deserialize::deserialize(__item).map(|__Cow(__cow)| __cow)
                };
                self.via(&quote!(#ty), &call)
            }
            Some(path) => self.with(&quote!(#ty), path),
            None => quote!(__p::PhantomData::<#ty>),
        }
    }

    /// The seed of a `ty` that the function at `path` reads.
    pub fn with(&self, ty: &TokenStream, path: &ExprPath) -> TokenStream {
        self.via(ty, &quote!(#path(__item)))
    }

    fn via(&self, ty: &TokenStream, call: &TokenStream) -> TokenStream {
        let (index, de) = (self.whole.next_index(), &self.whole.de);
        self.whole.add_reader(
            quote!(__p::ReadWith<#de, #ty, #index>),
            quote! {
                #[inline]
                fn read<__D: __p::serde::Deserializer<#de>>(__item: __D) -> __p::Result<#ty, __D::Error> { #call }
            },
        );
        quote!(__p::Via::<Self, #ty, #index>(__p::PhantomData))
    }

    /// The value of a field that the input lacks, if it has one of its own or of its struct's.
    pub fn default(&self, member: &Member<'_>) -> Option<TokenStream> {
        let name = &member.field.member;
        let of_struct =
            || (!self.whole.container.attrs.default().is_none()).then(|| quote!(__default.#name));
        call(member.field.attrs.default()).or_else(of_struct)
    }

    /// The statement that makes the struct's default, if it has one.
    fn whole_default(&self) -> Option<TokenStream> {
        call(self.whole.container.attrs.default())
            .map(|default| quote!(let __default: Self = #default;))
    }

    /// Implements `Fields<index>`. `deciding` is the key that an enum has in their map. A newtype or a unit
    /// is read from its item, unless it `has_container`.
    pub fn implement(
        &self,
        index: usize,
        names: &Names<'_>,
        deciding: Option<&Label>,
        has_container: bool,
    ) {
        let (body, de) = (self.body, &self.whole.de);
        let read = body
            .members()
            .filter(|member| !has_container || !member.field.attrs.skip_deserializing());
        let read =
            read.map(|member| (self.seed(&member), member)).map(|(seed, member)| (member, seed));
        let (flattened, read): (Vec<Read<'_>>, Vec<Read<'_>>) =
            read.partition(|(member, _)| member.field.attrs.flatten());
        let style = match body.style {
            Style::Newtype if !has_container => quote!(Newtype),
            Style::Unit if !has_container => quote!(Unit),
            _ if !flattened.is_empty() => quote!(Flattened),
            _ if !body.is_array => quote!(Map),
            Style::Struct => quote!(Array),
            _ => quote!(Tuple),
        };
        let table = self.table(&read, names, deciding, &style);
        let mut methods = quote!(const TABLE: &'static __p::Table = #table;);
        if !has_container {
            let value = body.construct(read.iter().map(
                |(_, seed)| quote!(__p::serde::de::DeserializeSeed::deserialize(#seed, __item)?),
            ));
            methods.extend(quote! {
                #[inline]
                fn from_item<__D: __p::serde::Deserializer<#de>>(__item: __D) -> __p::Result<Self, __D::Error> { __p::Ok(#value) }
            });
        }
        if has_container && (!body.is_array || matches!(body.style, Style::Struct)) {
            methods.extend(self.read_map(&read, &flattened, deciding));
        }
        if flattened.is_empty() && (has_container || !read.is_empty()) {
            methods.extend(self.read_array(&read));
        }
        if !flattened.is_empty() {
            let seeds = flattened.iter().map(|(_, seed)| seed);
            methods.extend(quote! {
                fn probe<__A: __p::serde::de::SeqAccess<#de>>(__probes: &mut __A) {
                    #(let _ = __probes.next_element_seed(#seeds);)*
                }
            });
        }
        self.whole.add_reader(quote!(__p::Fields<#de, #index>), methods);
    }

    fn table(
        &self,
        read: &[Read<'_>],
        names: &Names<'_>,
        deciding: Option<&Label>,
        style: &TokenStream,
    ) -> TokenStream {
        let attrs = &self.whole.container.attrs;
        let (mut all, mut in_cbor, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        let named = read.iter().filter(|_| matches!(self.body.style, Style::Struct));
        for (index, (member, _)) in named.enumerate() {
            let aliases: Vec<&str> =
                member.field.attrs.aliases().iter().map(|name| &*name.value).collect();
            let labels = aliases.iter().map(|name| member.label(name));
            let position = index as u64;
            arms.push(quote!(#(__p::Label::Name(#aliases) | #labels |)* __p::Label::Position(#position) => __p::Some(#index),));
            in_cbor.extend(member.key.map_or(aliases.clone(), |key| vec![&*key.error_name]));
            all.extend(aliases);
        }
        let count = read.len();
        arms.extend(deciding.map(|key| quote!(#key => __p::Some(#count),)));
        let unknown = if attrs.deny_unknown_fields() { quote!(Deny) } else { quote!(Skip) };
        let (name, expecting) = (names.name, attrs.expecting().unwrap_or(&names.expecting));
        let hint = self.whole.hint(&names.steps);
        quote!(&__p::Table {
            name: #name, expecting: #expecting, labels: "", names: &[#(#all),*], cbor_names: &[#(#in_cbor),*],
            hint: #hint, count: #count, find: |__label| match __label { #(#arms)* _ => __p::None },
            unknown: __p::Unknown::#unknown, style: __p::Style::#style,
        })
    }

    fn read_map(
        &self,
        read: &[Read<'_>],
        flattened: &[Read<'_>],
        deciding: Option<&Label>,
    ) -> TokenStream {
        let error_name = |member: &Member<'_>| {
            member.key.map_or(fields::name(member.field), |key| &key.error_name).to_owned()
        };
        let mut steps: Vec<(Label, TokenStream)> = (read.iter())
            .map(|(member, seed)| {
                let (name, variable) = (error_name(member), &member.variable);
                (
                    member.label(fields::name(member.field)),
                    quote!(__map.fill(#name, &mut #variable, #seed)?),
                )
            })
            .collect();
        let (indices, fills): (Vec<usize>, Vec<TokenStream>) =
            steps.iter().map(|step| step.1.clone()).enumerate().unzip();
        let general = quote!(match __index { #(#indices => #fills,)* _ => __map.pass_label()? });
        steps.extend(deciding.map(|key| (key.clone(), quote!(__map.pass_label()?))));
        steps.sort_by(|a, b| a.0.rank().1.cmp(&b.0.rank().1));
        // An alias of one field may hide the name of a later one.
        let is_hidden = |key: &Label| {
            let is_called = |(member, _): &&Read<'_>| {
                member.field.attrs.aliases().iter().any(|name| member.label(&name.value) == *key)
            };
            read.iter().filter(is_called).count() > 1
        };
        // Once a field that must be there is not next, the keys are not as expected.
        let is_needed = |key: &Label| {
            let mut members = read.iter().map(|(member, _)| member);
            let member = members.find(|member| member.label(fields::name(member.field)) == *key);
            member
                .is_none_or(|member| self.default(member).is_none() && !is_option(member.field.ty))
        };
        let straight = steps.iter().filter(|(key, _)| !is_hidden(key)).map(|(key, fill)| {
            match is_needed(key) {
                true => quote!(if !__map.is_next(#key) { break '__straight; } #fill;),
                false => quote!(if __map.is_next(#key) { #fill; }),
            }
        });
        let rest = if flattened.is_empty() {
            quote!(while let __p::Some(__index) = __map.next(&mut ())? { #general })
        } else {
            let (count, indices) = (flattened.len(), 0..flattened.len());
            let (variables, seeds): (Vec<_>, Vec<_>) =
                flattened.iter().map(|(member, seed)| (&member.variable, seed)).unzip();
            quote! {
                extern crate alloc as __alloc;
                let mut __kept = __p::Tape::<__alloc::vec::Vec<_>, __alloc::vec::Vec<u8>>::default();
                while let __p::Some(__index) = __map.next(&mut &mut __kept)? { #general }
                let mut __shares = __map.share(&__kept, #count);
                while __shares.next_pass()? { #(__shares.read(#indices, &mut #variables, || #seeds)?;)* }
            }
        };
        let value = self.body.construct(self.body.members().map(|member| {
            let (attrs, name, variable) =
                (&member.field.attrs, error_name(&member), &member.variable);
            match self.default(&member) {
                Some(default) if attrs.skip_deserializing() => default,
                Some(default) => {
                    quote!(match #variable { __p::Some(__value) => __value, __p::None => #default })
                }
                None if attrs.deserialize_with().is_some() || attrs.flatten() => {
                    quote!(__map.require(#name, #variable)?)
                }
                None => quote!(__map.take(#name, #variable)?),
            }
        }));
        let variables = read.iter().chain(flattened).map(|(member, _)| &member.variable);
        let (de, default) = (&self.whole.de, self.whole_default());
        quote! {
            #[inline]
            fn from_map<__A: __p::serde::de::MapAccess<#de>>(mut __map: __p::Entries<__A>) -> __p::Result<Self, __A::Error> {
                #(let mut #variables = __p::None;)*
                '__straight: { #(#straight)* }
                #rest
                #default
                __p::Ok(#value)
            }
        }
    }

    fn read_array(&self, read: &[Read<'_>]) -> TokenStream {
        let value = self.body.construct(self.body.members().map(|member| {
            let seed = read.iter().find(|(other, _)| other.variable == member.variable).map(|(_, seed)| seed);
            match (seed, self.default(&member)) {
                (Some(seed), Some(default)) => quote!(match __array.next(#seed)? { __p::Some(__value) => __value, __p::None => #default }),
                (Some(seed), None) => quote!(__array.require(#seed)?),
                (None, default) => quote!(#default),
            }
        }));
        let (de, default) = (&self.whole.de, self.whole_default());
        quote! {
            #[inline]
            fn from_seq<__A: __p::serde::de::SeqAccess<#de>>(__array: &mut __p::Elements<__A>) -> __p::Result<Self, __A::Error> {
                #default
                __p::Ok(#value)
            }
        }
    }
}

fn call(default: &attr::Default) -> Option<TokenStream> {
    match default {
        attr::Default::None => None,
        attr::Default::Default => Some(quote!(::core::default::Default::default())),
        attr::Default::Path(path) => Some(quote!(#path())),
    }
}

/// Whether `ty` is spelled as an option. Only speed depends on that.
fn is_option(ty: &syn::Type) -> bool {
    let syn::Type::Path(ty) = serde_derive_internals::ungroup(ty) else { return false };
    ty.path.segments.last().is_some_and(|last| last.ident == "Option")
}
