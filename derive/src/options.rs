//! The options in `cbor_struct(...)`.

use proc_macro2::TokenStream;
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;
use syn::{Error, LitInt, LitStr, Path, Result, parse_quote};

#[derive(Default)]
pub struct Options {
    pub is_array: bool,
    pub tag: Option<u64>,
    pub is_tag_optional: bool,
    /// The path to `serde_cbor_core`, if it has another name.
    pub library: Option<Path>,
    /// The paths by which the user named serde's derives.
    pub serialize: Option<Path>,
    pub deserialize: Option<Path>,
}

impl Options {
    pub fn parse(tokens: TokenStream) -> Result<Self> {
        let mut options = Self::default();
        syn::meta::parser(|meta| options.add(&meta)).parse2(tokens)?;
        Ok(options)
    }

    pub fn library(&self) -> Path {
        self.library.clone().unwrap_or_else(|| parse_quote!(::serde_cbor_core))
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        match meta.path.get_ident().map(ToString::to_string).as_deref() {
            Some("array") if self.is_array => {
                return Err(meta.error("`array` is repeated: remove one"));
            }
            Some("array") => self.is_array = true,
            Some("tag" | "optional_tag") if self.tag.is_some() => {
                return Err(meta.error("a struct has one tag: keep one `tag` or `optional_tag`, and wrap it in Tag for more"));
            }
            Some(name @ ("tag" | "optional_tag")) => {
                let literal: LitInt = meta.value()?.parse()?;
                self.is_tag_optional = name == "optional_tag";
                self.tag = match literal.base10_parse() {
                    Ok(2 | 3) => {
                        return Err(Error::new_spanned(
                            literal,
                            "tags 2 and 3 are integers: use Integer",
                        ));
                    }
                    Ok(number) => Some(number),
                    Err(_) => {
                        return Err(Error::new_spanned(literal, "a tag's number must fit u64"));
                    }
                };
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
                return Err(meta.error(
                    "unknown option: cbor_struct takes `array`, `tag = N`, `optional_tag = N` and `crate = \"path\"`",
                ));
            }
        }
        Ok(())
    }
}
