//! CBOR::Core's embedded signature: the signature goes into the map that it signs. That works
//! because the map encodes to the same bytes again once the signature is taken out.

use std::error::Error;

use hmac::{Hmac, KeyInit, Mac};
use serde_cbor_core::{Simple, Value, cbor, from_slice, to_vec_cde};
use sha2::Sha256;

const CONTAINER: Simple = Simple::new(99).unwrap();
const ALGORITHM: u8 = 1;
const SIGNATURE: u8 = 6;
const HMAC_SHA_256: u8 = 5;

// The draft's key, and the signature that it gives.
const KEY: &str = "7fdd851a3b9d2dafc5f0d00030e22b9343900cd42ede4948568a4a2ee655291a";
const EXPECTED: &str = "237e674c7be1818ddd7eaacf40ca80415b9ad816880751d2136c45385207420c";

fn mac(object: &Value, key: &[u8]) -> Result<Hmac<Sha256>, Box<dyn Error>> {
    Ok(Hmac::new_from_slice(key)?.chain_update(to_vec_cde(object)?))
}

fn sign(mut object: Value, key: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    object[CONTAINER] = cbor!({ ALGORITHM: HMAC_SHA_256 });
    object[CONTAINER][SIGNATURE] =
        Value::Bytes(mac(&object, key)?.finalize().into_bytes().to_vec());
    Ok(to_vec_cde(&object)?)
}

/// The object without its signature, and the signature.
fn verify(bytes: &[u8], key: &[u8]) -> Result<(Value, Vec<u8>), Box<dyn Error>> {
    let mut object: Value = from_slice(bytes)?;
    let container =
        object.get_mut(CONTAINER).and_then(Value::as_map_mut).ok_or("it is not signed")?;
    if container.get(ALGORITHM).and_then(Value::as_u8) != Some(HMAC_SHA_256) {
        return Err("the algorithm is unknown".into());
    }
    let signature = Vec::try_from(&container.remove(SIGNATURE).ok_or("it has no signature")?)?;
    mac(&object, key)?.verify_slice(&signature)?;
    Ok((object, signature))
}

fn main() -> Result<(), Box<dyn Error>> {
    let key = hex::decode(KEY)?;
    let signed = sign(cbor!({ 1: "data", 2: "more data" }), &key)?;
    println!("signed: {:#}", from_slice::<Value>(&signed)?);

    let (object, signature) = verify(&signed, &key)?;
    assert_eq!(hex::encode(signature), EXPECTED);
    println!("verified: {object}");
    Ok(())
}
