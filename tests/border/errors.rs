//! Errors that involve another crate's type say what is there, once, and a remedy that works.

use std::error::Error as _;
use std::fmt::Debug;
use std::io;
use std::net::{IpAddr, Ipv4Addr};
use std::time::SystemTime;

use serde::Deserialize;
use serde_bytes::ByteBuf;
use serde_cbor_core::{Options, Tag, with};
use serde_cbor_core_derive::cbor_enum;

use crate::support::{decode, hex, refusal};
use crate::{CDE, Field, Flattened, GENERAL, Internal, LEGACY, LENIENT, LINK, cid, erased};

#[track_caller]
fn says<T: Deserialize<'static> + Debug>(options: Options, input: &str, parts: &[&str]) {
    let message = refusal::<T>(options, input).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn a_string_in_chunks_cannot_be_borrowed() {
    says::<&[u8]>(GENERAL, "5f 4101 4102 ff", &["chunks", "cannot be borrowed", "ByteBuf"]);
    says::<&str>(GENERAL, "7f 6161 6162 ff", &["chunks", "cannot be borrowed", "String"]);
    assert_eq!(*decode::<ByteBuf>(GENERAL, "5f 4101 4102 ff"), [1, 2]);
}

#[test]
fn an_item_that_serdes_buffer_has_kept_is_named() {
    type Text = Option<String>;
    for (item, name, value) in
        [("f7", "found undefined", None), ("c0 6178", "found tag 0", Some("x".into()))]
    {
        let (field, variant) = (format!("a1 6161 {item}"), format!("a2 6161 {item} 6174 6141"));
        says::<Flattened<Field<Text>>>(LENIENT, &field, &[name, "Options::LEGACY"]);
        says::<Internal<Text>>(LENIENT, &variant, &[name, "Options::LEGACY"]);
        says::<Internal<Text>>(CDE, &variant, &[name, "Value"]);
        assert_eq!(decode::<Internal<Text>>(LEGACY, &variant), Internal::A { a: value });
    }
    says::<Flattened<Field<u8>>>(
        LENIENT,
        "a2 6161 f0 6162 c601",
        &["simple(16) or tag 6", "Value"],
    );
    says::<(Flattened<Field<Tag<6, u8>>>, Flattened<Field<u8>>)>(
        CDE,
        "82 a16161c601 a16161f7",
        &["found undefined ("],
    );
}

#[test]
fn another_tag_is_named_and_not_its_content() {
    #[derive(Deserialize, Debug)]
    struct Epoch(
        #[serde(with = "with::epoch_time")]
        #[allow(dead_code)]
        SystemTime,
    );

    says::<Epoch>(LENIENT, "d864 03", &["expected tag 1, found tag 100"]);
    says::<Tag<6, u8>>(LENIENT, "d864 03", &["expected tag 6, found tag 100"]);
    assert_eq!(decode::<Tag<6, u8>>(LENIENT, "d864 c6 03"), Tag(3));
}

#[test]
fn a_link_names_the_preset_that_reads_it() {
    for options in [CDE, LENIENT, LEGACY] {
        says::<cid::Cid>(options, LINK, &["found tag 42", "Options::DAG_CBOR"]);
    }
    assert_eq!(decode::<cid::Cid>(Options::DAG_CBOR, LINK), cid());
}

#[test]
fn serde_jsons_raw_value_is_refused_in_the_same_words_both_ways() {
    type Raw = Box<serde_json::value::RawValue>;
    let writing = CDE.to_vec(&serde_json::from_str::<Raw>("[1]").unwrap()).unwrap_err().to_string();
    assert_eq!(refusal::<Raw>(CDE, "81 01").to_string().replace(" (byte 0)", ""), writing);
    assert!(!refusal::<Flattened<Field<Raw>>>(CDE, "a1 6161 8101").to_string().contains("tag"));
}

#[test]
fn an_unknown_variant_with_content_names_cbor_enum() {
    #[derive(Deserialize, Debug)]
    enum Plain {
        A,
        #[serde(other)]
        Unknown,
    }
    #[cbor_enum]
    #[derive(Deserialize, PartialEq, Debug)]
    enum Protocol {
        A,
        #[serde(other)]
        Unknown,
    }
    says::<Plain>(CDE, "a1 615a 01", &["cbor_enum"]);
    assert_eq!(decode::<Protocol>(CDE, "a1 615a 01"), Protocol::Unknown);
    assert!(!refusal::<Plain>(CDE, "a1 6141 01").to_string().contains("cbor_enum"));
}

#[test]
fn the_text_of_a_type_with_two_forms_names_human_readable() {
    #[track_caller]
    fn check<T: Deserialize<'static> + Debug>(text: &str) {
        let input = hex::encode(CDE.to_vec(text).unwrap());
        says::<T>(CDE, &input, &["human_readable"]);
        says::<T>(LENIENT, &input, &["human_readable"]);
        decode::<T>(CDE.human_readable(true), &input);
    }
    check::<uuid::Uuid>("00112233-4455-6677-8899-aabbccddeeff");
    check::<Ipv4Addr>("1.2.3.4");
    check::<IpAddr>("1.2.3.4");
    assert!(!erased::<Tag<6, u8>>(CDE, "6161").unwrap_err().contains("human_readable"));
}

#[test]
fn an_error_that_another_crate_has_printed_has_one_offset() {
    assert_eq!(
        erased::<Vec<Field<u8>>>(CDE, "81 a1 6161 f5").unwrap_err(),
        refusal::<Vec<Field<u8>>>(CDE, "81 a1 6161 f5").to_string()
    );

    let input = hex("81 81 1805");
    let mut decoder = serde_cbor_core::Deserializer::from_slice(input);
    let error =
        serde_transcode::transcode(&mut decoder, serde_json::value::Serializer).unwrap_err();
    assert_eq!(error.to_string(), CDE.from_slice::<Vec<Vec<u8>>>(input).unwrap_err().to_string());
}

#[test]
fn an_error_about_other_bytes_keeps_both_offsets() {
    fn inner<'de, D: serde::Deserializer<'de>>(item: D) -> Result<u8, D::Error> {
        CDE.from_slice(<&[u8]>::deserialize(item)?).map_err(serde::de::Error::custom)
    }
    #[derive(Deserialize, Debug)]
    struct Inner(
        #[serde(deserialize_with = "inner")]
        #[allow(dead_code)]
        u8,
    );

    let error = refusal::<(u8, Inner)>(CDE, "82 00 41 f5");
    assert_eq!((error.kind(), error.offset()), (serde_cbor_core::ErrorKind::Custom, Some(2)));
}

#[test]
fn a_chain_of_errors_has_an_io_error_once() {
    let error = serde_cbor_core::Error::from(io::Error::other("the disk is gone"));
    let chain = format!("{error}: {}", error.source().unwrap());
    assert_eq!(chain.matches("the disk is gone").count(), 1, "{chain}");
    assert!(format!("{error:?}").contains("the disk is gone"));
}
