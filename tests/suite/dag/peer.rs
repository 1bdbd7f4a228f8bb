//! Agreement with serde_ipld_dagcbor. `support/dag_peer.rs` settles each difference.

use cid::Cid;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_cbor_core::ErrorKind::{self, *};

use super::{DAG_CBOR, bytes};
use crate::support::Random;
use crate::support::model::{Entries, items};
use crate::unwritable;

#[path = "../../support/dag_peer.rs"]
mod dag_peer;

#[test]
fn values_and_damaged_blocks() {
    let mut random = Random(42);
    let mut maker = dag_peer::Maker(|| random.bits());
    let verdicts: Vec<_> = (0..2500).flat_map(|_| maker.round()).collect();
    for outcome in [[false, false], [true, false], [true, true]] {
        let count = verdicts.iter().filter(|&&verdict| verdict == outcome).count();
        assert!(count > 2000, "{count} blocks are {outcome:?}");
    }
}

#[test]
fn any_cbor_in_any_form() {
    let (mut random, mut accepted) = (Random(43), 0);
    for item in items(43, 3000) {
        for block in [item.cde(), item.unsorted(), item.sloppy(&mut random), item.dag()] {
            accepted += usize::from(dag_peer::read(&block)[0]);
        }
    }
    assert!((3000..9000).contains(&accepted), "{accepted}");
}

#[test]
fn every_input_of_up_to_two_bytes() {
    let pairs = (0..=u16::MAX).map(|pair| pair.to_be_bytes().to_vec());
    let inputs = (0..=u8::MAX).map(|byte| vec![byte]).chain(pairs);
    // 48 integers, 4 empty items and 3 simple values; each of those in an array; and 2 * 232
    // integers, 256 byte strings and 128 texts.
    assert_eq!(inputs.filter(|input| dag_peer::read(input)[0]).count(), 2 * 55 + 464 + 256 + 128);
}

#[test]
fn what_only_the_peer_takes() {
    #[derive(Deserialize)]
    struct Skipping {}
    #[derive(Deserialize)]
    enum Choice {
        A(()),
    }
    #[track_caller]
    fn refused<T: DeserializeOwned>(block: &str, kind: ErrorKind) {
        assert!(serde_ipld_dagcbor::from_slice::<T>(bytes(block)).is_ok());
        assert_eq!(DAG_CBOR.from_slice::<T>(bytes(block)).err().map(|e| e.kind()), Some(kind));
        dag_peer::read(bytes(block));
    }
    refused::<Cid>("d82a 5826 00 01551220 DIGEST 00", Disallowed);
    refused::<Cid>("d82a 4e 00 01 80808080808080808001 0000", Disallowed);
    refused::<Skipping>("a1 6161 f7", Disallowed);
    refused::<Skipping>("a1 6161 1801", NonShortestHead);
    refused::<Choice>("6141 f6", TypeMismatch);

    let repeated = Entries(vec![("a", 0), ("a", 0)]);
    assert!(serde_ipld_dagcbor::to_vec(&repeated).is_ok());
    assert_eq!(unwritable(DAG_CBOR, &repeated), DuplicateKey);
}

#[test]
fn only_the_peer_takes_chunks() {
    #[track_caller]
    fn refused<T: DeserializeOwned>(block: &str) {
        assert!(serde_ipld_dagcbor::from_slice::<T>(bytes(block)).is_ok());
        let error = DAG_CBOR.from_slice::<T>(bytes(block)).err();
        assert_eq!(error.map(|error| error.kind()), Some(IndefiniteLength));
    }
    refused::<String>("7f 6161 ff");
    refused::<std::collections::BTreeMap<String, u8>>("a1 7f6161ff 00");
    refused::<Cid>("d82a 5f 45 0001550000 ff");
}
