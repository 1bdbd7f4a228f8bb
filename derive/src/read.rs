//! The generated code that reads the fields of a struct or of a variant.

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr;

use crate::body::{Body, Member};
use crate::expand::Expansion;
use crate::table::Table;

/// Implements `Deserialize` for a type of this `kind`.
pub fn implement(whole: &Expansion<'_>, kind: TokenStream) {
    let de = &whole.de;
    // A small struct that is returned from a call is read back before its stores have landed.
    let method = quote! {
        #[inline]
        fn deserialize<__D: __p::serde::Deserializer<#de>>(__item: __D) -> __p::Result<Self, __D::Error> {
            __p::read::<Self, #kind, __D>(__item)
        }
    };
    whole.add(&whole.reading, quote!(__p::serde::Deserialize<#de>), method);
}

pub fn of_struct(whole: &Expansion<'_>, body: &Body<'_>) {
    let kind = match body.style {
        Style::Struct => "struct",
        Style::Tuple | Style::Newtype => "tuple struct",
        Style::Unit => "unit struct",
    };
    let name = &whole.container.attrs.name().deserialize_name().value;
    let expecting = format!("{kind} {}", whole.container.ident);
    let table = Table { name, expecting, steps: body.steps(0), ..Table::default() };
    match body.style {
        Style::Newtype | Style::Unit => from_item(whole, body, table),
        _ => fields(whole, body, 0, table),
    }
    implement(whole, quote!(__p::Struct));
}

/// The seed that reads a field.
pub fn seed(whole: &Expansion<'_>, member: &Member<'_>) -> TokenStream {
    let (ty, attrs) = (member.field.ty, &member.field.attrs);
    let call = match attrs.deserialize_with() {
        // `borrow` on a `Cow` stands for a private function of serde's, which its derive can call.
        Some(path) if path.path.segments[0].ident == "_serde" => {
            let lifetimes = attrs.borrowed_lifetimes().iter().filter(|it| it.ident != "static");
            quote! {
                #[derive(__p::serde::Deserialize)]
                #[serde(crate = "__p::serde", transparent)]
                struct __Cow<#(#lifetimes),*>(#[serde(borrow)] #ty);
                __p::serde::Deserialize::deserialize(__item).map(|__Cow(__cow)| __cow)
            }
        }
        Some(path) => quote!(#path(__item)),
        None => return quote!(__p::PhantomData::<#ty>),
    };
    seed_calling(whole, quote!(#ty), call)
}

/// The seed of a `ty` that `call` reads from `__item`.
pub fn seed_calling(whole: &Expansion<'_>, ty: TokenStream, call: TokenStream) -> TokenStream {
    let (index, de) = (whole.next_index(), &whole.de);
    let method = quote! {
        #[inline]
        fn read<__D: __p::serde::Deserializer<#de>>(__item: __D) -> __p::Result<#ty, __D::Error> { #call }
    };
    whole.add(&whole.reading, quote!(__p::ReadWith<#de, #ty, #index>), method);
    quote!(__p::Via::<Self, #ty, #index>(__p::PhantomData))
}

/// The value of a field that the input lacks, if it has one of its own or of its struct's.
pub fn default(whole: &Expansion<'_>, member: &Member<'_>) -> Option<TokenStream> {
    let name = &member.field.member;
    let of_struct = call(whole.container.attrs.default()).map(|_| quote!(__default.#name));
    call(member.field.attrs.default()).or(of_struct)
}

/// The statement that makes the struct's default, if it has one.
fn default_of_struct(whole: &Expansion<'_>) -> Option<TokenStream> {
    call(whole.container.attrs.default()).map(|default| quote!(let __default: Self = #default;))
}

fn call(default: &attr::Default) -> Option<TokenStream> {
    match default {
        attr::Default::None => None,
        attr::Default::Default => Some(quote!(::core::default::Default::default())),
        attr::Default::Path(path) => Some(quote!(#path())),
    }
}

/// A field that is read, and the seed that reads it.
type Read<'a> = (&'a Member<'a>, TokenStream);

/// Implements `Fields` for a newtype or a unit struct, which has no container.
fn from_item(whole: &Expansion<'_>, body: &Body<'_>, mut table: Table<'_>) {
    let read: Vec<Read<'_>> = body.members.iter().map(|it| (it, seed(whole, it))).collect();
    let (de, seeds) = (&whole.de, read.first().map(|(_, seed)| seed));
    let value =
        body.construct(|_| quote!(__p::serde::de::DeserializeSeed::deserialize(#seeds, __item)?));
    table.count = read.len();
    let table = table.finish(
        whole,
        quote!(Skip),
        if read.is_empty() { quote!(Unit) } else { quote!(Newtype) },
    );
    let from_seq = (!read.is_empty()).then(|| from_seq(whole, body, &read));
    let items = quote! {
        #table #from_seq
        #[inline]
        fn from_item<__D: __p::serde::Deserializer<#de>>(__item: __D) -> __p::Result<Self, __D::Error> { __p::Ok(#value) }
    };
    whole.add(&whole.reading, quote!(__p::Fields<#de, 0>), items);
}

/// Implements `Fields<index>` for the fields in a map or an array. `table` has what errors call them.
pub fn fields<'a>(whole: &Expansion<'_>, body: &'a Body<'a>, index: usize, mut table: Table<'a>) {
    let read = body.members.iter().filter(|member| !member.field.attrs.skip_deserializing());
    let (flattened, read): (Vec<Read<'_>>, Vec<Read<'_>>) =
        read.map(|it| (it, seed(whole, it))).partition(|(it, _)| it.field.attrs.flatten());
    for (index, (member, _)) in read.iter().enumerate().filter(|_| body.has_names()) {
        let labels = member.read_labels();
        table.add(index, &labels, member.field.attrs.aliases());
        table.cbor_names.extend(labels.iter().map(|label| label.error_name(member.name())));
    }
    let (count, de) = (read.len(), &whole.de);
    table.count = count;
    table.arms.extend(whole.options.deciding_key().map(|key| quote!(#key => __p::Some(#count),)));
    let style = match body.style {
        _ if !flattened.is_empty() => quote!(Flattened),
        _ if !body.is_array => quote!(Map),
        Style::Struct => quote!(Array),
        _ => quote!(Tuple),
    };
    let denies = whole.container.attrs.deny_unknown_fields();
    let mut items = table.finish(whole, if denies { quote!(Deny) } else { quote!(Skip) }, style);
    if !body.is_array || body.has_names() {
        items.extend(from_map(whole, body, &read, &flattened));
    }
    let seeds = flattened.iter().map(|(_, seed)| seed);
    items.extend(match flattened.is_empty() {
        true => from_seq(whole, body, &read),
        false => quote! {
            fn probe<__A: __p::serde::de::SeqAccess<#de>>(__probes: &mut __A) {
                #(let _ = __probes.next_element_seed(#seeds);)*
            }
        },
    });
    whole.add(&whole.reading, quote!(__p::Fields<#de, #index>), items);
}

fn from_map(
    whole: &Expansion<'_>,
    body: &Body<'_>,
    read: &[Read<'_>],
    flattened: &[Read<'_>],
) -> TokenStream {
    let (mut arms, mut in_order) = (Vec::new(), Vec::new());
    for (index, (member, seed)) in read.iter().enumerate() {
        let (name, variable, key) =
            (member.error_name(), &member.variable, member.label(member.name()));
        let fill = quote!(__map.fill(#name, &mut #variable, #seed)?);
        arms.push(quote!(#index => #fill,));
        // An alias of one field may hide the name of a later one.
        if read.iter().filter(|(other, _)| other.read_labels().contains(&key)).count() == 1 {
            let is_needed = default(whole, member).is_none() && !is_option(member.field.ty);
            in_order.push((key, fill, is_needed));
        }
    }
    in_order.extend(
        whole.options.deciding_key().map(|key| (key.clone(), quote!(__map.pass_label()?), true)),
    );
    in_order.sort_by(|a, b| a.0.rank().1.cmp(&b.0.rank().1));
    let straight = in_order.iter().map(|(key, fill, is_needed)| match is_needed {
        // Once a field that must be there is not next, the keys are not as expected.
        true => quote!(if !__map.is_next(#key) { break '__straight; } #fill;),
        false => quote!(if __map.is_next(#key) { #fill; }),
    });
    let general = quote!(match __index { #(#arms)* _ => __map.pass_label()? });
    let rest = if flattened.is_empty() {
        quote!(while let __p::Some(__index) = __map.next_field()? { #general })
    } else {
        let (count, indices) = (flattened.len(), 0..flattened.len());
        let (variables, seeds): (Vec<_>, Vec<_>) =
            flattened.iter().map(|(member, seed)| (&member.variable, seed)).unzip();
        quote! {
            extern crate alloc as __alloc;
            let mut __kept = __p::Tape::<__alloc::vec::Vec<_>, __alloc::vec::Vec<u8>>::default();
            while let __p::Some(__index) = __map.next_field_keeping(&mut __kept)? { #general }
            let mut __shares = __map.share(&__kept, #count);
            while __shares.next_pass()? { #(__shares.read(#indices, &mut #variables, || #seeds)?;)* }
        }
    };
    let value = body.construct(|member| {
        let (attrs, name, variable) = (&member.field.attrs, member.error_name(), &member.variable);
        match default(whole, member) {
            Some(default) if attrs.skip_deserializing() => default,
            Some(default) => {
                quote!(match #variable { __p::Some(__value) => __value, __p::None => #default })
            }
            None if attrs.deserialize_with().is_some() || attrs.flatten() => {
                quote!(__map.require(#name, #variable)?)
            }
            None => quote!(__map.take(#name, #variable)?),
        }
    });
    let variables = read.iter().chain(flattened).map(|(member, _)| &member.variable);
    let (de, default) = (&whole.de, default_of_struct(whole));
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

fn from_seq(whole: &Expansion<'_>, body: &Body<'_>, read: &[Read<'_>]) -> TokenStream {
    let value = body.construct(|member| {
        match (read.iter().find(|(other, _)| other.variable == member.variable), default(whole, member)) {
            (Some((_, seed)), Some(default)) => quote!(match __array.next(#seed)? { __p::Some(__value) => __value, __p::None => #default }),
            (Some((_, seed)), None) => quote!(__array.require(#seed)?),
            (None, default) => quote!(#default),
        }
    });
    let (de, default) = (&whole.de, default_of_struct(whole));
    quote! {
        #[inline]
        fn from_seq<__A: __p::serde::de::SeqAccess<#de>>(__array: &mut __p::Elements<__A>) -> __p::Result<Self, __A::Error> {
            #default
            __p::Ok(#value)
        }
    }
}

/// Whether `ty` is spelled as an option. Only speed depends on that.
fn is_option(ty: &syn::Type) -> bool {
    let syn::Type::Path(ty) = serde_derive_internals::ungroup(ty) else { return false };
    ty.path.segments.last().is_some_and(|last| last.ident == "Option")
}
