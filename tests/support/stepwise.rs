//! Reads an item by entering its arrays and maps, to compare that with reading it whole.

use std::io::{BufRead, BufReader};

use serde_cbor_core::stream::Reader;
use serde_cbor_core::{ErrorKind, Map, Options, Result, Value};

/// The next item, or none at the end of its level.
fn next<R: BufRead>(reader: &mut Reader<R>) -> Result<Option<Value>> {
    let is_other = |error: &serde_cbor_core::Error| {
        matches!(error.kind(), ErrorKind::TypeMismatch | ErrorKind::LengthMismatch)
    };
    match reader.enter_array() {
        Ok(length) => {
            let items = std::iter::from_fn(|| next(reader).transpose());
            let items = items.collect::<Result<Vec<_>>>()?;
            assert!(length.is_none_or(|length| length == items.len() as u64));
            return Ok(Some(Value::Array(items)));
        }
        Err(error) if is_other(&error) => {}
        Err(error) => return Err(error),
    }
    let length = match reader.enter_map() {
        Err(error) if is_other(&error) => return reader.read(),
        entered => entered?,
    };
    let mut map = Map::new();
    while let Some(key) = reader.read::<Value>()? {
        assert_eq!(map.insert(key, next(reader)?.unwrap()), None);
    }
    assert!(length.is_none_or(|length| length == map.len() as u64));
    Ok(Some(Value::Map(map)))
}

/// Checks that entering gives what decoding the first item of `input` does, with a buffer of
/// `capacity` bytes. The options must not skip tags.
pub fn agrees(options: Options, input: &[u8], capacity: usize) {
    let mut reader = Reader::with_options(BufReader::with_capacity(capacity, input), options);
    let stepwise = next(&mut reader).map(|value| (value.unwrap(), reader.position() as usize));
    let whole = options.take_from_slice::<Value>(input);
    assert_eq!(stepwise.ok(), whole.ok().map(|(value, rest)| (value, input.len() - rest.len())));
}
