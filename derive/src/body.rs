//! The fields of a struct or of a variant, with what the options say of them.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use serde_derive_internals::ast::{Field, Style};

use crate::label::Label;

pub struct Body<'a> {
    /// `Self`, or the path of the variant.
    path: TokenStream,
    pub members: Vec<Member<'a>>,
    pub style: Style,
    /// Whether CBOR has them in an array.
    pub is_array: bool,
}

/// A field, with its key and the variable that holds it.
pub struct Member<'a> {
    pub field: &'a Field<'a>,
    pub key: Option<i64>,
    pub variable: Ident,
}

impl<'a> Body<'a> {
    /// Its fields have no keys yet.
    pub fn new(path: TokenStream, fields: &'a [Field<'a>], style: Style, is_array: bool) -> Self {
        let members = fields.iter().enumerate().map(|(index, field)| Member {
            field,
            key: None,
            variable: format_ident!("__field{index}"),
        });
        let is_array = is_array || matches!(style, Style::Tuple);
        Self { path, members: members.collect(), style, is_array }
    }

    pub fn has_names(&self) -> bool {
        matches!(self.style, Style::Struct)
    }

    pub fn has_keys(&self) -> bool {
        self.members.iter().any(|member| member.key.is_some())
    }

    /// Whether CBOR has them as any other format does.
    pub fn is_plain(&self) -> bool {
        !self.has_keys() && (!self.is_array || matches!(self.style, Style::Tuple))
    }

    pub fn written(&self) -> impl Iterator<Item = &Member<'a>> {
        self.members.iter().filter(|member| !member.field.attrs.skip_serializing())
    }

    /// The value or the pattern that has what `value` gives for each field.
    pub fn construct(&self, value: impl FnMut(&Member<'a>) -> TokenStream) -> TokenStream {
        let (path, values) = (&self.path, self.members.iter().map(value));
        let names = self.members.iter().map(|member| &member.field.member);
        quote!(#path { #(#names: #values),* })
    }

    /// The lines that name their keys, or their positions from `first` on, in an error's path.
    pub fn steps(&self, first: i64) -> String {
        let line = |(step, member): (i64, &Member<'_>)| format!("[{step}]{}\n", member.name());
        if !self.is_array {
            let keyed = self.members.iter().filter_map(|member| Some((member.key?, member)));
            return keyed.map(line).collect();
        }
        // The positions of a tuple have no better names.
        (first..).zip(self.written()).filter(|_| first > 0 || self.has_names()).map(line).collect()
    }
}

impl Member<'_> {
    /// The name that it is read by, and that an error's path has.
    pub fn name(&self) -> &str {
        &self.field.attrs.name().deserialize_name().value
    }

    /// Its key in CBOR, if it is called `name` there without one.
    pub fn label(&self, name: &str) -> Label {
        self.key.map_or_else(|| Label::Text(name.into()), Label::Integer)
    }

    /// The keys that it is read by in CBOR.
    pub fn read_labels(&self) -> Vec<Label> {
        let aliases = self.field.attrs.aliases().iter().map(|name| Label::Text(name.value.clone()));
        self.key.map_or_else(|| aliases.collect(), |key| vec![Label::Integer(key)])
    }

    /// Whether it is read by `key` in CBOR, or written with it.
    pub fn has_label(&self, key: &Label) -> bool {
        self.read_labels().contains(key)
            || self.label(&self.field.attrs.name().serialize_name().value) == *key
    }

    pub fn error_name(&self) -> String {
        self.label(self.name()).error_name(self.name())
    }
}
