//! The kinds of error.

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $summary:literal,)*) => {
        /// The rule that an [`Error`](crate::Error) reports as broken.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $($(#[$doc])* $name,)*
        }

        impl ErrorKind {
            /// Every kind, at the index of its discriminant.
            pub(super) const ALL: &[Self] = &[$(Self::$name),*];

            /// The message when there is no heap to hold a better one.
            #[inline]
            pub(crate) const fn summary(self) -> &'static str {
                match self {
                    $(Self::$name => $summary,)*
                }
            }
        }
    };
}

kinds! {
    /// The input ends inside an item.
    UnexpectedEnd: "the input ends inside an item",
    /// The input is not well-formed CBOR.
    Malformed: "not well-formed CBOR",
    /// Bytes follow the one item that was expected.
    TrailingBytes: "bytes follow the item",
    /// A text string is not UTF-8.
    InvalidUtf8: "text is not valid UTF-8",
    /// One of the tags 0 to 3 holds content of the wrong type.
    InvalidTagContent: "a tag holds content of the wrong type",
    /// A map has a key twice, or a set a member.
    DuplicateKey: "a key is repeated",
    /// The keys of a map, or the members of a set, are out of order.
    UnsortedKeys: "keys are out of order",
    /// An integer, a length or a tag number takes more bytes than it needs.
    NonShortestHead: "a head is longer than needed",
    /// A float is wider than its value needs.
    NonShortestFloat: "a float is wider than needed",
    /// A bignum has leading zeros, or fits an ordinary integer.
    NonShortestBignum: "a bignum has leading zeros or fits an ordinary integer",
    /// A string, an array or a map has an indefinite length.
    IndefiniteLength: "an indefinite length is not deterministic",
    /// The preset, [`Options::non_finite`](crate::Options::non_finite) or an adapter excludes the
    /// value.
    Disallowed: "the value is not allowed",
    /// The item is not of the type that was asked for.
    TypeMismatch: "the item has the wrong type",
    /// The target cannot hold the value exactly.
    OutOfRange: "the value is out of range",
    /// An array or a map has more or fewer entries than it should.
    LengthMismatch: "the length is wrong",
    /// The decoded value does not encode back to the input.
    NotExact: "the decoded value encodes to other bytes",
    /// Items nest deeper than [`Options::max_depth`](crate::Options::max_depth).
    DepthLimit: "items nest too deep",
    /// An item is larger than [`Options::max_item_size`](crate::Options::max_item_size), or a
    /// number is too large to convert or normalize.
    SizeLimit: "the item is too large",
    /// The output does not fit the buffer.
    BufferFull: "the buffer is too small",
    /// Text is not valid diagnostic notation, or not a number.
    Syntax: "syntax error",
    /// Reading or writing failed.
    Io: "I/O error",
    /// A `Serialize` or `Deserialize` implementation refused, as for a missing field.
    Custom: "a Serialize or Deserialize implementation refused the value",
}
