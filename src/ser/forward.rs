//! Passes a serializer's calls on to the encoder in its field `encoder`.

/// Forwards the methods that are listed, or `the rest`: all but those for integers and text, which a
/// map's key treats differently.
macro_rules! forward {
    (the rest to $encoder:ty) => {
        forward!($encoder: SerializeSeq SerializeTuple SerializeTupleStruct SerializeTupleVariant
            SerializeMap SerializeStruct SerializeStructVariant);

        forward! {
            serialize_bool(value: bool) -> Ok;
            serialize_u128(value: u128) -> Ok;
            serialize_i128(value: i128) -> Ok;
            serialize_f32(value: f32) -> Ok;
            serialize_f64(value: f64) -> Ok;
            serialize_char(value: char) -> Ok;
            serialize_bytes(value: &[u8]) -> Ok;
            serialize_none() -> Ok;
            serialize_some<T: serde::Serialize>(value: &T) -> Ok;
            serialize_unit() -> Ok;
            serialize_unit_struct(name: &'static str) -> Ok;
            serialize_newtype_struct<T: serde::Serialize>(name: &'static str, value: &T) -> Ok;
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

        fn is_human_readable(&self) -> bool {
            crate::requests::identify::answer(self.encoder.options.human_readable);
            self.encoder.options.human_readable
        }
    };
    ($($method:ident $(<$t:ident: $($bound:ident)::+>)? ($($name:ident: $type:ty),*) -> $output:ident;)*) => {$(
        #[inline]
        fn $method $(<$t: $($bound)::+ + ?Sized>)? (self, $($name: $type),*) -> crate::Result<Self::$output> {
            self.encoder.$method($($name),*)
        }
    )*};
    ($encoder:ty: $($compound:ident)*) => {$(
        #[doc(hidden)]
        type $compound = <$encoder as serde::Serializer>::$compound;
    )*};
}
pub(super) use forward;
