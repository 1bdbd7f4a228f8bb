//! The variants' keys and tags, and the checks that refuse what could not be written and read back.

use quote::ToTokens;
use serde_derive_internals::ast::{self, Container, Style};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Meta, Result, Token};

use crate::fields;
use crate::options::{self, Form, Label, Options};

pub struct Variant<'a> {
    pub serde: &'a ast::Variant<'a>,
    pub key: Option<i64>,
    pub tag: Option<u64>,
    /// Whether it has `#[cbor(array)]`.
    pub is_array: bool,
    /// Whether its fields go by position: for that reason, or because the enum is an array.
    pub has_positions: bool,
}

impl Variant<'_> {
    /// The name that errors use.
    pub fn name(&self) -> &str {
        &self.serde.attrs.name().deserialize_name().value
    }

    pub fn is_read(&self) -> bool {
        !self.serde.attrs.skip_deserializing()
    }

    fn is_used(&self) -> bool {
        self.is_read() || !self.serde.attrs.skip_serializing()
    }

    /// The key that is written.
    pub fn label(&self) -> Label {
        let name = || Label::Text(self.serde.attrs.name().serialize_name().value.clone());
        self.key.map_or_else(name, Label::Integer)
    }

    /// The names that it is read by.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let aliases = self.serde.attrs.aliases().iter().map(|name| &*name.value);
        aliases.filter(|_| self.key.is_none() && self.is_read())
    }

    fn labels(&self) -> Vec<Label> {
        let read = self.names().map(|name| Label::Text(name.into()));
        let is_written = !self.serde.attrs.skip_serializing();
        read.chain((is_written || self.key.is_some()).then(|| self.label())).collect()
    }

    /// Whether it takes the items that no tag claims.
    pub fn is_fallback(&self) -> bool {
        self.is_used() && (self.tag.is_none() || self.serde.attrs.other())
    }

    /// An error at its `#[cbor]`, or at its name.
    fn error(&self, message: impl std::fmt::Display) -> Error {
        let attribute = cbor_attributes(&self.serde.original.attrs).next();
        let place = attribute.map_or(&self.serde.ident as &dyn ToTokens, |attribute| attribute);
        Error::new_spanned(place, message)
    }
}

pub fn read<'a>(
    container: &Container<'_>,
    all: &'a [ast::Variant<'a>],
    options: &Options,
) -> Result<Vec<Variant<'a>>> {
    refuse_serdes_forms(&container.original.attrs)?;
    let mut variants: Vec<Variant<'a>> = Vec::new();
    for serde in all {
        refuse_serdes_forms(&serde.original.attrs)?;
        let variant = parse(serde, &options.form)?;
        if variant.is_used() {
            check_distinct(&variant, &variants, options)?;
            check_fields(container, &variant, options)?;
        }
        variants.push(variant);
    }
    Ok(variants)
}

fn cbor_attributes(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("cbor"))
}

fn refuse_serdes_forms(attributes: &[Attribute]) -> Result<()> {
    const FORMS: &[&str] = &["tag", "untagged", "field_identifier", "variant_identifier"];
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
        for option in attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)? {
            if let Some(form) = FORMS.iter().find(|form| option.path().is_ident(form)) {
                let message = format!(
                    "serde's `{form}` is another way to choose the variant: remove it, and use \
                     cbor_enum's `field` or `tags`"
                );
                return Err(Error::new_spanned(option, message));
            }
        }
    }
    Ok(())
}

