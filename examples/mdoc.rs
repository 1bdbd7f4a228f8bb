//! Selective disclosure with an ISO mdoc (ISO/IEC 18013-5): checks the digests of the issuer-signed
//! items, drops one item, and writes the rest so that their digests still hold.
//!
//! A verifier must also check the issuer's signature, as `cwt.rs` does for a token.

use std::collections::BTreeMap;
use std::error::Error;

use ed25519_dalek::{Signer, SigningKey};
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteBuf, Bytes};
use serde_cbor_core::{Embedded, Map, Options, Received, Tag, Value, cbor, diag};
use serde_cbor_core_derive::cbor_struct;
use sha2::{Digest, Sha256, Sha384, Sha512};

/// `#6.24(bstr .cbor T)`. A digest covers all of it, with the tag, as the issuer wrote it.
type Encoded<T> = Received<Tag<24, Embedded<T>>>;

/// The issuer's part of a document.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct IssuerSigned {
    name_spaces: BTreeMap<String, Vec<Encoded<Item>>>,
    issuer_auth: Received<Sign1>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    #[serde(rename = "digestID")]
    digest_id: u64,
    random: ByteBuf,
    element_identifier: String,
    element_value: Value,
}

#[cbor_struct(array)]
#[derive(Serialize, Deserialize)]
struct Sign1 {
    protected: Embedded<Map>,
    unprotected: Map,
    payload: Embedded<Encoded<SecurityObject>>,
    signature: ByteBuf,
}

/// The fields of the mobile security object that this program needs. The others stay in the bytes.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct SecurityObject {
    digest_algorithm: Algorithm,
    value_digests: BTreeMap<String, BTreeMap<u64, ByteBuf>>,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
enum Algorithm {
    #[serde(rename = "SHA-256")]
    Sha256,
    #[serde(rename = "SHA-384")]
    Sha384,
    #[serde(rename = "SHA-512")]
    Sha512,
}

impl Algorithm {
    fn digest(self, item: &Encoded<Item>) -> ByteBuf {
        ByteBuf::from(match self {
            Self::Sha256 => Sha256::digest(item.as_bytes()).to_vec(),
            Self::Sha384 => Sha384::digest(item.as_bytes()).to_vec(),
            Self::Sha512 => Sha512::digest(item.as_bytes()).to_vec(),
        })
    }
}

fn content<T>(encoded: &Encoded<T>) -> &T {
    let Tag(Embedded(content)) = &**encoded;
    content
}

impl IssuerSigned {
    /// The names of the elements, once each item's digest has been found in the security object.
    pub fn check_digests(&self) -> Result<Vec<&str>, String> {
        let signed = content(&self.issuer_auth.payload.0);
        let mut names = Vec::new();
        for (name_space, items) in &self.name_spaces {
            for item in items {
                let Item { digest_id, element_identifier: name, .. } = content(item);
                let digest =
                    signed.value_digests.get(name_space).and_then(|all| all.get(digest_id));
                if digest != Some(&signed.digest_algorithm.digest(item)) {
                    return Err(format!("the issuer has not signed this {name}"));
                }
                names.push(name.as_str());
            }
        }
        Ok(names)
    }

    /// Drops the element called `name`. A name space may not be empty.
    pub fn withhold(&mut self, name: &str) {
        self.name_spaces.retain(|_, items| {
            items.retain(|item| content(item).element_identifier != name);
            !items.is_empty()
        });
    }
}

/// A document from an issuer that, like most, does not sort its maps.
fn issue() -> serde_cbor_core::Result<Vec<u8>> {
    const ISSUER: Options = Options::ORDINARY;
    const NAME_SPACE: &str = "org.iso.18013.5.1";

    let elements =
        [("family_name", cbor!("Doe")), ("birth_year", cbor!(1990)), ("age_over_18", cbor!(true))];
    let (mut items, mut digests) = (Vec::new(), BTreeMap::new());
    for (digest_id, (name, element_value)) in (0..).zip(elements) {
        // Real salts and keys come from a random source.
        let random = ByteBuf::from([digest_id as u8; 16]);
        let item = Item { digest_id, random, element_identifier: name.into(), element_value };
        let item = Received::from_value(Tag(Embedded(item)), ISSUER)?;
        digests.insert(digest_id, Algorithm::Sha256.digest(&item));
        items.push(item);
    }
    let value_digests = [(NAME_SPACE.into(), digests)].into();
    let object = SecurityObject { digest_algorithm: Algorithm::Sha256, value_digests };
    let payload = Embedded(Received::from_value(Tag(Embedded(object)), ISSUER)?);
    let protected = Embedded(Map::from_iter([(1, -8)]));
    let to_be_signed = ISSUER.to_vec(&("Signature1", &protected, Bytes::new(&[]), &payload))?;
    let signature = ByteBuf::from(SigningKey::from_bytes(&[7; 32]).sign(&to_be_signed).to_bytes());
    let sign1 = Sign1 { protected, unprotected: Map::new(), payload, signature };
    ISSUER.to_vec(&IssuerSigned {
        name_spaces: [(NAME_SPACE.into(), items)].into(),
        issuer_auth: Received::from_value(sign1, ISSUER)?,
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut document: IssuerSigned = Options::GENERAL.from_slice(&issue()?)?;
    println!("the holder has: {:?}", document.check_digests()?);

    document.withhold("birth_year");
    let presented = Options::GENERAL.to_vec(&document)?;
    println!("presented: {}", diag::to_string(&presented)?);

    let document: IssuerSigned = Options::GENERAL.from_slice(&presented)?;
    println!("the verifier sees: {:?}", document.check_digests()?);
    Ok(())
}
