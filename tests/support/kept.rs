//! What `Received` and the lookups of `RawValue` must do with any input. The fuzzer shares it.

use serde_cbor_core::{Options, RawValue, Received, Value};

/// Checks that `options` write what `reader` has received exactly if they would read it themselves,
/// and then byte for byte. Gives whether they do.
pub fn passes_on(reader: Options, options: Options, input: &[u8]) -> bool {
    let Ok(received) = reader.from_slice::<Received<Value>>(input) else {
        assert!(reader.validate(input).is_err());
        return false;
    };
    assert_eq!(received.as_bytes(), input);
    assert_eq!(*received, reader.from_slice::<Value>(input).unwrap());
    let written = options.to_vec(&received).ok();
    assert_eq!(written.as_deref(), options.validate(input).is_ok().then_some(input));
    written.is_some()
}

/// Checks that looking inside `item`, at every depth, finds what `value` has.
pub fn agrees(options: Options, item: RawValue<'_>, value: &Value) {
    let decoded = |item: RawValue<'_>| options.from_slice::<Value>(item.as_bytes()).unwrap();
    assert_eq!(decoded(item), *value);
    assert_eq!(item.as_tag().map(|tag| tag.0), value.as_tag().map(|tag| tag.0));
    assert_eq!(item.elements().map(Iterator::count), value.as_array().map(|array| array.len()));
    assert_eq!(item.entries().map(Iterator::count), value.as_map().map(|map| map.len()));
    for key in [0, 1, -1, 24, i128::MAX] {
        assert_eq!(item.get(key).map(decoded).as_ref(), value.get(key));
    }
    for key in ["", "a"] {
        assert_eq!(item.get(key).map(decoded).as_ref(), value.get(key));
    }

    if let Some((_, content)) = item.as_tag() {
        agrees(options, content, value.as_tag().unwrap().1);
    }
    for (index, element) in item.elements().into_iter().flatten().enumerate() {
        assert_eq!(item.get(index), Some(element));
        assert_eq!(item.get(index + 1).is_some(), value.get(index + 1).is_some());
        agrees(options, element, &value[index]);
    }
    for (raw_key, content) in item.entries().into_iter().flatten() {
        let key = decoded(raw_key);
        let found = [
            key.as_str().map(|key| item.get(key)),
            key.as_i128().map(|key| item.get(key)),
            key.as_u128().map(|key| item.get(key)),
        ];
        assert!(found.into_iter().flatten().all(|found| found == Some(content)));
        agrees(options, raw_key, &key);
        agrees(options, content, value.get(&key).unwrap());
    }
}
