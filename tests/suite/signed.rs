//! The examples that check a signature or a digest over what was received.

use serde::Deserialize;
use serde_cbor_core::{Embedded, Received, Tag, Value};

use crate::GENERAL;
use crate::corpora::corpus;
use crate::protocol::cwt;
use crate::support::hex;

#[path = "../../examples/mdoc.rs"]
#[allow(dead_code)]
mod mdoc;

#[test]
fn a_token_that_is_not_deterministic_verifies() {
    use coset::{CoseSign1Builder, ProtectedHeader, TaggedCborSerializable};
    use ed25519_dalek::{Signer, SigningKey};

    let key = SigningKey::from_bytes(&[7; 32]);
    let claims = format!(
        "bf 1807 420b71 04 1a5612aeb0 02 7f 62{} 63{} ff 01 75{} ff",
        hex::encode("er"),
        hex::encode("ikw"),
        hex::encode("coap://as.example.com")
    );
    let mut token = CoseSign1Builder::new().payload(hex(&claims).into()).build();
    token.protected =
        ProtectedHeader { original_data: Some(hex("bf 01 3807 ff").into()), ..Default::default() };
    token.signature = key.sign(&token.tbs_data(b"")).to_bytes().into();
    let token = token.to_tagged_vec().unwrap();
    assert_eq!(cwt::verify(&token, &key.verifying_key()).unwrap(), cwt::claims());
}

fn document(name: &str) -> &'static [u8] {
    corpus("iso-mdoc").iter().find(|row| row.name.ends_with(name)).unwrap().bytes
}

/// The `issuerAuth` and the items, as another library sees them.
fn parts(issuer_signed: &[u8]) -> (ciborium::Value, Vec<ciborium::Value>) {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Parts {
        name_spaces: std::collections::BTreeMap<String, Vec<ciborium::Value>>,
        issuer_auth: ciborium::Value,
    }
    let parts: Parts = ciborium::from_reader(issuer_signed).unwrap();
    (parts.issuer_auth, parts.name_spaces.into_values().flatten().collect())
}

#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_digests_of_a_real_mdoc_hold_after_any_item_is_dropped() {
    let input = document("/issuer_signed");
    let whole: mdoc::IssuerSigned = GENERAL.from_slice(input).unwrap();
    let names = whole.check_digests().unwrap();
    assert_eq!((names.len(), names[0]), (6, "family_name"));
    for (index, name) in names.iter().enumerate() {
        let mut held: mdoc::IssuerSigned = GENERAL.from_slice(input).unwrap();
        held.withhold(name);
        let presented = GENERAL.to_vec(&held).unwrap();

        let (mut rest, mut expected) = (names.clone(), parts(input));
        rest.remove(index);
        expected.1.remove(index);
        let seen: mdoc::IssuerSigned = GENERAL.from_slice(&presented).unwrap();
        assert_eq!((seen.check_digests().unwrap(), parts(&presented)), (rest, expected));
    }
}

/// Its values were taken out after it was signed.
#[test]
#[ignore = "needs CBOR_CORPORA"]
fn an_mdoc_with_changed_items_fails_the_check_and_still_loses_only_one() {
    let input = document("/issuer_signed_dehydrated");
    let mut held: mdoc::IssuerSigned = GENERAL.from_slice(input).unwrap();
    assert!(held.check_digests().unwrap_err().contains("family_name"));
    held.withhold("family_name");
    let (auth, items) = parts(input);
    assert_eq!(parts(&GENERAL.to_vec(&held).unwrap()), (auth, items[1..].to_vec()));
}

/// Its `issuerAuth` signs a sample text, so there is no digest to compare with.
#[test]
#[ignore = "needs CBOR_CORPORA"]
fn the_item_of_a_device_response_is_written_as_it_came() {
    let input = document("/device_response");
    let response: serde_cbor_core::RawValue<'_> = GENERAL.from_slice(input).unwrap();
    let first = response.get("documents").and_then(|documents| documents.get(0)).unwrap();
    let path = ["issuerSigned", "nameSpaces", "a"];
    let sent = path.iter().try_fold(first, |item, key| item.get(key)).unwrap().as_bytes();

    let items: Vec<Received<Tag<24, Embedded<Value>>>> = GENERAL.from_slice(sent).unwrap();
    assert_eq!(items[0].0.0["digestID"].as_u8(), Some(42));
    assert_eq!(GENERAL.to_vec(&items).unwrap(), sent);
    assert_ne!(GENERAL.to_vec(&[&*items[0]]).unwrap(), sent);
}
