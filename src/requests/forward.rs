//! Passes a serializer's calls on to the one in a field.

/// Implements groups of `Serializer`'s methods by those of `self.$field`. The groups are `labels` (what a
/// map's key treats differently), `newtypes` (with `Some`), and `others` for all the rest. It also takes
/// the types of the compounds from `$inner`.
macro_rules! forward {
    ($($group:ident)* => $field:tt: $inner:ty) => {
        forward!(@type $inner: SerializeSeq SerializeTuple SerializeTupleStruct SerializeTupleVariant
            SerializeMap SerializeStruct SerializeStructVariant);
        $(forward!(@ $group $field);)*
    };
    (@ labels $field:tt) => {
        forward! { @fn $field:
            serialize_u8(value: u8) -> Ok;
            serialize_u16(value: u16) -> Ok;
            serialize_u32(value: u32) -> Ok;
            serialize_u64(value: u64) -> Ok;
            serialize_i8(value: i8) -> Ok;
            serialize_i16(value: i16) -> Ok;
            serialize_i32(value: i32) -> Ok;
            serialize_i64(value: i64) -> Ok;
            serialize_str(value: &str) -> Ok;
            serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> Ok;
        }
    };
    (@ newtypes $field:tt) => {
        forward! { @fn $field:
            serialize_some<T: serde::Serialize>(value: &T) -> Ok;
            serialize_newtype_struct<T: serde::Serialize>(name: &'static str, value: &T) -> Ok;
        }
    };
    (@ others $field:tt) => {
        forward! { @fn $field:
            serialize_bool(value: bool) -> Ok;
            serialize_u128(value: u128) -> Ok;
            serialize_i128(value: i128) -> Ok;
            serialize_f32(value: f32) -> Ok;
            serialize_f64(value: f64) -> Ok;
            serialize_char(value: char) -> Ok;
            serialize_bytes(value: &[u8]) -> Ok;
            serialize_none() -> Ok;
            serialize_unit() -> Ok;
            serialize_unit_struct(name: &'static str) -> Ok;
            serialize_newtype_variant<T: serde::Serialize>(name: &'static str, index: u32, variant: &'static str, value: &T) -> Ok;
            serialize_seq(length: Option<usize>) -> SerializeSeq;
            serialize_tuple(length: usize) -> SerializeTuple;
            serialize_tuple_struct(name: &'static str, length: usize) -> SerializeTupleStruct;
            serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeTupleVariant;
            serialize_map(length: Option<usize>) -> SerializeMap;
            serialize_struct(name: &'static str, length: usize) -> SerializeStruct;
            serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, length: usize) -> SerializeStructVariant;
            collect_str<T: core::fmt::Display>(value: &T) -> Ok;
        }
    };
    (@fn $field:tt: $($method:ident $(<$t:ident: $($bound:ident)::+>)? ($($name:ident: $type:ty),*) -> $output:ident;)*) => {$(
        #[inline]
        fn $method $(<$t: $($bound)::+ + ?Sized>)? (self, $($name: $type),*) -> core::result::Result<Self::$output, Self::Error> {
            self.$field.$method($($name),*)
        }
    )*};
    (@type $inner:ty: $($compound:ident)*) => {$(
        #[doc(hidden)]
        type $compound = <$inner as serde::Serializer>::$compound;
    )*};
}
pub(crate) use forward;
