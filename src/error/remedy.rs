//! Every remedy that an error can give. Code that must replace a remedy compares these values.

macro_rules! remedies {
    (options { $($option:ident: $option_text:literal,)* } others { $($other:ident: $other_text:literal,)* }) => {
        /// What gets past an error. Only the command uses it from outside, so it is not part of the API.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Remedy {
            $(#[doc = $option_text] $option,)*
            $(#[doc = $other_text] $other,)*
        }

        impl Remedy {
            /// Every remedy, at the index of its discriminant.
            pub(super) const ALL: &[Self] = &[$(Self::$option,)* $(Self::$other,)*];

            /// The words at the end of an error's line.
            pub const fn text(self) -> &'static str {
                match self {
                    $(Self::$option => $option_text,)*
                    $(Self::$other => $other_text,)*
                }
            }

            /// Whether it advises other options, which is no help where those are fixed.
            pub(super) const fn changes_options(self) -> bool {
                matches!(self, $(Self::$option)|*)
            }
        }
    };
}

remedies! {
    options {
        ReadAnyForm: "Options::GENERAL reads non-deterministic CBOR",
        AllowAnyValue: "Options::GENERAL allows it",
        AllowUnsortedMaps: "Options::allow_unsorted_maps reads it",
        AllowIndefiniteLengths: "Options::allow_indefinite_lengths reads it",
        AllowLongNumbers: "Options::allow_long_numbers reads it",
        WriteAnyForm: "Options::GENERAL writes it as it is",
        WriteUnsortedMaps: "Options::allow_unsorted_maps writes it",
        WriteIndefiniteLengths: "Options::allow_indefinite_lengths writes it",
        WriteLongNumbers: "Options::allow_long_numbers writes it",
        WriteIndefinite: "Options::allow_indefinite_lengths writes it, as Options::GENERAL does",
        RaiseDepth: "Options::max_depth raises it",
        RaiseItemSize: "Options::max_item_size raises the limit",
        DagCborWritesZero: "Options::DAG_CBOR writes it as 0.0",
        DagCborTakesAnyCid: "Options::DAG_CBOR takes any CID",
        DagCborReadsLink: "Options::DAG_CBOR, of the feature dag-cbor, reads a link",
        LenientReadsIt: "Options::LENIENT reads it",
        LenientRounds: "Options::LENIENT rounds it",
        LenientReadsInteger: "Options::LENIENT reads an integer as a float",
        LenientReadsFloat: "Options::LENIENT reads a whole float as an integer",
        LenientReadsNull: "Options::LENIENT reads undefined as null",
        LenientReadsNone: "Options::LENIENT reads undefined as None",
        LenientReadsBytes: "Options::LENIENT reads text, or an array of small integers, as bytes",
        LenientKeepsReference: "Options::LENIENT keeps it for a type that holds tags",
        LenientKeepsTags: "Options::LEGACY skips tags under serde's buffer, and Options::LENIENT keeps them",
        LegacySkipsTags: "Options::LEGACY skips tags under serde's buffer, and reads undefined as null there",
        ValueOrLenient: "this crate's Value keeps it, and Options::LENIENT reads it as null",
        TagOrLenient: "Tag and AnyTag read a tag, and Options::LENIENT skips it",
        TypedArrayOrLenient: "with::typed_array reads a typed array, and so does Options::LENIENT",
        SerdeBytesOrLenient: "a byte string needs serde_bytes, or Options::LENIENT",
        AddressAsText: "under serde's buffer it must be text: write and read it with Options::human_readable",
    }
    others {
        AllowNonFinite: "NonFinite::Any allows every infinity and NaN",
        SerdeBytes: "a byte string needs serde_bytes",
        ValueKeepsIt: "Value keeps it as it is",
        ValueHoldsAnyItem: "this crate's Value holds any item",
        ValueCarriesNumber: "Value or Tag carries it as it is",
        MapReadsAnyKey: "Map reads any key",
        TypesThatReadLinks: "Cid, Tag and Value read a link",
        IntegerReadsBignum: "Integer reads a bignum",
        Int128Adapter: "under serde's buffer, with::int128 reads it",
        ExtendedTime: "with::extended_time has any",
        CborEnumTakesContent: "with cbor_enum, the other variant also takes an unknown variant's content",
        EmbeddedSeqReadsSeveral: "EmbeddedSeq reads several embedded items",
        BytesForEmbedded: "this is the content of a byte string, and serde_bytes reads one that is not CBOR",
        ReadSequence: "take_from_slice and sequence read one item of several",
        ReadStream: "stream::Reader reads one item of several",
        ParseSequence: "diag::parse_seq reads several items",
        EncodeSequence: "diag::to_bytes_seq reads several items",
        IntegerInHex: "write an integer of that size in hex, after 0x",
        HoldAsBytes: "to pass it on, hold it as bytes",
        CanonicalizeRawValue: "a RawValue must already be in the form being written: canonicalize it, or hold it as bytes",
        PlainKey: "there, use the plain value without Received, Indefinite or full_width_floats",
        ReadInstead: "read takes the item whole",
        ReadEnd: "read gives None there",
        UseWriter: "to_writer has no limit",
        MeasureFirst: "encoded_len gives the size needed",
        NormalizeName: "rename the field or the variant, or hold the char in a String",
        ParseJsonIntoValue: "parse the JSON into a Value first",
        ParseRawJson: "parse it first, for example into a Value",
        ExactNumberTypes: "Integer and Decimal hold every digit",
        AcceptInexact: "from_slice accepts unknown fields, defaults and other forms of a value",
        SortSet: "a set needs with::sorted_set",
        EnableAlloc: "that needs a heap: enable the `alloc` feature",
        RawValueHasFixedLimit: "a raw item made by hand has a fixed limit",
        ReceivedHasFixedOptions: "in another format, a Received is read without coercions, and has a fixed limit",
        EmbeddedHasFixedOptions: "an embedded item under flatten, in an untagged or internally tagged enum or through ciborium is read strictly, and has a fixed limit",
    }
}
