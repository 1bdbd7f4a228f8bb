//! A CBOR Web Token (RFC 8392), signed as COSE_Sign1 (RFC 9052) with Ed25519, and verified.

use std::error::Error;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteArray, Bytes};
use serde_cbor_core::{Embedded, Map, Options, Received, diag, to_vec_cde, with};
use serde_cbor_core_derive::cbor_struct;
use serde_repr::{Deserialize_repr, Serialize_repr};

/// What the token says.
#[cbor_struct]
#[derive(Serialize, Deserialize, Clone, PartialEq, Debug)]
pub struct Claims {
    #[cbor(key = 1)]
    issuer: String,
    #[cbor(key = 2)]
    subject: String,
    #[cbor(key = 4)]
    #[serde(with = "with::epoch_time::untagged")]
    expires: SystemTime,
    #[cbor(key = 7)]
    #[serde(with = "serde_bytes")]
    id: Vec<u8>,
}

#[derive(Serialize_repr, Deserialize_repr)]
#[repr(i8)]
enum Algorithm {
    EdDsa = -8,
}

/// A header that is not understood might be critical, so none is let through.
#[cbor_struct]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Protected {
    #[cbor(key = 1)]
    algorithm: Algorithm,
}

/// A byte string with an encoded `T` in it, which keeps the bytes that the signature covers.
type Signed<T> = Embedded<Received<T>>;

#[cbor_struct(array, optional_tag = 18)]
#[derive(Serialize, Deserialize)]
struct Sign1 {
    protected: Signed<Protected>,
    unprotected: Map,
    payload: Signed<Claims>,
    signature: ByteArray<64>,
}

/// COSE's `Sig_structure`, with no external data. `GENERAL` writes each part as it was sent.
fn to_be_signed(
    protected: &Signed<Protected>,
    payload: &Signed<Claims>,
) -> serde_cbor_core::Result<Vec<u8>> {
    Options::GENERAL.to_vec(&("Signature1", protected, Bytes::new(&[]), payload))
}

/// The token for `claims`.
pub fn sign(claims: &Claims, key: &SigningKey) -> serde_cbor_core::Result<Vec<u8>> {
    let header = Protected { algorithm: Algorithm::EdDsa };
    let protected = Embedded(Received::from_value(header, Options::CDE)?);
    let payload = Embedded(Received::from_value(claims.clone(), Options::CDE)?);
    let signature = key.sign(&to_be_signed(&protected, &payload)?).to_bytes().into();
    to_vec_cde(&Sign1 { protected, unprotected: Map::new(), payload, signature })
}

/// The claims of a token that `key` has signed. Judging them, and their expiry, is up to the caller.
pub fn verify(token: &[u8], key: &VerifyingKey) -> Result<Claims, Box<dyn Error>> {
    // COSE does not ask senders to be deterministic.
    let Sign1 { protected, payload, signature, .. } = Options::GENERAL.from_slice(token)?;
    let Algorithm::EdDsa = protected.0.algorithm;
    key.verify_strict(&to_be_signed(&protected, &payload)?, &Signature::from_bytes(&signature))?;
    Ok(payload.0.into_inner())
}

/// Some claims to sign.
pub fn claims() -> Claims {
    let expires = UNIX_EPOCH + Duration::from_secs(1_444_064_944);
    Claims {
        issuer: "coap://as.example.com".into(),
        subject: "erikw".into(),
        expires,
        id: vec![0x0b, 0x71],
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // A real key comes from a random source.
    let key = SigningKey::from_bytes(&[7; 32]);
    let token = sign(&claims(), &key)?;
    println!("token: {}", diag::to_string(&token)?);
    println!("verified: {:?}", verify(&token, &key.verifying_key())?);
    Ok(())
}
