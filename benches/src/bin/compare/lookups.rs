//! The rows for checking a document and getting one late field, against building a borrowed value.

use std::hint::black_box;

use seabored::de::CborDeserialize;
use serde_cbor_core::{RawValue, from_slice, to_vec_cde};
use serde_cbor_core_benches::timing::Job;
use serde_cbor_core_benches::workloads::json;

use crate::table::{OURS, Table};

type Lookup = for<'a> fn(RawValue<'a>) -> Option<RawValue<'a>>;

impl Table {
    /// A `last field` lies after nearly all of its document. A `deep field` lies at the end of the
    /// largest array, most of which is then passed over twice.
    pub fn lookups(&self) {
        self.lookup("twitter, last field", "twitter", "/search_metadata/count", |root| {
            root.get("search_metadata")?.get("count")
        });
        self.lookup("twitter, deep field", "twitter", "/statuses/99/user/screen_name", |root| {
            root.get("statuses")?.get(99)?.get("user")?.get("screen_name")
        });
        let pointer = "/audienceSubCategoryNames/337100890";
        self.lookup("citm, last field", "citm_catalog", pointer, |root| {
            root.get("audienceSubCategoryNames")?.get("337100890")
        });
        self.lookup("citm, deep field", "citm_catalog", "/performances/242/start", |root| {
            root.get("performances")?.get(242)?.get("start")
        });
    }

    /// `pointer` names the same field in the JSON document.
    fn lookup(&self, workload: &str, document: &str, pointer: &str, lookup: Lookup) {
        const JOB: &str = "check and get";
        if !self.has(JOB, workload) {
            return;
        }
        let json: serde_json::Value = json(document);
        let bytes = &to_vec_cde(&json).unwrap()[..];
        let ours = || lookup(from_slice(black_box(bytes)).unwrap()).unwrap();
        let found: serde_json::Value = from_slice(ours().as_bytes()).unwrap();
        assert_eq!(Some(&found), json.pointer(pointer));
        let peers = vec![
            Job::new("fcpw", || fcpw::BorrowedValue::decode(black_box(bytes)).unwrap()),
            Job::new("seabored", || {
                seabored::Value::cbor_deserialize_from(&mut black_box(bytes)).unwrap()
            }),
        ];
        self.row(JOB, workload, Job::new(OURS, ours), peers, None);
    }
}
