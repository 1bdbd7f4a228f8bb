//! What only `to_writer` and `encoded_len` could get wrong.

use std::collections::BTreeMap;
use std::io;

use serde_cbor_core::{Tag, encoded_len, to_vec, to_writer};

#[derive(Default)]
struct Writes(Vec<usize>, Vec<u8>);

impl io::Write for Writes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.push(bytes.len());
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn every_write_but_the_last_has_64_kib() {
    for length in [65_530, 65_536, 70_000, 140_000, 300_000] {
        let (strings, mut writes) = (vec!["a".repeat(length); 3], Writes::default());
        to_writer(&mut writes, &strings).unwrap();
        assert!(writes.0.iter().rev().skip(1).all(|&size| size >= 1 << 16), "{:?}", writes.0);
        assert!(writes.1 == serde_cbor::to_vec(&strings).unwrap());
    }
}

#[test]
fn every_output_gives_the_same_path() {
    let failing = || ("a".repeat(70_000), Tag::<0, _>(0));
    for (key, path) in [("k".into(), "k[7][1]"), ("é".repeat(500), "")] {
        let value: BTreeMap<String, _> = [(key, BTreeMap::from([(7, failing())]))].into();
        let expected = to_vec(&value).unwrap_err();
        assert!(expected.path().unwrap().ends_with(path));
        assert_eq!(to_writer(io::sink(), &value).unwrap_err().path(), expected.path());
        assert_eq!(encoded_len(&value).unwrap_err().path(), expected.path());
    }
}
