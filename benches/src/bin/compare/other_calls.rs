//! The rows for the other ways in and out: relaxed options, readers, writers, slices and `Value`.

use std::cell::RefCell;
use std::fmt::Debug;
use std::hint::black_box;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_cbor_core::{Options, Value, from_slice, to_vec_cde};
use serde_cbor_core_benches::timing::Job;

use crate::peers::{self, Memory};
use crate::table::{OURS, Table};

impl Table {
    pub fn other_reads<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        workload: &str,
        value: &T,
    ) {
        let (cde, unsorted) = (to_vec_cde(value).unwrap(), serde_cbor::to_vec(value).unwrap());
        let general: peers::Decoder<'_, T> =
            (OURS, |bytes| Options::GENERAL.from_slice(bytes).ok());
        let reader: peers::Decoder<'_, T> =
            (OURS, |bytes| serde_cbor_core::from_reader(bytes).ok());
        // For the peers that cannot read short floats.
        let wide = &cbor4ii::serde::to_vec(Vec::new(), value).unwrap()[..];
        for (job, input, ours, peers) in [
            ("GENERAL, sorted input", &cde[..], general, peers::decoders()),
            ("GENERAL, unsorted input", &unsorted[..], general, peers::decoders()),
            ("from_reader", &cde[..], reader, peers::readers()),
        ] {
            if !self.has(job, workload) {
                continue;
            }
            assert_eq!(ours.1(input).as_ref(), Some(value));
            let mut jobs = [ours].into_iter().chain(peers).map(|(name, decode)| {
                let input = if decode(input).as_ref() == Some(value) { input } else { wide };
                assert_eq!(decode(input).as_ref(), Some(value), "{name}");
                Job::new(name, move || decode(black_box(input)))
            });
            self.row(job, workload, jobs.next().unwrap(), jobs.collect(), None);
        }
    }

    /// Every library writes to the same memory, which has room to spare.
    pub fn other_writes<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        workload: &str,
        value: &T,
    ) {
        let room = 2 * to_vec_cde(value).unwrap().len();
        let append: peers::Filler<T> = (OURS, |value, Memory(vec)| {
            vec.clear();
            Options::CDE.append_to_vec(value, vec).unwrap();
        });
        let write: peers::Filler<T> =
            (OURS, |value, memory| serde_cbor_core::to_writer(memory.emptied(), value).unwrap());
        let slice: peers::Filler<T> = (OURS, |value, Memory(vec)| {
            black_box(serde_cbor_core::to_slice(value, vec).unwrap());
        });
        for (job, ours, peers) in [
            ("append_to_vec", append, peers::appenders()),
            ("to_writer", write, peers::writers()),
            ("to_slice", slice, peers::slicers()),
        ] {
            if !self.has(job, workload) {
                continue;
            }
            let memory = &RefCell::new(Memory(vec![0; room]));
            let mut jobs = [ours].into_iter().chain(peers).map(|(name, fill)| {
                memory.borrow_mut().0.fill(0);
                fill(value, &mut memory.borrow_mut());
                let read: T = Options::LENIENT.take_from_slice(&memory.borrow().0).unwrap().0;
                assert_eq!(&read, value, "{name}");
                Job::new(name, move || fill(black_box(value), &mut memory.borrow_mut()))
            });
            self.row(job, workload, jobs.next().unwrap(), jobs.collect(), None);
        }
    }

    pub fn encode_value<T: Serialize>(&self, workload: &str, typed: &T) {
        let cde = to_vec_cde(typed).unwrap();
        let wide = serde_ipld_dagcbor::to_vec(typed).unwrap();
        let value: Value = from_slice(&cde).unwrap();
        assert_eq!(to_vec_cde(&value).unwrap(), cde);
        let ours = Job::new(OURS, || to_vec_cde(black_box(&value)).unwrap());
        self.row("encode a Value", workload, ours, peers::value_encoders(&cde, &wide), None);
    }

    /// Against the crate that programs on IPLD use.
    #[cfg(feature = "dag-cbor")]
    pub fn dag<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        &self,
        workload: &str,
        value: &T,
    ) {
        const PEER: &str = "serde_ipld_dagcbor";
        let bytes = serde_ipld_dagcbor::to_vec(value).unwrap();
        assert_eq!(Options::DAG_CBOR.to_vec(value).unwrap(), bytes);
        assert_eq!(&Options::DAG_CBOR.from_slice::<T>(&bytes).unwrap(), value);
        let ours = Job::new(OURS, || Options::DAG_CBOR.to_vec(black_box(value)).unwrap());
        let peer = Job::new(PEER, || serde_ipld_dagcbor::to_vec(black_box(value)).unwrap());
        self.row("encode DAG-CBOR", workload, ours, vec![peer], None);
        let ours = Job::new(OURS, || Options::DAG_CBOR.from_slice::<T>(black_box(&bytes)).unwrap());
        let peer =
            Job::new(PEER, || serde_ipld_dagcbor::from_slice::<T>(black_box(&bytes)).unwrap());
        self.row("decode DAG-CBOR", workload, ours, vec![peer], None);
    }
}
