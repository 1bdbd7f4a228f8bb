//! What a field or a variant is known by in CBOR.

use std::fmt::{self, Display};

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

/// The values of `#[cbor(type = "…")]`.
pub const TYPES: [&str; 8] = ["null", "bool", "integer", "float", "bytes", "text", "array", "map"];

#[derive(Clone, PartialEq)]
pub enum Label {
    Integer(i64),
    Text(String),
    Tag(u64),
    /// One of [`TYPES`].
    Type(&'static str),
}

impl Label {
    /// The length of a key's encoding, and what orders it bytewise (RFC 8949 4.2.1).
    pub fn rank(&self) -> (usize, (u8, u64, &str)) {
        let (major, argument, content) = match *self {
            Self::Integer(key) => (u8::from(key < 0), (key ^ key >> 63) as u64, ""),
            Self::Text(ref text) => (3, text.len() as u64, &**text),
            _ => (6, 0, ""),
        };
        let head = match argument {
            0..24 => 1,
            24..0x100 => 2,
            0x100..0x1_0000 => 3,
            0x1_0000..0x1_0000_0000 => 5,
            _ => 9,
        };
        (head + content.len(), (major, argument, content))
    }

    /// The name that serde's errors are given for this key, if it is that of `name`. For an integer it starts
    /// with a NUL, as no other does.
    pub fn error_name(&self, name: &str) -> String {
        match self {
            Self::Text(text) => text.clone(),
            key => format!("\0{name} (key {key})"),
        }
    }

    /// The form in which the library passes a key through serde as a name.
    pub fn as_name(&self) -> String {
        match self {
            Self::Text(text) => format!("\"{text}"),
            key => format!("#{key}"),
        }
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Tag(number) => write!(f, "tag {number}"),
            Self::Type(name) => f.write_str(name),
        }
    }
}

/// It is both an expression and a pattern.
impl ToTokens for Label {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Integer(number) => quote!(__p::Label::Integer(#number)),
            Self::Text(text) => quote!(__p::Label::Text(#text)),
            Self::Tag(number) => quote!(__p::Label::Tag(#number)),
            Self::Type(name) => {
                let name = format_ident!("{}{}", name[..1].to_uppercase(), name[1..]);
                quote!(__p::Label::Type(__p::Type::#name))
            }
        });
    }
}
