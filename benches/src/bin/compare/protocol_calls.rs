//! The rows for protocol structs, against the peers on the same structs as plain types.

use std::cell::RefCell;
use std::fmt::Debug;
use std::hint::black_box;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_cbor_core::{from_slice, to_vec_cde, to_writer};
use serde_cbor_core_benches::timing::Job;

use crate::main_calls::{decoding, inputs};
use crate::peers::{self, Memory};
use crate::table::{OURS, Table};

impl Table {
    pub fn protocol<P, T>(&self, workload: &str, plain: &T)
    where
        P: Serialize + DeserializeOwned,
        T: Serialize + DeserializeOwned + PartialEq + Debug,
    {
        let inputs = inputs(plain);
        let cde = &inputs[OURS][..];
        let value: &P = &from_slice(cde).unwrap();
        assert_eq!(to_vec_cde(value).unwrap(), cde);

        let ours = Job::new(OURS, || to_vec_cde(black_box(value)).unwrap());
        let encoders = peers::unsorted_encoders()
            .map(|(name, encode)| Job::new(name, move || encode(black_box(plain))));
        self.row("protocol to_vec", workload, ours, encoders.into(), None);

        let memory = &RefCell::new(Memory(Vec::with_capacity(2 * cde.len())));
        let write = || to_writer(memory.borrow_mut().emptied(), black_box(value)).unwrap();
        write();
        assert_eq!(memory.borrow().0, cde);
        let writers = peers::writers().into_iter().map(|(name, write)| {
            Job::new(name, move || write(black_box(plain), &mut memory.borrow_mut()))
        });
        self.row("protocol to_writer", workload, Job::new(OURS, write), writers.collect(), None);

        let ours = Job::new(OURS, || from_slice::<P>(black_box(cde)).ok());
        let decoders = decoding(plain, &inputs, peers::decoders());
        self.row("protocol from_slice", workload, ours, decoders, None);
    }
}
