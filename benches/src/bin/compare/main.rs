//! Times this crate against its peers, and prints one table.
//!
//! `compare [WORD...]` runs the rows whose job and workload contain every word; `a/b` is either.
//! With `--all` a row lists every peer. With `--profile`, only this crate runs, in the function
//! `profiled`, and the rows have no times.

mod lookups;
mod main_calls;
mod other_calls;
mod peers;
mod protocol_calls;
mod table;

use std::hint::black_box;

use serde_cbor_core::from_slice;
use serde_cbor_core_benches::mechanisms::{self, BorrowedRequest, KeyedToken, Samples};
use serde_cbor_core_benches::timing::Job;
use serde_cbor_core_benches::workloads::{self, Canada, Catalog, Random, Timeline, json};
use serde_cbor_core_benches::{choices, protocol};

use crate::main_calls::inputs;
use crate::table::{OURS, Table};

fn main() {
    let table = Table::start();
    let random = &mut Random(0x2545_f491_4f6c_dd1d);
    let (log, token) = (workloads::log(random, 10_000), workloads::token(random));
    let (twitter, citm) = (json::<Timeline>("twitter"), json::<Catalog>("citm_catalog"));
    table.typed("twitter", &twitter, true);
    table.typed("citm", &citm, true);
    table.typed("canada", &json::<Canada>("canada"), true);
    table.typed("log", &log, true);
    let mesh = workloads::mesh(random, 20_000);
    table.typed("mesh", &mesh, true);
    table.typed("token", &token, true);
    let hash_map = workloads::table(random, 20_000);
    table.typed("table", &hash_map, true);
    table.typed("envelope", &workloads::envelope(random, 1 << 16), true);
    for (workload, document) in
        [("twitter", "twitter"), ("citm", "citm_catalog"), ("canada", "canada")]
    {
        table.untyped(workload, document);
    }

    table.typed("enums", &mechanisms::commands(random, 20_000), false);
    table.typed("flatten", &mechanisms::items(random, 10_000), false);
    table.typed("integer maps", &mechanisms::readings(random, 5_000), false);
    table.typed("internal tags", &mechanisms::changes(random, 10_000), false);
    let logs = inputs(&log);
    let borrowed: Vec<BorrowedRequest<'_>> = from_slice(&logs[OURS]).unwrap();
    table.decode("borrowed log", &borrowed, &logs, peers::borrowing_decoders());

    table.beside("keyed token", &KeyedToken::from(token.clone()), "(text keys)", &token);

    let seeded = || Random(0x9e37_79b9_7f4a_7c15);
    table.typed("large integer map", &mechanisms::index(&mut seeded(), 40_000), false);
    let plain = mechanisms::commands(&mut seeded(), 20_000);
    table.beside(
        "enums by key",
        &choices::keyed_commands(&mut seeded(), 20_000),
        "(serde's)",
        &plain,
    );
    table.beside(
        "enums as arrays",
        &choices::array_commands(&mut seeded(), 20_000),
        "(serde's)",
        &plain,
    );
    let tagged = choices::tagged_events(&mut seeded(), 10_000);
    table.beside(
        "enums by field",
        &choices::field_events(&mut seeded(), 10_000),
        "(serde's)",
        &tagged,
    );

    let samples = Samples((0..1_000_000).map(|_| random.bits() as u16 as f32 / 7.0).collect());
    let clone = || Job::new("(`clone`)", || black_box(&samples).clone());
    table.against("typed array", &samples, clone(), clone());

    macro_rules! each {
        ($method:ident: $($workload:literal $value:ident)*) => {
            $(table.$method($workload, &$value);)*
        };
    }
    each!(other_reads: "twitter" twitter "citm" citm "log" log "token" token "table" hash_map);
    each!(other_writes: "twitter" twitter "citm" citm "log" log "token" token);
    each!(encode_value: "twitter" twitter "citm" citm "log" log "token" token "table" hash_map);

    table.lookups();

    table.protocol::<protocol::Timeline, _>("twitter", &twitter);
    table.protocol::<protocol::Catalog, _>("citm", &citm);
    table.protocol::<Vec<protocol::Request>, _>("log", &log);
    table.protocol::<Vec<protocol::Triangle>, _>("mesh", &mesh);
    table.protocol::<protocol::Token, _>("token", &token);

    #[cfg(feature = "dag-cbor")]
    {
        let posts = serde_cbor_core_benches::links::posts(random, 2_000);
        table.dag("posts", &posts);
        table.dag("posts as Ipld", &ipld_core::serde::to_ipld(&posts).unwrap());
    }
}
