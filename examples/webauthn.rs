//! Parses a WebAuthn attestation object down to its COSE key, which sits in the middle of the
//! authenticator data, and checks a signature with that key.

use std::error::Error;

use p256::ecdsa::signature::{Signer, Verifier};
use p256::ecdsa::{Signature, SigningKey, VerifyingKey};
use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;
use serde_cbor_core::{Map, cbor, from_slice, take_from_slice, to_vec_cde};
use serde_cbor_core_derive::cbor_enum;

const HAS_CREDENTIAL: u8 = 0x40;
const HAS_EXTENSIONS: u8 = 0x80;
const ES256: i32 = -7;
const P_256: i32 = 1;

/// What an authenticator answers to a registration.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AttestationObject<'a> {
    fmt: &'a str,
    att_stmt: Map,
    /// Fields of fixed sizes, and then up to two CBOR items.
    #[serde(with = "serde_bytes")]
    pub auth_data: &'a [u8],
}

/// A public key. What its negative keys mean depends on its type, which is under the key 1.
#[cbor_enum(field = 1)]
#[derive(Serialize, Deserialize, Debug)]
pub(crate) enum CoseKey<'a> {
    #[cbor(key = 1)]
    Okp {
        #[cbor(key = 3)]
        algorithm: i32,
        #[cbor(key = -1)]
        curve: i32,
        #[cbor(key = -2)]
        #[serde(borrow)]
        x: &'a Bytes,
    },
    #[cbor(key = 2)]
    Ec2 {
        #[cbor(key = 3)]
        algorithm: i32,
        #[cbor(key = -1)]
        curve: i32,
        #[cbor(key = -2)]
        #[serde(borrow)]
        x: &'a Bytes,
        #[cbor(key = -3)]
        y: &'a Bytes,
    },
    #[cbor(key = 3)]
    Rsa {
        #[cbor(key = 3)]
        algorithm: i32,
        #[cbor(key = -1)]
        modulus: &'a Bytes,
        #[cbor(key = -2)]
        #[serde(borrow)]
        exponent: &'a Bytes,
    },
}

/// The end of the authenticator data.
#[derive(Debug)]
pub struct Credential<'a> {
    id: &'a [u8],
    /// The credential's key.
    pub(crate) key: CoseKey<'a>,
    extensions: Option<Map>,
}

/// Finds the credential in authenticator data.
pub fn credential(auth_data: &[u8]) -> Result<Credential<'_>, Box<dyn Error>> {
    // The relying party's hash, flags, a counter, the authenticator's model, the id's length.
    let (fixed, rest) = auth_data.split_first_chunk::<55>().ok_or("the data is too short")?;
    let (flags, id_length) = (fixed[32], u16::from_be_bytes([fixed[53], fixed[54]]));
    if flags & HAS_CREDENTIAL == 0 {
        return Err("the data has no credential".into());
    }
    let (id, rest) = rest.split_at_checked(id_length.into()).ok_or("the id is cut off")?;
    // Nothing gives the key's length: it ends where its item does.
    let (key, rest) = take_from_slice(rest)?;
    let extensions = match (flags & HAS_EXTENSIONS, rest) {
        (0, []) => None,
        (0, _) => return Err("bytes follow the key".into()),
        _ => Some(from_slice(rest)?),
    };
    Ok(Credential { id, key, extensions })
}

fn verifying_key(key: &CoseKey<'_>) -> Result<VerifyingKey, Box<dyn Error>> {
    let CoseKey::Ec2 { algorithm: ES256, curve: P_256, x, y } = *key else {
        return Err("it is not a P-256 key".into());
    };
    Ok(VerifyingKey::from_sec1_bytes(&[&[4], &x[..], &y[..]].concat())?)
}

/// Plays the authenticator.
fn register(key: &SigningKey) -> serde_cbor_core::Result<Vec<u8>> {
    let point = key.verifying_key().to_sec1_point(false);
    let (x, y) = point.as_bytes()[1..].split_at(32);
    let key = to_vec_cde(&cbor!({ 1: 2, 3: ES256, -1: 1, -2: Bytes::new(x), -3: Bytes::new(y) }))?;
    let extensions = to_vec_cde(&cbor!({ "credProtect": 2 }))?;
    let flags = [HAS_CREDENTIAL | HAS_EXTENSIONS | 1];
    let auth_data = &[&[0; 32][..], &flags, &[0; 20], &[0, 2], b"id", &key, &extensions].concat();
    to_vec_cde(&AttestationObject { fmt: "none", att_stmt: Map::new(), auth_data })
}

fn main() -> Result<(), Box<dyn Error>> {
    let secret = SigningKey::from_slice(&[7; 32])?;
    let bytes = register(&secret)?;

    let attestation: AttestationObject<'_> = from_slice(&bytes)?;
    let Credential { id, key, extensions } = credential(attestation.auth_data)?;
    println!("credential {}, extensions {}", hex::encode(id), cbor!(extensions));

    let signature: Signature = secret.sign(b"a challenge");
    verifying_key(&key)?.verify(b"a challenge", &signature)?;
    println!("its key verifies the authenticator's signature");
    Ok(())
}
