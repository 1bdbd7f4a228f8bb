//! The default depth on a thread of 2 MiB. Generic code is compiled at its user's level of
//! optimization, so `.ci/border` also runs this in a debug build whose dependencies are optimized.

use std::io;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_cbor_core::{
    Embedded, ErrorKind, Options, Tag, Value, canonicalize, diag, from_slice, to_slice, to_vec,
    to_writer,
};
use serde_cbor_core_derive::{cbor_enum, cbor_struct};

use crate::support::hex;

#[test]
fn the_default_depth_fits_a_small_stack_on_every_path() {
    #[derive(Serialize, Deserialize)]
    struct Node {
        next: Option<Box<Node>>,
        a: Option<u8>,
    }
    #[derive(Serialize, Deserialize)]
    enum Chain {
        End,
        Tagged(Box<Chain>),
    }
    #[derive(Serialize, Deserialize)]
    struct Tags(Option<Tag<6, Box<Tags>>>);
    #[derive(Serialize, Deserialize)]
    struct Nest(Option<Embedded<Box<Nest>>>);
    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Buffered {
        End(()),
        Array(Vec<Buffered>),
        Tag(Tag<6, Box<Buffered>>),
        Wrap(Embedded<Box<Buffered>>),
    }
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        A(Option<Box<Adjacent>>),
    }
    #[cbor_struct]
    #[derive(Serialize, Deserialize)]
    struct Keyed {
        #[cbor(key = 0)]
        next: Option<Box<Keyed>>,
    }

    fn round_trip<T: Serialize + for<'de> Deserialize<'de>>(bytes: &[u8]) {
        let value: T = from_slice(bytes).unwrap();
        assert!(to_vec(&value).unwrap() == bytes);
        assert!(to_slice(&value, &mut vec![0; bytes.len()]).unwrap() == bytes);
        to_writer(io::sink(), &value).unwrap();
    }
    let nested = |opening: &str, closing: &str| {
        hex(&format!("{}f6{}", opening.repeat(256), closing.repeat(256)))
    };
    let embed = |inner: Vec<u8>| to_vec(serde_bytes::Bytes::new(&inner)).unwrap();
    let job = move || {
        round_trip::<Node>(nested("a2 6161 00 646e657874", ""));
        round_trip::<Chain>(hex(&format!("{}63456e64", "a166546167676564".repeat(256))));
        round_trip::<Adjacent>(nested("a2 6163", "6174 6141"));
        round_trip::<Tags>(nested("c6", ""));
        round_trip::<Keyed>(nested("a100", ""));
        round_trip::<Nest>(&(0..256).fold(vec![0xf6], |inner, _| embed(inner)));
        round_trip::<Buffered>(nested("81", ""));
        round_trip::<Buffered>(nested("c6", ""));
        // The deepest that embedded items under serde's buffer may add.
        let deepest = (1..=16)
            .fold(vec![0xf6], |inner, level| embed([vec![0x81; 2 * level], inner].concat()));
        from_slice::<Buffered>(&[vec![0x81; 256], deepest].concat()).unwrap();

        for bytes in [
            nested("81", ""),
            nested("c6", ""),
            nested("a100", ""),
            nested("a1", "00"),
            nested("bf", "000000ff"),
        ] {
            let value: Value = Options::GENERAL.from_slice(bytes).unwrap();
            Options::GENERAL.from_slice::<IgnoredAny>(bytes).unwrap();
            round_trip::<Value>(&canonicalize(bytes).unwrap());
            diag::annotate(bytes).unwrap();
            assert!(diag::parse(&diag::to_string(bytes).unwrap()).unwrap() == value.clone());
            assert!(
                diag::parse(&format!("{value:#}")).unwrap() == value
                    && !format!("{value:?}").is_empty()
            );
        }
        diag::parse(&format!("{}{}", "(_ <<".repeat(256), ">>)".repeat(256))).unwrap();
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(job).unwrap().join().unwrap();
}

#[test]
fn every_form_of_protocol_enum_reaches_the_depth_limit_on_a_small_stack() {
    macro_rules! nests {
        ($opening:literal, ($($form:tt)*), $($variants:tt)*) => {{
            #[cbor_enum($($form)*)]
            #[derive(Serialize, Deserialize)]
            enum Nest {
                $($variants)*
            }
            let nested = |depth| hex(&format!("{}01", $opening.repeat(depth)));
            let (bytes, value) = (nested(255), from_slice::<Nest>(nested(255)).unwrap());
            assert!(to_vec(&value).unwrap() == bytes);
            assert!(to_slice(&value, &mut vec![0; bytes.len()]).unwrap() == bytes);
            let error = from_slice::<Nest>(nested(5000)).err().unwrap();
            assert_eq!(error.kind(), ErrorKind::DepthLimit);
        }};
    }
    let job = || {
        nests!("c7", (tags), #[cbor(tag = 7)] A(Box<Self>), N(u8));
        nests!("81", (types), #[cbor(type = "array")] A(Vec<Self>), N(u8));
        // Cardano's metadata.
        nests!("a100", (types),
            #[cbor(type = "integer")] I(i128), #[cbor(type = "bytes")] B(serde_bytes::ByteBuf),
            #[cbor(type = "text")] T(String), #[cbor(type = "array")] L(Vec<Self>),
            #[cbor(type = "map")] M(std::collections::BTreeMap<i128, Self>), #[cbor(other)] O(Value));
        nests!("a100", (), #[cbor(key = 0)] A(Box<Self>), #[cbor(other)] N(u8));
        nests!("8200", (array), #[cbor(key = 0)] A(Box<Self>), #[cbor(other)] N(u8));
        nests!("a2000001", (field = 0), #[cbor(key = 0)] A { #[cbor(key = 1)] a: Box<Self> }, #[cbor(other)] N(u8));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(job).unwrap().join().unwrap();
}

#[test]
fn behind_a_wrapper_a_recursive_enum_reaches_128_levels_on_a_small_stack() {
    #[cbor_enum(field = 0)]
    #[derive(Deserialize)]
    enum Nest {
        #[cbor(key = 0)]
        A {
            #[cbor(key = 1)]
            _inner: Box<Self>,
        },
        #[cbor(other)]
        _N(serde::de::IgnoredAny),
    }
    let job = || {
        for (depth, is_read) in [(128, true), (129, false)] {
            let bytes = hex(&format!("{}01", "a2000001".repeat(depth)));
            let options = Options::CDE.max_depth(128);
            let decoder = || serde_cbor_core::Deserializer::with_options(bytes, options);
            let with_path = serde_path_to_error::deserialize::<_, Nest>(&mut decoder()).is_ok();
            let mut decoder = decoder();
            let mut erased = <dyn erased_serde::Deserializer>::erase(&mut decoder);
            let erased = erased_serde::deserialize::<Nest>(&mut erased).is_ok();
            assert_eq!([with_path, erased], [is_read; 2], "{depth}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(job).unwrap().join().unwrap();
}
