//! The fields' keys, and the checks that refuse what could not be written and read back.

use serde_derive_internals::ast::{Container, Data, Field, Style};
use serde_derive_internals::attr::TagType;
use syn::{Attribute, Error, Result};

use crate::options::{self, Options};

/// A field's integer key.
pub struct Key {
    pub number: i64,
    /// The name that serde's errors are given for the field. It starts with a NUL, as no other does.
    pub error_name: String,
}

/// The name that errors use.
pub fn name<'a>(field: &'a Field<'_>) -> &'a str {
    &field.attrs.name().deserialize_name().value
}

pub fn error_name(name: &str, key: i64) -> String {
    format!("\0{name} (key {key})")
}

/// The key of each field, if it has one.
pub fn keys(
    container: &Container<'_>,
    fields: &[Field<'_>],
    style: Style,
    is_array: bool,
) -> Result<Vec<Option<Key>>> {
    let mut keys: Vec<Option<Key>> = Vec::new();
    for field in fields {
        let Some((number, attribute)) = parse_key(&field.original.attrs)? else {
            keys.push(None);
            continue;
        };
        let earlier =
            keys.iter().position(|key| key.as_ref().is_some_and(|key| key.number == number));
        let misuse = match earlier {
            _ if is_array && matches!(container.data, Data::Enum(_)) => {
                "the fields of this variant go by position: remove the key, or `array`".into()
            }
            _ if is_array => {
                "a field of an array struct goes by position: remove the key, or `array`".into()
            }
            _ if !matches!(style, Style::Struct) => {
                "a key needs a named field: name the fields, or remove the key".into()
            }
            _ if field.attrs.flatten() => {
                "a flattened field has no key of its own: remove the key, or `flatten`".into()
            }
            Some(index) => format!(
                "key {number} already belongs to `{}`: give each field its own",
                name(&fields[index])
            ),
            None => {
                keys.push(Some(Key { number, error_name: error_name(name(field), number) }));
                continue;
            }
        };
        return Err(Error::new_spanned(attribute, misuse));
    }
    let is_private = |name: &str| keys.iter().flatten().any(|key| key.error_name == name);
    for (field, _) in fields.iter().zip(&keys).filter(|(_, key)| key.is_none()) {
        let mut names = field.attrs.aliases().iter().chain([field.attrs.name().serialize_name()]);
        if names.any(|name| is_private(&name.value)) {
            return Err(Error::new_spanned(field.original, RESERVED));
        }
    }
    match container.attrs.tag() {
        TagType::Internal { tag } if is_private(tag) => {
            Err(Error::new_spanned(&container.ident, RESERVED))
        }
        _ => Ok(keys),
    }
}

const RESERVED: &str = "this name is reserved for a keyed field: choose another";

fn parse_key(attributes: &[Attribute]) -> Result<Option<(i64, &Attribute)>> {
    let mut key = None;
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("cbor")) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("key") {
                return Err(meta.error("unknown option: a field takes `#[cbor(key = N)]`"));
            }
            let number = options::parse_key(&meta)?;
            match key.replace((number, attribute)) {
                Some(_) => Err(meta.error("a field has one key: remove one")),
                None => Ok(()),
            }
        })?;
    }
    Ok(key)
}

/// Checks what a struct and an enum have in common.
pub fn check_item(container: &Container<'_>, options: &Options) -> Result<()> {
    let (attributes, ident) = (&container.attrs, &container.ident);
    let (noun, item) = (options.noun(), options.a_noun());
    let parts = if options.is_enum { "variants" } else { "fields" };
    if let Some(attribute) =
        container.original.attrs.iter().find(|attribute| attribute.path().is_ident("cbor"))
    {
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
    Ok(())
}

pub fn check_struct(container: &Container<'_>, style: Style, options: &Options) -> Result<()> {
    let (attributes, ident) = (&container.attrs, &container.ident);
    if options.is_array() && !matches!(attributes.tag(), TagType::External) {
        return Err(Error::new_spanned(
            ident,
            "an array has no place for serde's `tag`: remove it, or `array`",
        ));
    }
    if options.is_array() && matches!(style, Style::Newtype | Style::Unit) {
        return Err(Error::new_spanned(
            ident,
            "an array of fewer than two fields needs named fields: use braces",
        ));
    }
    Ok(())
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
