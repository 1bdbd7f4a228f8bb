//! The fields of a struct or of a variant, with what the options say of them.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use serde_derive_internals::ast::{Field, Style};

use crate::fields::{self, Key};
use crate::label::Label;

pub struct Body<'a> {
    /// `Self`, or the path of the variant.
    pub path: TokenStream,
    pub fields: &'a [Field<'a>],
    pub keys: Vec<Option<Key>>,
    pub style: Style,
    /// Whether CBOR has them in an array.
    pub is_array: bool,
}

/// A field, with its key and the variable that holds it.
pub struct Member<'b> {
    pub field: &'b Field<'b>,
    pub key: Option<&'b Key>,
    pub variable: Ident,
}

impl Body<'_> {
    pub fn members(&self) -> impl Iterator<Item = Member<'_>> {
        self.fields.iter().zip(&self.keys).enumerate().map(|(index, (field, key))| Member {
            field,
            key: key.as_ref(),
            variable: format_ident!("__field{index}"),
        })
    }

    /// Whether CBOR has them as any other format does.
    pub fn is_plain(&self) -> bool {
        self.keys.iter().all(Option::is_none)
            && (!self.is_array || matches!(self.style, Style::Tuple))
    }

    /// The value whose fields are these expressions, or the pattern.
    pub fn construct(&self, values: impl Iterator<Item = TokenStream>) -> TokenStream {
        let (path, members) = (&self.path, self.fields.iter().map(|field| &field.member));
        quote!(#path { #(#members: #values),* })
    }

    /// The lines that name their keys, or their positions from `first` on, in an error's path.
    pub fn steps(&self, first: i64) -> String {
        let line = |step: i64, field: &Field<'_>| format!("[{step}]{}\n", fields::name(field));
        if !self.is_array {
            return self
                .members()
                .filter_map(|member| Some(line(member.key?.number, member.field)))
                .collect();
        }
        // The positions of a tuple have no better names.
        let has_names = first > 0 || matches!(self.style, Style::Struct);
        let written =
            self.fields.iter().filter(|field| has_names && !field.attrs.skip_serializing());
        (first..).zip(written).map(|(step, field)| line(step, field)).collect()
    }
}

impl Member<'_> {
    /// Its key in CBOR, if it is called `name` there without one.
    pub fn label(&self, name: &str) -> Label {
        self.key.map_or_else(|| Label::Text(name.into()), |key| Label::Integer(key.number))
    }
}
