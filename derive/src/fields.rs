//! The fields' keys, and the checks that refuse what could not be written and read back.

use serde_derive_internals::ast::{Container, Data, Field, Style};
use serde_derive_internals::attr::TagType;
use syn::{Attribute, Error, Result};

use crate::body::Body;
use crate::label::Label;
use crate::options::{self, Options, cbor_attributes};

/// Gives the fields their keys. `is_array` if an option has put them in an array.
pub fn read_keys(
    container: &Container<'_>,
    body: &mut Body<'_>,
    options: &Options,
    is_array: bool,
) -> Result<()> {
    for index in 0..body.members.len() {
        let field = body.members[index].field;
        let Some((number, attribute)) = parse_key(&field.original.attrs)? else { continue };
        let misuse = if is_array && options.is_enum {
            "the fields of this variant go by position: remove the key, or `array`"
        } else if is_array {
            "a field of an array struct goes by position: remove the key, or `array`"
        } else if !body.has_names() {
            "a key needs a named field: name the fields, or remove the key"
        } else if field.attrs.flatten() {
            "a flattened field has no key of its own: remove the key, or `flatten`"
        } else if let Some(owner) = body.members.iter().find(|it| it.key == Some(number)) {
            &format!("key {number} already belongs to `{}`: give each field its own", owner.name())
        } else {
            body.members[index].key = Some(number);
            continue;
        };
        return Err(Error::new_spanned(attribute, misuse));
    }
    let message = "this name is reserved for a keyed field: choose another";
    for name in body.members.iter().filter(|it| it.key.is_some()).map(|it| it.error_name()) {
        if matches!(container.attrs.tag(), TagType::Internal { tag } if *tag == name) {
            return Err(Error::new_spanned(&container.ident, message));
        }
        if let Some(member) =
            body.members.iter().find(|it| it.has_label(&Label::Text(name.clone())))
        {
            return Err(Error::new_spanned(member.field.original, message));
        }
    }
    Ok(())
}

fn parse_key(attributes: &[Attribute]) -> Result<Option<(i64, &Attribute)>> {
    let mut key = None;
    for attribute in cbor_attributes(attributes) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("key") {
                return Err(meta.error("unknown option: a field takes `#[cbor(key = N)]`"));
            }
            match key.replace((options::parse_key(&meta)?, attribute)) {
                Some(_) => Err(meta.error("a field has one key: remove one")),
                None => Ok(()),
            }
        })?;
    }
    Ok(key)
}

/// Checks the attributes of the struct or the enum itself.
pub fn check_item(container: &Container<'_>, options: &Options) -> Result<()> {
    let (attributes, ident) = (&container.attrs, &container.ident);
    let (noun, item) = (options.noun(), options.a_noun());
    let parts = if options.is_enum { "variants" } else { "fields" };
    if let Some(attribute) = cbor_attributes(&container.original.attrs).next() {
        let message = format!("#[cbor] is for {parts}: put {item}'s options in cbor_{noun}(...)");
        return Err(Error::new_spanned(attribute, message));
    }
    let converts =
        attributes.type_from().or(attributes.type_try_from()).or(attributes.type_into()).is_some();
    if converts || attributes.transparent() || attributes.remote().is_some() {
        let message = format!(
            "cbor_{noun} needs the {noun}'s own {parts}: remove serde's `from`, `try_from`, `into`, \
             `transparent` or `remote`, or put cbor_{noun} on the other type"
        );
        return Err(Error::new_spanned(ident, message));
    }
    let misuse = match container.data {
        _ if options.is_enum || !options.is_array() => return Ok(()),
        _ if !matches!(attributes.tag(), TagType::External) => {
            "an array has no place for serde's `tag`: remove it, or `array`"
        }
        Data::Struct(Style::Newtype | Style::Unit, _) => {
            "an array of fewer than two fields needs named fields: use braces"
        }
        _ => return Ok(()),
    };
    Err(Error::new_spanned(ident, misuse))
}

/// Checks the fields of a struct or a variant, if they go by position.
pub fn check_positions(fields: &[Field<'_>], style: Style, is_array: bool) -> Result<()> {
    let is_tuple = matches!(style, Style::Tuple);
    for field in fields.iter().filter(|_| is_array || is_tuple) {
        let misuse = if field.attrs.flatten() {
            "an array has no keys to flatten: remove `flatten`, or `array`"
        } else if field.attrs.skip_serializing() != field.attrs.skip_deserializing() {
            "a field skipped in one direction would shift those after it: use `skip`, or `skip_serializing_if`"
        } else if is_tuple && field.attrs.skip_serializing_if().is_some() {
            "serde does not report a skipped tuple field, so later ones could shift: name the fields"
        } else {
            continue;
        };
        return Err(Error::new_spanned(field.original, misuse));
    }
    Ok(())
}
