//! Each library's fastest way to do each job.

use std::hint::black_box;
use std::io::{self, BufReader};

use cbor4ii::core::dec::Decode;
use cbor4ii::core::enc::Encode;
use cbor4ii::core::utils::{BufWriter, SliceReader};
use seabored::de::CborDeserialize;
use seabored::ser::CborSerialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_cbor_core_benches::timing::Job;

/// It writes a new vector.
pub type Encoder<T> = (&'static str, fn(&T) -> Vec<u8>);
pub type Decoder<'de, T> = (&'static str, fn(&'de [u8]) -> Option<T>);

/// It writes to the front of memory that it has used before.
pub type Filler<T> = (&'static str, fn(&T, &mut Memory));

/// A vector, and a writer that copies into it.
pub struct Memory(pub Vec<u8>);

impl Memory {
    pub fn emptied(&mut self) -> &mut Self {
        self.0.clear();
        self
    }
}

impl io::Write for Memory {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    /// seabored needs every slice taken.
    #[inline]
    fn write_vectored(&mut self, slices: &[io::IoSlice<'_>]) -> io::Result<usize> {
        self.0.write_vectored(slices)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn unsorted_encoders<T: Serialize>() -> [Encoder<T>; 7] {
    [
        ("ciborium", |value| {
            let mut bytes = Vec::new();
            ciborium::into_writer(value, &mut bytes).unwrap();
            bytes
        }),
        ("serde_cbor", |value| serde_cbor::to_vec(value).unwrap()),
        ("cbor4ii", |value| cbor4ii::serde::to_vec(Vec::new(), value).unwrap()),
        ("minicbor-serde", |value| minicbor_serde::to_vec(value).unwrap()),
        ("cbor2", |value| cbor2::to_vec(value).unwrap()),
        ("seabored", |value| seabored::serde::to_vec(value).unwrap()),
        ("fcpw", |value| fcpw::to_vec(value).unwrap()),
    ]
}

pub fn sorting_encoders<T: Serialize>() -> [Encoder<T>; 4] {
    [
        ("cbor2", |value| cbor2::to_canonical_vec(value).unwrap()),
        ("cbor-core", |value| cbor_core::Value::serialized(value).unwrap().encode()),
        ("serde_ipld_dagcbor", |value| serde_ipld_dagcbor::to_vec(value).unwrap()),
        ("fcpw", |value| fcpw::to_vec_deterministic(value).unwrap()),
    ]
}

pub fn appenders<T: Serialize>() -> Vec<Filler<T>> {
    vec![
        ("ciborium", |value, to| ciborium::into_writer(value, &mut to.emptied().0).unwrap()),
        ("serde_cbor", |value, to| serde_cbor::to_writer(&mut to.emptied().0, value).unwrap()),
        ("cbor4ii", |value, to| {
            to.0 = cbor4ii::serde::to_vec(std::mem::take(&mut to.emptied().0), value).unwrap();
        }),
        ("minicbor-serde", |value, to| {
            value.serialize(&mut minicbor_serde::Serializer::new(&mut to.emptied().0)).unwrap();
        }),
        ("cbor2", |value, to| cbor2::to_writer(value, &mut to.emptied().0).unwrap()),
        ("fcpw", |value, to| fcpw::to_vec_into(value, &mut to.emptied().0).unwrap()),
        ("seabored", |value, to| {
            seabored::serde::to_writer(&mut to.emptied().0, value).unwrap();
        }),
    ]
}

pub fn writers<T: Serialize>() -> Vec<Filler<T>> {
    vec![
        ("ciborium", |value, to| ciborium::into_writer(value, to.emptied()).unwrap()),
        ("serde_cbor", |value, to| serde_cbor::to_writer(to.emptied(), value).unwrap()),
        ("cbor4ii", |value, to| cbor4ii::serde::to_writer(to.emptied(), value).unwrap()),
        ("minicbor-serde", |value, to| {
            let writer = minicbor::encode::write::Writer::new(to.emptied());
            value.serialize(&mut minicbor_serde::Serializer::new(writer)).unwrap();
        }),
        ("cbor2", |value, to| cbor2::to_writer(value, to.emptied()).unwrap()),
        ("fcpw", |value, to| fcpw::to_writer(to.emptied(), value).unwrap()),
        ("seabored", |value, to| {
            seabored::serde::to_writer(&mut parsio::StdWriter::new(to.emptied()), value).unwrap();
        }),
    ]
}

pub fn slicers<T: Serialize>() -> Vec<Filler<T>> {
    vec![
        ("ciborium", |value, to| ciborium::into_writer(value, &mut to.0[..]).unwrap()),
        ("serde_cbor", |value, to| {
            let slice = serde_cbor::ser::SliceWrite::new(&mut to.0);
            value.serialize(&mut serde_cbor::Serializer::new(slice)).unwrap();
        }),
        ("minicbor-serde", |value, to| {
            minicbor_serde::to_slice(value, &mut to.0).unwrap();
        }),
        ("cbor2", |value, to| {
            cbor2::to_slice(value, &mut to.0).unwrap();
        }),
        ("fcpw", |value, to| {
            fcpw::to_slice(value, &mut to.0).unwrap();
        }),
        ("seabored", |value, to| {
            seabored::serde::to_writer(&mut &mut to.0[..], value).unwrap();
        }),
    ]
}

/// Each takes the bytes as an `io::Read`.
pub fn readers<'de, T: DeserializeOwned>() -> Vec<Decoder<'de, T>> {
    vec![
        ("ciborium", |bytes| ciborium::from_reader(bytes).ok()),
        ("serde_cbor", |bytes| serde_cbor::from_reader(bytes).ok()),
        ("cbor4ii", |bytes| cbor4ii::serde::from_reader(bytes).ok()),
        ("cbor2", |bytes| cbor2::from_reader(bytes).ok()),
        ("fcpw", |bytes| fcpw::from_reader(bytes).ok()),
        ("seabored", |bytes| {
            seabored::serde::from_reader(parsio::StdReader::new(BufReader::new(bytes))).ok()
        }),
    ]
}

pub fn borrowing_decoders<'de, T: Deserialize<'de>>() -> Vec<Decoder<'de, T>> {
    vec![
        ("serde_cbor", |bytes| serde_cbor::from_slice(bytes).ok()),
        ("cbor4ii", |bytes| cbor4ii::serde::from_slice(bytes).ok()),
        ("minicbor-serde", |bytes| minicbor_serde::from_slice(bytes).ok()),
        ("cbor2", |bytes| cbor2::from_slice(bytes).ok()),
        ("fcpw", |bytes| fcpw::from_slice(bytes).ok()),
        ("seabored", |bytes| seabored::serde::from_slice(bytes).ok()),
    ]
}

pub fn decoders<'de, T: DeserializeOwned>() -> Vec<Decoder<'de, T>> {
    let mut decoders = borrowing_decoders();
    decoders.push(("ciborium", |bytes| ciborium::from_reader(bytes).ok()));
    decoders
}

/// Decoding to each library's own value type. cbor-core's and seabored's borrow their strings.
/// `wide` has the same values with no short floats, for the peer that cannot read those.
pub fn values<'a>(bytes: &'a [u8], wide: &'a [u8]) -> Vec<Job<'a>> {
    let readable = |reads: fn(&[u8]) -> bool| if reads(bytes) { bytes } else { wide };
    let for_cbor4ii =
        readable(|bytes| cbor4ii::core::Value::decode(&mut SliceReader::new(bytes)).is_ok());
    let for_ipld =
        readable(|bytes| serde_ipld_dagcbor::from_slice::<ipld_core::ipld::Ipld>(bytes).is_ok());
    vec![
        Job::new("ciborium", move || {
            ciborium::from_reader::<ciborium::Value, _>(black_box(bytes)).unwrap()
        }),
        Job::new("serde_cbor", move || {
            serde_cbor::from_slice::<serde_cbor::Value>(black_box(bytes)).unwrap()
        }),
        Job::new("cbor2", move || cbor2::from_slice::<cbor2::Value>(black_box(bytes)).unwrap()),
        Job::new("cbor-core", move || cbor_core::Value::decode(black_box(bytes)).unwrap()),
        Job::new("fcpw", move || fcpw::from_slice_value(black_box(bytes)).unwrap()),
        Job::new("seabored", move || {
            seabored::Value::cbor_deserialize_from(&mut black_box(bytes)).unwrap()
        }),
        Job::new("cbor4ii", move || {
            cbor4ii::core::Value::decode(&mut SliceReader::new(black_box(for_cbor4ii))).unwrap()
        }),
        Job::new("serde_ipld_dagcbor", move || {
            serde_ipld_dagcbor::from_slice::<ipld_core::ipld::Ipld>(black_box(for_ipld)).unwrap()
        }),
    ]
}

/// Encoding each library's own value type, as it reads it from `bytes` or else from `wide`.
pub fn value_encoders<'a>(bytes: &'a [u8], wide: &'a [u8]) -> Vec<Job<'a>> {
    fn job<'a, V: 'a>(name: &'static str, value: V, encode: fn(&V) -> Vec<u8>) -> Job<'a> {
        Job::new(name, move || encode(black_box(&value)))
    }
    let cbor4ii = |bytes| cbor4ii::core::Value::decode(&mut SliceReader::new(bytes));
    vec![
        job("ciborium", ciborium::from_reader(bytes).unwrap(), |value: &ciborium::Value| {
            let mut bytes = Vec::new();
            ciborium::into_writer(value, &mut bytes).unwrap();
            bytes
        }),
        job("serde_cbor", serde_cbor::from_slice(bytes).unwrap(), |value: &serde_cbor::Value| {
            serde_cbor::to_vec(value).unwrap()
        }),
        job("cbor2", cbor2::from_slice(bytes).unwrap(), |value: &cbor2::Value| {
            cbor2::to_vec(value).unwrap()
        }),
        job("cbor-core", cbor_core::Value::decode(bytes).unwrap(), |value| value.encode()),
        job("fcpw", fcpw::from_slice_value(bytes).unwrap(), |value| {
            fcpw::to_vec_value(value).unwrap()
        }),
        job("cbor4ii", cbor4ii(bytes).or_else(|_| cbor4ii(wide)).unwrap(), |value| {
            let mut writer = BufWriter::new(Vec::new());
            value.encode(&mut writer).unwrap();
            writer.into_inner()
        }),
        job("seabored", seabored::Value::cbor_deserialize_from(&mut &*bytes).unwrap(), |value| {
            value.cbor_serialize().unwrap()
        }),
    ]
}

pub fn skips(bytes: &[u8]) -> Vec<Job<'_>> {
    vec![
        Job::new("ciborium", move || {
            ciborium::from_reader::<IgnoredAny, _>(black_box(bytes)).unwrap()
        }),
        Job::new("serde_cbor", move || {
            serde_cbor::from_slice::<IgnoredAny>(black_box(bytes)).unwrap()
        }),
        Job::new("cbor2", move || cbor2::validate_slice(black_box(bytes)).unwrap()),
        Job::new("fcpw", move || fcpw::validate(black_box(bytes)).unwrap()),
        Job::new("seabored", move || {
            seabored::serde::from_slice::<IgnoredAny>(black_box(bytes)).unwrap()
        }),
        Job::new("minicbor", move || minicbor::Decoder::new(black_box(bytes)).skip().unwrap()),
        Job::new("cbor4ii", move || {
            cbor4ii::core::dec::IgnoredAny::decode(&mut SliceReader::new(black_box(bytes))).unwrap()
        }),
    ]
}

/// Decoding to a value, and encoding that in order.
pub fn rewriters() -> [Encoder<Vec<u8>>; 2] {
    [
        ("cbor2", |bytes| {
            cbor2::to_canonical_vec(&cbor2::from_slice::<cbor2::Value>(bytes).unwrap()).unwrap()
        }),
        ("cbor-core", |bytes| {
            let options =
                cbor_core::DecodeOptions::new().strictness(cbor_core::Strictness::LENIENT);
            options.decode(bytes).unwrap().encode()
        }),
    ]
}
