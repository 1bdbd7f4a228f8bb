//! What is promised about memory, with an allocator that counts for each thread.

mod support;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::HashMap;
use std::io::{self, BufReader, Read};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize, Serializer};
use serde_cbor_core::ErrorKind::*;
use serde_cbor_core::stream::Reader;
use serde_cbor_core::{
    Embedded, Indefinite, Integer, Map, Options, RawValue, Received, Value, canonicalize, diag,
    from_slice, to_slice, to_vec, to_writer, validate,
};
use support::hex;
use support::model::items;

struct Counting;

thread_local! {
    /// The bytes in use, and the most that have been.
    static USE: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

fn count(change: isize) {
    let _ = CALLS.try_with(|calls| calls.set(calls.get() + 1));
    let _ = USE.try_with(|cell| {
        cell.set((cell.get().0 + change, cell.get().1.max(cell.get().0 + change)))
    });
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The result of `job`, and the most memory that it had at once.
fn peak<T>(job: impl FnOnce() -> T) -> (T, usize) {
    USE.set((0, 0));
    let result = job();
    (result, USE.get().1 as usize)
}

#[test]
fn validating_and_writing_to_a_slice_allocate_nothing() {
    for item in items(17, 500) {
        let (cde, length_first) = (item.cde(), item.length_first());
        let mut buffer = vec![0; cde.len()];
        assert_eq!(
            peak(|| validate(&cde).is_ok() && Options::LENGTH_FIRST.validate(&length_first).is_ok()),
            (true, 0)
        );
        assert_eq!(peak(|| to_slice(&item, &mut buffer).is_ok()), (true, 0));
    }
}

#[test]
fn looking_up_and_small_integers_allocate_nothing() {
    let map: Map = (0..100).map(|key| (key.to_string(), key)).collect();
    assert_eq!(
        peak(|| map.get("42").is_some() && map.get(42).is_none() && map.get(u128::MAX).is_none()),
        (true, 0)
    );
    assert_eq!(peak(|| Integer::from(-1i128 << 64) < Integer::from(u64::MAX)), (true, 0));
}

#[test]
fn announced_lengths_allocate_nothing_that_the_input_cannot_back() {
    #[derive(Deserialize, Debug)]
    struct Tree(#[allow(dead_code)] Vec<Tree>);

    // Each level announces about as many elements as there are bytes left.
    let nested = [hex("992710").repeat(250), vec![0x80; 10_000]].concat();
    for input in [
        hex("5b 0000010000000000"),
        hex("9b 0000010000000000"),
        hex("bb 0000010000000000"),
        &nested,
    ] {
        let (error, memory) = peak(|| from_slice::<Value>(input).unwrap_err());
        assert_eq!((error.kind(), error.offset()), (UnexpectedEnd, Some(input.len())));
        let others = [
            peak(|| from_slice::<Tree>(input).is_err()),
            peak(|| from_slice::<HashMap<u8, u8>>(input).is_err()),
            peak(|| canonicalize(input).is_err()),
            peak(|| serde_cbor_core::from_reader::<_, Value>(input).is_err()),
        ];
        assert!(
            others
                .iter()
                .chain(&[(true, memory)])
                .all(|&(fails, memory)| fails && memory <= 64 * input.len() + 10_000),
            "{others:?}"
        );
    }
}

#[test]
fn memory_stays_within_the_stated_multiples() {
    const COUNT: usize = 33_000;
    let array = |item: &str| [&[0x9f], &hex(item).repeat(COUNT)[..], &[0xff]].concat();
    let entries = (0..COUNT as u16).rev().flat_map(|key| [0x19, (key >> 8) as u8, key as u8, 0]);
    let unsorted: Vec<u8> = [0xbf].into_iter().chain(entries).chain([0xff]).collect();
    let chunks = [&[0x5f], &hex("4100").repeat(COUNT)[..], &[0xff]].concat();
    let repeated = [&[0xbf], &hex("0000").repeat((1 << 15) + 1)[..], &[0xff]].concat();
    assert!(peak(|| Options::GENERAL.validate(&repeated)).1 <= 48 * repeated.len());
    let chain = format!("{}00{}", "bf00".repeat(250), "ff".repeat(250));
    let chains = hex(&format!("00{chain}")).repeat(100);
    let hollow = [&[0xba], &(chains.len() as u32).to_be_bytes()[..], &chains].concat();
    assert!(peak(|| Options::GENERAL.from_slice::<Value>(&hollow)).1 <= 160 * hollow.len());
    let deep = array(&format!("{}00", "81".repeat(20)));
    for input in [
        array("00"),
        array("80"),
        array("a10000"),
        array("c600"),
        array("9f00ff"),
        array("bf0000ff"),
        unsorted,
        chunks,
        deep,
    ] {
        let within = |what: &str, multiple: usize, (succeeded, memory): (bool, usize)| {
            assert!(
                succeeded && memory <= multiple * input.len() + (64 << 10),
                "{what}: {} times {:02x?}",
                memory / input.len(),
                &input[..4]
            );
        };
        within("Value", 128, peak(|| Options::GENERAL.from_slice::<Value>(&input).is_ok()));
        within("validate", 48, peak(|| Options::GENERAL.validate(&input).is_ok()));
        within("canonicalize", 48, peak(|| canonicalize(&input).is_ok()));
        within("print", 48, peak(|| diag::to_string(&input).is_ok()));
        let text = diag::to_string(&input).unwrap();
        assert!(peak(|| diag::parse(&text).unwrap()).1 <= 128 * text.len());
        assert!(peak(|| diag::to_bytes(&text).unwrap()).1 <= 128 * text.len());
    }
}

#[test]
fn embedded_items_in_chunks_do_not_multiply_memory_by_their_depth() {
    #[derive(Deserialize)]
    enum Nest {
        #[serde(rename = "i")]
        Inner(u8, Embedded<Box<Nest>>, String),
        #[serde(rename = "e")]
        End(serde_bytes::ByteBuf),
    }
    let string = |bytes: &[u8]| [&[0x5a], &(bytes.len() as u32).to_be_bytes()[..], bytes].concat();
    let chunked = |bytes: &[u8]| {
        let (front, back) = bytes.split_at(bytes.len() / 3);
        [&[0x5f], &string(front)[..], &string(back), &[0xff]].concat()
    };
    let payload: Vec<u8> = (0..200_000).map(|index| (index % 251) as u8).collect();
    for is_mixed in [false, true] {
        let input = (0..80).fold([hex("a16165"), &chunked(&payload)].concat(), |inner, level| {
            let inner = if is_mixed && level % 2 == 0 { string(&inner) } else { chunked(&inner) };
            [hex("a16169 83"), &[0x18, level], &inner, hex("617a")].concat()
        });
        let (mut nest, memory) = peak(|| Options::GENERAL.from_slice::<Nest>(&input).unwrap());
        assert!(memory <= 12 * input.len(), "{} times", memory / input.len());
        for level in (0..80).rev() {
            let Nest::Inner(number, inner, after) = nest else { panic!("level {level}") };
            assert_eq!((number, &*after), (level, "z"));
            nest = *inner.0;
        }
        assert!(matches!(nest, Nest::End(bytes) if *bytes == payload));
    }
}

/// Putting a large key in order allocates, so allocations count the passes over it.
#[test]
fn a_key_inside_keys_is_gone_over_once_for_each() {
    let input = |depth: usize| {
        [&vec![0xa2; depth][..], hex("5a00010000"), &[0; 1 << 16], &vec![0; 3 * depth]].concat()
    };
    let jobs: [fn(&[u8]) -> bool; 4] = [
        |input| Options::GENERAL.validate(input).is_ok(),
        |input| Options::GENERAL.from_slice::<Value>(input).is_ok(),
        |input| Options::ORDINARY.canonicalize(input).is_ok(),
        |input| diag::annotate(input).is_ok(),
    ];
    for job in jobs {
        let [shallow, deep] = [input(20), input(200)].map(|input| {
            CALLS.set(0);
            assert!(job(&input));
            CALLS.get()
        });
        assert!(deep <= 15 * shallow, "{shallow} and {deep} allocations");
    }
}

#[test]
fn a_thread_keeps_a_bounded_scratch_space() {
    let map: HashMap<u32, String> = (0..100_000).map(|key| (key, "x".repeat(30))).collect();
    USE.set((0, 0));
    drop(to_vec(&map).unwrap());
    assert!(USE.get().0 < 1 << 20);
}

#[derive(Serialize, Deserialize)]
struct Record {
    message: String,
    at: usize,
}

#[test]
fn long_streams_take_bounded_memory() {
    struct Many;
    impl Serialize for Many {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((0..100_000).map(|at| Record { message: "x".repeat(100), at }))
        }
    }
    assert!(peak(|| to_writer(io::sink(), &Many).unwrap()).1 < 300_000);

    let mut reader = Reader::new(BufReader::new(io::repeat(0x61).take(2_000_000)));
    let (count, memory) = peak(|| reader.items::<String>().map(Result::unwrap).count());
    assert_eq!((count, memory < 1000), (1_000_000, true));
}

#[test]
fn a_long_array_is_written_and_read_in_bounded_memory() {
    const COUNT: usize = 100_000;
    struct Uncounted;
    impl Serialize for Uncounted {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let records = (0..COUNT).map(|at| Record { message: "x".repeat(100), at });
            serializer.collect_seq(records.filter(|_| true))
        }
    }
    let mut file = tempfile::tempfile().unwrap();
    assert!(
        peak(|| Options::GENERAL.to_writer(&file, &Indefinite(Uncounted)).unwrap()).1 < 300_000
    );

    io::Seek::rewind(&mut file).unwrap();
    let mut reader =
        Reader::with_options(BufReader::new(file), Options::GENERAL.max_item_size(200));
    let (count, memory) = peak(|| {
        assert_eq!(reader.enter_array().unwrap(), None);
        reader.items::<Record>().map(Result::unwrap).count()
    });
    assert_eq!((count, memory < 4000), (COUNT, true), "{memory}");
}

#[test]
fn an_entered_map_keeps_its_keys_only_if_they_may_come_in_any_order() {
    let input = to_vec(&(0..50_000).map(|key| (key, 0)).collect::<HashMap<u16, u8>>()).unwrap();
    for (options, most) in [(Options::CDE, 1000), (Options::GENERAL, 48 * input.len())] {
        let mut reader = Reader::with_options(&input[..], options);
        let (count, memory) = peak(|| {
            reader.enter_map().unwrap();
            reader.items::<u16>().map(Result::unwrap).count()
        });
        assert_eq!((count, memory < most), (100_000, true), "{memory}");
    }
}

#[test]
fn each_received_around_an_item_holds_one_copy_of_it() {
    #[derive(Deserialize)]
    struct Nest(#[allow(dead_code)] Received<(Option<Box<Nest>>, IgnoredAny)>);

    const SIZE: usize = 100_000;
    for depth in [1, 10, 100] {
        let payload = [hex("f6 5a000186a0"), &[0; SIZE]].concat();
        let input = [vec![0x82; depth], payload, vec![0; depth - 1]].concat();
        let (nest, memory) = peak(|| from_slice::<Nest>(&input).is_ok());
        assert!(nest && (depth * SIZE..depth * SIZE + SIZE / 2).contains(&memory), "{memory}");
    }
}

#[test]
fn looking_inside_an_item_allocates_nothing() {
    // {_ (_ "a", "b"): 6([_ 1, 2]), 2(h'05'): 0}
    let item = RawValue::new(hex("bf 7f61616162ff c6 9f0102ff c24105 00 ff")).unwrap();
    let found = peak(|| {
        let (_, array) = item.get("ab")?.as_tag()?;
        Some((array.elements()?.count(), item.entries()?.count(), item.get(5)?.as_bytes()))
    });
    assert_eq!(found, (Some((2, 2, &[0][..])), 0));
}

#[test]
fn a_recursive_choice_by_type_copies_nothing_where_an_untagged_enum_does() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    #[allow(dead_code)]
    enum Untagged {
        Number(u8),
        List(Vec<Untagged>),
    }

    #[serde_cbor_core_derive::cbor_enum(types)]
    #[derive(Deserialize)]
    #[allow(dead_code)]
    enum ByType {
        #[cbor(type = "integer")]
        Number(u8),
        #[cbor(type = "array")]
        List(Vec<ByType>),
    }

    let input = [vec![0x81; 254], hex("99 2710").to_vec(), vec![0; 10_000]].concat();
    let measure = move || {
        let untagged = peak(|| from_slice::<Untagged>(&input).is_ok());
        (untagged, peak(|| from_slice::<ByType>(&input).is_ok()))
    };
    let thread = std::thread::Builder::new().stack_size(16 << 20).spawn(measure).unwrap();
    let (untagged, by_type) = thread.join().unwrap();
    assert!(untagged.0 && untagged.1 > 50_000_000, "{untagged:?}");
    assert!(by_type.0 && by_type.1 < 1_000_000, "{by_type:?}");
}
