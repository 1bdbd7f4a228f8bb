//! CBOR to JSON, as RFC 8949 6.1 advises.

use std::collections::HashSet;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use serde_cbor_core::{Integer, Map, Value, to_vec};

/// How a byte string becomes text. Tags 21 to 23 choose it for all that is inside them.
type Spelling = fn(&[u8]) -> String;

const BASE64_URL: Spelling = |bytes| URL_SAFE_NO_PAD.encode(bytes);

/// One line of JSON. Fails if two keys of a map would become the same.
pub fn convert(value: &Value) -> Result<String, String> {
    let mut json = String::new();
    write(&mut json, value, BASE64_URL).map(|()| json)
}

/// What is inside any tags, and how its byte strings are spelled.
fn untagged(mut value: &Value, mut spelling: Spelling) -> (&Value, Spelling) {
    while let Some((number, content)) = value.as_tag() {
        value = content;
        spelling = match number {
            21 => BASE64_URL,
            22 => |bytes| STANDARD.encode(bytes),
            23 => |bytes| crate::output::hex(bytes).to_uppercase(),
            _ => spelling,
        };
    }
    (value, spelling)
}

/// The text for a value that JSON has as a string.
fn as_string(value: &Value, spelling: Spelling) -> Option<String> {
    match value {
        Value::Text(text) => Some(text.clone()),
        Value::Bytes(bytes) => Some(spelling(bytes)),
        Value::Integer(integer) => bignum(integer),
        _ => None,
    }
}

fn bignum(integer: &Integer) -> Option<String> {
    if i128::try_from(integer).is_ok_and(|value| (-1 << 64..1 << 64).contains(&value)) {
        return None;
    }
    // The tag is one byte, and its content a byte string.
    let encoded = to_vec(integer).ok()?;
    let digits: &[u8] = serde_cbor_core::from_slice(&encoded[1..]).ok()?;
    Some(format!("{}{}", if integer.is_negative() { "~" } else { "" }, BASE64_URL(digits)))
}

/// Diagnostic notation spells text, numbers and bools as JSON does.
fn write(json: &mut String, value: &Value, spelling: Spelling) -> Result<(), String> {
    let (value, spelling) = untagged(value, spelling);
    match (value, as_string(value, spelling)) {
        (_, Some(text)) => json.push_str(&Value::Text(text).to_string()),
        (Value::Array(items), _) => {
            json.push('[');
            for (index, item) in items.iter().enumerate() {
                json.push_str(if index > 0 { "," } else { "" });
                write(json, item, spelling)?;
            }
            json.push(']');
        }
        (Value::Map(map), _) => write_object(json, map, spelling)?,
        (Value::Integer(_) | Value::Bool(_), _) => json.push_str(&value.to_string()),
        _ if value.as_finite_f64().is_some() => json.push_str(&value.to_string()),
        _ => json.push_str("null"),
    }
    Ok(())
}

fn write_object(json: &mut String, map: &Map, spelling: Spelling) -> Result<(), String> {
    let mut names: HashSet<String> = HashSet::new();
    json.push('{');
    for (index, (key, value)) in map.iter().enumerate() {
        let (key, key_spelling) = untagged(key, spelling);
        let name = Value::Text(as_string(key, key_spelling).unwrap_or_else(|| key.to_string()))
            .to_string();
        json.extend([if index > 0 { "," } else { "" }, &name, ":"]);
        if let Some(name) = names.replace(name) {
            let name: String = name.chars().take(60).collect();
            return Err(format!(
                "two map keys would collide as the JSON key {name}; without --json, both are shown"
            ));
        }
        write(json, value, spelling)?;
    }
    json.push('}');
    Ok(())
}
