//! The options in `cbor_struct(...)` and `cbor_enum(...)`.

use proc_macro2::TokenStream;
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;
use syn::{Attribute, Error, LitInt, LitStr, Path, Result, parse_quote};

use crate::label::Label;

#[derive(Default)]
pub struct Options {
    pub is_enum: bool,
    pub form: Form,
    pub tag: Option<u64>,
    pub is_tag_optional: bool,
    pub is_portable: bool,
    /// The path to `serde_cbor_core`, if it has another name.
    pub library: Option<Path>,
    /// The paths by which the user named serde's derives.
    pub serialize: Option<Path>,
    pub deserialize: Option<Path>,
}

/// A struct has one of the first two.
#[derive(Default, Clone, PartialEq)]
pub enum Form {
    #[default]
    Map,
    Array,
    Field(Label),
    Tags,
    Types,
}

impl Form {
    /// Whether the item's tag or type chooses the variant.
    pub fn is_by_head(&self) -> bool {
        matches!(self, Self::Tags | Self::Types)
    }
}

impl Options {
    pub fn parse(tokens: TokenStream, is_enum: bool) -> Result<Self> {
        let mut options = Self { is_enum, ..Self::default() };
        syn::meta::parser(|meta| options.add(&meta)).parse2(tokens)?;
        Ok(options)
    }

    pub fn library(&self) -> Path {
        self.library.clone().unwrap_or_else(|| parse_quote!(::serde_cbor_core))
    }

    pub fn is_array(&self) -> bool {
        self.form == Form::Array
    }

    pub fn deciding_key(&self) -> Option<&Label> {
        if let Form::Field(key) = &self.form { Some(key) } else { None }
    }

    /// What follows `cbor_` in the attribute's name.
    pub fn noun(&self) -> &'static str {
        if self.is_enum { "enum" } else { "struct" }
    }

    /// The same with its article.
    pub fn a_noun(&self) -> &'static str {
        if self.is_enum { "an enum" } else { "a struct" }
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        match meta.path.get_ident().map(ToString::to_string).as_deref() {
            Some("array") if self.is_array() => {
                return Err(meta.error("`array` is repeated: remove one"));
            }
            Some("array" | "field" | "tags" | "types")
                if self.is_enum && self.form != Form::Map =>
            {
                return Err(
                    meta.error("an enum has one form: keep `array`, `field`, `tags` or `types`")
                );
            }
            Some("array") => self.form = Form::Array,
            Some("tags") if self.is_enum => self.form = Form::Tags,
            Some("types") if self.is_enum => self.form = Form::Types,
            Some("portable") => self.is_portable = true,
            Some("field") if self.is_enum => {
                let message =
                    "`field` takes the deciding key: an integer that fits i64, or text in quotes";
                let value = meta.value().map_err(|_| meta.error(message))?;
                self.form = Form::Field(match value.peek(LitStr) {
                    true => Label::Text(value.parse::<LitStr>()?.value()),
                    false => Label::Integer(parse_integer(value, message)?),
                });
            }
            Some("tag" | "optional_tag") if self.tag.is_some() => {
                let item = self.a_noun();
                return Err(meta.error(format_args!("{item} has one tag: keep one `tag` or `optional_tag`, and wrap it in Tag for more")));
            }
            Some(name @ ("tag" | "optional_tag")) => {
                self.is_tag_optional = name == "optional_tag";
                self.tag = Some(parse_tag(meta)?);
            }
            Some("crate") if self.library.is_some() => {
                return Err(meta.error("`crate` is repeated: remove one"));
            }
            Some("crate") => {
                let path = meta.value()?.parse().and_then(|path: LitStr| path.parse());
                let message = "`crate` takes a path in quotes, as in `crate = \"cbor\"`";
                self.library = Some(path.map_err(|error| Error::new(error.span(), message))?);
            }
            Some("__serialize") => self.serialize = Some(meta.value()?.parse()?),
            Some("__deserialize") => self.deserialize = Some(meta.value()?.parse()?),
            _ => {
                let forms =
                    if self.is_enum { "`array`, `field = K`, `tags`, `types`" } else { "`array`" };
                return Err(meta.error(format_args!(
                    "unknown option: cbor_{} takes {forms}, `tag = N`, `optional_tag = N`, `portable` and `crate = \"path\"`",
                    self.noun()
                )));
            }
        }
        Ok(())
    }
}

pub fn cbor_attributes(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("cbor"))
}

pub fn parse_tag(meta: &ParseNestedMeta<'_>) -> Result<u64> {
    let literal: LitInt = meta.value()?.parse()?;
    match literal.base10_parse() {
        Ok(2 | 3) => Err(Error::new_spanned(literal, "tags 2 and 3 are integers: use Integer")),
        Ok(number) => Ok(number),
        Err(_) => Err(Error::new_spanned(literal, "a tag's number must fit u64")),
    }
}

pub fn parse_key(meta: &ParseNestedMeta<'_>) -> Result<i64> {
    let message = "a key must be an integer that fits i64; serde's `rename` sets a text key";
    parse_integer(meta.value()?, message)
}

fn parse_integer(input: syn::parse::ParseStream<'_>, message: &str) -> Result<i64> {
    let literal: LitInt = input.parse().map_err(|error| Error::new(error.span(), message))?;
    literal.base10_parse().map_err(|_| Error::new_spanned(&literal, message))
}
