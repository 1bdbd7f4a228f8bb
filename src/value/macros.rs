//! The `cbor!` macro.

/// Builds a [`Value`](crate::Value) from text like JSON's, in which keys are of any type.
///
/// Needs the feature `alloc`.
///
/// Any expression whose type is `Serialize` may stand for a key or a value. Of several values for
/// one key, the last stays. `=>` may stand for the colon.
///
/// ```
/// use serde_cbor_core::{Tag, cbor, to_vec};
///
/// let seconds = 5;
/// let value = cbor!({ "at": Tag::<1, _>(seconds), -1: [null, true], [0]: {} });
/// assert_eq!(to_vec(&value)?, b"\xa3\x20\x82\xf6\xf5\x62at\xc1\x05\x81\x00\xa0");
/// assert_eq!(cbor!({ 1 => "a" }), cbor!({ 1: "a" }));
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// # Panics
///
/// If [`to_value`](crate::to_value) fails on one of the expressions.
#[macro_export]
macro_rules! cbor {
    (null) => { $crate::Value::Null };
    ([]) => { $crate::Value::Array(::core::default::Default::default()) };
    ({}) => { $crate::Value::Map($crate::Map::new()) };
    ([$($items:tt)+]) => { $crate::__cbor_array!([] $($items)+) };
    ({$($entries:tt)+}) => { $crate::__cbor_map!([] [] $($entries)+) };
    ($other:expr) => { $crate::to_value(&$other).expect("an expression in cbor! encodes") };
}

/// `[finished items] tokens`. An item is one token tree, or else an expression.
#[doc(hidden)]
#[macro_export]
macro_rules! __cbor_array {
    ([$($done:expr,)*] $($item:tt),* $(,)?) => {
        $crate::Value::from([$($done,)* $($crate::cbor!($item),)*])
    };
    ([$($done:expr,)*] $item:tt, $($rest:tt)*) => {
        $crate::__cbor_array!([$($done,)* $crate::cbor!($item),] $($rest)*)
    };
    ([$($done:expr,)*] $item:expr $(, $($rest:tt)*)?) => {
        $crate::__cbor_array!([$($done,)* $crate::cbor!($item),] $($($rest)*)?)
    };
}

/// `[finished entries] [the key so far] tokens`. A key runs up to its `:` or `=>`.
#[doc(hidden)]
#[macro_export]
macro_rules! __cbor_map {
    ([$($done:expr,)*] [] $($key:tt : $value:tt),* $(,)?) => {
        $crate::Value::Map($crate::Map::from([$($done,)* $(($crate::cbor!($key), $crate::cbor!($value)),)*]))
    };
    ([$($done:expr,)*] [] $($key:tt => $value:tt),* $(,)?) => {
        $crate::Value::Map($crate::Map::from([$($done,)* $(($crate::cbor!($key), $crate::cbor!($value)),)*]))
    };
    ([$($done:expr,)*] [$($key:tt)+] : $value:tt $(, $($rest:tt)*)?) => {
        $crate::__cbor_map!([$($done,)* ($crate::cbor!($($key)+), $crate::cbor!($value)),] [] $($($rest)*)?)
    };
    ([$($done:expr,)*] [$($key:tt)+] => $value:tt $(, $($rest:tt)*)?) => {
        $crate::__cbor_map!([$($done,)* ($crate::cbor!($($key)+), $crate::cbor!($value)),] [] $($($rest)*)?)
    };
    ([$($done:expr,)*] [$($key:tt)+] : $value:expr $(, $($rest:tt)*)?) => {
        $crate::__cbor_map!([$($done,)* ($crate::cbor!($($key)+), $crate::cbor!($value)),] [] $($($rest)*)?)
    };
    ([$($done:expr,)*] [$($key:tt)+] => $value:expr $(, $($rest:tt)*)?) => {
        $crate::__cbor_map!([$($done,)* ($crate::cbor!($($key)+), $crate::cbor!($value)),] [] $($($rest)*)?)
    };
    ($done:tt [$($key:tt)*] $next:tt $($rest:tt)*) => {
        $crate::__cbor_map!($done [$($key)* $next] $($rest)*)
    };
}
