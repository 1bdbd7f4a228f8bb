//! The variants' keys, tags and types, and the checks that refuse what could not be written and read back.

use quote::{ToTokens, quote};
use serde_derive_internals::ast::{self, Container, Style};
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, LitStr, Meta, Result, Token};

use crate::body::Body;
use crate::fields;
use crate::label::{Label, TYPES};
use crate::options::{self, Form, Options, cbor_attributes};

pub struct Variant<'a> {
    pub serde: &'a ast::Variant<'a>,
    pub index: usize,
    pub body: Body<'a>,
    /// Its `key`, `tag` or `type`.
    pub given: Option<Label>,
    /// Whether it has `#[cbor(array)]`.
    pub has_array: bool,
    /// Whether it takes the whole item that no other claims.
    pub takes_rest: bool,
    form: &'a Form,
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

    fn goes_by_name(&self) -> bool {
        self.given.is_none() && !self.takes_rest && !self.form.is_by_head()
    }

    /// Its label, if it is called `name` without one of its own.
    pub fn label_called(&self, name: &str) -> Option<Label> {
        self.given.clone().or_else(|| self.goes_by_name().then(|| Label::Text(name.into())))
    }

    /// What it is written with.
    pub fn label(&self) -> Option<Label> {
        self.label_called(&self.serde.attrs.name().serialize_name().value)
    }

    /// What it is read by.
    pub fn read_labels(&self) -> Vec<Label> {
        let names = self.serde.attrs.aliases().iter().filter(|_| self.goes_by_name());
        names.map(|name| Label::Text(name.value.clone())).chain(self.given.clone()).collect()
    }

    fn labels(&self) -> Vec<Label> {
        let read = self.read_labels().into_iter().filter(|_| self.is_read());
        read.chain(self.label().filter(|_| !self.serde.attrs.skip_serializing())).collect()
    }

    pub fn has_content(&self) -> bool {
        matches!(self.serde.style, Style::Struct | Style::Tuple) || self.body.written().count() > 0
    }

    /// Whether its fields are elements of the enum's own array.
    pub fn is_spread(&self) -> bool {
        *self.form == Form::Array
            && !self.has_array
            && matches!(self.serde.style, Style::Struct | Style::Tuple)
    }

    /// The type of its content, if that is not up to a field or a function.
    fn known_type(&self) -> Option<&'static str> {
        let attrs = &self.serde.attrs;
        match self.serde.style {
            _ if attrs.serialize_with().is_some() || attrs.deserialize_with().is_some() => None,
            Style::Unit | Style::Newtype if !self.has_array => {
                (!self.has_content()).then_some("null")
            }
            _ => Some(if self.body.is_array { "array" } else { "map" }),
        }
    }

    /// Whether CBOR has it as any other format does.
    pub fn is_plain(&self) -> bool {
        *self.form == Form::Map && self.goes_by_name() && !self.has_array && self.body.is_plain()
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
    options: &'a Options,
) -> Result<Vec<Variant<'a>>> {
    refuse_serdes_forms(&container.original.attrs)?;
    let mut variants: Vec<Variant<'a>> = Vec::new();
    for (index, serde) in all.iter().enumerate() {
        refuse_serdes_forms(&serde.original.attrs)?;
        let mut variant = parse(serde, index, &options.form)?;
        if variant.is_used() {
            check_distinct(&variant, &variants, options)?;
            let has_positions = variant.has_array || options.is_array();
            let is_newtype = matches!(serde.style, Style::Newtype);
            fields::check_positions(&serde.fields, serde.style, has_positions || is_newtype)?;
            fields::read_keys(container, &mut variant.body, options, has_positions)?;
            check_fields(&variant, options)?;
        }
        variants.push(variant);
    }
    for variant in variants.iter().filter(|it| it.is_used() && options.form == Form::Types) {
        check_type(variant, &variants)?;
    }
    Ok(variants)
}

fn refuse_serdes_forms(attributes: &[Attribute]) -> Result<()> {
    const FORMS: &[&str] = &["tag", "untagged", "field_identifier", "variant_identifier"];
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
        for option in attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)? {
            if let Some(form) = FORMS.iter().find(|form| option.path().is_ident(form)) {
                let message = format!(
                    "serde's `{form}` is another way to choose the variant: remove it, and use \
                     cbor_enum's `field`, `tags` or `types`"
                );
                return Err(Error::new_spanned(option, message));
            }
        }
    }
    Ok(())
}