fn parse<'a>(serde: &'a ast::Variant<'a>, form: &Form) -> Result<Variant<'a>> {
    let (mut key, mut tag, mut is_array) = (None, None, false);
    for attribute in cbor_attributes(&serde.original.attrs) {
        attribute.parse_nested_meta(|meta| {
            let name = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
            let is_repeated = match (&*name, form) {
                ("key", Form::Tags) => {
                    return Err(meta.error("in an enum with `tags` a variant has no key: use `tag = N`"));
                }
                ("key", _) => key.replace(options::parse_key(&meta)?).is_some(),
                ("tag", Form::Tags) => tag.replace(options::parse_tag(&meta)?).is_some(),
                ("tag", _) => {
                    return Err(meta.error("a variant's tag needs cbor_enum(tags): add that, or wrap the content in Tag"));
                }
                ("array", Form::Field(_)) => {
                    return Err(meta.error("an array has no place for the deciding field: remove `array`, or `field`"));
                }
                ("array", _) => std::mem::replace(&mut is_array, true),
                _ => return Err(meta.error("unknown option: a variant takes `key = N`, `tag = N` and `array`")),
            };
            if is_repeated { Err(meta.error(format_args!("`{name}` is repeated: remove one"))) } else { Ok(()) }
        })?;
    }
    if let (Some((_, number)), None, None) = (&serde.original.discriminant, key, tag) {
        let message = "a discriminant is not written: give the number as `key = N` or `tag = N` in #[cbor(…)], or remove it";
        return Err(Error::new_spanned(number, message));
    }
    Ok(Variant { serde, key, tag, is_array, has_positions: is_array || *form == Form::Array })
}

fn check_distinct(variant: &Variant<'_>, earlier: &[Variant<'_>], options: &Options) -> Result<()> {
    if options.is_tag_optional && variant.tag == options.tag {
        return Err(variant.error("this is also the enum's optional tag: change one, or use `tag`"));
    }
    let labels = variant.labels();
    for other in earlier.iter().filter(|other| other.is_used()) {
        let name = other.name();
        let repeated = if options.form != Form::Tags {
            let label = other.labels().into_iter().find(|label| labels.contains(label));
            label.map(|label| format!("key {label}"))
        } else if variant.is_fallback() && other.is_fallback() {
            return Err(variant.error(format_args!(
                "`{name}` already takes the items that no tag claims: only one variant may have no tag, or be `other`"
            )));
        } else {
            variant.tag.filter(|_| variant.tag == other.tag).map(|number| format!("tag {number}"))
        };
        if let Some(repeated) = repeated {
            let message =
                format!("{repeated} already belongs to `{name}`: give each variant its own");
            return Err(variant.error(message));
        }
    }
    Ok(())
}

fn check_fields(container: &Container<'_>, variant: &Variant<'_>, options: &Options) -> Result<()> {
    let ast::Variant { fields, style, attrs, .. } = variant.serde;
    let is_newtype = matches!(style, Style::Newtype);
    fields::check_positions(fields, *style, variant.has_positions || is_newtype)?;
    let keys = fields::keys(container, fields, *style, variant.has_positions)?;
    let is_replaced = |with: bool, derive: &Option<syn::Path>| with || derive.is_none();
    let is_written_with = is_replaced(attrs.serialize_with().is_some(), &options.serialize);
    let is_read_with = is_replaced(attrs.deserialize_with().is_some(), &options.deserialize);
    if is_written_with && is_read_with {
        if variant.is_array || keys.iter().any(Option::is_some) {
            return Err(variant.error(
                "this variant's `with` decides its content: remove that, or `array` and the fields' keys",
            ));
        }
        return Ok(());
    }
    let Form::Field(deciding) = &options.form else { return Ok(()) };
    if matches!(style, Style::Tuple) {
        let message = "a tuple has no place for the deciding field: name the fields";
        return Err(Error::new_spanned(&variant.serde.original.fields, message));
    }
    for (field, key) in fields.iter().zip(&keys).filter(|_| !is_newtype) {
        let attrs = &field.attrs;
        let mut names = attrs.aliases().iter().chain([attrs.name().serialize_name()]);
        let is_deciding = match (deciding, key) {
            _ if attrs.flatten() || attrs.skip_serializing() && attrs.skip_deserializing() => false,
            (Label::Integer(number), Some(key)) => key.number == *number,
            (Label::Text(text), None) => names.any(|name| name.value == *text),
            _ => false,
        };
        if is_deciding {
            let message = format!(
                "key {deciding} decides the variant: remove this field, or give it another key"
            );
            return Err(Error::new_spanned(field.original, message));
        }
    }
    Ok(())
}