fn parse<'a>(serde: &'a ast::Variant<'a>, index: usize, form: &'a Form) -> Result<Variant<'a>> {
    let (mut given, mut has_array, mut is_other) = (None::<Label>, false, false);
    for attribute in cbor_attributes(&serde.original.attrs) {
        attribute.parse_nested_meta(|meta| {
            let name = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
            let is_repeated = match (&*name, form) {
                ("key", Form::Tags) => {
                    return Err(meta.error("in an enum with `tags` a variant has no key: use `tag = N`"));
                }
                ("key", Form::Types) => {
                    return Err(meta.error("in an enum with `types` a variant has no key: use `type = \"…\"` or `tag = N`"));
                }
                ("key", _) => given.replace(Label::Integer(options::parse_key(&meta)?)).is_some(),
                ("tag" | "type", Form::Types) if given.is_some() => {
                    return Err(meta.error("a variant has one type or one tag: remove the other"));
                }
                ("tag", Form::Tags | Form::Types) => given.replace(Label::Tag(options::parse_tag(&meta)?)).is_some(),
                ("tag", _) => {
                    return Err(meta.error("a variant's tag needs cbor_enum(tags): add that, or wrap the content in Tag"));
                }
                ("type", Form::Types) => given.replace(parse_type(&meta)?).is_some(),
                ("type", _) => return Err(meta.error("a variant's type needs cbor_enum(types): use that")),
                ("array", Form::Field(_)) => {
                    return Err(meta.error("an array has no place for the deciding field: remove `array`, or `field`"));
                }
                ("array", _) => std::mem::replace(&mut has_array, true),
                ("other", _) => std::mem::replace(&mut is_other, true),
                _ => return Err(meta.error("unknown option: a variant takes `key = N`, `tag = N`, `type = \"…\"`, `array` and `other`")),
            };
            if is_repeated { Err(meta.error(format_args!("`{name}` is repeated: remove one"))) } else { Ok(()) }
        })?;
    }
    if let (Some((_, number)), None, false) = (&serde.original.discriminant, &given, is_other) {
        let message = "a discriminant is not written: give the number as `key = N` or `tag = N` in #[cbor(…)], or remove it";
        return Err(Error::new_spanned(number, message));
    }
    let (ident, style) = (&serde.ident, serde.style);
    let is_array = has_array || *form == Form::Array && matches!(style, Style::Struct);
    let body = Body::new(quote!(Self::#ident), &serde.fields, style, is_array);
    let takes_rest = is_other || form.is_by_head() && (given.is_none() || serde.attrs.other());
    let variant = Variant { serde, index, body, given, has_array, takes_rest, form };
    let has_one_field = matches!(style, Style::Newtype) && variant.has_content();
    if is_other && (variant.given.is_some() || has_array || !has_one_field) {
        return Err(variant.error("`other` keeps the whole item: give the variant one field, as in `Unknown(Value)`, and no other option"));
    }
    Ok(variant)
}

fn parse_type(meta: &ParseNestedMeta<'_>) -> Result<Label> {
    let message = format!("a type is one of \"{}\"", TYPES.join("\", \""));
    let name: LitStr = meta.value()?.parse().map_err(|error| Error::new(error.span(), &message))?;
    let known = TYPES.into_iter().find(|known| name.value() == *known);
    known.map(Label::Type).ok_or_else(|| Error::new_spanned(name, message))
}

fn check_distinct(variant: &Variant<'_>, earlier: &[Variant<'_>], options: &Options) -> Result<()> {
    if options.is_tag_optional && variant.given == options.tag.map(Label::Tag) {
        return Err(variant.error("this is also the enum's optional tag: change one, or use `tag`"));
    }
    let is_fallback = |variant: &Variant<'_>| variant.takes_rest || variant.serde.attrs.other();
    let labels = variant.labels();
    for other in earlier.iter().filter(|other| other.is_used()) {
        let name = other.name();
        let both_take_rest = is_fallback(variant) && is_fallback(other);
        let message = match other.labels().into_iter().find(|label| labels.contains(label)) {
            _ if both_take_rest && options.form == Form::Tags => format!(
                "`{name}` already takes the items that no tag claims: only one variant may have no tag, or be `other`"
            ),
            _ if both_take_rest => format!(
                "`{name}` already takes the items that no variant claims: give one of them a key, a type or a tag"
            ),
            Some(label) => {
                let kind = match label {
                    Label::Tag(_) => "",
                    Label::Type(_) => "the type ",
                    _ => "key ",
                };
                format!("{kind}{label} already belongs to `{name}`: give each variant its own")
            }
            None => continue,
        };
        return Err(variant.error(message));
    }
    Ok(())
}

/// Checks that a variant whose type the macro knows is the one that is read for that type.
fn check_type(variant: &Variant<'_>, all: &[Variant<'_>]) -> Result<()> {
    let Some(known) = variant.known_type().filter(|_| !variant.serde.attrs.other()) else {
        return Ok(());
    };
    let owner = all.iter().find(|it| it.is_used() && it.given == Some(Label::Type(known)));
    match (&variant.given, owner.map(Variant::name)) {
        (Some(Label::Tag(_)), _) => Ok(()),
        (Some(Label::Type(given)), _) if *given == known => Ok(()),
        (None, None) if known != "null" => Ok(()),
        (None, Some(name)) => Err(variant.error(format_args!("this variant is written as {known}, which belongs to `{name}`: give it a tag"))),
        _ => Err(variant.error(format_args!("this variant is written as {known}: give it `type = \"{known}\"`, or one field of another type"))),
    }
}

fn check_fields(variant: &Variant<'_>, options: &Options) -> Result<()> {
    let ast::Variant { style, attrs, .. } = variant.serde;
    let is_written_with = attrs.serialize_with().is_some() || options.serialize.is_none();
    let is_read_with = attrs.deserialize_with().is_some() || options.deserialize.is_none();
    if is_written_with && is_read_with {
        if variant.has_array || variant.body.has_keys() {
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
    for member in variant.body.members.iter().filter(|_| variant.body.has_names()) {
        let attrs = &member.field.attrs;
        let is_skipped = attrs.skip_serializing() && attrs.skip_deserializing();
        if member.has_label(deciding) && !attrs.flatten() && !is_skipped {
            let message = format!(
                "key {deciding} decides the variant: remove this field, or give it another key"
            );
            return Err(Error::new_spanned(member.field.original, message));
        }
    }
    Ok(())
}
